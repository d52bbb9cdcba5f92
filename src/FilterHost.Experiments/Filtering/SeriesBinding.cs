using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>Joins the rows of a series to a problem, which takes its inputs and doses from them.</summary>
internal static class SeriesBinding
{
    public static Problem NewProblem(this Series series, CompiledSystem compiled) =>
        new(compiled, series.AtStart(compiled), series.Tuned);

    /// <summary>The series with its problem, as a plugin gets it.</summary>
    public static BoundSeries Bind(this Series series, Problem problem) =>
        new(problem, series.Times, series.OnOwnScales(problem), series.Replay(problem));

    /// <summary>The inputs and doses at the start.</summary>
    public static double[] AtStart(this Series series, CompiledSystem compiled)
    {
        double[] atStart = series.GivenAtStart(compiled);
        if (series.LateInputs.Length > 0)
            ModelInputs.Fill(atStart, compiled, series.Tuned);
        return atStart;
    }

    /// <summary>The same, with NaN for each late input that takes the model's value.</summary>
    public static double[] GivenAtStart(this Series series, CompiledSystem compiled)
    {
        double[] atStart = [.. series.Parameters.Select(column => column[0])];
        bool hasRowAtStart = series.Times.Length > 0 && series.Times[0] <= compiled.Start;
        if (!hasRowAtStart)
        {
            atStart.AsSpan(compiled.Keys.Inputs.Length).Clear();
            foreach (int input in series.LateInputs)
                atStart[input] = double.NaN;
        }
        return atStart;
    }

    /// <summary>The series without its censored readings, if the filter does not declare that it takes them.</summary>
    public static Series SeenBy(this Series series, FilterTraits filter)
    {
        if (filter.Handles.HasFlag(ProblemFeatures.CensoredReadings) || !series.HasCensoredReadings)
            return series;
        double[][] readings = [.. series.Readings.Select(column => column.ToArray())];
        foreach (double[] column in readings)
            DropCensored(column);
        return series with { Readings = readings };
    }

    /// <summary>Makes censored readings missing.</summary>
    public static void DropCensored(Span<double> readings)
    {
        foreach (ref double reading in readings)
        {
            if (Censored.Is(reading))
                reading = double.NaN;
        }
    }

    /// <summary>The readings as a filter gets them.</summary>
    public static double[][] OnOwnScales(this Series series, IProblem problem) =>
        [
            .. series.Readings.Select(
                (column, j) => problem.Observables[j].IsLog ? Array.ConvertAll(column, ReadingScales.Log) : column
            ),
        ];

    /// <summary>Sets a problem's inputs and doses for the step to a row.</summary>
    public static void Enter(this Series series, Problem problem, int row)
    {
        if (!problem.Compiled.FollowsRows)
            return;
        Span<double> values = stackalloc double[series.Parameters.Length];
        series.ReadRow(problem.Compiled, row, values);
        bool isFirst = row == 0 && !series.IsContinuation;
        problem.EnterRow(series.Times[row], values, isFirst, isBetween: series.IsBetween?[row] ?? false);
    }

    /// <summary>Writes a row's inputs, then its doses.</summary>
    public static void ReadRow(this Series series, CompiledSystem compiled, int row, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = series.Parameters[i][row];
        if (series.LateInputs.Length > 0)
            ModelInputs.Fill(values, compiled, series.Tuned);
    }

    /// <summary>The row numbers, each once the problem has entered that row.</summary>
    public static IEnumerable<int> Replay(this Series series, Problem problem)
    {
        for (int row = 0; row < series.Times.Length; row++)
        {
            series.Enter(problem, row);
            yield return row;
        }
    }
}
