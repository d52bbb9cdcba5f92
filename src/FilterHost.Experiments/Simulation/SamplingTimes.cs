using System.Globalization;
using FilterHost.Numerics;

namespace FilterHost.Experiments;

/// <summary>The times of simulated rows, and the rule that all rows' times must meet.</summary>
internal static class SamplingTimes
{
    public const int MostRows = 20_000_000;
    private const int DefaultIntervals = 100;

    public static (string Cause, string Remedy)? WhyNot(double time, Blueprint blueprint)
    {
        if (double.IsNaN(time) || (double.IsInfinity(time) && blueprint.TimeStep is not null))
            return ("A row has no finite time.", "Give it one, or remove the row.");
        if (time < blueprint.Start)
            return ($"The time {time} comes before the start, {blueprint.Start}.",
                "Set `start` to the first row's time, or earlier.");
        double steps = (time - blueprint.Start) / blueprint.TimeStep ?? 0;
        return Math.Abs(steps - Math.Round(steps)) > Timeline.GridTolerance + 1e-11 * steps
            ? ($"The time {time} is not a whole number of steps of {blueprint.TimeStep} after the start.",
                "Change the step, `start` or the times.")
            : null;
    }

    /// <returns>Null if the keys give no times.</returns>
    public static double[]? From(SimulateKeys keys, Blueprint blueprint, bool includesStart)
    {
        double[]? times = keys.Times is { } listed
            ? [.. listed.Select(blueprint.Graph.Constant).Order()]
            : EvenlySpaced(keys, blueprint, includesStart);
        foreach (double time in times ?? [])
            if (WhyNot(time, blueprint) is var (cause, remedy))
                throw new InputException(cause, (keys.Times?.First() ?? keys.Every ?? keys.Until)?.Location, remedy);
        return times;
    }

    private static double[]? EvenlySpaced(SimulateKeys keys, Blueprint blueprint, bool includesStart)
    {
        double? every = Value(keys.Every), until = Value(keys.Until);
        double origin = Value(keys.From) ?? blueprint.Start;
        int first = includesStart || keys.From is not null ? 0 : 1;
        if (until is not null && keys.Points is not null) every = null;
        if ((until ??= origin + (keys.Points - 1 + first) * every) is not { } end) return null;
        if (end < origin || every <= 0)
            throw new InputException($"The rows cannot run from {origin} to {end}.", keys.Until?.Location,
                "Make `until` later than the first row.");

        double spacing = every ?? (end - origin) / (keys.Points - 1 + first) ?? blueprint.TimeStep
            ?? (end - origin) / DefaultIntervals;
        double last = keys.Points - 1 + first ?? (end == origin ? 0 : Math.Floor((end - origin) / spacing + 1e-9));
        if (last > MostRows)
            throw new InputException($"That is more than the limit of {MostRows:N0} rows.", keys.Until?.Location,
                "Space them further apart.");
        if (last == 0) return [end];
        // Rounding to 15 digits gives 0.3, as the user would write it, for 3 × 0.1.
        return [.. Enumerable.Range(first, (int)last + 1 - first).Select(
            k => k == 0 ? origin : k == last && keys.Points is not null && every is null ? end : Tidy(origin + k * spacing))];

        double? Value(Written? written) => written is null ? null : blueprint.Graph.Constant(written);
    }

    public static double Tidy(double time) =>
        double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
