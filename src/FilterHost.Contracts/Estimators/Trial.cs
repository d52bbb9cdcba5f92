namespace FilterHost.Contracts;

/// <summary>The outcome of filtering at trial values. Derivatives are by the unknowns on their natural scales.</summary>
/// <param name="LogLikelihood">−∞ if the filter failed there, or the trial was given up.</param>
/// <param name="LogPrior">The sum of the unknowns' <c>log_prior</c> formulas; 0 if there are none, or for one series.</param>
public record Trial(double LogLikelihood, double LogPrior)
{
    /// <summary>The error of each reading's prediction, in the same order in every trial that succeeds.</summary>
    public double[] Innovations { get; init; } = [];

    /// <summary>The sd of each of those predictions.</summary>
    public double[] Sds { get; init; } = [];

    /// <summary>Why the filter failed, or the trial was given up.</summary>
    public string? Failure { get; init; }

    /// <summary>The limit of the request at which the trial was given up, if it was.</summary>
    public TrialLimit GivenUpAt { get; init; }

    /// <summary>
    /// The work that the likelihood took, without its derivatives: the solver's steps on a path without noise, and otherwise the
    /// rows that were filtered. It is counted, not timed, so it is the same in every run.
    /// </summary>
    public long Work { get; init; }

    /// <summary>The share of each series that was asked for; none if the trial failed.</summary>
    public IReadOnlyList<SeriesTrial> Series { get; init; } = [];

    /// <summary>The log-likelihood's derivative by each unknown; null unless it was asked for and the trial beat its bound.</summary>
    public double[]? Gradient { get; init; }

    /// <summary>The same for the log prior.</summary>
    public double[]? PriorGradient { get; init; }
}

/// <summary>One series' share of a trial.</summary>
public sealed class SeriesTrial
{
    /// <summary>Its log-likelihood.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>The places, among all unknowns, of those that it sees: the shared ones and its own.</summary>
    public required IReadOnlyList<int> Unknowns { get; init; }

    /// <summary>The error of each reading's prediction.</summary>
    /// <remarks>
    /// A censored reading stands here, and in the slopes, as the ordinary reading of sd 1 that would give the same gradient and the
    /// same information at this trial. So take its slopes from the trial, and not from differences between trials.
    /// </remarks>
    public required double[] Innovations { get; init; }

    /// <summary>The sd of each of those predictions.</summary>
    public required double[] Sds { get; init; }

    /// <summary>
    /// With <see cref="TrialDerivatives.Slopes"/>, the derivative of innovation i by its k-th unknown is at
    /// [i × <c>Unknowns.Count</c> + k].
    /// </summary>
    public double[]? InnovationSlopes { get; init; }

    /// <summary>The same for the sds.</summary>
    public double[]? SdSlopes { get; init; }
}

/// <summary>A reason to give a trial up.</summary>
public enum TrialLimit
{
    /// <summary>It was not given up.</summary>
    None,

    /// <summary>It could not have reached <see cref="TrialRequest.ToBeat"/>, however well the other readings fitted.</summary>
    Bound,

    /// <summary>It needed more than <see cref="TrialRequest.Budget"/>, so nothing is known of its likelihood.</summary>
    Budget,
}
