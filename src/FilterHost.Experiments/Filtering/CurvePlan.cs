using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>How finely to follow the model between the rows of each series, and how much that may cost.</summary>
/// <param name="Times">About how many times a curve should have.</param>
/// <param name="SpareWork">What a second pass may cost, in operations, over a series that has enough times of its own.</param>
internal sealed record CurvePlan(int Times, double SpareWork)
{
    /// <summary>A series with fewer times than this gets more, whatever that costs.</summary>
    public const int FewestTimes = 100;

    private const int UsualTimes = 200;
    private const int MostSeriesWithUsualTimes = 10;

    /// <summary>The values of all curves together, beyond which a large model's curves get the fewest times.</summary>
    private const double MostValues = 200_000;

    /// <summary>A tenth of a second or two, for all series together.</summary>
    private const double SpareWorkInAll = 5e8;

    /// <summary>Curves of the same series at other values of its constants, whose times these are to have too.</summary>
    public Curves? Pattern { get; private init; }

    /// <summary>Null if the experiment wants no curves. If it asks for a number of times, it gets them at any cost.</summary>
    public static CurvePlan? For(ExperimentKeys keys, CompiledSystem compiled, int series, RunOptions options) =>
        (options.SkipsCurves ? 0 : keys.Curves) switch
        {
            0 => null,
            { } asked => new(asked, double.PositiveInfinity),
            null => new(DefaultTimes(compiled, series), SpareWorkInAll / series),
        };

    /// <summary>Each time costs a filter with samples or nodes a thousand times more, so it gets no more than it needs.</summary>
    public int TimesFor(FilterMethod method) =>
        method == FilterMethod.Gaussian || double.IsInfinity(SpareWork) ? Times : FewestTimes;

    public static CurvePlan? Like(Curves? pattern) => pattern is null ? null : new(FewestTimes, 0) { Pattern = pattern };

    /// <summary>Whether to go through a series again, for times between its rows and to look back.</summary>
    /// <param name="times">Those of its rows, and of its forecast.</param>
    /// <param name="states">The size of the state.</param>
    /// <param name="covariances">How many covariance matrices the filter carries.</param>
    /// <param name="samples">How many paths, particles or nodes it carries.</param>
    public bool AllowsPass(double[] times, int states, int covariances, double samples)
    {
        if (Pattern is not null)
            return Pattern.Inserted is not null;
        if (times.Where(double.IsFinite).Distinct().Take(FewestTimes).Count() < FewestTimes)
            return true;

        // Rough counts for one row: the host's share, a smoother's matrices, and the steps of each sample.
        double work = 4e4 + 50 * covariances * Math.Pow(states, 3) + 200 * states * samples;
        return times.Length * work <= SpareWork;
    }

    private static int DefaultTimes(CompiledSystem compiled, int series)
    {
        int usual = series > MostSeriesWithUsualTimes ? FewestTimes : UsualTimes;
        double curves = (double)series * (compiled.States.Length + compiled.Keys.Observe.Length);
        return (int)Math.Clamp(MostValues / curves, FewestTimes, usual);
    }
}
