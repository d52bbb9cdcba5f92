using FilterHost.Numerics;

namespace FilterHost.Filters.Exact;

/// <summary>
/// Bayes' rule on a lattice of nodes (Lai 1993), extended to process noise. It makes no assumption about the shape.
/// </summary>
[ExportFilter("exact", "Exact Bayesian filter on a grid")]
internal sealed class ExactFilter(ExactOptions options) : IFilter
{
    public FilterTraits Traits => new()
    {
        Method = FilterMethod.Exact,
        Handles = ProblemFeatures.Standard | ProblemFeatures.NonGaussianReadings | ProblemFeatures.PositiveStates,
    };

    public string? WhyNot(IProblem problem)
    {
        int n = problem.States.Count;
        if (n > Lattice.MostDimensions) return $"{n} dimensions, at most {Lattice.MostDimensions}";
        if (Math.Pow(options.Nodes ?? 0, n) > Resolution.MostNodes)
            return $"{options.Nodes} nodes along each of {n} axes, at most {Resolution.MostNodes:N0} in all";
        return new ReadingDensity(problem).WhyNone();
    }

    public IFilterRun Start(IProblem problem, RunContext context) => new ExactRun(problem, options, context);
}

internal sealed record ExactOptions : PartOptions
{
    [Option("The nodes along each axis. For 1, 2 and 3 axes the default is 2001, 151 and 41, or 601, 45 and 29 with noise.",
        Min = 25, Max = Resolution.MostNodes)]
    public int? Nodes { get; init; }

    [Option("The most pieces into which the time between two rows is cut, where process noise meets nonlinearity.",
        Min = 1, Max = 4096)]
    public int MaxSubsteps { get; init; } = 16;
}
