namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>The fitted values that one series sees, in the order of the tunable parameters.</summary>
/// <param name="Unknowns">Their scales and bounds.</param>
/// <param name="Estimates">Their values and intervals.</param>
/// <param name="Correlations">NaN where there is none.</param>
internal sealed record SeriesValues(Unknown[] Unknowns, ParameterEstimate[] Estimates, IReadOnlyList<double[]> Correlations)
{
    /// <summary>On the scales of the search, if the estimator gives it.</summary>
    public double[][]? Covariance { get; private init; }

    /// <summary>One for each series; null if the estimator gives no intervals for the unknowns.</summary>
    public static SeriesValues[]? Of(EstimationContext context, Estimation estimation)
    {
        if (estimation.Population is { } population)
        {
            if (population.Individuals.Any(own => own.Correlations is null))
                return null;
            return [.. population.Individuals.Select((own, series) => OfIndividual(context, own, series))];
        }
        if (!estimation.Parameters.Any(Propagation.HasInterval) || estimation.Correlations is null)
            return null;
        IEnumerable<string> estimated = estimation.Parameters.Select(found => found.Name);
        if (!estimated.SequenceEqual(context.Unknowns.Select(unknown => unknown.Name)))
            return null;
        return [.. context.Data.Select((_, series) => Among(context, estimation, context.Space.SeenBy(series)))];
    }

    /// <summary>A value without an interval, unless the user holds it.</summary>
    public bool IsUndetermined(int k) => !Propagation.HasInterval(Estimates[k]) && Unknowns[k].Min < Unknowns[k].Max;

    private static SeriesValues Among(EstimationContext context, Estimation estimation, int[] seen) =>
        new(
            Array.ConvertAll(seen, k => context.Unknowns[k]),
            Array.ConvertAll(seen, k => estimation.Parameters[k]),
            Part(estimation.Correlations!, seen)
        )
        {
            Covariance = estimation.Covariance is null ? null : Part(estimation.Covariance, seen),
        };

    private static double[][] Part(IReadOnlyList<double[]> matrix, int[] seen) =>
        Array.ConvertAll(seen, i => Array.ConvertAll(seen, j => matrix[i][j]));

    private static SeriesValues OfIndividual(EstimationContext context, Individual own, int series)
    {
        Unknown[] unknowns = Array.ConvertAll(context.Space.SeenBy(series), k =>
            OnOwnScale(context.Unknowns[k], context.Effects)
        );
        return new SeriesValues(unknowns, [.. own.Parameters], own.Correlations!);
    }

    /// <summary>The bounds of a parameter that varies are those of its median, and a series' own value may lie beyond them.</summary>
    private static Unknown OnOwnScale(Unknown unknown, IEnumerable<RandomEffect> effects) =>
        effects.FirstOrDefault(effect => effect.Name == unknown.Name) switch
        {
            null => unknown,
            { HoldsMedian: true, HoldsSpread: true, Spread: 0 } => unknown with { Min = unknown.Start, Max = unknown.Start },
            var effect => unknown with { IsLog = effect.IsLog, Min = double.NegativeInfinity, Max = double.PositiveInfinity },
        };
}
