using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>Keeps, column by column, the posterior of each state and derived quantity. Rows may come in any order.</summary>
internal sealed class EstimateRecorder
{
    private const int MostMarginals = 150;

    private readonly Problem problem;
    private readonly Series series;
    private readonly double[] times;
    private readonly StateTrace[] states;
    private readonly List<(int Row, Marginal Marginal)>[] marginals;
    private readonly DerivedRecorder derived;
    private readonly bool keepsMarginals;
    private readonly int[] logEntries;
    private readonly WeightedDraws[] logDraws;

    public EstimateRecorder(Problem problem, Series series, bool keepsMarginals = true)
    {
        this.keepsMarginals = keepsMarginals;
        this.problem = problem;
        this.series = series;
        times = series.Times;
        derived = new DerivedRecorder(problem, series);
        double[]?[] truths = series.Truth?.Evaluate([.. problem.States.Select(state => state.Symbol)])
            ?? new double[]?[problem.States.Count];
        marginals = [.. truths.Select(_ => new List<(int, Marginal)>())];
        states = new StateTrace[truths.Length];
        logEntries = [.. Enumerable.Range(0, states.Length).Where(i => problem.States[i].IsLog)];
        logDraws = Array.ConvertAll(logEntries, _ => new WeightedDraws());
        int rows = times.Length;
        for (int i = 0; i < states.Length; i++)
            states[i] = new StateTrace(new double[rows], new double[rows]) { Truth = truths[i], Marginals = marginals[i] };
    }

    public IReadOnlyList<StateTrace> States => states;

    /// <summary>Set to keep the observables too, as curves need.</summary>
    public ObservableRecorder? Observed { get; init; }

    /// <summary>The rows as curves; null unless the observables were kept.</summary>
    public Curves? Curves
    {
        get
        {
            if (Observed?.Finish() is not (var observables, var readings))
                return null;
            return new Curves(times)
            {
                Estimates = Estimates,
                Observables = observables,
                Readings = readings,
                FirstForecast = Math.Max(0, times.Length - 1),
            };
        }
    }

    public Estimate[] Estimates =>
        [
            .. problem
                .States.Zip(states, (entry, state) => new Estimate(entry.Name, entry, state))
                .Where(estimate => estimate.Entry!.Role != StateRole.Lag),
            .. derived.Estimates,
        ];

    /// <summary>For a run's own rows, which stand in for curves where a second pass would take too long.</summary>
    public static EstimateRecorder AtRows(Problem problem, Series series, bool forCurves) =>
        new(problem, series) { Observed = forCurves ? new ObservableRecorder(problem, series) { UsesDraws = false } : null };

    /// <summary>What results report: the states without their lags, and then the derived quantities.</summary>
    public static IEnumerable<(string Name, StateEntry? Entry)> Names(CompiledSystem compiled) =>
        [
            .. compiled.States.Where(entry => entry.Role != StateRole.Lag).Select(entry => (entry.Name, entry)),
            .. compiled.Derived.Items.Select(item => (item.Name, (StateEntry?)null)),
        ];

    public void Record(int row, double time, FilterStep step, INotices notices)
    {
        for (int i = 0; i < states.Length; i++)
        {
            states[i].Mean[row] = step.Posterior.Mean[i];
            states[i].Sd[row] = Math.Sqrt(Math.Max(step.Posterior.VarianceOf(i), 0));
            states[i].Median?[row] = step.Posterior.Mean[i];
            if (step.Intervals is not null || states[i].Intervals is not null)
                RecordInterval(i, row, step.Intervals?[i]);
            if (keepsMarginals && step.Marginals is { } source && IsRowForMarginals(row))
                marginals[i].Add((row, source.Of(i)));
        }
        Observed?.Record(row, time, step);
        if (step.Sample is { } sample)
        {
            RecordMedians(row, sample);
            derived.Record(row, time, sample, notices);
        }
        else
        {
            derived.Record(row, time, step.Posterior, notices);
        }
    }

    /// <summary>Records a smoother's steps. Formulas need each row's own inputs, so the problem must not be the filter's.</summary>
    public void RecordBackwards(IEnumerable<FilterStep> steps, NoticeBoard notices)
    {
        int row = times.Length;
        foreach (FilterStep step in steps)
        {
            row--;
            if (row < 0)
                throw new ComputationException("The smoother gave more steps than there are rows.");
            series.Enter(problem, row);
            notices.Time = times[row];
            Record(row, times[row], step, notices);
        }
        if (row != 0)
            throw new ComputationException($"The smoother left out the first {row} rows.");
    }

    /// <summary>The exponential of a logarithm's mean is the median only if the logarithm is symmetric.</summary>
    private void RecordMedians(int row, IStateSample sample)
    {
        if (logEntries.Length == 0)
            return;
        sample.Gather(states.Length, logDraws, PickLogEntries);
        foreach ((int i, WeightedDraws draws) in logEntries.Zip(logDraws))
        {
            if (states[i].Median is null)
                states[i] = states[i] with { Median = [.. states[i].Mean] };
            states[i].Median![row] = draws.Quantile(0.5);
        }
    }

    private void PickLogEntries(double[] state, double[] picked)
    {
        for (int k = 0; k < picked.Length; k++)
            picked[k] = state[logEntries[k]];
    }

    /// <summary>Marginals are kept at evenly spaced rows, counted back from the last.</summary>
    private bool IsRowForMarginals(int row)
    {
        int lastRow = times.Length - 1;
        int spacing = 1 + lastRow / MostMarginals;
        return (lastRow - row) % spacing == 0;
    }

    private void RecordInterval(int i, int row, (double, double)? interval)
    {
        if (states[i].Intervals is null)
            states[i] = states[i] with { Intervals = [.. Enumerable.Range(0, times.Length).Select(states[i].Interval)] };
        states[i].Intervals![row] = interval ?? (states[i] with { Intervals = null }).Interval(row);
    }
}
