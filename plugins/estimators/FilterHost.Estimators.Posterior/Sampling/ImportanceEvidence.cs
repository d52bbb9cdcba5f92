using FilterHost.Numerics;

namespace FilterHost.Estimators.Posterior.Sampling;

/// <summary>
/// Measures the evidence afresh from a mixture q that is fitted to the posterior: p(y) = E_q[L(u) N(u; 0, I) / q(u)]. Tempering
/// gathers an error at every stage, and a large one where few particles find a narrow basin. This estimate has neither.
/// </summary>
internal static class ImportanceEvidence
{
    private const int Batches = 4;
    private const double LeastEffectiveSize = 100;

    /// <returns>Null if the mixture fits too badly, as it does in many dimensions.</returns>
    public static double? Of(TemperedSampler sampler, Target target, IRandomStream random)
    {
        int count = sampler.Particles.Count;
        int dimension = sampler.Particles.Points.Rows;
        var mixture = new StudentMixture(dimension, count);
        mixture.Fit(sampler.Particles.Points, sampler.Weights.Values, random);

        var trials = new TrialBatch(dimension, count);
        Array.Fill(trials.Thresholds, double.NegativeInfinity);
        var proposed = new double[trials.Points.Columns];
        var logRatios = new double[Lanes.Padded(Batches * count)];
        for (int batch = 0; batch < Batches; batch++)
        {
            mixture.Draw(random, trials.Points);
            mixture.LogDensity(trials.Points, proposed);
            target.Score(trials);
            for (int p = 0; p < count; p++)
            {
                double logPrior = Target.LogPrior(trials.Points.ColumnToArray(p));
                logRatios[batch * count + p] = trials.Latest[p] + logPrior - proposed[p];
            }
        }
        var weights = new Weights(Batches * count);
        double logEvidence = weights.Multiply(logRatios);
        return double.IsFinite(logEvidence) && weights.EffectiveSize >= LeastEffectiveSize ? logEvidence : null;
    }
}
