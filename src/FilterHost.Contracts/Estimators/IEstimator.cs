namespace FilterHost.Contracts;

/// <summary>A procedure that estimates parameters by running filters. It is what <c>fit</c> runs.</summary>
public interface IEstimator : IProblemPart
{
    /// <summary>Why it cannot work with this filter; null if it can.</summary>
    string? WhyNot(IFilter filter) => null;

    /// <summary>Whether, as a default part, it is the one to use with this filter when the user names none.</summary>
    bool Suits(IFilter filter) => WhyNot(filter) is null;

    /// <summary>
    /// Whether series that share no unknown may be handed to it one by one. It must then work through
    /// <see cref="IEstimationContext.Score"/> and its like alone, and give an estimate for each unknown, in order.
    /// </summary>
    bool IsSeparable => false;

    /// <summary>
    /// Whether it fits <see cref="IEstimationContext.Effects"/>. The host gives an experiment with a <c>population</c> to such an
    /// estimator only, and picks one by default for no other experiment.
    /// </summary>
    bool FitsPopulations => false;

    /// <summary>Runs the procedure.</summary>
    Estimation Estimate(IEstimationContext context);

    /// <summary>For an estimator that <see cref="FitsPopulations"/>: its answer at the starting values, without a search.</summary>
    Estimation Evaluate(IEstimationContext context) => throw new NotSupportedException("This estimator can only search.");
}

/// <summary>What an estimator found.</summary>
/// <param name="Parameters">The estimates.</param>
/// <param name="Changes">What turns the user's experiment into the fitted one, which the host runs and saves.</param>
public sealed record Estimation(IReadOnlyList<ParameterEstimate> Parameters, IReadOnlyList<Setting> Changes)
{
    /// <summary>
    /// Further named numbers, in snake case. If <c>log_likelihood</c> is among them, the host adds AIC and BIC.
    /// </summary>
    public IReadOnlyDictionary<string, double> Figures { get; init; } = new Dictionary<string, double>();

    /// <summary>The correlations of the estimates, in their order; NaN where there is none.</summary>
    public IReadOnlyList<double[]>? Correlations { get; init; }

    /// <summary>
    /// Their covariance, of the logarithm where <see cref="Unknown.IsLog"/>, without the directions in which the likelihood is flat. The
    /// host widens the bands by it. Without it, the host goes by the intervals and correlations, which is wrong where values trade off
    /// and their intervals are not those of one normal density.
    /// </summary>
    public IReadOnlyList<double[]>? Covariance { get; init; }

    /// <summary>The posterior, from a method that samples it. The host then takes the bands of all other quantities from these.</summary>
    public ParameterDraws? Draws { get; init; }

    /// <summary>
    /// The spreads and each series' own values, from a fit of a population. The host then runs each series at its own values.
    /// </summary>
    public PopulationEstimate? Population { get; init; }

    /// <summary>Pictures for the report.</summary>
    public IReadOnlyList<Plot> Plots { get; init; } = [];
}

/// <summary>
/// One parameter's estimate on its natural scale, with a 95% interval only where the method gives an honest one.
/// </summary>
public sealed record ParameterEstimate(string Name, double Value, double? Lower = null, double? Upper = null)
{
    /// <summary>What the user should know about it, in a few plain words, such as why it has no interval.</summary>
    public string? Remark { get; init; }
}
