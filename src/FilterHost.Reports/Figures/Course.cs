using System.Collections;

namespace FilterHost.Reports.Figures;

/// <summary>A quantity over a stretch of time, with its 95% interval. The ends are NaN where it has none.</summary>
internal sealed record Course(IReadOnlyList<double> Times, Func<int, Interval> At)
{
    public const string IntervalLabel = "95% interval";

    /// <summary>Below this share of its peak, a negative value is more than a filter's approximation.</summary>
    private const double Noticeable = 0.02;

    public static Course None { get; } = new([], _ => default);

    public IReadOnlyList<double> Values => new Computed(Times.Count, row => At(row).Value);

    /// <summary>
    /// Whether the quantity is negative after all, or the filter has gone astray: its whole interval, or its truth, is below zero.
    /// Either must show.
    /// </summary>
    public bool GoesNegative(IEnumerable<double>? truth = null)
    {
        double peak = 0;
        double lowest = truth?.Aggregate(0.0, double.MinNumber) ?? 0;
        for (int row = 0; row < Times.Count; row++)
        {
            Interval interval = At(row);
            peak = double.MaxNumber(peak, Math.Abs(interval.Value));
            lowest = double.MinNumber(lowest, double.MaxNumber(interval.Upper, interval.Value));
        }
        return lowest < -Noticeable * peak;
    }

    public PlotSeries Line(string name) => new(name, PlotStyle.Line, Times, Values);

    public PlotSeries Band(string name, bool stopsAtZero)
    {
        double floor = stopsAtZero ? 0 : double.NegativeInfinity;
        return new(name, PlotStyle.Band, Times, new Computed(Times.Count, row => Math.Max(floor, At(row).Lower)))
        {
            Upper = new Computed(Times.Count, row => Math.Max(floor, At(row).Upper)),
        };
    }
}

/// <summary>A column that is worked out as it is read, so that a long run is not copied for each plot.</summary>
internal sealed class Computed(int count, Func<int, double> value) : IReadOnlyList<double>
{
    public int Count => count;

    public double this[int index] => value(index);

    public IEnumerator<double> GetEnumerator() => Enumerable.Range(0, count).Select(value).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
