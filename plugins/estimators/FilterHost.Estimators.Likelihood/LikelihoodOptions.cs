namespace FilterHost.Estimators.Likelihood;

internal sealed record LikelihoodOptions : PartOptions
{
    [Option("How many searches, from different points. The default is 8, and 4 more for each unknown.", Min = 1, Max = 100_000)]
    public int? Starts { get; init; }

    [Option("Takes the intervals from the profile likelihood, and not from the curvature.")]
    public bool Profile { get; init; }

    [Option("Draws every start at random. Otherwise the first is the given one, and half of the others are near it.")]
    public bool RandomOnly { get; init; }

    [Option("The most steps in one search.", Min = 1)]
    public int MaxIterations { get; init; } = 300;
}
