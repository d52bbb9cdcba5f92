namespace FilterHost.Contracts;

/// <summary>One measured quantity.</summary>
/// <param name="Name">Its data column.</param>
/// <param name="Formula">Its expected value, on its own scale.</param>
public sealed record Observable(string Name, Expr Formula)
{
    /// <summary>The unit, for labels.</summary>
    public string? Unit { get; init; }

    /// <summary>How readings scatter about the expected value.</summary>
    public ReadingDistribution Distribution { get; init; }

    /// <summary>
    /// Whether its scale is the natural logarithm, as for lognormal noise. The host then hands the filter logarithms,
    /// and corrects the likelihood itself.
    /// </summary>
    public bool IsLog { get; init; }
}

/// <summary>
/// The law of a reading, in terms of its expected value h, its entry R of the reading covariance, and its shape.
/// </summary>
public enum ReadingDistribution
{
    /// <summary>Mean h and variance R.</summary>
    Normal,

    /// <summary>Mean h and variance R, with exponential tails.</summary>
    Laplace,

    /// <summary>Centre h and squared scale R. The shape is the degrees of freedom.</summary>
    Student,

    /// <summary>A count with mean h. R approximates its variance.</summary>
    Poisson,

    /// <summary>A count with mean h. The shape is the chance p of each of h/p trials, and R approximates its variance.</summary>
    Binomial,
}
