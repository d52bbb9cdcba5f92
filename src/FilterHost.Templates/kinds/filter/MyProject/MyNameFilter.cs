using FilterHost.Contracts;
using FilterHost.Numerics;

namespace MyName;

/// <summary>One instance serves many runs at once, so all that changes belongs in the run.</summary>
[ExportFilter("my-id", "Extended Kalman filter with a fading memory")]
public sealed class MyNameFilter(MyNameOptions options) : IFilter
{
    public IFilterRun Start(IProblem problem, RunContext context) => new MyNameRun(problem, options);
}

/// <summary>Each property is a key, as in <c>--set filter.forgetting=0.1</c>.</summary>
public sealed record MyNameOptions : PartOptions
{
    [Option("The rate at which old readings lose their weight, per unit time.", Min = 0)]
    public double Forgetting { get; init; }
}

internal sealed class MyNameRun : IFilterRun
{
    private readonly double forgetting;
    private readonly GaussianEstimate estimate;
    private readonly LinearisedPrediction prediction;
    private readonly KalmanUpdate update;
    private readonly Matrix spread, noNoise;

    public MyNameRun(IProblem problem, MyNameOptions options)
    {
        int n = problem.States.Count;
        forgetting = options.Forgetting;
        estimate = new GaussianEstimate(problem);
        prediction = new LinearisedPrediction(estimate);
        update = new KalmanUpdate(estimate);
        (spread, noNoise) = (new Matrix(n, n), new Matrix(n, n));
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        double elapsed = time - estimate.Time;
        prediction.Advance(time);
        if (forgetting > 0) Inflate(Math.Exp(forgetting * elapsed));
        return update.Apply(readings);
    }

    /// <summary>P ← factor · P, by way of its square root.</summary>
    private void Inflate(double factor)
    {
        estimate.Root().CopyTo(spread);
        Dense.Scale(Math.Sqrt(factor), spread.Values);
        estimate.Transport(estimate.Mean, spread, noNoise);
    }
}
