using FilterHost.Numerics;

namespace FilterHost.Estimators.Posterior.Sampling;

/// <summary>
/// What a population is being tempered towards: first any coupling of the priors, and then the data. Each particle carries the
/// log-likelihood of each series, so that a move of one series' own unknowns solves that series alone.
/// </summary>
internal sealed class Target(IEstimationContext context, int count, IRandomStream random) : ITrialLikelihood
{
    private readonly double[][] trialScores = new double[count][];
    private Likelihood? likelihood;
    private long trials;
    private long failures;

    /// <summary>For each particle, the log-likelihood of each series. Copies share a row, so a row is replaced, never changed.</summary>
    public double[][] SeriesScores { get; private set; } = new double[count][];

    public string? LastFailure { get; private set; }

    public double FailedShare => (double)failures / Math.Max(trials, 1);

    /// <summary>log N(u; 0, I).</summary>
    public static double LogPrior(double[] deviates) =>
        -(Dense.Dot(deviates, deviates) + deviates.Length * Math.Log(2 * Math.PI)) / 2;

    /// <summary>Turns to this likelihood, or with null to the prior's coupling, and scores the particles by it.</summary>
    public void Begin(Likelihood? next, TrialBatch particles)
    {
        likelihood = next;
        Score(particles);
        SeriesScores = [.. trialScores];
    }

    public void ForgetFailures()
    {
        trials = 0;
        failures = 0;
    }

    public void Score(TrialBatch trials)
    {
        for (int p = 0; p < count; p++)
        {
            double[] values = context.Prior.At(trials.Points.ColumnToArray(p));
            Scored scored = Score(values, trials.Share, trials.Thresholds[p]);
            trials.Earlier[p] = scored.Earlier;
            trials.Latest[p] = scored.Latest;
            trialScores[p] = scored.Series;
        }
    }

    /// <summary>Scores one point, unless Earlier + share × Latest cannot pass the threshold.</summary>
    /// <param name="values">The unknowns.</param>
    /// <param name="share">How much of the latest part counts.</param>
    /// <param name="threshold">What the point must beat.</param>
    /// <param name="change">The particle that it comes from, if it differs from that in one series only.</param>
    public Scored Score(double[] values, double share, double threshold, (int Particle, int Series)? change = null)
    {
        context.Run.Cancellation.ThrowIfCancellationRequested();
        double coupling = context.Prior.LogCoupling?.Invoke(values) ?? 0;
        if (likelihood is null || !double.IsFinite(coupling))
            return new Scored(0, double.IsFinite(coupling) ? coupling : double.NegativeInfinity, []);

        double[] scores = change is null ? [] : [.. SeriesScores[change.Value.Particle]];
        int? series = change?.Series;
        if (series is not null)
            scores[series.Value] = 0;
        double others = scores.Sum();
        double toBeat = double.IsFinite(threshold) ? (threshold - coupling) / share - others : double.NegativeInfinity;
        Trial trial = likelihood.At(values, series, toBeat, random);
        Count(trial);
        if (!double.IsFinite(trial.LogLikelihood))
            return new Scored(0, double.NegativeInfinity, []);
        if (series is null)
            scores = [.. trial.Series.Select(own => own.LogLikelihood)];
        else
            scores[series.Value] = trial.LogLikelihood;
        return new Scored(coupling, others + trial.LogLikelihood, scores);
    }

    public void Accept(ReadOnlySpan<int> particles)
    {
        foreach (int p in particles)
            SeriesScores[p] = trialScores[p];
    }

    public void Inherit(ReadOnlySpan<int> parents)
    {
        var inherited = new double[count][];
        for (int p = 0; p < count; p++)
            inherited[p] = SeriesScores[parents[p]];
        SeriesScores = inherited;
    }

    public MoveOutcome? Move(TrialBatch particles) =>
        context.Unknowns.Any(unknown => unknown.Series is not null)
            ? new BlockSweeps(context, this, particles, random).Move()
            : null;

    private void Count(Trial trial)
    {
        trials++;
        if (trial.Failure is null || trial.GivenUpAt == TrialLimit.Bound)
            return;
        failures++;
        LastFailure = trial.Failure;
    }
}

/// <summary>The two parts of a point's score, as in a <see cref="TrialBatch"/>, and the log-likelihood of each series.</summary>
internal readonly record struct Scored(double Earlier, double Latest, double[] Series);
