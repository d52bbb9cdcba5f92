using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>Plots across many series.</summary>
internal static class OverviewPlots
{
    /// <summary>Each parameter's last estimates in rising order, with their intervals.</summary>
    public static Plot[] Parameters(RunResult result)
    {
        IEnumerable<Estimate> parameters = result
            .Series[0]
            .Estimates.Where(estimate => estimate.Entry?.Role == StateRole.Parameter);
        return [.. parameters.Select(parameter => AcrossSeries(result, parameter))];
    }

    private static Plot AcrossSeries(RunResult result, Estimate parameter)
    {
        Interval[] intervals = [.. result.Series.Select(series => series[parameter.Name].Last).OrderBy(last => last.Value)];
        double[] ranks = [.. intervals.Select((_, i) => i + 1.0)];
        double[] lower = [.. intervals.Select(interval => interval.Lower)];
        double[] upper = [.. intervals.Select(interval => interval.Upper)];
        double[] values = [.. intervals.Select(interval => interval.Value)];

        var band = new PlotSeries(Course.IntervalLabel, PlotStyle.Band, ranks, lower) { Upper = upper };
        var points = new PlotSeries("estimate", PlotStyle.Points, ranks, values);
        string label = Wording.WithUnit(parameter.Name, parameter.Entry!.Unit);
        return new Plot(parameter.Name, "series, in rising order", label, [band, points]);
    }
}
