using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments;

/// <summary>
/// One verdict for many series. Among hundreds, a few object by chance, so it goes by their share. Figures are medians.
/// </summary>
internal static class PooledFinding
{
    public static Finding Of(IReadOnlyList<SeriesResult> all, string diagnostic)
    {
        SeriesResult worst = all.MaxBy(series => (series.Findings[diagnostic].Verdict, series.Misfit))!;
        Finding[] judged =
            [.. all.Select(series => series.Findings[diagnostic]).Where(finding => finding.Verdict != Verdict.NotApplicable)];
        if (judged.Length == 0) return worst.Findings[diagnostic];

        (int fails, int warnings) =
            (judged.Count(finding => finding.Verdict == Verdict.Fail), judged.Count(finding => finding.Verdict == Verdict.Warn));
        Verdict verdict = fails > 0.1 * judged.Length ? Verdict.Fail : fails > 0 || warnings > 0.1 * judged.Length
            ? Verdict.Warn
            : Verdict.Pass;
        string example = fails + warnings == 0 ? "" : $" The worst is '{worst.Name}'. {worst.Findings[diagnostic].Message}";
        return new Finding(verdict,
            $"Of {judged.Length} series, {judged.Length - fails - warnings} pass, {warnings} warn and {fails} fail.{example}")
        {
            Figures = judged.SelectMany(finding => finding.Figures).GroupBy(figure => figure.Key, figure => figure.Value)
                .ToDictionary(same => same.Key, same => same.Where(double.IsFinite).Median()),
        };
    }
}
