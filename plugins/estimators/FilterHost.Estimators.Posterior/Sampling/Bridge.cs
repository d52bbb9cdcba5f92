using FilterHost.Numerics;

namespace FilterHost.Estimators.Posterior.Sampling;

/// <summary>
/// A way to the posterior that starts from clouds of points round its modes, in place of the prior. With q the mean of
/// the mixtures fitted to them, each mode gets its true weight, however few of the clouds are there:
/// <code>
/// π_β(u) ∝ q(u)^(1 − β) [N(u; 0, I) L(u)]^β
/// </code>
/// So the sampler's earlier part is log q/N, and its latest part log L less that.
/// </summary>
internal sealed class Bridge : ITrialLikelihood
{
    private readonly Target target;
    private readonly StudentMixture[] mixtures;

    public Bridge(Target target, IReadOnlyList<double[][]> clouds, IRandomStream random)
    {
        this.target = target;
        mixtures = [.. clouds.Select(cloud => Fit(cloud, random))];
    }

    /// <summary>Replaces the particles by draws from q, and scores them.</summary>
    public void Begin(Likelihood likelihood, TrialBatch particles, IRandomStream random)
    {
        Matrix points = particles.Points;
        var drawn = new Matrix(points.Rows, points.Columns);
        for (int j = 0; j < mixtures.Length; j++)
        {
            mixtures[j].Draw(random, drawn);
            for (int p = j; p < particles.Count; p += mixtures.Length)
                drawn.CopyColumn(p, points, p);
        }
        target.Begin(likelihood, particles);
        Split(particles, LogRatios(particles));
    }

    public void Score(TrialBatch trials)
    {
        double[] logRatios = LogRatios(trials);
        double[] thresholds = [.. trials.Thresholds];
        Dense.AddScaled(trials.Share - 1, logRatios, trials.Thresholds);
        target.Score(trials);
        thresholds.CopyTo(trials.Thresholds, 0);
        Split(trials, logRatios);
    }

    public void Accept(ReadOnlySpan<int> particles) => target.Accept(particles);

    public void Inherit(ReadOnlySpan<int> parents) => target.Inherit(parents);

    private static StudentMixture Fit(double[][] cloud, IRandomStream random)
    {
        var points = new Matrix(cloud[0].Length, Lanes.Padded(cloud.Length));
        for (int p = 0; p < cloud.Length; p++)
            points.WriteColumn(p, cloud[p]);
        var mixture = new StudentMixture(points.Rows, cloud.Length);
        mixture.Fit(points, new Weights(cloud.Length).Values, random);
        return mixture;
    }

    private static void Split(TrialBatch batch, double[] logRatios)
    {
        logRatios.CopyTo(batch.Earlier, 0);
        Dense.AddScaled(-1, logRatios, batch.Latest);
    }

    /// <summary>log q(u) − log N(u; 0, I) at each point.</summary>
    private double[] LogRatios(TrialBatch batch)
    {
        var densities = new Matrix(mixtures.Length, batch.Points.Columns);
        for (int j = 0; j < mixtures.Length; j++)
            mixtures[j].LogDensity(batch.Points, densities.Row(j));
        var logRatios = new double[batch.Points.Columns];
        for (int p = 0; p < batch.Count; p++)
        {
            double[] each = densities.ColumnToArray(p);
            double largest = each.Max();
            double logMean = largest + Math.Log(each.Average(density => Math.Exp(density - largest)));
            logRatios[p] = logMean - Target.LogPrior(batch.Points.ColumnToArray(p));
        }
        return logRatios;
    }
}
