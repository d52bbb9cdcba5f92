using FilterHost.Estimators.Population.Marginal;
using MathNet.Numerics.Distributions;

namespace FilterHost.Estimators.Population.Findings;

/// <summary>
/// The estimates of the population's values and spreads, with 95% intervals that allow for the number N of series, as the exact
/// ones of a balanced linear model do. A median takes Student's t with N − 1 degrees of freedom. For a spread, N (ω̂² + s²)/(ω² + s²)
/// is χ² with N − 1, where the series' own error s² is chosen to give ω̂² its standard error.
/// </summary>
/// <param name="space">The coordinates.</param>
/// <param name="best">The fit.</param>
/// <param name="uncertainty">Null for values that are not a maximum, which get no intervals.</param>
internal sealed class PopulationIntervals(PopulationSpace space, PopulationPoint best, Uncertainty? uncertainty)
{
    public const string NoVariation = "no sign of variation";
    public const string AtBound = "at its bound";
    public const string Undetermined = "not determined by the data";

    private readonly int count = Math.Max(best.Series.Count(series => series.IsInformative), 2);

    /// <summary>One for each coordinate.</summary>
    public ParameterEstimate[] Estimates =>
        [
            .. Enumerable.Range(0, space.Unknowns.Length).Where(k => space.AxisOfUnknown[k] >= 0).Select(OfUnknown),
            .. Enumerable.Range(0, space.Effects.Length).Where(e => space.AxisOfSpread[e] >= 0).Select(OfSpread),
        ];

    public double[][]? Correlations =>
        uncertainty is null
            ? null
            : [.. space.Axes.Select((_, i) => space.Axes.Select((_, j) => uncertainty.Correlation(i, j)).ToArray())];

    /// <summary>The fitted effects.</summary>
    public RandomEffect[] Effects =>
        [
            .. space.Effects.Select(
                (effect, e) =>
                    effect with
                    {
                        Median = best.Values.Values[space.UnknownOf[e]],
                        Spread = Spread(e),
                        Shrinkage = Spread(e) > 0 ? 1 - Scatter(e) : null,
                    }
            ),
        ];

    private ParameterEstimate OfUnknown(int k)
    {
        int axis = space.AxisOfUnknown[k];
        var estimate = new ParameterEstimate(space.Unknowns[k].Name, best.Values.Values[k]);
        if (uncertainty is null)
            return estimate;
        if (!uncertainty.IsDetermined[axis])
            return estimate with { Remark = uncertainty.IsAtBound(axis) ? AtBound : Undetermined };

        bool hasFittedSpread = space.EffectOf[k] >= 0 && space.AxisOfSpread[space.EffectOf[k]] >= 0;
        double half = uncertainty.Sd(axis) * (hasFittedSpread ? StudentT.InvCDF(0, 1, count - 1, 0.975) : Gaussian.Z95);
        return estimate with
        {
            Lower = space.Axes[axis].Value(best.At[axis] - half),
            Upper = space.Axes[axis].Value(best.At[axis] + half),
        };
    }

    private double Spread(int e) => space.HasVanished(best.Values, e) ? 0 : best.Values.Spreads[e];

    /// <summary>The root mean square of the series' modes, over ω.</summary>
    private double Scatter(int e) =>
        Math.Sqrt(best.Series.Sum(series => series.Effects[e] * series.Effects[e]) / Math.Min(count, best.Series.Length));

    private ParameterEstimate OfSpread(int e)
    {
        int axis = space.AxisOfSpread[e];
        var estimate = new ParameterEstimate(space.Effects[e].SpreadName, Spread(e));
        if (uncertainty is null)
            return estimate;
        bool hasVanished = space.HasVanished(best.Values, e);
        double sdOfAxis = hasVanished ? 1 / Math.Sqrt(best.Model.Hessian[axis][axis]) : uncertainty.Sd(axis);
        if (!(hasVanished || uncertainty.IsDetermined[axis]) || !double.IsFinite(sdOfAxis))
            return estimate with { Remark = Undetermined };

        double variance = estimate.Value * estimate.Value;
        double total = Math.Max(sdOfAxis * space.VarianceStretch(best.Values, e) * Math.Sqrt(count / 2.0), variance);
        double lower = VarianceAt(0.975);
        return estimate with
        {
            Lower = Math.Sqrt(Math.Clamp(lower, 0, variance)),
            Upper = Math.Sqrt(VarianceAt(0.025)),
            Remark = lower > 0 ? null : NoVariation,
        };

        double VarianceAt(double level) => variance + total * (count / ChiSquared.InvCDF(count - 1, level) - 1);
    }
}
