namespace FilterHost.Filters.Sampling;

/// <summary>
/// One pass of the bootstrap filter. Resampling waits for the next row, so that a row is described by its weights.
/// </summary>
internal sealed class ParticleRun : ISmoothingRun, ISavable
{
    private const int MostStages = 40;
    private const double StagedBelow = 0.25, StageKeeps = 0.4, LeastShare = 1e-30;

    private readonly RunContext context;
    private readonly Swarm swarm;
    private readonly Readout readout;
    private readonly Weights weights, trial;
    private readonly Screen screen;
    private readonly Summary summary;
    private readonly LiuWest? kernel;
    private readonly CollapseWatch? watch;
    private readonly Genealogy? genealogy;
    private readonly double resampleBelow, depletedBelow;
    private readonly string depleted;
    private double wandered;

    public ParticleRun(IProblem problem, ISimulator simulator, RunContext context, ParticleOptions options)
    {
        (this.context, int count, var team) = (context, options.Particles, new Team(context.Threads));
        readout = new Readout(problem, count, team, isScoring: true);
        swarm = new Swarm(problem, simulator, context, count, team, readout);
        (weights, trial) = (new Weights(count), new Weights(count));
        (screen, summary) = (new Screen(problem, swarm, weights, context.Notices), new Summary(problem, weights, team));
        kernel = LiuWest.For(problem, simulator.Traits.Noise, count, options.Jitter);
        if (kernel is null) watch = new CollapseWatch(problem, swarm.Width, context.Notices);
        if (context.KeepsHistory) genealogy = new Genealogy(problem, swarm, weights, team, context.Notices);

        // Equal weights are never resampled, whatever rounding does to their effective size.
        resampleBelow = options.ResampleBelow * count * (1 - 1e-9);
        depletedBelow = Math.Min(0.1 * count, 20);
        depleted = $"The particles are depleted: fewer than {depletedBelow:G3} of {count} carry the weight, so the estimates and "
            + "the likelihood are unreliable. Use more particles, or look for an outlier or too little noise.";
        swarm.Draw(problem.Prior, context.Random);
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        readings.CopyTo(readout.Readings);
        IJitter? jitter = ChooseParents(weights.EffectiveSize < resampleBelow);
        genealogy?.BeginRow();
        double logKept = Move(time, jitter);

        FilterStep step = summary.Step;
        readout.Predict(time, weights.Values, step);
        step.LogLikelihood = readings.ContainsAnyExcept(double.NaN) ? logKept + Update(time) : 0;
        if (weights.EffectiveSize < depletedBelow) context.Notices.Add(depleted);
        summary.Describe(swarm.States);
        genealogy?.EndRow();
        return step;
    }

    public IEnumerable<FilterStep> Smooth() =>
        genealogy?.Smooth(summary.Step) ?? throw new InvalidOperationException("The run has kept no history.");

    public void SaveOrRestore(StateArchive archive)
    {
        swarm.SaveOrRestore(archive);
        weights.SaveOrRestore(archive);
        context.Random.SaveOrRestore(archive);
        watch?.SaveOrRestore(archive);
        wandered = archive.Value(wandered);
        if (archive.IsRestoring) summary.FindMoments(swarm.States);
    }

    /// <returns>What is to spread the copies, if there are any.</returns>
    private LiuWest? ChooseParents(bool isResampling)
    {
        if (!isResampling)
        {
            weights.Keep(swarm.Parents);
            return null;
        }
        watch?.Look(swarm.States, weights, summary.Step.Posterior);
        double size = weights.EffectiveSize;
        if (kernel is not null)
        {
            genealogy?.CloseAll();
            Wander(1 / size);
        }
        weights.Resample(context.Random.NextUniform(), swarm.Parents);
        watch?.Follow(swarm.Parents);
        genealogy?.Follow(swarm.Parents);
        return kernel?.Fit(summary.Step.Posterior, swarm.States, size);
    }

    /// <summary>
    /// Each resampling moves a mean by chance, with a variance of 1/N of the posterior's. In a constant, these add up.
    /// </summary>
    private void Wander(double share)
    {
        if (wandered < 1 && wandered + share >= 1)
        {
            context.Notices.Add("From here on, the Monte Carlo error in constant parameters may be as large as their sd. "
                + "Compare seeds, and use more particles.");
        }
        wandered += share;
    }

    private double Move(double time, IJitter? jitter)
    {
        swarm.Move(time, jitter);
        swarm.Origins = null;
        return screen.Apply();
    }

    /// <summary>
    /// A row far sharper than the particles would leave the kernel no spread to keep. It is then taken in as powers of its
    /// density that sum to 1, with resampling and the kernel between them (progressive correction; Musso, Oudjane and Le Gland
    /// 2001).
    /// </summary>
    private double Update(double time)
    {
        double logLikelihood = 0, remaining = 1;
        for (int stage = 0; kernel is { MovesAll: true } && resampleBelow > 0 && stage < MostStages; stage++)
        {
            if (SizeAfter(remaining) >= StagedBelow * weights.EffectiveSize) break;
            double share = remaining / 2, wanted = StageKeeps * SizeAfter(LeastShare);
            while (share > LeastShare && SizeAfter(share) < wanted) share /= 2;
            logLikelihood += Weigh(share);
            remaining -= share;
            summary.FindMoments(swarm.States);
            Move(time, ChooseParents(isResampling: true));
        }
        return logLikelihood + Weigh(remaining);
    }

    private double Weigh(double share) =>
        weights.Multiply(readout.Scores, share) is > double.NegativeInfinity and var term ? term : throw screen.Impossible();

    private double SizeAfter(double share)
    {
        weights.CopyTo(trial);
        trial.Multiply(readout.Scores, share);
        return trial.EffectiveSize;
    }
}
