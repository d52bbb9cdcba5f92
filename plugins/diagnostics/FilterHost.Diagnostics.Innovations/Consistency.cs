using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FilterHost.Diagnostics.Innovations;

/// <summary>
/// A right filter's errors are as large as it predicts. With the innovations v_k, their covariances S_k, and N readings in all,
/// <code>
/// NIS = Σ_k v_k′ S_k⁻¹ v_k / N,   N × NIS ~ χ²(N)
/// </code>
/// so the normalised innovation squared is 1 on average (Bar-Shalom, Li and Kirubarajan 2001).
/// </summary>
[ExportDiagnostic(
    "consistency",
    "Are the prediction errors as large as the filter claims? (normalised innovations)",
    IsDefault = true
)]
internal sealed class Consistency : IDiagnostic
{
    private const int FewestReadings = 3;
    private const int MostQuantiles = 200;
    private const double Unlikely = 0.01;
    private const double VeryUnlikely = 0.0005;

    public DiagnosticTraits Traits => new() { Detects = FilterFaults.Overconfidence | FilterFaults.WrongDynamics };

    public Finding Examine(IProblem problem, Trace trace)
    {
        if (StandardisedInnovations.Refusal(trace) is { } refusal)
            return refusal;

        StandardisedInnovations[] series =
        [
            .. StandardisedInnovations.Of(problem, trace).Where(one => one.Count > 0).OrderByDescending(MeanSquare),
        ];
        bool hasHeavyTails = problem.Observables.Any(HeavyTails.Has);
        var rows = hasHeavyTails
            ? StandardisedInnovations.ByRow(series, trace.Times.Length)
            : StandardisedInnovations.ByRow(series, trace);
        long count = rows.Sum(row => (long)row.Count);
        double total = rows.Sum(row => row.Square);
        if (count < FewestReadings)
            return TooFew(total, count);

        int worst = Enumerable.Range(0, rows.Length).MaxBy(row => rows[row].Square - rows[row].Count);
        double worstSquare = rows[worst].Square;
        var evidence = new Evidence(
            Nis: total / count,
            ChanceOfMore: ChiSquaredTail(total, count),
            WorstTime: trace.Times[worst],
            WorstSquare: worstSquare,
            ChanceOfWorst: ChiSquaredTail(worstSquare, Math.Max(1, rows[worst].Count)) * rows.Length,
            WorstDominates: worstSquare > (total - count) / 3
        );
        var figures = new Dictionary<string, double>
        {
            ["nis"] = evidence.Nis,
            ["p_value"] = Math.Min(1, 2 * Math.Min(evidence.ChanceOfMore, 1 - evidence.ChanceOfMore)),
            ["residual_rms"] = Rms(trace.Readings.SelectMany(Residuals)),
            ["worst_time"] = evidence.WorstTime,
            ["worst_row"] = worst + 1,
        };
        foreach (StandardisedInnovations one in series)
            figures[$"nis.{one.Name}"] = MeanSquare(one);
        foreach ((Observable observable, ReadingTrace reading) in problem.Observables.Zip(trace.Readings))
            figures[$"residual_rms.{observable.Name}"] = Rms(Residuals(reading));
        return Judge(evidence, series[0], hasHeavyTails, StandardisedInnovations.AreResiduals(trace)) with
        {
            Figures = figures,
            Plots =
            [
                .. series.Take(StandardisedInnovations.MostPlotted).Select(one => OverTime(one, problem.Model.TimeLabel)),
                Quantiles(series),
            ],
        };
    }

    /// <summary>With these figures the host judges many such series together.</summary>
    private static Finding TooFew(double total, long count)
    {
        var finding = new Finding(Verdict.NotApplicable, $"It needs at least {FewestReadings} noisy readings.");
        if (count == 0)
            return finding;
        return finding with
        {
            Figures = new Dictionary<string, double> { ["nis"] = total / count, ["readings"] = count },
        };
    }

    /// <summary>
    /// A long record makes any departure significant, so a verdict also needs one that is large enough to matter.
    /// </summary>
    private static Finding Judge(Evidence evidence, StandardisedInnovations suspect, bool hasHeavyTails, bool areResiduals)
    {
        string size = $"The prediction errors are {Math.Sqrt(evidence.Nis):G3} times as large as the filter expects";
        bool isFarTooLarge = evidence is { Nis: > 1.5, ChanceOfMore: < VeryUnlikely };
        bool isTooLarge = evidence is { Nis: > 1.15, ChanceOfMore: < Unlikely };
        Verdict verdictIfLarge = isFarTooLarge ? Verdict.Fail : Verdict.Warn;
        if (evidence.ChanceOfWorst < VeryUnlikely && (evidence.WorstDominates || !isTooLarge))
        {
            string outlier =
                $"The row at t = {evidence.WorstTime:G6} is {Math.Sqrt(evidence.WorstSquare):G3} sd from its prediction";
            string advice = hasHeavyTails
                ? "which is too far even for these tails. Check that reading, or lower `df`."
                : "and pulls the estimates with it. Check that reading, or discount outliers with `distribution: student`.";
            string message =
                areResiduals && !hasHeavyTails
                    ? $"{outlier}. Check that reading and its sd, and whether the model can follow the data there."
                    : $"{outlier}, {advice}";
            return new(verdictIfLarge, message) { Code = "consistency-outlier" };
        }
        if (isTooLarge)
            return TooLarge(verdictIfLarge, $"{size}, so its intervals are too narrow.", suspect);

        double chanceOfLess = 1 - evidence.ChanceOfMore;
        if (evidence.Nis < 0.8 && chanceOfLess < Unlikely)
        {
            bool isFarTooSmall = evidence.Nis < 0.1 && chanceOfLess < VeryUnlikely;
            return new(
                isFarTooSmall ? Verdict.Fail : Verdict.Warn,
                $"{size}, so its intervals are wider than they need be. Lower the reading sd or the process noise."
            )
            {
                Code = "consistency-too-wide",
            };
        }
        return new(
            Verdict.Pass,
            $"The prediction errors are about as large as the filter expects ({Math.Sqrt(evidence.Nis):F2} times)."
        );
    }

    /// <summary>Errors that keep one sign point at the dynamics, and scattered ones at the noise levels.</summary>
    private static Finding TooLarge(Verdict verdict, string statement, StandardisedInnovations suspect)
    {
        double bias = suspect.Values.Average();
        bool isBiased = bias * bias > MeanSquare(suspect) / 4 && suspect.Count >= 10;
        if (!isBiased)
        {
            string raise = $"Raise the sd of '{suspect.Name}', or add process noise (`process_noise.variance`).";
            return new(verdict, $"{statement} {raise}") { Code = "consistency-too-narrow", Subject = suspect.Name };
        }
        string side = bias > 0 ? "above" : "below";
        string code = bias > 0 ? "consistency-readings-above" : "consistency-readings-below";
        string advice =
            $"The readings of '{suspect.Name}' stay {side} the predictions, "
            + "so the model misses a trend: add process noise (`process_noise.variance`), "
            + "estimate the rate behind it, or widen the priors.";
        return new(verdict, $"{statement} {advice}") { Code = code, Subject = suspect.Name };
    }

    private static double ChiSquaredTail(double square, double degrees) =>
        double.IsFinite(square) ? SpecialFunctions.GammaUpperRegularized(degrees / 2, square / 2) : 0;

    private static double MeanSquare(StandardisedInnovations series) => series.Values.Average(e => e * e);

    /// <summary>
    /// Reading minus the observable at the posterior mean. It shrinks as process noise grows, so it cannot rank filters.
    /// </summary>
    private static IEnumerable<double> Residuals(ReadingTrace reading) =>
        reading.Values.Zip(reading.Fitted, (value, fitted) => value - fitted).Where(double.IsFinite);

    private static double Rms(IEnumerable<double> values) =>
        Math.Sqrt(values.DefaultIfEmpty(double.NaN).Average(value => value * value));

    private static Plot OverTime(StandardisedInnovations series, string timeLabel) =>
        new(
            $"Standardised innovations of {series.Name}",
            timeLabel,
            "innovation (sd)",
            [
                new("95% of errors, if the filter is right", PlotStyle.Band, [series.Times[0], series.Times[^1]], [-1.96, -1.96])
                {
                    Upper = [1.96, 1.96],
                },
                Points(series, "", areDrawn: false),
                .. series.IsDrawn.Contains(true)
                    ? [Points(series, "censored (drawn)", areDrawn: true)]
                    : Array.Empty<PlotSeries>(),
            ]
        );

    private static PlotSeries Points(StandardisedInnovations series, string name, bool areDrawn) =>
        new(
            name,
            PlotStyle.Points,
            series.Times,
            [.. series.Values.Select((e, i) => series.IsDrawn[i] == areDrawn ? e : double.NaN)]
        );

    private static Plot Quantiles(StandardisedInnovations[] series)
    {
        double[] sorted = [.. series.SelectMany(one => one.Values)];
        Array.Sort(sorted);
        int shown = Math.Min(sorted.Length, MostQuantiles);
        int[] ranks = [.. Enumerable.Range(0, shown).Select(i => (int)(i * (sorted.Length - 1L) / Math.Max(1, shown - 1)))];
        double[] normal = [.. ranks.Select(rank => Normal.InvCDF(0, 1, (rank + 0.5) / sorted.Length))];
        return new(
            "Normal quantile plot",
            "normal quantile",
            "innovation (sd)",
            [
                new("if right", PlotStyle.Reference, [normal[0], normal[^1]], [normal[0], normal[^1]]),
                new("", PlotStyle.Points, normal, [.. ranks.Select(rank => sorted[rank])]),
            ]
        );
    }

    private sealed record Evidence(
        double Nis,
        double ChanceOfMore,
        double WorstTime,
        double WorstSquare,
        double ChanceOfWorst,
        bool WorstDominates
    );
}
