using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments.Results;

/// <summary>
/// One verdict for many series. Among hundreds, a few object by chance, so it goes by their share. Figures are medians.
/// </summary>
internal static class PooledFinding
{
    private const double ShareByChance = 0.1;

    public static Finding Of(IReadOnlyList<SeriesResult> all, string diagnostic)
    {
        Finding ofJudged = OfJudged(all, diagnostic);
        if (ShortSeries.Together(all, diagnostic) is not { } ofShort)
            return ofJudged;
        if (ofJudged.Verdict == Verdict.NotApplicable)
            return ofShort;
        return ofShort.Verdict > ofJudged.Verdict
            ? ofShort with
            {
                Message = $"{ofShort.Message} {ofJudged.Message}",
                Figures = ofJudged.Figures,
            }
            : ofJudged with
            {
                Message = $"{ofJudged.Message} {ofShort.Message}",
            };
    }

    private static Finding OfJudged(IReadOnlyList<SeriesResult> all, string diagnostic)
    {
        Finding[] findings = [.. all.Select(FindingOf)];
        Finding[] judged = Array.FindAll(findings, finding => finding.Verdict != Verdict.NotApplicable);
        if (judged.Length == 0)
            return findings[0] with
            {
                Figures = ShortSeries.IsShort(findings[0]) ? new Dictionary<string, double>() : findings[0].Figures,
            };

        int fails = judged.Count(finding => finding.Verdict == Verdict.Fail);
        int warnings = judged.Count(finding => finding.Verdict == Verdict.Warn);
        int passes = judged.Length - fails - warnings;
        string tally = $"Of {judged.Length} series, {passes} pass, {warnings} warn and {fails} fail.";
        var pooled = new Finding(VerdictOf(fails, warnings, judged.Length), tally) { Figures = Medians(judged) };
        if (passes == judged.Length)
            return pooled;

        // Series can object for opposite reasons, so the example is the worst of those with the commonest cause.
        // Of causes that are equally common, the graver counts.
        IEnumerable<SeriesResult> objecting = all.Where(series => FindingOf(series).Verdict >= Verdict.Warn);
        var causes = objecting.GroupBy(series => CauseOf(FindingOf(series)));
        SeriesResult[] alike = [.. causes.MaxBy(same => (same.Count(), same.Max(series => FindingOf(series).Verdict)))!];
        SeriesResult worst = alike.MaxBy(series => (FindingOf(series).Verdict, Math.Abs(Math.Log(series.Misfit))))!;
        Finding example = FindingOf(worst);
        string others = alike.Length > 1 ? $", like {alike.Length - 1} more" : "";
        pooled = pooled with { Message = $"{tally} '{worst.Name}'{others}: {example.Message}" };
        return pooled.Verdict == Verdict.Pass ? pooled : pooled with { Code = example.Code, Subject = example.Subject };

        Finding FindingOf(SeriesResult series) => series.Findings[diagnostic];
    }

    private static Verdict VerdictOf(int fails, int warnings, int judged)
    {
        if (fails > ShareByChance * judged)
            return Verdict.Fail;
        return fails > 0 || warnings > ShareByChance * judged ? Verdict.Warn : Verdict.Pass;
    }

    /// <summary>Findings without a code have only their verdict to tell them apart.</summary>
    private static (string? Code, string? Subject, Verdict? Verdict) CauseOf(Finding finding) =>
        (finding.Code, finding.Subject, finding.Code is null ? finding.Verdict : null);

    private static Dictionary<string, double> Medians(Finding[] findings)
    {
        var byName = findings.SelectMany(finding => finding.Figures).GroupBy(figure => figure.Key, figure => figure.Value);
        return byName.ToDictionary(same => same.Key, same => same.Where(double.IsFinite).Median());
    }
}
