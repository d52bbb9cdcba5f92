using FilterHost.Numerics;

namespace FilterHost.Filters.Kalman;

/// <summary>The Kalman filter: the exact posterior of a linear problem with Gaussian noise.</summary>
[ExportFilter("kf", "Kalman filter, for linear models")]
internal sealed class KalmanFilter : IFilter
{
    public FilterTraits Traits => new() { Handles = KalmanUpdate.Handles & ~ProblemFeatures.Nonlinear };

    public IFilterRun Start(IProblem problem, RunContext context) => new KalmanRun(problem, context);
}
