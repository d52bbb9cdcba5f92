namespace FilterHost.Estimators.Likelihood.Search;

/// <summary>Where a search stopped.</summary>
/// <param name="End">Its lowest point.</param>
/// <param name="HasConverged">Whether there was nothing more to gain.</param>
internal sealed record DescentResult(Point End, bool HasConverged)
{
    /// <summary>How much further the cost might yet fall, to judge by the pace of the last steps; 0 if the search is over.</summary>
    public double Promise { get; init; }

    /// <summary>The places that it stepped from, with their costs.</summary>
    public IReadOnlyList<(double[] At, double Cost)> Path { get; init; } = [];
}

/// <summary>
/// One local search: Fisher scoring in a trust region. Scoring alone is slow where the model misfits or a prior matters, so a
/// second model also learns from the last few steps, and each step uses the one that foretold the step before it better, as
/// Dennis, Gay and Welsch (1981) do. MathNet's optimisers cannot combine such a matrix with bounds and with trials that fail.
/// </summary>
internal sealed class Descent(CostSurface surface, int maxIterations)
{
    private const double FirstRadius = 1;
    private const double LeastGainOfLeap = 1e-3;
    private const int StepsRemembered = 6;
    private const int MostStepsWithoutGain = 4;

    // A search's promise is the gain of its last few steps, some times over, and a margin for a search that has all but arrived.
    private const int StepsOfPace = 20;
    private const double Patience = 10;
    private const double Margin = 2;

    // A search that gains less in those steps only creeps along a flat valley.
    private const double LeastPace = 1e-3;

    // A step to where the solver needs this many times the work is too long.
    private const long MostGrowthOfWork = 10;
    private const long LeastBudget = 2000;

    /// <summary>The gain in log-likelihood that is not worth another step.</summary>
    public double Tolerance { get; init; } = 1e-5;

    /// <summary>The length of step below which the search ends.</summary>
    public double SmallestRadius { get; init; } = 1e-7;

    /// <summary>Whether it may leave its neighbourhood by <see cref="Leaps"/>.</summary>
    public bool MayLeap { get; init; }

    /// <summary>An axis that must not move.</summary>
    public int? Held { get; init; }

    /// <summary>A cost that another search has reached. This one is given up when it no longer promises to come as low.</summary>
    public double Rival { get; init; } = double.PositiveInfinity;

    public DescentResult From(double[] start) => From(surface.Evaluate(start));

    public DescentResult From(Point point)
    {
        List<(double[] At, double Cost)> path = [];
        return Walk(point, path) with { Path = path };
    }

    private DescentResult Walk(Point point, List<(double[] At, double Cost)> path)
    {
        if (point.IsFinite)
            point = surface.WithSlopes(point);
        if (!point.IsFinite)
            return new DescentResult(point, HasConverged: false);
        var history = new Queue<(double[] Step, double[] Change)>();
        QuadraticModel scoring = surface.Scoring(point);
        double radius = FirstRadius;
        bool trustsLearning = false;
        int stepsWithoutGain = 0;
        double lastGain = 0;
        Leaps? leaps = MayLeap ? new Leaps(surface.Axes) : null;
        for (int iteration = 0; scoring.IsFinite; iteration++)
        {
            path.Add((point.At, point.Cost));
            double pace = path.Count > StepsOfPace ? path[^(StepsOfPace + 1)].Cost - point.Cost : double.PositiveInfinity;
            if (pace < LeastPace)
                return new DescentResult(point, HasConverged: true);
            double promise = Margin + Patience * pace;
            if (iteration == maxIterations || point.Cost - promise > Rival)
                return new DescentResult(point, HasConverged: false) { Promise = promise };

            double[]? landing = leaps?.Next(point, scoring, Math.Max(lastGain, LeastGainOfLeap), iteration);
            Point? landed = landing is null ? null : Challenge(landing, point);
            if (landed?.Cost < point.Cost - Tolerance)
            {
                point = landed;
                scoring = surface.Scoring(point);
                history.Clear();
                stepsWithoutGain = 0;
                continue;
            }

            QuadraticModel learned = scoring.Learn(history);
            Point? next = null;
            if (trustsLearning && learned.IsFinite)
                next = Improve(point, learned, ref radius, attempts: 1);
            next ??= Improve(point, scoring, ref radius, attempts: int.MaxValue);
            if (next is null)
                return new DescentResult(point, HasConverged: true);

            double gain = point.Cost - next.Cost;
            lastGain = gain;
            stepsWithoutGain = gain < 10 * Tolerance ? stepsWithoutGain + 1 : 0;
            if (stepsWithoutGain == MostStepsWithoutGain)
                return new DescentResult(next, HasConverged: true);

            double[] step = Dense.Difference(next.At, point.At);
            trustsLearning = Math.Abs(learned.Gain(step) - gain) < Math.Abs(scoring.Gain(step) - gain);
            QuadraticModel nextScoring = surface.Scoring(next);
            history.Enqueue((step, Dense.Difference(nextScoring.Gradient, scoring.Gradient)));
            if (history.Count > StepsRemembered)
                history.Dequeue();

            // After a long way down, the earlier steps describe another landscape.
            if (gain > 2)
                history.Clear();
            point = next;
            scoring = nextScoring;
        }
        return new DescentResult(point, HasConverged: false);
    }

    private Point Challenge(double[] place, Point holder) =>
        surface.Challenge(place, holder, LeastBudget + MostGrowthOfWork * holder.Trial.Work, TrialDerivatives.Slopes);

    /// <summary>A lower point, found by shrinking the region until the model holds; null if there is nothing to gain.</summary>
    private Point? Improve(Point point, QuadraticModel model, ref double radius, int attempts)
    {
        var region = new TrustRegion(surface.Axes, point.At, Held);
        for (int attempt = 1; radius > SmallestRadius; attempt++)
        {
            double[] step = region.Step(model, radius);
            double expected = model.Gain(step);
            if (expected >= 0 && expected < Tolerance * Math.Min(radius, 1))
                return null;

            // The ratio of the gain that is found to the gain that the model expects says how far the model holds.
            Point? next = null;
            double ratio = 0;
            if (expected > 0)
            {
                double[] place = [.. point.At];
                Dense.AddScaled(1, step, place);
                next = Challenge(place, point);
                ratio = (point.Cost - next.Cost) / expected;
            }
            bool isLower = ratio > 1e-4;
            if (!isLower && attempt == attempts)
                return null;

            radius = region.NextRadius(radius, step, ratio, isLower);
            if (isLower)
                return next;
        }
        return null;
    }
}
