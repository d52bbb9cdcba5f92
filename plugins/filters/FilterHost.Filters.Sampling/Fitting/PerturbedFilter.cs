using FilterHost.Filters.Sampling.Particles;
using FilterHost.Filters.Sampling.Samples;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Fitting;

/// <summary>A particle filter over one series, in which each particle's unknowns take a random walk.</summary>
internal sealed class PerturbedFilter : IJitter
{
    private readonly BoundSeries series;
    private readonly SearchAxis[] axes;
    private readonly int[] entries;
    private readonly IRandomStream random;
    private readonly SampleSet particles;
    private readonly Weights weights;
    private readonly ParticleScreen screen;
    private double rowSd;

    public PerturbedFilter(BoundSeries series, SearchAxis[] axes, ISimulator simulator, int count, RunContext context)
    {
        this.series = series;
        this.axes = axes;
        random = context.Random;
        IProblem problem = series.Problem;
        List<string> names = [.. problem.States.Select(state => state.Name)];
        entries = [.. axes.Select(axis => names.IndexOf(axis.Unknown.Symbol))];
        var workers = new Workers(context.Threads);
        var readout = new Readout(problem, count, workers, isScoring: true);
        particles = new SampleSet(problem, simulator, context, count, workers, readout);
        weights = new Weights(count);
        screen = new ParticleScreen(problem, particles, weights, context.Notices);
    }

    /// <summary>Filters the series once.</summary>
    /// <param name="unknowns">Each particle's values in a column. The survivors replace them, equally weighted.</param>
    /// <param name="startSd">The step before the start, in units of each axis. It alone can move an initial value.</param>
    /// <param name="rowSd">The step before each row.</param>
    /// <param name="sums">Each unknown's mean after each row is added to this.</param>
    /// <returns>The log-likelihood of the perturbed model; −∞ if some row was impossible.</returns>
    public double Pass(in Matrix unknowns, double startSd, double rowSd, Span<double> sums)
    {
        this.rowSd = rowSd;
        Begin(unknowns, startSd);
        double logLikelihood = 0;
        foreach (int row in series.Replay)
        {
            for (int j = 0; j < series.Readings.Count; j++)
                particles.Readout.Readings[j] = series.Readings[j][row];
            particles.Move(series.Times[row], this);
            logLikelihood += screen.Apply();

            // A row that no particle explains, as may happen far from the maximum, leaves the weights as they were.
            double term = weights.Multiply(particles.Readout.Scores);
            logLikelihood += term;
            for (int k = 0; k < axes.Length; k++)
                sums[k] += Dense.Dot(particles.States.Row(entries[k]), weights.Values);
            bool isLastRow = row == series.Times.Length - 1;
            if (double.IsInfinity(term) || weights.EffectiveSize < particles.Count / 2.0 || isLastRow)
                weights.Resample(random.NextUniform(), particles.Parents);
            else
                weights.Keep(particles.Parents);
        }
        for (int k = 0; k < axes.Length; k++)
        for (int p = 0; p < particles.Width; p++)
            unknowns[k, p] = particles.States[entries[k], particles.Parents[p]];
        return logLikelihood;
    }

    public void Apply(StateBlock block, in Matrix scratch)
    {
        block.Random.FillNormal(scratch.Slice(0, axes.Length).Values);
        for (int k = 0; k < axes.Length; k++)
        {
            Span<double> values = block.States.Row(entries[k]);
            Span<double> draws = scratch.Row(k);
            double sd = rowSd * axes[k].Unit;
            for (int lane = 0; lane < values.Length; lane++)
                values[lane] = axes[k].Inside(values[lane] + sd * draws[lane]);
        }
    }

    private void Begin(in Matrix unknowns, double sd)
    {
        particles.Restart();
        weights.Equalise();
        Gaussian prior = series.Problem.Prior;
        var deviates = new double[particles.States.Rows];
        for (int p = 0; p < particles.Width; p++)
        {
            random.FillNormal(deviates);
            foreach ((int k, int i) in entries.Index())
            {
                double value = axes[k].Inside(unknowns[k, p] + sd * axes[k].Unit * deviates[i]);
                deviates[i] = (value - prior.Mean[i]) / Math.Sqrt(prior.Covariance[i, i]);
            }
            double[] state = series.Problem.StartAt(deviates);
            bool isValid = Array.TrueForAll(state, double.IsFinite);
            if (!isValid)
                weights.Drop(p);
            particles.States.WriteColumn(p, isValid ? state : prior.Mean);
        }
        double logKept = weights.Normalise();
        if (double.IsInfinity(logKept))
            throw new ComputationException(
                "The initial values are not finite at any of the trial values. Narrow the bounds under `fit`."
            );
    }
}
