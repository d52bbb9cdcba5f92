using FilterHost.Experiments.Problems;
using FilterHost.Hosting;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Files;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>The report of a run: the verdict, the data with the curve, and the constants; then everything else.</summary>
internal static class RunReport
{
    private const int MostEstimates = 60;
    private const int MostOpenSeries = 12;
    private const int MostOpenStates = 8;
    private const int MostSeries = 1000;
    private const int MostFigures = 30;

    public static void Write(Page page, RunResult result)
    {
        page.Verdict(VerdictSentence.Of(result));
        page.Note($"{ProvenanceSection.ModelOf(result.Provenance)}{Subtitle(result)} {result.Filter}");
        DataSection.Write(page, result);
        if (result.Series is [SeriesResult series])
            WriteConstants(page, series, "Constants");
        else
            WriteOverview(page, result);
        PlateSection.Write(page, result, fitted: []);
        ChecksSection.Write(page, result);
        if (DataSection.HasPanels(result))
            DataSection.WriteWorst(page, result);
        WriteStates(page, result);
        WritePosterior(page, SampledUnknown.Of(result.WorstFirst.First()));
        WriteDiagnostics(page, result);
    }

    /// <param name="result">The run.</param>
    /// <param name="marginal">A population's log-likelihood, in place of that of the series at their own values.</param>
    public static string Subtitle(RunResult result, double? marginal = null)
    {
        bool isOnePath =
            result.Series[0] is { Problem: Problem { Compiled.IsCertain: true }, Trace.Filter.FollowsCertainPath: true };
        string filter = isOnePath
            ? "The model without process noise"
            : result.Provenance.Parts.First(part => part.Kind == PartKind.Filter).Title;
        bool isPseudo = result.Series[0].Trace.Filter.Likelihood == LikelihoodKind.Pseudo;
        int rows = result.Series.Sum(series => series.Trace.Times.Length);
        string origin = result.IsSimulated ? "simulated" : "measured";
        string subtitle = $"{filter}, on {rows} rows of {origin} data.";
        if (marginal is not null)
            return $"{subtitle} Marginal log-likelihood {marginal:F3}.";
        if (result.LogLikelihood is not { } logLikelihood)
            return subtitle;
        string name = isPseudo ? "Pseudo log-likelihood" : "Log-likelihood";
        return $"{subtitle} {name} {logLikelihood:F3}.";
    }

    /// <summary>With them go the parameters that drift, at their last values.</summary>
    public static void WriteConstants(Page page, SeriesResult series, string heading)
    {
        var plots = new RunPlots(series);
        Estimate[] shown = [.. series.Estimates.Where(one => one.Entry?.Role == StateRole.Parameter || plots.IsConstant(one))];
        if (shown.Length == 0)
            return;
        page.Heading(shown.All(plots.IsConstant) ? heading : $"Parameters at {LastTime(series)}");
        WriteTable(page, series, shown);
    }

    /// <summary>A row for each series.</summary>
    public static void WriteOverview(Page page, RunResult result)
    {
        page.Heading($"The last estimates (± 1 sd) of {result.Series.Count} series, the worst-fitting first");
        page.Table(EstimateTables.Overview(result, MostOpenSeries));
        if (result.Series.Count > MostOpenSeries)
            page.Details($"{Math.Min(MostSeries, result.Series.Count)} series in full; estimates.csv has all", () =>
                page.Table(EstimateTables.Overview(result, MostSeries))
            );
    }

    /// <summary>Whatever changes with time, and how the constants were learnt. Of several series, the worst-fitting is drawn.</summary>
    public static void WriteStates(Page page, RunResult result, bool showsLearning = true)
    {
        if (result.Series.Count > 1)
            page.Section("Parameters across the series", OverviewPlots.Parameters(result), kind: FigureKind.AcrossSeries);
        SeriesResult series = result.WorstFirst.FirstOrDefault(DataSection.HasTimes) ?? result.WorstFirst.First();
        var plots = new RunPlots(series);
        string whose = result.Series.Count > 1 ? $" of the worst-fitting series, '{series.Name}'" : "";
        Estimate[] moving = [.. series.Estimates.Where(estimate => !plots.IsConstant(estimate))];
        if (moving.Length > 0)
        {
            page.Heading($"States{whose}");
            if (DataSection.HasTimes(series))
            {
                page.Figures(plots.Trajectories(), MostFigures, FigureSize.Small, FigureKind.Estimate);
                page.Note("The band of a quantity that cannot be negative stops at zero. The tables have the whole interval.");
            }
            page.Details(
                $"Their values at {LastTime(series)}",
                () => WriteTable(page, series, moving),
                moving.Length <= MostOpenStates
            );
        }
        if (series.Smoothed is not null)
            page.Details("First, last, lowest and highest smoothed values, ± 1 sd", () =>
                page.Table(Landmarks.Table(result.Series, MostSeries))
            );
        page.Section($"Posterior density{whose}", plots.Densities(), FigureSize.Large, FigureKind.Density);
        if (!showsLearning || plots.Constants() is not [_, ..] constants)
            return;
        page.Heading($"Learning the constants{whose}");
        page.Figures(constants, MostFigures, FigureSize.Small, FigureKind.Estimate);
    }

    /// <summary>Each unknown against its prior, and then all of them in pairs.</summary>
    public static void WritePosterior(Page page, SampledUnknown[] unknowns)
    {
        page.Section(
            "Posteriors against their priors",
            [.. unknowns.Take(MostEstimates).Select(unknown => unknown.AgainstPrior())]
        );
        if (unknowns.Length < 2)
            return;
        page.Heading("The unknowns in pairs");
        page.Drawing("Pairs", PairsFigure.Draw(unknowns));
        string rest =
            unknowns.Length > PairsFigure.MostUnknowns ? $" Only the first {PairsFigure.MostUnknowns} unknowns are drawn." : "";
        page.Note(
            "Each point is a draw from the posterior, and each shaded curve is one unknown's density. "
                + $"A thin ridge means that the data fix only a combination of the two.{rest}"
        );
    }

    /// <summary>Where no reading can move the state, the predictions are the fitted curve again.</summary>
    public static void WriteDiagnostics(Page page, RunResult result)
    {
        SeriesResult series = result.WorstFirst.First();
        ChecksSection.WriteDetails(page, series, showsPredictions: series.Problem is not Problem { Compiled.IsCertain: true });
    }

    private static string LastTime(SeriesResult series) => $"t = {Wording.Number(series.Trace.Times.LastOrDefault(), 6)}";

    private static void WriteTable(Page page, SeriesResult series, Estimate[] estimates)
    {
        page.Table(EstimateTables.Last(series, estimates, MostEstimates));
        if (estimates.Length > MostEstimates)
            page.Note($"{estimates.Length - MostEstimates} more are in estimates.csv.");
    }
}
