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
    private const double LongestStepInSds = 0.1;
    private const double ShortestStepInSds = 1e-4;
    private const double LongestStepOfLogarithm = 0.05;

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
    private static double SlopeOfCurve(double high, double centre, double low, double step)
    {
        double oneSided = Math.Min(Math.Abs(high - centre), Math.Abs(centre - low));
        double central = Math.Abs(high - low) / 2;
        return (central > 2 * oneSided ? oneSided : central) / step;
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
        double step = StepAlong(direction);
        var centre = EstimateColumn.TracesOf(fitted, fitted.Curves);
        var above = EstimateColumn.TracesOf(RunMoved(runner, series, direction, step), fitted.Curves);
        var below = EstimateColumn.TracesOf(RunMoved(runner, series, direction, -step), fitted.Curves);
        var slopes = new Dictionary<EstimateColumn, double[]>();
        foreach ((EstimateColumn column, StateTrace at) in centre)
        {
            if (!above.TryGetValue(column, out StateTrace? high) || !below.TryGetValue(column, out StateTrace? low))
                continue;
            var slope = new double[at.Mean.Length];
            for (int row = 0; row < slope.Length; row++)
            {
                slope[row] = column.IsCurve
                    ? SlopeOfCurve(high.Mean[row], at.Mean[row], low.Mean[row], step)
                    : (high.Mean[row] - low.Mean[row]) / (2 * step);
            }
            slopes[column] = slope;
        }
        return slopes;
    }

    /// <summary>In sds. A long step would leave a curved ridge, and one that a bound cut short would change its direction.</summary>
    private double StepAlong(double[] direction)
    {
        double step = LongestStepInSds;
        foreach ((int k, Unknown unknown) in unknowns.Index())
        {
            double value = own.Estimates[k].Value;
            double room = unknown.IsLog
                ? Math.Min(LongestStepOfLogarithm, Math.Log(Math.Min(unknown.Max / value, value / Math.Max(unknown.Min, 0))))
                : Math.Min(unknown.Max - value, value - unknown.Min);
            if (room < step * Math.Abs(direction[k]))
                step = room / Math.Abs(direction[k]);
        }
        return Math.Max(step, ShortestStepInSds);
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
        int[] known = [.. Enumerable.Range(0, unknowns.Length).Where(IsUncertain)];
        Matrix covariance = new(known.Length, known.Length);
        for (int a = 0; a < known.Length; a++)
        {
            for (int b = 0; b < known.Length; b++)
                covariance[a, b] = Covariance(known[a], known[b]);
        }
        Matrix root = new(known.Length, known.Length);
        SquareRoot.Factor(covariance, root);

        for (int a = 0; a < known.Length; a++)
        {
            var direction = new double[unknowns.Length];
            for (int b = 0; b < known.Length; b++)
                direction[known[b]] = root[a, b];
            if (direction.ContainsAnyExcept(0))
                yield return direction;
        }
    }

    private bool IsUncertain(int k) => own.Covariance is { } given ? given[k][k] > 0 : HasInterval(own.Estimates[k]);

    private double Covariance(int i, int j) => own.Covariance?[i][j] ?? Sd(i) * Sd(j) * Correlation(i, j);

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
