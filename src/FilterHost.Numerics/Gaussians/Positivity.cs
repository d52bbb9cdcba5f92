namespace FilterHost.Numerics.Gaussians;

/// <summary>
/// Moves a mean to the nearest point, in its own sds, at which the positive states are not negative (Hildreth 1957).
/// Each move is along a column of the covariance, so a total that is known exactly stays as it is.
/// </summary>
/// <remarks>
/// The nearest point is mean + P λ for some λ ≥ 0. Each sweep sets one λ_i after another, so that entry i becomes 0 or λ_i does.
/// </remarks>
internal sealed class Positivity(IProblem problem)
{
    private const int MostSweeps = 1000;
    private const double SettledSds = 1e-13;

    private readonly int[] positive = StateEntries.Positive(problem);
    private readonly double[] multipliers = new double[problem.States.Count];

    /// <returns>Whether the mean had to move.</returns>
    public bool Apply(FilterStep step)
    {
        double[] mean = step.Posterior.Mean;
        Matrix covariance = step.Posterior.Covariance;
        Array.Clear(multipliers);
        double largestMove = 1;
        for (int sweep = 0; sweep < MostSweeps && largestMove > SettledSds; sweep++)
        {
            largestMove = 0;
            foreach (int i in positive)
            {
                if (!(covariance[i, i] > 0))
                    continue;
                double push = Math.Max(-mean[i] / covariance[i, i], -multipliers[i]);
                multipliers[i] += push;
                Dense.AddScaled(push, covariance.Row(i), mean);
                largestMove = Math.Max(largestMove, Math.Abs(push) * Math.Sqrt(covariance[i, i]));
            }
        }

        step.Intervals ??= new (double, double)[mean.Length];
        for (int i = 0; i < mean.Length; i++)
        {
            double floor = problem.States[i].IsPositive ? 0 : double.NegativeInfinity;
            double reach = Gaussian.Z95 * Math.Sqrt(Math.Max(covariance[i, i], 0));
            mean[i] = multipliers[i] > 0 ? 0 : Math.Max(mean[i], floor);
            step.Intervals[i] = (Math.Max(mean[i] - reach, floor), mean[i] + reach);
        }
        return multipliers.AsSpan().ContainsAnyExcept(0);
    }
}
