namespace FilterHost.Numerics;

/// <summary>
/// Moves equally weighted particles without changing their distribution. Two sweeps in three draw their trials independently from
/// a fitted mixture, which carries particles between modes. The third adds a multiple of the difference of two particles
/// (ter Braak 2006), which follows a ridge that the mixture fits badly.
/// </summary>
public sealed class MetropolisSweeps(TrialBatch particles, IRandomStream random)
{
    private const double EnoughRenewed = 0.8;

    /// <summary>The effective size at which an importance sample's mean is good to a few hundredths.</summary>
    private const double EnoughToIntegrate = 250;

    private readonly int count = particles.Count;
    private readonly int dimension = particles.Points.Rows;
    private readonly TrialBatch trials = new(particles.Points.Rows, particles.Count);
    private readonly StudentMixture mixture = new(particles.Points.Rows, particles.Count);
    private readonly double[] densityHere = new double[particles.Points.Columns];
    private readonly double[] densityThere = new double[particles.Points.Columns];
    private readonly int[] accepted = new int[particles.Count];
    private readonly bool[] isRenewed = new bool[particles.Count];
    private readonly double[] logRatios = new double[particles.Points.Columns];
    private readonly Weights importance = new(particles.Count);

    /// <summary>
    /// The logarithm of the integral of the density that the last move sampled. Its independent trials are an importance sample,
    /// so this costs no solve. Null if their weights were too uneven to tell.
    /// </summary>
    internal double? LogIntegral { get; private set; }

    /// <summary>More unknowns take more steps to forget a start.</summary>
    private int MostSweeps => Math.Clamp(3 * dimension, 10, 60);

    /// <summary>Fits the mixture to the particles, which have these weights.</summary>
    public void FitProposal(ReadOnlySpan<double> weights)
    {
        LogIntegral = null;
        mixture.Fit(particles.Points, weights, random);
    }

    /// <summary>Sweeps until most particles have accepted a draw from the mixture, or the sweeps run out.</summary>
    public MoveOutcome Move(ITrialLikelihood likelihood)
    {
        Array.Clear(isRenewed);
        int renewed = 0;
        int sweeps = 0;
        double acceptances = 0;
        while (sweeps < MostSweeps && renewed < EnoughRenewed * count)
        {
            bool isIndependent = sweeps % 3 != 2;
            if (isIndependent)
                ProposeFromMixture();
            else
                ProposeDifferences();
            SetThresholds();
            likelihood.Score(trials);
            if (isIndependent)
                Integrate();
            ReadOnlySpan<int> moved = AcceptTrials();
            likelihood.Accept(moved);
            if (isIndependent)
                foreach (int p in moved)
                    isRenewed[p] = true;
            renewed = isRenewed.AsSpan().Count(true);
            acceptances += moved.Length;
            sweeps++;
        }
        return new MoveOutcome(sweeps, acceptances / sweeps / count, (double)renewed / count, CountDistinct());
    }

    private void ProposeFromMixture()
    {
        mixture.Draw(random, trials.Points);
        mixture.LogDensity(particles.Points, densityHere);
        mixture.LogDensity(trials.Points, densityThere);
    }

    private void ProposeDifferences()
    {
        Matrix points = particles.Points;
        for (int p = 0; p < count; p++)
        {
            int first = (int)(count * random.NextUniform());
            int second = (int)(count * random.NextUniform());
            double scale = Math.Pow(10, -1.5 * random.NextUniform());
            for (int i = 0; i < dimension; i++)
                trials.Points[i, p] = points[i, p] + scale * (points[i, first] - points[i, second]);
        }

        // The step is as likely as its reverse.
        Array.Clear(densityHere);
        Array.Clear(densityThere);
    }

    /// <summary>With E exponential, accept if log(π/q) at the trial exceeds log(π/q) at the particle, less E.</summary>
    private void SetThresholds()
    {
        Matrix here = particles.Points;
        Matrix there = trials.Points;
        double[] thresholds = trials.Thresholds;
        trials.Share = particles.Share;
        random.FillExponential(thresholds);
        for (int p = 0; p < count; p++)
        {
            double priorGain = 0;
            for (int i = 0; i < dimension; i++)
                priorGain += (here[i, p] * here[i, p] - there[i, p] * there[i, p]) / 2;
            double present = particles.Earlier[p] + particles.Share * particles.Latest[p];
            thresholds[p] = present - priorGain + densityThere[p] - densityHere[p] - thresholds[p];
        }
    }

    /// <summary>∫ π = the mean of π/q over the trials. Those that were given up had next to no weight.</summary>
    private void Integrate()
    {
        for (int p = 0; p < count; p++)
        {
            double logPrior = -dimension * Math.Log(2 * Math.PI) / 2;
            for (int i = 0; i < dimension; i++)
                logPrior -= trials.Points[i, p] * trials.Points[i, p] / 2;
            double logRatio = logPrior + trials.Earlier[p] + trials.Share * trials.Latest[p] - densityThere[p];
            logRatios[p] = double.IsFinite(logRatio) ? logRatio : double.NegativeInfinity;
        }
        importance.Equalise();
        double logMean = importance.Multiply(logRatios);
        LogIntegral = double.IsFinite(logMean) && importance.EffectiveSize >= EnoughToIntegrate ? logMean : null;
    }

    private ReadOnlySpan<int> AcceptTrials()
    {
        Matrix here = particles.Points;
        Matrix there = trials.Points;
        int found = 0;
        for (int p = 0; p < count; p++)
        {
            if (!(trials.Earlier[p] + trials.Share * trials.Latest[p] > trials.Thresholds[p]))
                continue;
            there.CopyColumn(p, here, p);
            particles.Earlier[p] = trials.Earlier[p];
            particles.Latest[p] = trials.Latest[p];
            accepted[found] = p;
            found++;
        }
        return accepted.AsSpan(0, found);
    }

    private int CountDistinct()
    {
        var seen = new HashSet<long>(count);
        for (int p = 0; p < count; p++)
            seen.Add(dimension == 0 ? p : BitConverter.DoubleToInt64Bits(particles.Points[0, p]));
        return seen.Count;
    }
}
