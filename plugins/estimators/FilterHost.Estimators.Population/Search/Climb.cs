namespace FilterHost.Estimators.Population.Search;

/// <summary>A place with its cost, and a model of the cost round it.</summary>
internal interface ISearchPoint
{
    double[] At { get; }

    double Cost { get; }

    QuadraticModel Model { get; }
}

/// <summary>
/// A local search in a trust region, for a series' effects and for the population's values alike. Each point brings its own model,
/// which BFGS updates then correct by the last few steps.
/// </summary>
/// <param name="axes">The coordinates.</param>
/// <param name="evaluate">Takes a place and the point that the search stands on; gives null where there is no cost.</param>
internal sealed class Climb<TPoint>(SearchCoordinate[] axes, Func<double[], TPoint, TPoint?> evaluate)
    where TPoint : class, ISearchPoint
{
    private const double SmallestRadius = 1e-9;
    private const int StepsRemembered = 8;

    // After a gain of more than this, the earlier steps describe another landscape.
    private const double LongWay = 4;

    /// <summary>The gain that is not worth another step.</summary>
    public required double Tolerance { get; init; }

    public required int MostSteps { get; init; }

    /// <summary>Is told of each point that the search moves to.</summary>
    public Action<TPoint>? Moved { get; init; }

    public (TPoint End, bool HasConverged) From(TPoint point)
    {
        var lessons = new Queue<(double[] Step, double[] Change)>();
        double radius = 1;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            QuadraticModel model = point.Model.Learn(lessons);
            var region = new TrustRegion(axes, point.At, held: null);
            double[] step = region.Step(model, radius);
            double expected = model.Gain(step);
            if (radius < SmallestRadius || (expected >= 0 && expected < Tolerance))
                return (point, true);

            TPoint? next = expected > 0 ? evaluate(Within(point.At, step), point) : null;
            double gain = point.Cost - (next?.Cost ?? double.PositiveInfinity);
            double ratio = next is null ? 0 : gain / expected;
            radius = region.NextRadius(radius, step, ratio, isTaken: gain > 0);
            if (Math.Abs(gain) > LongWay)
                lessons.Clear();
            else
                lessons.Enqueue(
                    (Dense.Difference(next!.At, point.At), Dense.Difference(next.Model.Gradient, point.Model.Gradient))
                );
            if (lessons.Count > StepsRemembered)
                lessons.Dequeue();
            if (gain > 0)
            {
                point = next!;
                Moved?.Invoke(point);
            }
        }
        return (point, false);
    }

    private double[] Within(double[] at, double[] step)
    {
        var place = new double[at.Length];
        for (int i = 0; i < place.Length; i++)
            place[i] = axes[i].Clamp(at[i] + step[i]);
        return place;
    }
}
