using System.Globalization;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Files;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>The report of a comparison: the ranking, the filters over one another, sweeps as curves, and the spread over replicates.</summary>
internal static class ComparisonReport
{
    private const int MostRows = 300;
    private const int MostCurves = 12;
    private const int MostOverlaid = 5;

    public static void Write(Page page, ComparisonResult result)
    {
        page.Verdict(VerdictSentence.Of(result));
        page.Note(ProvenanceSection.ModelOf(result.Provenance) + Subtitle(result));
        page.Heading("Ranking");
        page.Table(ComparisonTables.Ranked(result, MostRows));
        if (result.Entries.Count > MostRows)
            page.Note($"{result.Entries.Count - MostRows} more rows are in comparison.csv.");
        if (result.Entries.Any(entry => entry.Figures.Contains(Score.Distance)))
            page.Note("From exact is the root mean square distance of the means from the exact posterior's, in its sds.");
        ChecksSection.WriteNotices(page, result.CodedNotices);

        var headlines = ComparisonTables.HeadlinesOf(result).ToArray();
        List<Plot> sweeps = [];
        foreach (string key in result.Entries[0].Settings.Keys)
            sweeps.AddRange(headlines.Select(headline => Sweep(result, key, headline)).OfType<Plot>());
        page.Section("Sweeps", sweeps, FigureSize.Large);
        if (result.Entries[0].Scores.Length > 1)
            page.Section("Spread over replicates", [.. headlines.Select(headline => Spread(result, headline))], FigureSize.Large);
        WriteOverlays(page, result);
    }

    public static string Subtitle(ComparisonResult result)
    {
        int replicates = result.Entries[0].Scores.Length;
        string dataSets = replicates > 1 ? "data sets" : "data set";
        string data = result.Provenance.HasData ? "the measured data" : $"{replicates} simulated {dataSets}";
        string criterion = result.RankedBy == Ranking.Error ? "error against the truth" : "log-likelihood";
        string subtitle = $"Filters on {data}, ranked by {criterion}.";
        if (replicates <= 1)
            return subtitle;
        return $"{subtitle}\nBehind is the mean gap to the first on the same data, ± its standard error. "
            + "Other figures are medians [10%, 90%] of the runs that finished.";
    }

    /// <summary>The best few filters on the first data set.</summary>
    private static void WriteOverlays(Page page, ComparisonResult result)
    {
        ComparisonEntry[] sketched = [.. result.InOrder.Where(entry => entry.Scores[0].Sketch is not null)];
        if (sketched.Length == 0)
            return;
        ComparisonEntry[] alike = Array.FindAll(sketched, entry => entry.DataSet == sketched[0].DataSet);
        ComparisonEntry[] drawn = [.. result.Entries.Intersect(alike.Take(MostOverlaid))];
        var plots = new OverlayPlots(Array.ConvertAll(drawn, entry => (ShortName(entry), entry.Scores[0].Sketch!)));
        Sketch sketch = drawn[0].Scores[0].Sketch!;

        List<string> notes = [plots.Explanation()];
        if (drawn[0].Scores.Length > 1)
            notes.Add("These are the runs of the first replicate.");
        if (sketched.Length > alike.Length)
            notes.Add("The data are those of the sweep's first point.");
        if (sketch.Series is not null)
            notes.Add($"The series is the first, '{sketch.Series}'.");
        if (alike.Length > drawn.Length)
            notes.Add($"Only the best {drawn.Length} of {alike.Length} are drawn.");
        if (sketch.IsThinned)
            notes.Add($"Only {sketch.Times.Length} evenly spaced rows are drawn.");

        Plot[] observables = plots.Of(SketchedKind.Observable);
        page.Section("The filters on the data", observables, FigureSize.For(observables.Length));
        page.Note(string.Join(' ', notes));
        page.Section("Learning the constants", plots.Of(SketchedKind.Constant));
        page.Section("States", plots.Of(SketchedKind.State));
    }

    private static string ShortName(ComparisonEntry entry) => string.Join(", ", entry.Settings.Values.Prepend(entry.Label));

    /// <summary>A curve for each filter and each value of the other keys; null if this key's values are not numbers.</summary>
    private static Plot? Sweep(ComparisonResult result, string key, (string Figure, string Heading) headline)
    {
        double[] all = [.. result.Entries.Select(Value)];
        if (all.Any(double.IsNaN))
            return null;
        bool isLog = all.Min() > 0 && all.Max() > 30 * all.Min();
        var content = new List<PlotSeries>();
        var curves = result.Entries.OrderBy(Value).GroupBy(NameWithoutKey).Take(MostCurves).ToList();
        foreach (var curve in curves)
        {
            double[] x = [.. curve.Select(Value)];
            var spreads = curve.Select(entry => entry.Spread(headline.Figure)).ToArray();
            double[] low = [.. spreads.Select(spread => spread.Low)];
            double[] high = [.. spreads.Select(spread => spread.High)];
            if (curves.Count <= OverlayPlots.MostBands)
                content.Add(new("10% to 90% of replicates", PlotStyle.Band, x, low) { Upper = high });
            content.Add(new(curve.Key, PlotStyle.Line, x, [.. spreads.Select(spread => spread.Median)]));
        }
        return new Plot($"{headline.Heading} against {key}", key, headline.Heading, content) { IsLogX = isLog };

        double Value(ComparisonEntry entry) =>
            double.TryParse(entry.Settings[key], CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

        string NameWithoutKey(ComparisonEntry entry)
        {
            IEnumerable<string> others = entry.Settings.Where(setting => setting.Key != key).Select(setting => setting.Value);
            return string.Join(", ", others.Prepend(entry.Label));
        }
    }

    /// <summary>Each entry's replicates in rising order, which shows the whole distribution without any binning.</summary>
    private static Plot Spread(ComparisonResult result, (string Figure, string Heading) headline)
    {
        IEnumerable<ComparisonEntry> distinct = result.InOrder.DistinctBy(entry => (entry.Label, entry.DataSet, entry.Rank));
        List<PlotSeries> curves = [];
        foreach (ComparisonEntry entry in distinct.Take(MostCurves / 2))
        {
            double[] values = [.. entry.Values(headline.Figure).Where(double.IsFinite).Order()];
            double[] percentiles = [.. values.Select((_, i) => 100 * (i + 0.5) / values.Length)];
            curves.Add(new PlotSeries(ShortName(entry), PlotStyle.Line, percentiles, values));
        }
        return new Plot(headline.Heading, "share of replicates below (%)", headline.Heading, curves);
    }
}
