using MathNet.Numerics.Distributions;

namespace FilterHost.Filters.MasterEquation;

/// <summary>
/// The prior as points. A count is a normal draw, rounded to the nearest whole number that is not negative. Any other uncertain
/// entry is a constant, and gets a fixed grid.
/// </summary>
internal sealed class CountPrior(IProblem problem, Molecules molecules, int parameterNodes)
{
    private const double GridReach = 5;

    private readonly double[] point = new double[problem.States.Count];

    public string? WhyNot()
    {
        for (int i = 0; i < point.Length; i++)
        {
            for (int k = 0; k < i; k++)
            {
                if (problem.Prior.Covariance[i, k] == 0) continue;
                return $"the priors of '{problem.States[k].Name}' and '{problem.States[i].Name}' are not independent";
            }
        }
        return null;
    }

    /// <summary>The distance between an entry's nodes; 0 unless it is on a grid.</summary>
    public double Spacing(int entry) => molecules.IsCount(entry) ? 0 : 2 * GridReach * Sd(entry) / (parameterNodes - 1);

    /// <summary>Whether this value of an entry is at an end of its grid.</summary>
    public bool IsAtEdge(int entry, double value) =>
        Spacing(entry) > 0 && Math.Abs(value - problem.Prior.Mean[entry]) > GridReach * Sd(entry) - Spacing(entry) / 2;

    /// <returns>Whether the points above the cutoff number no more than <paramref name="most"/>.</returns>
    public bool Lay(Distribution target, double cutoff, int most)
    {
        target.Clear();
        if (!Extend(0, 1)) return false;
        target.Normalise();
        return target.Count > 0;

        bool Extend(int entry, double mass)
        {
            if (entry == point.Length) return target.Add(point, mass) < most;
            foreach ((double value, double share) in molecules.IsCount(entry) ? Counts(entry, cutoff) : Grid(entry))
            {
                point[entry] = value;
                if (mass * share > cutoff && !Extend(entry + 1, mass * share)) return false;
            }
            return true;
        }
    }

    private double Sd(int entry) => Math.Sqrt(problem.Prior.Covariance[entry, entry]);

    private IEnumerable<(double Value, double Share)> Counts(int entry, double cutoff)
    {
        double mean = problem.Prior.Mean[entry] * molecules.Scale(entry), sd = Sd(entry) * molecules.Scale(entry);
        if (sd == 0)
        {
            yield return (molecules.Round(mean), 1);
            yield break;
        }
        double reach = Math.Sqrt(-2 * Math.Log(cutoff)) * sd + 1;
        for (double count = Math.Max(0, Math.Floor(mean - reach)); count <= Math.Max(0, mean + reach); count++)
        {
            // Each tail is taken from its own side, where the differences keep their digits.
            double low = count == 0 ? double.NegativeInfinity : (count - 0.5 - mean) / sd, high = (count + 0.5 - mean) / sd;
            yield return (count, low > 0 ? Below(-low) - Below(-high) : Below(high) - Below(low));
        }

        static double Below(double z) => Normal.CDF(0, 1, z);
    }

    private IEnumerable<(double Value, double Share)> Grid(int entry)
    {
        (double mean, double sd, double spacing) = (problem.Prior.Mean[entry], Sd(entry), Spacing(entry));
        return sd == 0 ? [(mean, 1)] :
            from node in Enumerable.Range(0, parameterNodes)
            let value = mean + (node - (parameterNodes - 1) / 2.0) * spacing
            where value >= 0 || !problem.States[entry].IsPositive
            select (value, spacing * Normal.PDF(mean, sd, value));
    }
}
