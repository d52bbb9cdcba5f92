using FilterHost.Experiments.Problems;
using FilterHost.Reports.Files;
using FilterHost.Reports.Pages;
using FilterHost.Reports.Text;

namespace FilterHost.Reports;

/// <summary>The short form of a result, which fits on a screen. The diagnostics' findings are not part of it.</summary>
public static class DigestExtensions
{
    private const int MostEstimates = 16;
    private const int MostParameters = 48;

    /// <summary>What was run, the last estimates, and the end of a single series' forecast.</summary>
    public static IReadOnlyList<Passage> Digest(this RunResult result)
    {
        List<Passage> passages = [Sentence($"{result.Provenance.Title}: {RunReport.Subtitle(result)}")];
        if (result.Filter is { } choice)
            passages.Add(Sentence(choice.ToString()));
        passages.AddRange(Estimates(result));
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
        if (GroupTable.Of(result) is { } groups)
        {
            passages.Add(new Passage(groups.Caption, new TextTable([.. groups.Rows.Take(1 + MostParameters)])));
            if (groups.Rows.Count > 1 + MostParameters)
                passages.Add(Sentence($"{groups.Rows.Count - 1 - MostParameters} more rows are in the report."));
        }
        string figures = FitReport.Figures(result);
        if (figures != "")
            passages.Add(Sentence(figures));
        if (result.Total is { } total)
        {
            passages.AddRange(Estimates(total));
            passages.Add(Sentence(FitReport.TotalNote(result)));
        }
        return passages;
    }

    private static Passage Sentence(string text) => new(text, null);

    private static IEnumerable<Passage> Estimates(RunResult result)
    {
        if (result.Series is not [SeriesResult series])
        {
            int shown = Math.Min(MostEstimates, result.Series.Count);
            string caption = $"The last estimates (± 1 sd) of {shown} of {result.Series.Count} series, the worst-fitting first:";
            yield return new Passage(caption, new TextTable(EstimateTables.Overview(result, MostEstimates)));
            yield break;
        }

        string opening = series.Name is null ? "At" : $"Series '{series.Name}', at";
        yield return LastRow(opening, series, series.Estimates, "estimates.csv");
        if (series.Forecast is not { } forecast)
            yield break;
        QuantityTraits traits = QuantityTraits.Of(series.Problem, series.Trace);
        Estimate[] changing = [.. forecast.Estimates.Where(estimate => !traits.IsConstant(traits.FormulaOf(estimate.Name)))];
        if (changing.Length > 0)
            yield return LastRow("Forecast for", forecast, changing, "forecast.csv");
    }

    private static Passage LastRow(string opening, SeriesResult series, IReadOnlyList<Estimate> estimates, string file)
    {
        string time = Wording.Number(series.Trace.Times.LastOrDefault(), 6);
        int unshown = estimates.Count - MostEstimates;
        string rest = unshown > 0 ? $" ({unshown} more are in {file})" : "";
        return new Passage($"{opening} t = {time}{rest}:", new TextTable(EstimateTables.Last(series, estimates, MostEstimates)));
    }
}
