using FilterHost.Estimators.Population.Search;

namespace FilterHost.Estimators.Population.Marginal;

/// <summary>The population's values, and what every series makes of them.</summary>
/// <param name="Values">The values.</param>
/// <param name="Series">Each series' share.</param>
/// <param name="LogPrior">The sum of the <c>log_prior</c> formulas.</param>
/// <param name="Model">The cost's gradient, and the information of the linearised model.</param>
internal sealed record PopulationPoint(PopulationValues Values, SeriesMarginal[] Series, double LogPrior, QuadraticModel Model)
    : ISearchPoint
{
    public double LogLikelihood { get; } = Series.Sum(series => series.LogLikelihood);

    public double[] At => Values.At;

    public double Cost => -LogLikelihood - LogPrior;

    /// <summary>Whether another solver's results at the same place differ too little to matter to any interval or check.</summary>
    public bool AgreesWith(PopulationPoint other)
    {
        const double MostInLogLikelihood = 0.01;
        const double MostInSds = 1e-3;
        (SeriesMarginal Own, SeriesMarginal Other)[] pairs = [.. Series.Zip(other.Series)];
        if (pairs.Any(pair => Math.Abs(pair.Own.LogLikelihood - pair.Other.LogLikelihood) > MostInLogLikelihood))
            return false;
        for (int axis = 0; axis < At.Length; axis++)
        {
            double squares = pairs.Sum(pair => Math.Pow(pair.Own.Gradient[axis] - pair.Other.Gradient[axis], 2));
            if (squares > MostInSds * MostInSds * Model.Hessian[axis][axis])
                return false;
        }
        return true;
    }
}

/// <summary>
/// The cost to minimise, −(marginal log-likelihood + log prior). The series share the threads. Each starts from its own mode at a
/// given point, and they are added in order, so the threads change no digit.
/// </summary>
internal sealed class MarginalSurface(IEstimationContext context, PopulationSpace space, TrialPrecision precision)
{
    private const double LeastGainOfOtherMode = 1e-2;

    private readonly Workers workers = new(context.Run.Threads);
    private readonly int count = context.SeriesNames.Count;

    public PopulationSpace Space => space;

    /// <summary>The same surface from a loose solver, at a fraction of the cost; null if the derivatives are not exact.</summary>
    public MarginalSurface? Rough => context.HasExactDerivatives ? new(context, space, TrialPrecision.Rough) : null;

    public static MarginalSurface Accurate(IEstimationContext context)
    {
        // Differences of differences need the central ones.
        TrialPrecision precision = context.HasExactDerivatives ? TrialPrecision.Normal : TrialPrecision.Fine;
        return new MarginalSurface(context, ScaledSpace(context), precision);
    }

    public SeriesDensity Density(PopulationValues values, int series) =>
        new(context, Space, values, series) { Precision = precision };

    /// <summary>Something of each series, in order.</summary>
    public T[] ForEach<T>(Func<int, T> find)
    {
        var found = new T[count];
        workers.Run(count, (_, series) => found[series] = find(series));
        return found;
    }

    /// <exception cref="ComputationException">The filter fails there.</exception>
    public PopulationPoint First(PopulationValues values)
    {
        SeriesDensity[] densities = ForEach(series => Density(values, series));
        SeriesMarginal?[] marginals = ForEach(series => SeriesMarginal.Of(densities[series], near: null));
        if (Array.IndexOf(marginals, null) is >= 0 and int failed)
        {
            string series = context.SeriesNames[failed] is { } name ? $"The series '{name}'" : "The series";
            throw new ComputationException($"{series} has no likelihood at the starting values. {densities[failed].Failure}");
        }
        return Sum(values, marginals) ?? throw new ComputationException("The `log_prior` is not finite at the starting values.");
    }

    /// <summary>Null where the filter fails for some series.</summary>
    public PopulationPoint? Evaluate(double[] at, PopulationPoint near)
    {
        PopulationValues values = Space.At(at);
        return Sum(values, ForEach(series => SeriesMarginal.Of(Density(values, series), near.Series[series])));
    }

    /// <summary>
    /// A series follows its mode from the start of the search, and may by now have a higher one nearer the population's value.
    /// This is the point with those modes; null if there are none.
    /// </summary>
    public PopulationPoint? WithHigherModes(PopulationPoint point)
    {
        SeriesMarginal?[] higher = ForEach(HigherMode);
        if (Array.TrueForAll(higher, marginal => marginal is null))
            return null;
        return Sum(point.Values, [.. higher.Zip(point.Series, (other, own) => other ?? own)]);

        SeriesMarginal? HigherMode(int series)
        {
            SeriesDensity density = Density(point.Values, series);
            Mode? mode = SeriesMarginal.FromMedian(density);
            return mode?.Point.Value > point.Series[series].Peak + LeastGainOfOtherMode
                ? SeriesMarginal.Round(density, mode)
                : null;
        }
    }

    /// <summary>Takes each s² of the coordinates from the series' mean information at the start, and keeps it below ω².</summary>
    private static PopulationSpace ScaledSpace(IEstimationContext context)
    {
        var space = new PopulationSpace(context);
        PopulationValues start = space.Start;
        var points = new DensityPoint?[context.SeriesNames.Count];
        new Workers(context.Run.Threads).Run(points.Length, (_, series) => points[series] = AtMedian(series));
        return new PopulationSpace(context, [.. space.UnknownOf.Select(Offset)]);

        DensityPoint? AtMedian(int series) =>
            new SeriesDensity(context, space, start, series) { Precision = TrialPrecision.Rough }.At(
                new double[space.Effects.Length],
                TrialDerivatives.Slopes
            );

        double Offset(int unknown, int effect)
        {
            double information = points.Average(point => point?.Information[unknown][unknown] ?? 0);
            return double.MinNumber(1 / information, Math.Pow(start.Spreads[effect], 2));
        }
    }

    private PopulationPoint? Sum(PopulationValues values, SeriesMarginal?[] marginals)
    {
        if (marginals.Contains(null))
            return null;
        var gradient = new double[Space.Axes.Length];
        double[][] information = JaggedMatrix.Zero(gradient.Length);
        foreach (SeriesMarginal? marginal in marginals)
        {
            Dense.AddScaled(-1, marginal!.Gradient, gradient);
            AddInformation(values, marginal.MarginalInformation(), information);
        }

        // A spread that is far too small has the curvature of its actual scatter, which exceeds the expected by the slope.
        foreach (int axis in Space.AxisOfSpread.Where(axis => axis >= 0))
            information[axis][axis] += Math.Max(-gradient[axis], 0);

        (double logPrior, double[] priorGradient) = context.LogPriorAt(values.Values);
        for (int k = 0; k < priorGradient.Length; k++)
        {
            if (Space.AxisOfUnknown[k] is >= 0 and int axis)
                gradient[axis] -= priorGradient[k] * Space.Axes[axis].Stretch(values.At[axis]);
        }
        var point = new PopulationPoint(values, marginals!, logPrior, new QuadraticModel(gradient, information));
        return double.IsFinite(point.Cost) && point.Model.IsFinite ? point : null;
    }

    /// <summary>In a linear mixed model the unknowns have the information W, and the variances ω_a² and ω_b² have W_ab²/2.</summary>
    private void AddInformation(PopulationValues values, double[][] marginal, double[][] sum)
    {
        int[] seen = [.. Enumerable.Range(0, marginal.Length).Where(k => marginal[k][k] > 0)];
        foreach (int i in seen)
        {
            foreach (int j in seen)
            {
                if (Space.AxisOfUnknown[i] is >= 0 and int row && Space.AxisOfUnknown[j] is >= 0 and int column)
                    sum[row][column] += marginal[i][j] * Space.Shift(values, i) * Space.Shift(values, j);
                int a = Space.EffectOf[i];
                int b = Space.EffectOf[j];
                if (a < 0 || b < 0 || Space.AxisOfSpread[a] < 0 || Space.AxisOfSpread[b] < 0)
                    continue;
                double stretches = Space.VarianceStretch(values, a) * Space.VarianceStretch(values, b);
                sum[Space.AxisOfSpread[a]][Space.AxisOfSpread[b]] += marginal[i][j] * marginal[i][j] * stretches / 2;
            }
        }
    }
}
