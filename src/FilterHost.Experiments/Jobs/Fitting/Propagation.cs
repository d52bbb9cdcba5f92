using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Numerics;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>
/// Carries a fit's uncertainty into the estimates, which the fitted run takes at fixed values θ. By the law of total variance
/// and the delta method, Var(x) ≈ Var(x | θ) + Σ_a (∂m/∂u_a)², where m = E(x | θ), and θ = θ̂ + Σ_a u_a r_a for the rows r_a of
/// the root of the fit's covariance. Each slope is a central difference of two further runs.
/// </summary>
/// <param name="context">The fit.</param>
/// <param name="own">The values as one series sees them.</param>
/// <param name="options">The threads for that series.</param>
internal sealed class Propagation(EstimationContext context, SeriesValues own, RunOptions options)
{
    private const double StepInSds = 0.1;

    private readonly Unknown[] unknowns = own.Unknowns;

    /// <summary>The series with wider estimates; null if the estimator gives no intervals for the unknowns.</summary>
    public static SeriesResult[]? Of(SeriesResult[] results, EstimationContext context, Estimation estimation, RunOptions options)
    {
        if (SeriesValues.Of(context, estimation) is not { } values)
            return null;

        RunOptions forEach = WorkUnits.OptionsForEach(results.Length, options);
        SeriesRunner runner = context.TunedRunner with { Diagnostics = [] };
        try
        {
            return [.. WorkUnits.InOrder(results.Length, options, "widening", WidenOne)];
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null; // the filter fails right beside the fit, and the notice says that nothing was carried
        }

        SeriesResult WidenOne(int i) => new Propagation(context, values[i], forEach).Widen(results[i], i, runner);
    }

    public static bool HasInterval(ParameterEstimate found) => found.Lower < found.Upper;

    /// <summary>
    /// Whether the k-th value's uncertainty goes into the bands. Values along a flat direction have no correlations. A profile may still
    /// give one of them an interval, but that holds only if the others move with it, so it cannot be carried alone.
    /// </summary>
    public static bool IsCarried(IReadOnlyList<ParameterEstimate> estimates, IReadOnlyList<double[]>? correlations, int k)
    {
        if (!HasInterval(estimates[k]))
            return false;
        if (correlations is null || !double.IsNaN(correlations[k][k]))
            return true;
        return Enumerable.Range(0, correlations.Count).Count(j => double.IsNaN(correlations[j][j])) == 1;
    }

    /// <summary>Values from the normal density that the intervals describe.</summary>
    public double[] Draw(IRandomStream random)
    {
        var move = new double[unknowns.Length];
        foreach (double[] direction in Directions())
            Dense.AddScaled(random.NextNormal(), direction, move);
        return [.. own.Estimates.Select((found, k) => Moved(k, found.Value, move[k]))];
    }

    /// <summary>
    /// A curve has times right at its jumps, and a difference across a jump that moves with θ is no slope. Where one side changes far
    /// more than the other, the other is taken.
    /// </summary>
    private static double SlopeOfCurve(double high, double centre, double low)
    {
        double oneSided = Math.Min(Math.Abs(high - centre), Math.Abs(centre - low));
        double central = Math.Abs(high - low) / 2;
        return (central > 2 * oneSided ? oneSided : central) / StepInSds;
    }

    /// <summary>A formula of a value that has no interval has none either.</summary>
    private string[] Undetermined(CompiledSystem compiled)
    {
        string[] symbols = [.. unknowns.Where((_, k) => own.IsUndetermined(k)).Select(unknown => unknown.Symbol)];
        var undetermined = new List<string>();
        foreach ((string name, Expr formula) in compiled.Derived.Items)
        {
            if (compiled.Graph.Names.Reach(formula).Overlaps(symbols))
                undetermined.Add(name);
        }
        return [.. undetermined];
    }

    private SeriesResult Widen(SeriesResult result, int series, SeriesRunner runner)
    {
        string[] undetermined = Undetermined(runner.Compiled);
        runner = runner with { Curves = CurvePlan.Like(result.Curves) };
        double[][] directions = [.. Directions()];

        // √Σ_a (∂m/∂u_a)² at each row is the sd that the fit adds to each estimate.
        var added = new Dictionary<EstimateColumn, double[]>();
        bool hasCurves = true;
        foreach (var slopes in WorkUnits.InOrder(directions.Length, options, "widening", SlopesAlong))
        {
            hasCurves &= slopes.Keys.Any(column => column.IsCurve);
            foreach ((EstimateColumn column, double[] slope) in slopes)
            {
                double[] soFar = added.GetValueOrDefault(column) ?? new double[slope.Length];
                added[column] = [.. soFar.Zip(slope, double.Hypot)];
            }
        }
        return EstimateColumn.Replace(hasCurves ? result : result with { Curves = null }, Widened);

        Dictionary<EstimateColumn, double[]> SlopesAlong(int a) => Slopes(result, runner, series, directions[a]);

        Estimate Widened(EstimateColumn column, Estimate estimate)
        {
            if (column.Table <= EstimateTable.Curves && undetermined.Contains(estimate.Name))
                return estimate.Widened(Array.ConvertAll(estimate.Trace.Sd, _ => double.NaN));
            return estimate.Widened(added.GetValueOrDefault(column) ?? new double[estimate.Count]);
        }
    }

    private Dictionary<EstimateColumn, double[]> Slopes(SeriesResult fitted, SeriesRunner runner, int series, double[] direction)
    {
        var centre = EstimateColumn.TracesOf(fitted, fitted.Curves);
        var above = EstimateColumn.TracesOf(RunMoved(runner, series, direction, StepInSds), fitted.Curves);
        var below = EstimateColumn.TracesOf(RunMoved(runner, series, direction, -StepInSds), fitted.Curves);
        var slopes = new Dictionary<EstimateColumn, double[]>();
        foreach ((EstimateColumn column, StateTrace at) in centre)
        {
            if (!above.TryGetValue(column, out StateTrace? high) || !below.TryGetValue(column, out StateTrace? low))
                continue;
            var slope = new double[at.Mean.Length];
            for (int row = 0; row < slope.Length; row++)
            {
                slope[row] = column.IsCurve
                    ? SlopeOfCurve(high.Mean[row], at.Mean[row], low.Mean[row])
                    : (high.Mean[row] - low.Mean[row]) / (2 * StepInSds);
            }
            slopes[column] = slope;
        }
        return slopes;
    }

    /// <summary>Runs one series with the fitted values moved by a multiple of a direction.</summary>
    private SeriesResult RunMoved(SeriesRunner runner, int series, double[] direction, double multiple)
    {
        double[] values = [.. own.Estimates.Select((found, k) => Moved(k, found.Value, multiple * direction[k]))];
        Series data = context.TunedData[series] with { Tuned = values };
        IRandomStream random = RandomStreams.ForFilter(context.Space.Tuned.Keys.Seed, replicate: 0, series);
        return runner.Run(data, random, options with { Threads = 1, Progress = null });
    }

    /// <summary>The rows of the covariance's root, on the scales of the search, for the unknowns of this series.</summary>
    private IEnumerable<double[]> Directions()
    {
        int[] known = [.. Enumerable.Range(0, unknowns.Length).Where(k => IsCarried(own.Estimates, own.Correlations, k))];
        Matrix correlations = CorrelationsGivenTheExact();
        Matrix covariance = new(known.Length, known.Length);
        for (int a = 0; a < known.Length; a++)
        {
            for (int b = 0; b < known.Length; b++)
                covariance[a, b] = Sd(known[a]) * Sd(known[b]) * correlations[known[a], known[b]];
        }
        Matrix root = new(known.Length, known.Length);
        SquareRoot.Factor(covariance, root);

        for (int a = 0; a < known.Length; a++)
        {
            var direction = new double[unknowns.Length];
            for (int b = 0; b < known.Length; b++)
                direction[known[b]] = root[a, b];
            yield return direction;
        }
    }

    /// <summary>
    /// An unknown e without an interval is held at its value, so the others lose the share of their variance that goes with it:
    /// C_ij ← C_ij − C_ie C_je / C_ee. Otherwise one of a pair that trades off would move alone, far from any curve that fits.
    /// </summary>
    private Matrix CorrelationsGivenTheExact()
    {
        const double NoneLeft = 1e-10;
        int n = unknowns.Length;
        Matrix left = new(n, n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
                left[i, j] = Correlation(i, j);
        }
        for (int exact = 0; exact < n; exact++)
        {
            if (HasInterval(own.Estimates[exact]) || left[exact, exact] < NoneLeft)
                continue;
            double[] shared = [.. Enumerable.Range(0, n).Select(i => left[i, exact])];
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n; j++)
                    left[i, j] -= shared[i] * shared[j] / shared[exact];
            }
        }
        return left;
    }

    /// <summary>A correlation that the estimator could not find counts as none.</summary>
    private double Correlation(int i, int j)
    {
        if (i == j)
            return 1;
        double correlation = own.Correlations[i][j];
        return double.IsNaN(correlation) ? 0 : correlation;
    }

    /// <summary>The sd that an unknown's 95% interval implies, on the scale of the search.</summary>
    private double Sd(int k)
    {
        double lower = own.Estimates[k].Lower!.Value;
        double upper = own.Estimates[k].Upper!.Value;
        double width = unknowns[k].IsLog ? Math.Log(upper / lower) : upper - lower;
        return width / (2 * Gaussian.Z95);
    }

    private double Moved(int k, double value, double by)
    {
        double moved = unknowns[k].IsLog ? value * Math.Exp(by) : value + by;
        return Math.Clamp(moved, unknowns[k].Min, unknowns[k].Max);
    }
}
