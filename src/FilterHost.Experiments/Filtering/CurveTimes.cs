using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// Chooses the times between a series' rows at which a curve is worked out. They are evenly spread, but closer where the rows are, and
/// after the start and each dose, where curves bend most. One just before each dose makes its jump upright.
/// </summary>
internal static class CurveTimes
{
    private const int HalvingsAfterJump = 4;

    /// <summary>How long before a jump its last time is, as a share of the spacing there.</summary>
    private const double JustBefore = 1e-3;

    /// <summary>Times that differ by less than this share of the whole span are one.</summary>
    private const double Same = 1e-9;

    /// <summary>The times to insert, in order.</summary>
    /// <param name="series">The rows.</param>
    /// <param name="problem">Their problem, at its start.</param>
    /// <param name="wanted">About how many times there should then be.</param>
    public static double[] Between(Series series, Problem problem, int wanted)
    {
        double[] rows = [.. series.Times.Where(double.IsFinite).Distinct()];
        if (rows.Length == 0)
            return [];
        double from = Beginning(rows, problem.Start);
        double span = rows[^1] - from;
        if (!(span > 0))
            return [];

        double[] stops = Stops(problem, from, rows[^1], wanted);
        HashSet<double> jumps = [from, .. stops.Where(stop => problem.JumpsAfterTrain(stop).Count > 0)];
        double[] doses = [.. DoseTimes(series, problem.Compiled.Keys.Inputs.Length).Take(wanted + 1)];
        if (doses.Length <= wanted)
            jumps.UnionWith(doses);

        double[] anchors = [.. rows.Union([from, .. stops]).Order()];
        List<double> times = [from, .. stops];
        for (int k = 1; k < anchors.Length; k++)
        {
            double gap = anchors[k] - anchors[k - 1];
            double share = Math.Max(gap / span, 0.5 / (anchors.Length - 1));
            int pieces = Math.Max(1, (int)Math.Ceiling(wanted * share - 1e-6));
            double spacing = gap / pieces;
            for (int piece = 1; piece < pieces; piece++)
                times.Add(Rounded(anchors[k - 1] + piece * spacing, spacing));
            for (int halving = 1; halving <= HalvingsAfterJump && jumps.Contains(anchors[k - 1]); halving++)
            {
                double delay = Math.ScaleB(spacing, -halving);
                times.Add(Rounded(anchors[k - 1] + delay, delay));
            }
            if (jumps.Contains(anchors[k]))
                times.Add(Rounded(anchors[k] - JustBefore * spacing, JustBefore * spacing));
        }
        if (problem.TimeStep is { } step)
            return OnSteps(times, rows, problem.Start, step);
        return [.. times.Where(time => time < rows[^1] && DistanceTo(rows, time) > Same * span).Distinct().Order()];
    }

    /// <summary>The start, unless the rows come so long after it that it would leave them a corner of the picture.</summary>
    private static double Beginning(double[] rows, double start)
    {
        const int ManyRows = 10;
        const int TimesTheirSpan = 4;
        bool isRemote = rows.Length >= ManyRows && rows[0] - start > TimesTheirSpan * (rows[^1] - rows[0]);
        return isRemote ? rows[0] : Math.Min(start, rows[0]);
    }

    /// <summary>The scheduled doses, events and switches; none if they are too many to draw one by one.</summary>
    private static double[] Stops(Problem problem, double from, double to, int most)
    {
        List<double> stops = [];
        for (double stop = problem.NextStop(from); stop <= to; stop = problem.NextStop(stop))
        {
            if (stops.Count == most)
                return [];
            stops.Add(stop);
        }
        return [.. stops];
    }

    /// <summary>A dose that is given an instant after a reading counts at both times.</summary>
    private static IEnumerable<double> DoseTimes(Series series, int inputs)
    {
        double[][] doses = series.Parameters[inputs..];
        for (int row = 0; row < series.Times.Length && doses.Length > 0; row++)
        {
            if (!doses.Any(column => DoseTiming.IsDose(column[row])))
                continue;
            yield return series.Times[row];
            if (series.AsWritten(series.Times[row]) != series.Times[row])
                yield return series.AsWritten(series.Times[row]);
        }
    }

    /// <summary>A map has no times between its steps.</summary>
    private static double[] OnSteps(List<double> times, double[] rows, double start, double step)
    {
        IEnumerable<double> steps = times.Select(StepOf).Except(rows.Select(StepOf)).Order();
        return [.. steps.Select(count => RoundTime.Of(start + count * step))];

        double StepOf(double time) => Math.Round((time - start) / step);
    }

    /// <summary>A time with few digits, which has moved by at most a twentieth of the spacing.</summary>
    private static double Rounded(double time, double spacing)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(spacing)) - 1);
        return RoundTime.Of(unit * Math.Round(time / unit));
    }

    private static double DistanceTo(double[] rows, double time)
    {
        int found = Array.BinarySearch(rows, time);
        if (found >= 0)
            return 0;
        int next = ~found;
        return Math.Min(rows[next] - time, next > 0 ? time - rows[next - 1] : double.PositiveInfinity);
    }
}
