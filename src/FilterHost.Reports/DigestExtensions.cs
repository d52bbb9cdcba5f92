using FilterHost.Reports.Files;
using FilterHost.Reports.Pages;
using FilterHost.Reports.Text;

namespace FilterHost.Reports;

/// <summary>The short form of a result, which fits on a screen. The diagnostics' findings are not part of it.</summary>
public static class DigestExtensions
{
    private const int MostEstimates = 16;
    private const int MostParameters = 48;

    /// <summary>What was run, and the last estimates.</summary>
    public static IReadOnlyList<Passage> Digest(this RunResult result)
    {
        List<Passage> passages = [Sentence($"{result.Provenance.Title}: {RunReport.Subtitle(result)}")];
        if (result.Filter is { } choice)
            passages.Add(Sentence(choice.ToString()));
        passages.Add(LastEstimates(result));
        return passages;
    }

    /// <summary>What was compared, and the ranking.</summary>
    public static IReadOnlyList<Passage> Digest(this ComparisonResult result)
    {
        var ranking = new TextTable(ComparisonTables.Ranked(result, int.MaxValue));
        return [Sentence($"{result.Provenance.Title}: {ComparisonReport.Subtitle(result)}"), new Passage(null, ranking)];
    }

    /// <summary>What was fitted, and the values that were found.</summary>
    public static IReadOnlyList<Passage> Digest(this FitResult result)
    {
        List<Passage> passages = [Sentence($"{result.Run.Provenance.Title}: {FitReport.Subtitle(result)}")];
        int parameters = result.Estimation.Parameters.Count;
        if (parameters > 0)
            passages.Add(new Passage(null, new TextTable(FitReport.Parameters(result, MostParameters))));
        if (parameters > MostParameters)
            passages.Add(Sentence($"{parameters - MostParameters} more are in fit.csv."));
        string figures = FitReport.Figures(result);
        if (figures != "")
            passages.Add(Sentence(figures));
        if (result.Total is { } total)
        {
            passages.Add(LastEstimates(total));
            passages.Add(Sentence(FitReport.TotalNote));
        }
        return passages;
    }

    private static Passage Sentence(string text) => new(text, null);

    private static Passage LastEstimates(RunResult result)
    {
        SeriesResult series = result.Series[0];
        if (series.Name is not null)
        {
            int shown = Math.Min(MostEstimates, result.Series.Count);
            string caption = $"The last estimates (± 1 sd) of {shown} of {result.Series.Count} series, the worst-fitting first:";
            return new Passage(caption, new TextTable(EstimateTables.Overview(result, MostEstimates)));
        }
        string time = Wording.Number(series.Trace.Times.LastOrDefault(), 6);
        int unshown = series.Estimates.Count - MostEstimates;
        string rest = unshown > 0 ? $" ({unshown} more are in estimates.csv)" : "";
        return new Passage($"At t = {time}{rest}:", new TextTable(EstimateTables.Last(series, series.Estimates, MostEstimates)));
    }
}
