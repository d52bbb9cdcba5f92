using FilterHost.Estimators.Population.Marginal;

namespace FilterHost.Estimators.Population.Findings;

/// <summary>
/// Each series' own values. Their covariance is ω H⁻¹ ω, which is what the readings leave open, plus J C J′, where J is their
/// response to the population's coordinates and C the covariance of those (Kass and Steffey 1989).
/// </summary>
internal sealed class Individuals(PopulationSpace space, PopulationPoint best, RandomEffect[] effects, Uncertainty? uncertainty)
{
    public Individual Of(int series, string? name)
    {
        SeriesMarginal marginal = best.Series[series];
        double[] etas = [.. effects.Select((effect, e) => effect.Spread > 0 ? effect.Spread * marginal.Effects[e] : 0)];
        double[] sds = [.. effects.Select((effect, e) => effect.Spread * Math.Sqrt(marginal.Root.Variance(e)))];
        int[] seen = [.. Enumerable.Range(0, space.Unknowns.Length).Where(k => (space.Unknowns[k].Series ?? series) == series)];
        double[][]? covariance = uncertainty is null ? null : Covariance(marginal, seen);
        return new Individual(name, etas, sds, marginal.LogLikelihood)
        {
            Parameters = [.. seen.Select((k, a) => Estimate(k, etas, Math.Sqrt(covariance?[a][a] ?? 0)))],
            Correlations = covariance is null ? null : Correlations(covariance),
        };
    }

    private static double[][] Correlations(double[][] covariance) =>
        [.. covariance.Select((row, a) => row.Select((entry, b) => entry / Math.Sqrt(row[a] * covariance[b][b])).ToArray())];

    private ParameterEstimate Estimate(int k, double[] etas, double sd)
    {
        int e = space.EffectOf[k];
        int axis = space.AxisOfUnknown[k];
        var estimate = new ParameterEstimate(space.Unknowns[k].Name, ValueAt(0));
        bool isUndetermined = axis >= 0 && uncertainty?.IsDetermined[axis] == false && !uncertainty.IsAtBound(axis);
        if (isUndetermined || !(sd > 0))
            return estimate;
        return estimate with { Lower = ValueAt(-Gaussian.Z95 * sd), Upper = ValueAt(Gaussian.Z95 * sd) };

        double ValueAt(double offset) =>
            e >= 0 ? effects[e].ValueAt(etas[e] + offset) : space.Axes[axis].Value(best.At[axis] + offset);
    }

    private double[][] Covariance(SeriesMarginal marginal, int[] seen)
    {
        double[][] responses = Array.ConvertAll(seen, k => Response(marginal, k));
        double[][] given = marginal.Root.Inverse();
        double[][] covariance = JaggedMatrix.Zero(seen.Length);
        for (int a = 0; a < seen.Length; a++)
        {
            for (int b = 0; b < seen.Length; b++)
            {
                covariance[a][b] = uncertainty!.Covariance(responses[a], responses[b]);
                if (space.EffectOf[seen[a]] is >= 0 and int i && space.EffectOf[seen[b]] is >= 0 and int j)
                    covariance[a][b] += best.Values.Spreads[i] * given[i][j] * best.Values.Spreads[j];
            }
        }
        return covariance;
    }

    private double[] Response(SeriesMarginal marginal, int k)
    {
        double[] response = space.EffectOf[k] >= 0 ? marginal.Response(space.EffectOf[k]) : new double[space.Axes.Length];
        if (space.AxisOfUnknown[k] is >= 0 and int axis)
            response[axis] += space.Shift(best.Values, k);
        return response;
    }
}
