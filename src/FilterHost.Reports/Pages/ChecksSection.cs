using FilterHost.Reports.Figures;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>What the verdict rests on: each diagnostic's finding and the notices; and, further down, their details.</summary>
internal static class ChecksSection
{
    private const int MostNotices = 60;
    private const int MostRows = 500;

    public static void Write(Page page, RunResult result)
    {
        var applies = result.Findings.ToLookup(finding => finding.Value.Verdict != Verdict.NotApplicable);
        if (result.Findings.Count > 0)
            page.Heading("Checks");
        foreach ((string id, Finding finding) in applies[true].OrderByDescending(finding => finding.Value.Verdict))
            page.Finding(id, finding);
        if (applies[false].Any())
            page.Details("Checks that could not be made", () =>
                page.List(applies[false].Select(finding => $"{finding.Key}: {finding.Value.Message}"))
            );
        WriteNotices(page, result.CodedNotices);
    }

    /// <summary>Those that cast doubt on the numbers come first.</summary>
    public static void WriteNotices(Page page, IReadOnlyList<Notice> notices)
    {
        if (notices.Count == 0)
            return;
        page.Heading("Notices");
        page.List(VerdictSentence.Serious(notices).Union(notices).Take(MostNotices).Select(notice => notice.ToString()));
        if (notices.Count > MostNotices)
            page.Note($"{notices.Count - MostNotices} more are in summary.json.");
    }

    public static void WriteDetails(Page page, SeriesResult series, bool showsPredictions)
    {
        const int MostPredictions = 6;
        var plots = new RunPlots(series);
        Plot[] own = [.. series.Findings.Values.SelectMany(finding => finding.Plots), .. plots.EffectiveSize()];
        page.Section(series.Name is null ? "Diagnostics" : $"Diagnostics of '{series.Name}'", own, kind: FigureKind.Diagnostic);
        if (showsPredictions)
            page.Section("Each reading against its prediction", [.. plots.Predictions().Take(MostPredictions)]);

        List<string[]> rows = [];
        foreach ((string id, Finding finding) in series.Findings)
        {
            foreach ((string key, double value) in finding.Figures)
                rows.Add([id, FigureNames.Of(key), Wording.Number(value)]);
        }
        string[] header = ["Check", "Measure", "Value"];
        if (rows.Count > 0)
            page.Details("The checks' numbers", () => page.Table([header, .. rows.Take(MostRows)]));
    }
}
