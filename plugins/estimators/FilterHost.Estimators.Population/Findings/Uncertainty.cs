using FilterHost.Estimators.Population.Marginal;
using FilterHost.Estimators.Population.Search;

namespace FilterHost.Estimators.Population.Findings;

/// <summary>
/// The covariance of the fitted coordinates: the inverse of the cost's curvature, which is measured by differences of its gradient
/// along the directions of the expected information. Coordinates on a bound are taken as known.
/// </summary>
internal sealed class Uncertainty
{
    private const double StepInSds = 0.05;
    private const double LongestStep = 0.05;

    /// <summary>Keeps the information invertible. A variance that owes much to it is not the data's.</summary>
    private const double Ridge = 1e-7;

    /// <summary>An sd of a logarithm beyond which the interval spans five orders of magnitude.</summary>
    private const double LargestLogSd = 3;

    private readonly MarginalSurface surface;
    private readonly PopulationPoint best;
    private readonly SearchCoordinate[] axes;
    private readonly int[] free;
    private readonly double[] ridges;
    private readonly double[][] covariance;

    public Uncertainty(MarginalSurface surface, PopulationPoint best)
    {
        this.surface = surface;
        this.best = best;
        axes = surface.Space.Axes;
        free = [.. Enumerable.Range(0, axes.Length).Where(axis => !IsAtBound(axis))];
        double[][] expected = Array.ConvertAll(free, axis => OfFree(best.Model.Hessian[axis]));
        ridges = [.. free.Select((axis, a) => Ridge * expected[a][a] + Math.Pow(Ridge / axes[axis].Unit(best.At[axis]), 2))];
        for (int a = 0; a < free.Length; a++)
            expected[a][a] += ridges[a];

        InverseRoot? guess = InverseRoot.Of(expected);
        InverseRoot? measured = guess is null ? null : Measure(guess);
        IsMeasured = measured is not null;
        double[][]? inverse = (measured ?? guess)?.Inverse();
        covariance = JaggedMatrix.Zero(axes.Length);
        for (int a = 0; a < free.Length; a++)
        {
            for (int b = 0; b < free.Length; b++)
                covariance[free[a]][free[b]] = inverse?[a][b] ?? double.NaN;
        }
        IsDetermined = new bool[axes.Length];
        for (int a = 0; a < free.Length; a++)
        {
            int axis = free[a];
            bool isOfRidge = !(covariance[axis][axis] * ridges[a] < 0.01) || !(guess?.Variance(a) * ridges[a] < 0.01);
            bool isUnknown = !surface.Space.AxisOfSpread.Contains(axis);
            IsDetermined[axis] = !isOfRidge && !(isUnknown && axes[axis].IsLog && Sd(axis) > LargestLogSd);
        }
    }

    /// <summary>False if the measured curvature was not that of a maximum, so that the expected information stands in.</summary>
    public bool IsMeasured { get; }

    /// <summary>For each coordinate, whether it is within its bounds and the data tell its value.</summary>
    public bool[] IsDetermined { get; }

    public bool IsAtBound(int axis) => axes[axis].IsAtBound(best.At[axis], -1) || axes[axis].IsAtBound(best.At[axis], 1);

    public double Sd(int axis) => Math.Sqrt(covariance[axis][axis]);

    public double Correlation(int i, int j) =>
        IsDetermined[i] && IsDetermined[j] ? covariance[i][j] / (Sd(i) * Sd(j)) : double.NaN;

    /// <summary>The covariance of two functions of the coordinates, from their gradients.</summary>
    public double Covariance(double[] first, double[] second)
    {
        double sum = 0;
        foreach (int axis in free)
        {
            if (first[axis] != 0)
                sum += first[axis] * Dense.Dot(covariance[axis], second);
        }
        return sum;
    }

    private double[] OfFree(double[] all) => Array.ConvertAll(free, axis => all[axis]);

    private InverseRoot? Measure(InverseRoot guess)
    {
        var changes = new double[free.Length][];
        for (int a = 0; a < free.Length; a++)
        {
            double[] direction = guess.Directions[a];
            double length = free.Select((axis, b) => Math.Abs(direction[b]) / axes[axis].Unit(best.At[axis])).Max();
            double step = Math.Min(StepInSds, LongestStep / length);
            if ((Change(direction, step) ?? Change(direction, -step)) is not { } change)
                return null;
            changes[a] = change;
        }
        return InverseRoot.Of(guess.Project(changes)) is { } measured ? guess.Corrected(measured) : null;
    }

    /// <summary>The gradient's rate of change along a direction; null if the step leaves the bounds, or fails.</summary>
    private double[]? Change(double[] direction, double step)
    {
        double[] place = [.. best.At];
        for (int b = 0; b < free.Length; b++)
            place[free[b]] += step * direction[b];
        if (free.Any(axis => axes[axis].Clamp(place[axis]) != place[axis]) || surface.Evaluate(place, best) is not { } beside)
            return null;
        var change = new double[free.Length];
        for (int b = 0; b < free.Length; b++)
            change[b] = (beside.Model.Gradient[free[b]] - best.Model.Gradient[free[b]]) / step + ridges[b] * direction[b];
        return change;
    }
}
