using MathNet.Numerics.Distributions;

namespace FilterHost.Conformance.Problems;

internal static class NormalLaw
{
    /// <summary>
    /// Nothing is drawn from it. But left without a generator, the library seeds one with OpenSSL, which may not be installed.
    /// </summary>
    public static Normal Of(double mean, double sd) => new(mean, sd, Random.Shared);
}
