using System.Collections;

namespace FilterHost.Reports;

/// <summary>The plots of one series.</summary>
internal sealed class RunPlots(SeriesResult series)
{
    private const double OutlierSds = 3.5;

    private readonly double[] times = series.Trace.Times;
    private readonly string timeLabel = Wording.WithUnit("time", series.Problem.Model.TimeUnit);

    public Plot[] Readings() => [.. series.Problem.Observables.Zip(series.Trace.Readings, Reading)];

    public Plot[] Estimates(Func<Estimate, bool> wanted) => [.. series.Estimates.Where(wanted).Select(Path)];

    public Plot[] EffectiveSize() => series.Trace.EffectiveSizes is { } sizes
        ? [new Plot("Effective sample size", timeLabel, "samples or nodes", [new("", PlotStyle.Line, times, sizes)])]
        : [];

    private Plot Reading(Observable observable, ReadingTrace trace)
    {
        // A vague prior would squash the data into a line, so a band far wider than they are is left out.
        double[] values = [.. trace.Values.Where(double.IsFinite).DefaultIfEmpty()];
        double widest = Math.Max(values.Max() - values.Min(), 2 * trace.PredictedSd.Order().ElementAtOrDefault(times.Length / 2));
        return new Plot(observable.Name, timeLabel, observable.Name,
        [
            new("95% of next reading", PlotStyle.Band, times, Column(row => Edge(row, -1.96))) { Upper = Column(row => Edge(row, 1.96)) },
            new("estimate", PlotStyle.Line, times, trace.Fitted),
            new("readings", PlotStyle.Points, times, Column(row => IsOutlier(row) ? double.NaN : trace.Values[row])),
            new("outliers", PlotStyle.Points, times, Column(row => IsOutlier(row) ? trace.Values[row] : double.NaN)),
        ]);

        double Edge(int row, double sds) => trace.PredictedSd[row] > 2 * widest ? double.NaN : trace.Predicted[row] + sds * trace.PredictedSd[row];
        bool IsOutlier(int row) => Math.Abs(trace.Innovations[row]) > OutlierSds * trace.PredictedSd[row];
    }

    private Plot Path(Estimate estimate)
    {
        List<PlotSeries> content =
        [
            new("95%", PlotStyle.Band, times, Column(row => estimate[row].Lower)) { Upper = Column(row => estimate[row].Upper) },
            new("estimate", PlotStyle.Line, times, Column(row => estimate[row].Value)),
        ];
        if (estimate.Trace.Truth is not null) content.Add(new("truth", PlotStyle.Reference, times, Column(row => estimate.Truth(row)!.Value)));
        if (estimate.Entry is { Role: StateRole.Parameter } entry && times.Length > 0)
        {
            double prior = series.Problem.Prior.Mean[series.Problem.States.Index().First(state => state.Item == entry).Index];
            prior = entry.IsLog ? Math.Exp(prior) : prior;
            content.Add(new("prior guess", PlotStyle.Reference, [times[0], times[^1]], [prior, prior]));
        }
        string? unit = estimate.Entry?.Unit ?? (estimate.Entry?.Role == StateRole.Species ? Wording.Quantity(estimate.Entry) : null);
        return new Plot(estimate.Name, timeLabel, Wording.WithUnit(estimate.Name, unit), content);
    }

    private Computed Column(Func<int, double> value) => new(times.Length, value);

    /// <summary>A column that is worked out as it is read, so that a long run is not copied for each plot.</summary>
    private sealed class Computed(int count, Func<int, double> value) : IReadOnlyList<double>
    {
        public int Count => count;

        public double this[int index] => value(index);

        public IEnumerator<double> GetEnumerator() => Enumerable.Range(0, count).Select(value).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
