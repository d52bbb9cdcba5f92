using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>Keeps what each posterior says of the observables, without their reading noise and with it.</summary>
internal sealed class ObservableRecorder
{
    private readonly Problem problem;
    private readonly Series series;
    private readonly FormulaRecorder formulas;
    private readonly double[] noise;
    private readonly int[] diagonal;
    private readonly double[][] noiseSds;

    public ObservableRecorder(Problem problem, Series series)
    {
        this.problem = problem;
        this.series = series;
        int count = problem.Observables.Count;
        formulas = new FormulaRecorder(problem, problem.Observation, new bool[count], series.Times.Length);
        SparsePattern pattern = problem.ReadingCovariance.Pattern;
        noise = new double[pattern.Count];
        diagonal = [.. Enumerable.Range(0, count).Select(j => DiagonalEntry(pattern, j))];
        noiseSds = Array.ConvertAll(diagonal, _ => new double[series.Times.Length]);
    }

    /// <summary>Whether to go through a filter's draws, which can take as long as filtering does.</summary>
    public bool UsesDraws { get; init; } = true;

    public static Estimate Named(Observable observable, StateTrace trace) =>
        new(observable.Name, null, trace) { Unit = observable.Unit, IsLog = observable.IsLog };

    public void Record(int row, double time, FilterStep step)
    {
        if (UsesDraws && step.Sample is { } sample)
            formulas.Record(row, time, sample);
        else
            formulas.Record(row, time, step.Posterior);
        problem.ReadingCovariance.Entries.Evaluate(time, step.Posterior.Mean, noise);
        for (int j = 0; j < diagonal.Length; j++)
            noiseSds[j][row] = diagonal[j] < 0 ? 0 : Math.Sqrt(Math.Max(noise[diagonal[j]], 0));
    }

    public (Estimate[] Observables, Estimate[] Readings) Finish()
    {
        Estimate[] observables = [.. problem.Observables.Zip(formulas.Traces, Named)];
        for (int j = 0; j < observables.Length; j++)
        {
            if (series.IsBetween is { } isBetween && problem.Compiled.Keys.Observe[j].Value.SinceLastRow)
                JoinRows(formulas.Traces[j], noiseSds[j], isBetween);
        }
        return (observables, [.. observables.Zip(noiseSds, (observable, sds) => observable.Widened(sds))]);
    }

    /// <summary>Its place among the pattern's entries; −1 for an exact reading, which has none.</summary>
    private static int DiagonalEntry(SparsePattern pattern, int row)
    {
        int place = pattern.ColumnsOf(row).IndexOf(row);
        return place < 0 ? place : pattern.RowStarts[row] + place;
    }

    /// <summary>A count since the last row has no value between rows, so a straight line joins them.</summary>
    private void JoinRows(StateTrace trace, double[] noiseSd, bool[] isBetween)
    {
        double[] times = series.Times;
        int before = -1;
        for (int k = 0; k < times.Length; k++)
        {
            if (!isBetween[k])
            {
                before = k;
                continue;
            }
            int after = Array.IndexOf(isBetween, false, k);
            int from = before < 0 ? after : before;
            double share = from == after ? 0 : (times[k] - times[from]) / (times[after] - times[from]);
            foreach (double[] column in (double[][])[trace.Mean, trace.Sd, noiseSd])
                column[k] = double.Lerp(column[from], column[after], share);
            if (trace.Intervals is not { } intervals)
                continue;
            double lower = double.Lerp(intervals[from].Lower, intervals[after].Lower, share);
            double upper = double.Lerp(intervals[from].Upper, intervals[after].Upper, share);
            intervals[k] = (lower, upper);
        }
    }
}
