namespace FilterHost.Filters.Kalman;

/// <summary>The Kalman filter on the problem linearised along the mean.</summary>
[ExportFilter("ekf", "Extended Kalman filter", IsDefault = true)]
internal sealed class ExtendedKalmanFilter : IFilter
{
    public IFilterRun Start(IProblem problem, RunContext context) => new KalmanRun(problem);
}
