using FilterHost.Numerics;

namespace FilterHost.Estimators.Posterior.Sampling;

/// <summary>
/// Takes one population from the prior to the posterior. It goes most of the way with a loose solver, where there is one. The
/// ratio of the accurate likelihood to the rough one then corrects the weights and the evidence, and the last moves are accurate.
/// </summary>
internal sealed class PopulationSampler(Likelihood likelihood, int count)
{
    private const int MostLastMoves = 4;
    private const double WellRenewed = 0.8;

    private readonly IEstimationContext context = likelihood.Context;

    public Population Run(IRandomStream random)
    {
        Population? quick = context.HasExactDerivatives ? Run(TrialPrecision.Rough, random.Fork(0)) : null;
        return quick ?? Run(TrialPrecision.Normal, random.Fork(1))!;
    }

    /// <summary>Points that show where tempering from the prior leads. They are rough, and never part of the answer.</summary>
    public double[][] Explore(IRandomStream random)
    {
        var sampler = new TemperedSampler(context.Unknowns.Count, count, random.Fork(0));
        var target = new Target(context, count, random.Fork(1));
        target.Begin(likelihood with { Precision = TrialPrecision.Rough }, sampler.Particles);
        RequireSome(sampler.TakeIn(target), target);
        sampler.ResampleAndMove(target);
        return Points(sampler);
    }

    /// <summary>Samples across a <see cref="Bridge"/> from clouds of as many points as there are particles.</summary>
    public Population RunFrom(IReadOnlyList<double[][]> clouds, IRandomStream random)
    {
        var sampler = new TemperedSampler(context.Unknowns.Count, count, random.Fork(0));
        var target = new Target(context, count, random.Fork(1));
        double[][] prior = Points(sampler);
        var bridge = new Bridge(target, clouds, random.Fork(3));
        bridge.Begin(likelihood, sampler.Particles, random.Fork(4));
        double logEvidence = sampler.TakeIn(bridge);
        return Finish(sampler, target, prior, logEvidence, random.Fork(2));
    }

    /// <returns>Null if rough trials were too rough to correct.</returns>
    private Population? Run(TrialPrecision precision, IRandomStream random)
    {
        var sampler = new TemperedSampler(context.Unknowns.Count, count, random.Fork(0));
        var target = new Target(context, count, random.Fork(1));
        if (context.Prior.LogCoupling is not null)
            TakeInCoupling(sampler, target);
        double[][] prior = Points(sampler);

        target.Begin(likelihood with { Precision = precision }, sampler.Particles);
        double logEvidence = sampler.TakeIn(target);
        if (precision == TrialPrecision.Rough)
        {
            if (!double.IsFinite(logEvidence) || Correct(sampler, target) is not { } correction)
                return null;
            logEvidence += correction;
        }
        return Finish(sampler, target, prior, logEvidence, random.Fork(2));
    }

    private double[][] Points(TemperedSampler sampler) =>
        [.. Enumerable.Range(0, count).Select(p => sampler.Particles.Points.ColumnToArray(p))];

    /// <summary>Makes the weights equal, and measures the evidence afresh.</summary>
    private Population Finish(TemperedSampler sampler, Target target, double[][] prior, double logEvidence, IRandomStream random)
    {
        RequireSome(logEvidence, target);
        target.ForgetFailures();
        MoveOutcome last = sampler.ResampleAndMove(target);
        for (int round = 1; round < MostLastMoves && last.Renewed < WellRenewed; round++)
            last = sampler.ResampleAndMove(target);
        double failed = target.FailedShare;

        // A coupled prior's constant is not known, so only tempering can give its evidence.
        if (context.Prior.LogCoupling is null)
            logEvidence = ImportanceEvidence.Of(sampler, target, random) ?? logEvidence;
        var particles = new Particle[count];
        for (int p = 0; p < count; p++)
            particles[p] = new Particle(sampler.Particles.Points.ColumnToArray(p), target.SeriesScores[p].Sum());
        return new Population(particles, prior, logEvidence, last.Renewed, failed);
    }

    private void RequireSome(double logEvidence, Target target)
    {
        if (!double.IsFinite(logEvidence))
        {
            throw new ComputationException(
                $"None of {count} draws from the prior can explain the data. Check the priors. {target.LastFailure}".TrimEnd()
            );
        }
    }

    /// <summary>The constant that this stage finds is the prior's own, so it is no part of the evidence.</summary>
    private static void TakeInCoupling(TemperedSampler sampler, Target target)
    {
        target.Begin(null, sampler.Particles);
        if (!double.IsFinite(sampler.TakeIn(target)))
            throw new InputException(
                "The `log_prior` formulas rule out every draw within the bounds.",
                null,
                "Narrow the bounds."
            );
        sampler.ResampleAndMove(target);
    }

    /// <returns>The change of the log evidence; null if the correction costs more than half of the effective size.</returns>
    private double? Correct(TemperedSampler sampler, Target target)
    {
        TrialBatch particles = sampler.Particles;
        double[] rough = [.. particles.Earlier];
        target.Begin(likelihood, particles);
        var gains = new double[rough.Length];
        for (int p = 0; p < count; p++)
        {
            double gain = particles.Earlier[p] + particles.Latest[p] - rough[p];
            gains[p] = double.IsFinite(gain) ? gain : double.NegativeInfinity;
        }
        double size = sampler.Weights.EffectiveSize;
        double change = sampler.Weights.Multiply(gains);
        return double.IsFinite(change) && sampler.Weights.EffectiveSize > size / 2 ? change : null;
    }
}
