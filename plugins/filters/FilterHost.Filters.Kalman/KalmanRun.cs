using FilterHost.Numerics;

namespace FilterHost.Filters.Kalman;

/// <summary>Predict, then update. On a linear problem the linearisation is the problem itself.</summary>
internal sealed class KalmanRun : IFilterRun
{
    private readonly LinearisedPrediction prediction;
    private readonly KalmanUpdate update;

    public KalmanRun(IProblem problem)
    {
        var estimate = new GaussianEstimate(problem);
        (prediction, update) = (new LinearisedPrediction(estimate), new KalmanUpdate(estimate));
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        prediction.Advance(time);
        return update.Apply(readings);
    }
}
