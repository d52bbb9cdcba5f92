namespace FilterHost.Experiments.Results;

/// <summary>As much of one filter's run on one series as a comparison draws. It is small enough to keep with the score.</summary>
/// <param name="Series">The series' name.</param>
/// <param name="TimeLabel">What the times are.</param>
/// <param name="Times">The rows' times.</param>
/// <param name="IsThinned">Whether rows are left out.</param>
/// <param name="Quantities">The observables, then the constants, then the states.</param>
internal sealed record Sketch(string? Series, string TimeLabel, double[] Times, bool IsThinned, SketchedQuantity[] Quantities)
{
    /// <summary>The times of all but the constants, where they follow the model between the rows.</summary>
    public double[]? CurveTimes { get; init; }

    /// <summary>Whether those curves are given all the data.</summary>
    public bool IsSmoothed { get; init; }

    public double[] TimesOf(SketchedKind kind) => kind == SketchedKind.Constant ? Times : CurveTimes ?? Times;
}

/// <summary>One quantity's estimate at each time of a sketch.</summary>
internal sealed record SketchedQuantity(string Name, SketchedKind Kind, double[] Values)
{
    public string? DisplayName { get; init; }

    public string? Unit { get; init; }

    public bool IsNonNegative { get; init; }

    /// <summary>The ends of the 95% interval; empty for an observable.</summary>
    public double[] Lower { get; init; } = [];

    public double[] Upper { get; init; } = [];

    /// <summary>At the rows: an observable's readings, each censored one at its limit; or the truth, if it is known.</summary>
    public double[] Known { get; init; } = [];

    /// <summary>For each reading: −1 if it is below its limit, 1 if above, and otherwise 0.</summary>
    public int[] Sides { get; init; } = [];
}

internal enum SketchedKind
{
    Observable,
    Constant,
    State,
}
