using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Simulation;

/// <summary>The times of simulated rows.</summary>
internal static class SamplingTimes
{
    private const int DefaultIntervals = 100;

    /// <returns>Null if the keys give no times.</returns>
    public static double[]? From(SimulateKeys keys, CompiledSystem compiled, bool includesStart)
    {
        double[]? times = keys.Times is { } listed
            ? [.. listed.Select(compiled.Graph.Constant).Order()]
            : EvenlySpaced(keys, compiled, includesStart);
        var axis = new TimeAxis(compiled.Start, compiled.TimeStep);
        foreach (double time in times ?? [])
        {
            if (axis.WhyNot(time) is not { } fault)
                continue;
            SourceFormula? source = keys.Times?.First() ?? keys.Every ?? keys.Until;
            throw new InputException(fault.Cause, source?.Location, fault.Remedy);
        }
        return times;
    }

    /// <summary>Row k is at origin + k × spacing. Any two of `every`, `until` and `points` give the third.</summary>
    private static double[]? EvenlySpaced(SimulateKeys keys, CompiledSystem compiled, bool includesStart)
    {
        double? every = Value(keys.Every);
        double? until = Value(keys.Until);
        double origin = Value(keys.From) ?? compiled.Start;
        int first = includesStart || keys.From is not null ? 0 : 1;
        int? intervals = keys.Points - 1 + first;
        if (until is not null && intervals is not null)
            every = null;
        until ??= origin + intervals * every;
        if (until is not { } end)
            return null;
        if (end < origin || every <= 0)
            throw new InputException(
                $"The rows cannot run from {origin} to {end}.",
                keys.Until?.Location,
                "Make `until` later than the first row."
            );

        double span = end - origin;
        double spacing = every ?? span / intervals ?? compiled.TimeStep ?? span / DefaultIntervals;
        double last = intervals ?? (end == origin ? 0 : Math.Floor(span / spacing + 1e-9));
        if (last > SimulateKeys.MostRows)
            throw new InputException(
                $"That is more than the limit of {SimulateKeys.MostRows:N0} rows.",
                keys.Until?.Location,
                "Space them further apart."
            );
        if (last == 0)
            return [end];
        return [.. Enumerable.Range(first, (int)last + 1 - first).Select(TimeOfRow)];

        double TimeOfRow(int k)
        {
            if (k == 0)
                return origin;
            bool endsExactly = intervals is not null && every is null;
            return k == last && endsExactly ? end : RoundTime.Of(origin + k * spacing);
        }

        double? Value(SourceFormula? source) => source is null ? null : compiled.Graph.Constant(source);
    }
}
