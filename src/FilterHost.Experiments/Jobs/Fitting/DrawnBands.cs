using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using Traces = System.Collections.Generic.Dictionary<
    FilterHost.Experiments.Jobs.Fitting.EstimateColumn,
    FilterHost.Contracts.StateTrace
>;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>
/// Carries a sampled posterior into the estimates. Each draw θ_i is run, and p(x | y) = Σ_i p(x | y, θ_i) / n gives the median and
/// the band. Where only the readings are uncertain, each term is a point, and these are the quantiles of the draws' paths.
/// </summary>
internal sealed class DrawnBands(EstimationContext context, IReadOnlyList<double[]> draws, RunOptions options)
{
    private const int MostDraws = 2000;
    private const int MostDrawsOfCurves = 500;
    private const int FewestDraws = 200;

    /// <summary>How many numbers of one series' tables to hold at once, over all draws.</summary>
    private const int MostCells = 4_000_000;

    /// <summary>A band is made by its outermost 5%, so it cannot spare many draws.</summary>
    private const double LeastShareOfRuns = 0.99;

    /// <summary>The series with the posterior's bands; null if the draws are not of the unknowns, or cannot be run.</summary>
    public static SeriesResult[]? Of(SeriesResult[] results, EstimationContext context, Estimation estimation, RunOptions options)
    {
        IEnumerable<string> estimated = estimation.Parameters.Select(found => found.Name);
        if (!estimated.SequenceEqual(context.Unknowns.Select(unknown => unknown.Name)))
            return null;
        var bands = new DrawnBands(context, estimation.Draws!.Values, options);
        SeriesResult?[] mixed = [.. results.Select(bands.Mix)];
        return mixed.Contains(null) ? null : [.. mixed.OfType<SeriesResult>()];
    }

    private static bool HasCurves(Traces run) => run.Keys.Any(column => column.IsCurve);

    private SeriesResult? Mix(SeriesResult result, int series)
    {
        Traces own = EstimateColumn.TracesOf(result, result.Curves);
        int count = Math.Min(draws.Count, Affordable(own, ofCurves: false, MostDraws));
        int stride = Math.Max(1, count / Affordable(own, ofCurves: true, MostDrawsOfCurves));
        IEnumerable<Traces?> outcomes = WorkUnits.InOrder(count, options, "bands", i =>
            Run(series, i, count, i % stride == 0 ? result.Curves : null)
        );
        Traces[] runs = [.. outcomes.OfType<Traces>()];
        if (runs.Length == 0 || runs.Length < LeastShareOfRuns * count)
            return null;
        Traces[] withCurves = Array.FindAll(runs, HasCurves);
        if (withCurves.Length < LeastShareOfRuns * count / stride)
            result = result with { Curves = null };

        EstimateColumn[] columns = [.. own.Keys.Where(column => result.Curves is not null || !column.IsCurve)];
        IEnumerable<StateTrace> traces = WorkUnits.InOrder(columns.Length, options, "bands", k => Mixed(columns[k]));
        Traces mixed = columns.Zip(traces).ToDictionary();
        return EstimateColumn.Replace(result, (column, estimate) => estimate.With(mixed[column]));

        StateTrace Mixed(EstimateColumn column)
        {
            StateTrace fitted = own[column];
            StateTrace[] parts = Array.ConvertAll(column.IsCurve ? withCurves : runs, run =>
                run.GetValueOrDefault(column, fitted)
            );
            Interval[] rows = [.. Enumerable.Range(0, fitted.Mean.Length).Select(row => RowMixture.Summarise(parts, row))];
            return new StateTrace([.. rows.Select(row => row.Value)], [.. rows.Select(row => row.Sd)])
            {
                Intervals = [.. rows.Select(row => (row.Lower, row.Upper))],
                Truth = fitted.Truth,
            };
        }
    }

    private static int Affordable(Traces traces, bool ofCurves, int most)
    {
        int cells = traces.Where(entry => entry.Key.IsCurve == ofCurves).Sum(entry => entry.Value.Mean.Length);
        return Math.Clamp(MostCells / Math.Max(cells, 1), FewestDraws, most);
    }

    /// <summary>Runs the i-th of some evenly spaced draws, with curves like the pattern if there is one; null if it fails.</summary>
    private Traces? Run(int series, int i, int count, Curves? pattern)
    {
        double[] values = draws[(int)((long)i * draws.Count / count)];
        Series data = context.TunedData[series] with { Tuned = context.Space.ForSeries(values, series) };
        IRandomStream random = RandomStreams.ForFilter(context.Space.Tuned.Keys.Seed, replicate: i, series);
        SeriesRunner runner = context.TunedRunner with { Diagnostics = [], Curves = CurvePlan.Like(pattern) };
        try
        {
            return EstimateColumn.TracesOf(runner.Run(data, random, options with { Threads = 1, Progress = null }), pattern);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }
}
