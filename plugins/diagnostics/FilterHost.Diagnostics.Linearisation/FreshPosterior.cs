using FilterHost.Numerics;

namespace FilterHost.Diagnostics.Linearisation;

/// <summary>The posterior after the last row, sampled from the prior and the likelihood with no filter's update in between.</summary>
/// <param name="Intervals">The 95% intervals, by entry of the state.</param>
/// <param name="EffectiveShare">The effective share of the draws.</param>
internal sealed record FreshPosterior(Dictionary<int, (double Lower, double Upper)> Intervals, double EffectiveShare)
{
    /// <summary>How much wider than the run's Gaussian the draws about it are.</summary>
    private const double Inflation = 1.3;

    /// <summary>
    /// Importance sampling from q, the run's own Gaussian for the constants: w = prior × likelihood / q. It takes one batch, and
    /// the weights are even only if the run is about right. It cannot see a far mode.
    /// </summary>
    public static FreshPosterior? NearRun(IProblem problem, Trace trace, SeriesLikelihood likelihood)
    {
        int[] unknowns = likelihood.Unknowns;
        Gaussian proposal = InDeviates(problem, trace.Last, unknowns);
        var root = new Matrix(unknowns.Length, unknowns.Length);
        SquareRoot.Factor(proposal.Covariance, root);
        var trials = new TrialBatch(unknowns.Length, likelihood.Count);
        var logRatios = new double[likelihood.Count];
        var white = new double[unknowns.Length];
        var point = new double[unknowns.Length];
        var random = new RandomStream(0);
        for (int p = 0; p < trials.Count; p++)
        {
            random.FillNormal(white);
            proposal.Mean.CopyTo(point, 0);
            for (int k = 0; k < white.Length; k++)
                Dense.AddScaled(white[k], root.Row(k), point);
            trials.Points.WriteColumn(p, point);
            logRatios[p] = (Dense.Dot(white, white) - Dense.Dot(point, point)) / 2;
        }
        likelihood.Score(trials);
        Dense.AddScaled(1, trials.Latest, logRatios);
        var weights = new Weights(trials.Count);
        return double.IsFinite(weights.Multiply(logRatios)) ? Describe(problem, likelihood, trials, weights) : null;
    }

    /// <summary>Tempering from the prior, which owes nothing to the run, and takes some tens of batches.</summary>
    public static FreshPosterior? FromPrior(IProblem problem, SeriesLikelihood likelihood)
    {
        var sampler = new TemperedSampler(likelihood.Unknowns.Length, likelihood.Count, new RandomStream(0));
        likelihood.Score(sampler.Particles);
        if (!double.IsFinite(sampler.TakeIn(likelihood)))
            return null;

        // The last states are those of trials, until the particles themselves are solved.
        if (likelihood.LastStates is not null)
            likelihood.Score(sampler.Particles);
        return Describe(problem, likelihood, sampler.Particles, sampler.Weights);
    }

    /// <summary>The run says nothing of an uncertain start, which therefore keeps its prior.</summary>
    private static Gaussian InDeviates(IProblem problem, Gaussian last, int[] unknowns)
    {
        int[] constants = Constants.Of(problem);
        var result = new Gaussian(unknowns.Length);
        foreach ((int a, int i) in unknowns.Index())
        {
            result.Covariance[a, a] = 1;
            if (!constants.Contains(i))
                continue;
            result.Mean[a] = (last.Mean[i] - problem.Prior.Mean[i]) / PriorSd(problem, i);
            foreach ((int b, int k) in unknowns.Index().Where(other => constants.Contains(other.Item)))
                result.Covariance[a, b] =
                    Inflation * Inflation * last.Covariance[i, k] / (PriorSd(problem, i) * PriorSd(problem, k));
        }
        return result;
    }

    private static FreshPosterior Describe(IProblem problem, SeriesLikelihood likelihood, TrialBatch points, Weights weights)
    {
        Dictionary<int, (double Lower, double Upper)> intervals = [];
        if (likelihood.LastStates is { } states)
        {
            for (int i = 0; i < states.Rows; i++)
                if (problem.States[i].Role != StateRole.Lag)
                    intervals[i] = Interval(states.Row(i), weights);
        }
        else
        {
            foreach ((int k, int i) in likelihood.Unknowns.Index())
            {
                (double lower, double upper) = Interval(points.Points.Row(k), weights);
                double guess = problem.Prior.Mean[i];
                intervals[i] = (guess + PriorSd(problem, i) * lower, guess + PriorSd(problem, i) * upper);
            }
        }
        return new FreshPosterior(intervals, weights.EffectiveSize / points.Count);
    }

    private static (double Lower, double Upper) Interval(ReadOnlySpan<double> values, Weights weights)
    {
        var moments = new Gaussian(1);
        var sums = new WeightedMoments(moments);
        for (int p = 0; p < values.Length; p++)
            if (weights.Values[p] > 0)
                sums.Add(weights.Values[p], [values[p]]);
        sums.Finish();
        return new Quantiles(values.Length).Interval(
            values,
            weights.Values,
            moments.Mean[0],
            Math.Sqrt(moments.Covariance[0, 0])
        );
    }

    private static double PriorSd(IProblem problem, int entry) => Math.Sqrt(problem.Prior.Covariance[entry, entry]);
}
