using MathNet.Numerics.Distributions;

namespace FilterHost.Conformance.Problems;

/// <summary>Exact answers for problems with one unknown number, by summing over a grid out to eight sds.</summary>
internal static class Quadrature
{
    /// <summary>The moments of states that are functions of one normal number, and the log of the data's probability.</summary>
    public static ExactRow Solve(Normal prior, Func<double, double> likelihood, params Func<double, double>[] states)
    {
        double spacing = prior.StdDev / 50;
        double[] nodes = [.. Enumerable.Range(-400, 801).Select(k => prior.Mean + k * spacing)];
        double[] masses = Array.ConvertAll(nodes, z => spacing * prior.Density(z) * likelihood(z));
        double evidence = masses.Sum();
        double[] means = Array.ConvertAll(states, Average);
        double[] sds = [.. states.Select((state, i) => Math.Sqrt(Average(z => Math.Pow(state(z) - means[i], 2))))];
        return new ExactRow(means, sds, Math.Log(evidence));

        double Average(Func<double, double> function) => nodes.Zip(masses, (z, mass) => function(z) * mass).Sum() / evidence;
    }
}
