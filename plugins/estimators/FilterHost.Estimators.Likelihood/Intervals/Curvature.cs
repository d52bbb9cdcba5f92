using FilterHost.Estimators.Likelihood.Search;

namespace FilterHost.Estimators.Likelihood.Intervals;

/// <summary>Intervals of ±1.96 sd on the scale of the search, withheld wherever a parabola cannot be trusted.</summary>
internal sealed class Curvature(CostSurface surface, Point best)
{
    private const double StrongCorrelation = 0.95;
    private const double CorrelationWhereFlat = 0.3;

    // A parabola says little about values that are more than this factor away.
    private const double WidestFactor = 10;

    private readonly Information information = new(surface, best);

    public Point Best => best;

    public bool IsMaximum => information.IsLevel;

    public IReadOnlyList<double[]> Correlations => [.. Indices.Select(CorrelationsWith)];

    public IReadOnlyList<double[]> Covariance => information.Covariance.ToRowArrays();

    private IEnumerable<int> Indices => Enumerable.Range(0, best.At.Length);

    public double Sd(int i) => Math.Sqrt(information.Covariance[i, i]);

    /// <summary>How the best values of all unknowns move with this one.</summary>
    public double[] Ridge(int i)
    {
        var ridge = new double[best.At.Length];
        if (!information.IsPinned(i))
        {
            for (int j = 0; j < ridge.Length; j++)
                ridge[j] = information.Widest[j, i] / information.Widest[i, i];
        }
        ridge[i] = 1;
        return ridge;
    }

    /// <summary>The unknowns that can make up for a change in this one.</summary>
    public IEnumerable<int> Partners(int i) => Indices.Where(j => IsMaximum && j != i && TradeOff(i, j));

    public Interval IntervalOf(int i) => new(EndOf(i, -1), EndOf(i, 1));

    private End EndOf(int i, int side)
    {
        SearchCoordinate axis = surface.Axes[i];
        if (!IsMaximum)
            return new End(Limit.NoMaximum);
        if (information.IsPinned(i))
            return new End(Limit.Bound);
        if (IsLoose(i))
            return new End(Limit.Flat);

        double distance = side * Interval.Z * Sd(i);
        double end = best.At[i] + distance;
        if (axis.Clamp(end) != end)
            return new End(Limit.Bound);

        // The profile lies above any path, so if this straight one has hardly fallen, the parabola's end is false.
        Matrix<double> covariance = information.Covariance;
        Point probe = surface.Evaluate(best.At.Select((at, j) => at + distance * covariance[j, i] / covariance[i, i]));
        double fall = probe.Cost - best.Cost;
        return fall < Interval.Fall / 3 ? new End(Limit.Flat) : new End(Limit.Data, end);
    }

    private double[] CorrelationsWith(int i) =>
        [.. Indices.Select(j => IsLoose(i) || IsLoose(j) ? double.NaN : Correlation(information.Covariance, i, j))];

    private bool TradeOff(int i, int j)
    {
        bool areBothFlat = IsInFlatDirection(i) && IsInFlatDirection(j);
        double threshold = areBothFlat ? CorrelationWhereFlat : StrongCorrelation;
        return Math.Abs(Correlation(information.Widest, i, j)) > threshold;
    }

    private static double Correlation(Matrix<double> covariance, int i, int j) =>
        Math.Clamp(covariance[i, j] / Math.Sqrt(covariance[i, i] * covariance[j, j]), -1, 1);

    private bool IsInFlatDirection(int i) => information.Widest[i, i] > 4 * information.Determined[i, i];

    private bool IsLoose(int i) =>
        !IsMaximum
        || information.IsPinned(i)
        || IsInFlatDirection(i)
        || (surface.Axes[i].IsLog && Interval.Z * Sd(i) > Math.Log(WidestFactor));
}
