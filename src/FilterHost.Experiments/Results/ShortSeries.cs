using MathNet.Numerics;

namespace FilterHost.Experiments.Results;

/// <summary>
/// One verdict for the series that are too short for their own, as those of a dose response are. Their findings give the mean
/// squared error <c>nis</c> of so many <c>readings</c>, and Σ readings × nis ~ χ²(Σ readings) if the model is right. Small errors are
/// no fault here, since values that are fitted to so few readings can meet them exactly.
/// </summary>
internal static class ShortSeries
{
    private const int FewestReadings = 3;

    /// <summary>Null if even all of them have too few readings.</summary>
    public static Finding? Together(IReadOnlyList<SeriesResult> all, string diagnostic)
    {
        SeriesResult[] pooled = [.. all.Where(series => IsShort(series.Findings[diagnostic]))];
        double readings = pooled.Sum(Readings);
        if (readings < FewestReadings)
            return null;
        double total = pooled.Sum(Squares);
        double nis = total / readings;
        double chanceOfMore = double.IsFinite(total) ? SpecialFunctions.GammaUpperRegularized(readings / 2, total / 2) : 0;
        Verdict verdict = (nis, chanceOfMore) switch
        {
            (> 1.5, < 0.0005) => Verdict.Fail,
            (> 1.15, < 0.01) => Verdict.Warn,
            _ => Verdict.Pass,
        };
        string size =
            $"Taken together, the {pooled.Length} series with too few readings for a check of their own "
            + $"have errors {Math.Sqrt(nis):G3} times as large as expected.";
        if (verdict == Verdict.Pass)
            return new Finding(verdict, size);
        string advice = $"The worst is '{pooled.MaxBy(Squares)!.Name}'. Check the model, its values and the reading sd.";
        return new Finding(verdict, $"{size} {advice}") { Code = "consistency-too-narrow" };

        double Readings(SeriesResult series) => series.Findings[diagnostic].Figures["readings"];

        double Squares(SeriesResult series) => Readings(series) * series.Findings[diagnostic].Figures["nis"];
    }

    public static bool IsShort(Finding finding) =>
        finding.Verdict == Verdict.NotApplicable && finding.Figures.ContainsKey("nis") && finding.Figures.ContainsKey("readings");
}
