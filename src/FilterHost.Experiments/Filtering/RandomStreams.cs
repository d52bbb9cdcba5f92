using FilterHost.Numerics;

namespace FilterHost.Experiments.Filtering;

/// <summary>Keys every random stream by the seed and its unit of work, so that no result depends on threads or order.</summary>
internal static class RandomStreams
{
    public static IRandomStream ForData(long seed, int replicate) => new RandomStream(seed).Fork(0).Fork(replicate);

    /// <summary>The same for one series of a population.</summary>
    public static IRandomStream ForSubject(long seed, int replicate, int series) =>
        new RandomStream(seed).Fork(3).Fork(replicate).Fork(series);

    /// <summary>For the studies that a predictive check simulates, which must not repeat simulated data.</summary>
    public static IRandomStream ForCheck(long seed, int replicate, int series) =>
        new RandomStream(seed).Fork(4).Fork(replicate).Fork(series);

    /// <summary>For the values at which a series of a fitted population is judged.</summary>
    public static IRandomStream ForJudging(long seed, int series) => new RandomStream(seed).Fork(5).Fork(series);

    public static IRandomStream ForFilter(long seed, int replicate, int series) =>
        new RandomStream(seed).Fork(1).Fork(replicate).Fork(series);

    /// <summary>For a filter's second pass, which traces the curves. The key is far from any that a filter would fork by.</summary>
    public static IRandomStream ForCurves(IRandomStream ofFilter) => ofFilter.Fork(long.MinValue);

    public static IRandomStream ForEstimator(long seed) => new RandomStream(seed).Fork(2);
}
