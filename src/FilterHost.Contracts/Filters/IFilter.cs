namespace FilterHost.Contracts;

/// <summary>A method that estimates the state from readings, row by row.</summary>
public interface IFilter : IProblemPart
{
    /// <summary>What the method is and what it handles. The conformance checks follow from this.</summary>
    FilterTraits Traits => new();

    /// <summary>
    /// Offers to run in place of the default filter, where the user has named none; null declines. Only <c>run</c> asks, and only
    /// of filters that can serve the problem. It takes an offer that it can afford, and otherwise tells the user of it.
    /// </summary>
    /// <param name="series">The series to be filtered. A filter may replay it to count its work.</param>
    FilterOffer? Offer(BoundSeries series) => null;

    /// <summary>Begins at the problem's prior. Allocate here, and not in the steps.</summary>
    IFilterRun Start(IProblem problem, RunContext context);
}

/// <summary>
/// One pass of a filter over one series. If it is also <see cref="ISavable"/>, a stream of it can have a checkpoint.
/// </summary>
public interface IFilterRun
{
    /// <summary>Advances to <paramref name="time"/>, which never decreases, and takes in that row.</summary>
    /// <param name="time">The row's time. At the start, or at a repeated time, there is only the update.</param>
    /// <param name="readings">
    /// One for each observable; NaN where missing. A row with none is a forecast. Under
    /// <see cref="ProblemFeatures.CensoredReadings"/>, a NaN may be <see cref="Censored"/>.
    /// </param>
    /// <returns>The outcome, which the run may overwrite in its next step.</returns>
    FilterStep Advance(double time, ReadOnlySpan<double> readings);

    /// <summary>Called after a series' last row, for notices about the final posterior. It must not change the run.</summary>
    void Conclude() { }
}

/// <summary>A run that can look back, if it was started with <see cref="RunContext.KeepsHistory"/>.</summary>
public interface ISmoothingRun : IFilterRun
{
    /// <summary>
    /// The posterior at each row so far, given all of them, from the last row to the first. The run may reuse one step for all,
    /// and must be able to advance afterwards. The problem's inputs stay those of the last row, so keep what depends on them.
    /// </summary>
    IEnumerable<FilterStep> Smooth();
}

/// <summary>
/// A run that can look back at any times from what it knows after the last row, as a sampler of constants can. The host draws its
/// curves so. Any other filter is started again for them, with empty rows between the data's.
/// </summary>
public interface IRetracingRun : IFilterRun
{
    /// <summary>The posterior at each of some rows, given all of them, from the last to the first. It must not change the run.</summary>
    /// <param name="rows">The rows so far, with empty ones among them, and a problem of their own that is like the run's.</param>
    IEnumerable<FilterStep> Retrace(BoundSeries rows);
}

/// <summary>What a filter declares about itself.</summary>
public sealed record FilterTraits
{
    /// <summary>The problems it honours.</summary>
    public ProblemFeatures Handles { get; init; } = ProblemFeatures.Standard;

    /// <summary>How it arrives at its answer, and so how close to the exact one it must come.</summary>
    public FilterMethod Method { get; init; }

    /// <summary>What its log-likelihood terms mean.</summary>
    public LikelihoodKind Likelihood { get; init; }

    /// <summary>
    /// Set if, without process noise and prior spread, its answer is the model's one path and the readings' own density about it.
    /// The host may then follow that path itself, with no covariance, with triggered events, and with exact gradients for a fit.
    /// </summary>
    public bool FollowsCertainPath { get; init; }

    /// <summary>
    /// Set by a sampler whose posterior of constants may be off by more than chance, as after a linear update or a kernel, and
    /// that does not check it. Diagnostics then check it, as they do a Gaussian filter's.
    /// </summary>
    public bool MayDistortConstants { get; init; }

    /// <summary>
    /// Set if it does not take a row as independent readings at that time, to say what it does instead.
    /// Such a filter differs from the Kalman filter even on a linear problem.
    /// </summary>
    public string? ReadsDataAs { get; init; }

    /// <summary>
    /// Set if it takes the readings as a continuous signal, to the noise densities that it is designed for.
    /// Its innovations then need not be white, nor as large as it predicts.
    /// </summary>
    public NoiseBounds? NoiseBounds { get; init; }
}

/// <summary>How a filter represents the posterior.</summary>
public enum FilterMethod
{
    /// <summary>By its mean and covariance.</summary>
    Gaussian,

    /// <summary>By random samples, with Monte Carlo error.</summary>
    Sampling,

    /// <summary>By its whole density, exact but for quadrature.</summary>
    Exact,
}

/// <summary>What a filter's log-likelihood terms mean.</summary>
public enum LikelihoodKind
{
    /// <summary>They estimate log p(row | earlier rows), and can be compared between filters.</summary>
    Predictive,

    /// <summary>They are a score that must not be compared with another filter's.</summary>
    Pseudo,

    /// <summary>The method defines none.</summary>
    None,
}
