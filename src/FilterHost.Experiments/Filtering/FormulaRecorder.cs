using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// Carries each posterior through some formulas: draw by draw if the filter gives draws, and otherwise by the delta method,
/// sd² = g′ P g, with g the gradient at the mean. Where a formula has no value, its cells are NaN.
/// </summary>
internal sealed class FormulaRecorder
{
    private readonly IStateFunction function;
    private readonly IReadOnlyList<bool> isLogNormal;
    private readonly double[] values;
    private readonly double[] gradients;
    private readonly StateTrace[] traces;
    private readonly WeightedDraws[] draws;
    private readonly int states;

    /// <param name="problem">The problem.</param>
    /// <param name="function">The formulas, bound to it.</param>
    /// <param name="isLogNormal">Whether each is a product of log-scale parameters.</param>
    /// <param name="rows">How many rows there will be.</param>
    public FormulaRecorder(Problem problem, IStateFunction function, IReadOnlyList<bool> isLogNormal, int rows)
    {
        this.function = function;
        this.isLogNormal = isLogNormal;
        values = new double[function.Count];
        gradients = problem.Compiled.IsCertain ? [] : new double[function.Jacobian.Pattern.Count];
        draws = Array.ConvertAll(values, _ => new WeightedDraws());
        states = problem.States.Count;
        traces = new StateTrace[values.Length];
        for (int i = 0; i < traces.Length; i++)
        {
            (double, double)[]? intervals = isLogNormal[i] ? new (double, double)[rows] : null;
            traces[i] = new StateTrace(new double[rows], new double[rows]) { Intervals = intervals };
        }
    }

    public IReadOnlyList<StateTrace> Traces => traces;

    /// <summary>The share of the last sample at which a formula had a value.</summary>
    public double DefinedShare(int formula) => draws[formula].Weight;

    public void Record(int row, double time, Gaussian posterior)
    {
        if (values.Length == 0)
            return;
        function.Evaluate(time, posterior.Mean, values);
        bool hasSpread = posterior.HasCovariance && gradients.Length > 0;
        if (hasSpread)
            function.Jacobian.Entries.Evaluate(time, posterior.Mean, gradients);
        for (int i = 0; i < values.Length; i++)
        {
            double variance = hasSpread ? Variance(i, posterior.Covariance) : 0;
            double value = values[i];
            double sd = Math.Sqrt(Math.Max(variance, 0));
            if (!double.IsFinite(value + sd))
            {
                value = double.NaN;
                sd = double.NaN;
            }
            traces[i].Mean[row] = value;
            traces[i].Sd[row] = sd;
            if (traces[i].Intervals is { } intervals)
                intervals[row] = isLogNormal[i] ? LogNormalInterval(value, sd) : NormalInterval(value, sd);
        }
    }

    /// <summary>The value is the mean, but for a product of log-scale parameters, whose value is the median as theirs is.</summary>
    public void Record(int row, double time, IStateSample sample)
    {
        if (values.Length == 0)
            return;
        sample.Gather(states, draws, (state, outputs) => function.Evaluate(time, state, outputs));
        foreach ((int i, WeightedDraws own) in draws.Index())
        {
            if (traces[i].Intervals is null)
                traces[i] = traces[i] with
                {
                    Intervals = [.. Enumerable.Range(0, traces[i].Mean.Length).Select(traces[i].Interval)],
                };
            bool isDefined = own.Weight > 0.5;
            double value = isLogNormal[i] ? own.Quantile(0.5) : own.Mean;
            traces[i].Mean[row] = isDefined ? value : double.NaN;
            traces[i].Sd[row] = isDefined ? own.Sd : double.NaN;
            traces[i].Intervals![row] = isDefined ? (own.Quantile(0.025), own.Quantile(0.975)) : (double.NaN, double.NaN);
        }
    }

    private static (double, double) NormalInterval(double value, double sd) =>
        (value - Gaussian.Z95 * sd, value + Gaussian.Z95 * sd);

    private static (double, double) LogNormalInterval(double value, double sd)
    {
        double factor = sd == 0 ? 1 : Math.Exp(Gaussian.Z95 * sd / value);
        return (value / factor, value * factor);
    }

    private double Variance(int formula, in Matrix covariance)
    {
        ReadOnlySpan<int> starts = function.Jacobian.Pattern.RowStarts;
        ReadOnlySpan<int> columns = function.Jacobian.Pattern.EntryColumns;
        double variance = 0;
        for (int a = starts[formula]; a < starts[formula + 1]; a++)
        {
            for (int b = starts[formula]; b < starts[formula + 1]; b++)
                variance += gradients[a] * covariance[columns[a], columns[b]] * gradients[b];
        }
        return variance;
    }
}
