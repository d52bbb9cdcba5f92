using FilterHost.Numerics;

namespace FilterHost.Diagnostics.Linearisation;

/// <summary>
/// Under process noise, each value of the constants gets an extended Kalman filter of its own. That is exact if the model is
/// linear once they are known.
/// </summary>
internal sealed class FilteredLikelihood : SeriesLikelihood
{
    private readonly IProblem problem;
    private readonly Trace trace;
    private readonly int[] otherUncertain;
    private readonly long passWork;

    public FilteredLikelihood(IProblem problem, Trace trace)
        : base(problem, Constants.Of(problem))
    {
        this.problem = problem;
        this.trace = trace;
        otherUncertain = [.. problem.UncertainAtStart.Except(Unknowns)];
        passWork = 3L * problem.States.Count * problem.States.Count * trace.Times.Length;
    }

    public override int Count => 600;

    public override long LeastWork => Count * passWork;

    public override void Score(TrialBatch trials)
    {
        Spend(LeastWork);
        for (int p = 0; p < trials.Count; p++)
        {
            double score = Filter(Deviates(trials, p));
            trials.Latest[p] = double.IsFinite(score) ? score : double.NegativeInfinity;
        }
    }

    private double Filter(double[] deviates)
    {
        try
        {
            return GaussianPass.Run(problem, trace, StartGiven(deviates)).LogLikelihood;
        }
        catch (ComputationException)
        {
            return double.NegativeInfinity;
        }
    }

    /// <summary>P = Σ d d′, where d is the change in the start for one sd of each uncertainty that is left.</summary>
    private Gaussian StartGiven(double[] deviates)
    {
        var start = new Gaussian(deviates.Length);
        problem.StartAt(deviates).CopyTo(start.Mean, 0);
        foreach (int source in otherUncertain)
        {
            deviates[source] = 1;
            double[] change = Dense.Difference(problem.StartAt(deviates), start.Mean);
            deviates[source] = 0;
            for (int i = 0; i < change.Length; i++)
                Dense.AddScaled(change[i], change, start.Covariance.Row(i));
        }
        return start;
    }
}
