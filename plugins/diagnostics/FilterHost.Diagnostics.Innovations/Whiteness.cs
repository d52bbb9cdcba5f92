using FilterHost.Numerics;
using MathNet.Numerics;

namespace FilterHost.Diagnostics.Innovations;

/// <summary>
/// A right filter cannot predict its own next error, so its innovations are uncorrelated in time. With the autocorrelations ρ_k
/// of an observable's n standardised innovations, the test of Ljung and Box (1978) over h lags is
/// <code>
/// Q = n (n + 2) Σ_k ρ_k² / (n − k) ~ χ²(h)
/// </code>
/// </summary>
[ExportDiagnostic("whiteness", "Are the prediction errors free of patterns? (autocorrelation, Ljung-Box)", IsDefault = true)]
internal sealed class Whiteness(WhitenessOptions options) : IDiagnostic
{
    private const int FewestReadings = 8;
    private const double WarnBelow = 0.02;
    private const double FailBelow = 0.001;

    public DiagnosticTraits Traits => new() { Detects = FilterFaults.WrongDynamics };

    public Finding Examine(IProblem problem, Trace trace)
    {
        if (StandardisedInnovations.Refusal(trace) is { } refusal)
            return refusal;

        IEnumerable<StandardisedInnovations> usable = StandardisedInnovations
            .Of(problem, trace)
            .Where(series => series.Count >= FewestReadings && series.Values.Any(value => value != 0));
        Correlogram[] tested = [.. usable.Select(Test).OrderBy(test => test.P).ThenByDescending(test => test.LjungBox)];
        if (tested.Length == 0)
            return new(Verdict.NotApplicable, $"It needs at least {FewestReadings} noisy readings of one observable.");

        Correlogram worst = tested[0];
        double p = Math.Min(1, worst.P * tested.Length); // Bonferroni, over the observables
        var figures = new Dictionary<string, double>
        {
            ["ljung_box"] = worst.LjungBox,
            ["p_value"] = p,
            ["fraction_outside"] = tested.Average(test => test.FractionOutside),
        };
        foreach (Correlogram test in tested)
        {
            figures[$"ljung_box.{test.Name}"] = test.LjungBox;
            figures[$"p_value.{test.Name}"] = test.P;
            figures[$"fraction_outside.{test.Name}"] = test.FractionOutside;
        }
        return Judge(worst, p, StandardisedInnovations.AreResiduals(trace)) with
        {
            Figures = figures,
            Plots = [.. tested.Take(StandardisedInnovations.MostPlotted).Select(Draw)],
        };
    }

    private static Finding Judge(Correlogram worst, double p, bool areResiduals)
    {
        if (p >= WarnBelow)
            return new(Verdict.Pass, $"The prediction errors show no pattern in time (p = {p:G2}).");
        string chance = p < 1e-9 ? "p < 1e-9" : $"p = {p:G2}";
        Verdict verdict = p < FailBelow ? Verdict.Fail : Verdict.Warn;
        if (worst.Rho[0] > 0)
        {
            string cause = areResiduals ? "the model's curve misses the shape of the data" : "the filter lags behind the data";
            string runs =
                $"The prediction errors of '{worst.Name}' come in runs ({chance}), so {cause}. "
                + "Add process noise, estimate more parameters, or look for a missing reaction.";
            return new(verdict, runs) { Code = "whiteness-runs" };
        }
        string swings =
            $"The prediction errors of '{worst.Name}' swing to and fro ({chance}), so the filter chases noise. "
            + "Raise the reading sd, or lower the process noise.";
        return new(verdict, swings) { Code = "whiteness-swings" };
    }

    private static Plot Draw(Correlogram test)
    {
        double[] lags = [.. test.Rho.Select((_, k) => k + 1.0)];
        return new(
            $"Autocorrelation of {test.Name}",
            "lag (readings)",
            "autocorrelation",
            [
                new("95% range, if there is no pattern", PlotStyle.Band, [0, lags.Length + 1], [-test.Band, -test.Band])
                {
                    Upper = [test.Band, test.Band],
                },
                new("", PlotStyle.Stems, lags, test.Rho),
            ]
        );
    }

    /// <summary>ρ_k = Σ e_i e_(i−k) / Σ e_i², with no mean removed, since a bias is a fault too.</summary>
    private Correlogram Test(StandardisedInnovations series)
    {
        double[] e = series.Values;
        int n = e.Length;
        int testedLags = Math.Min(options.Lags, n / 4);
        int bandLags = Math.Min(options.BandLags, n - 1);
        double total = Dense.Dot(e, e);
        double band = 1.96 / Math.Sqrt(n);
        double[] rho = [.. Enumerable.Range(1, Math.Max(testedLags, bandLags)).Select(k => Dense.Dot(e.AsSpan(k), e) / total)];
        double ljungBox = n * (n + 2.0) * Enumerable.Range(1, testedLags).Sum(k => rho[k - 1] * rho[k - 1] / (n - k));
        double outside = (double)rho.Take(bandLags).Count(value => Math.Abs(value) > band) / bandLags;
        double p = SpecialFunctions.GammaUpperRegularized(testedLags / 2.0, ljungBox / 2);
        return new(series.Name, rho, band, outside, ljungBox, p);
    }

    private sealed record Correlogram(string Name, double[] Rho, double Band, double FractionOutside, double LjungBox, double P);
}

internal sealed record WhitenessOptions : PartOptions
{
    [Option("The lags in the Ljung-Box test; at most a quarter of the readings are used.", Min = 1, Max = 1000)]
    public int Lags { get; init; } = 20;

    [Option("The lags that are held against the 95% band.", Min = 1, Max = 1000)]
    public int BandLags { get; init; } = 100;
}
