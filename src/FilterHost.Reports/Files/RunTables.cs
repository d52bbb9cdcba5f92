using FilterHost.Data.Writing;
using FilterHost.Reports.Folders;

namespace FilterHost.Reports.Files;

/// <summary>The CSV files of a run.</summary>
internal static class RunTables
{
    public delegate double Cell(int row);

    private delegate IEnumerable<(string Name, Cell Value)> ColumnsOf(SeriesResult series);

    public static IEnumerable<ResultFile> Of(RunResult result)
    {
        IReadOnlyList<SeriesResult> all = result.Series;
        foreach (ResultFile file in Estimates(all, ""))
            yield return file;
        bool hasLimits = all.Any(series => series.Data.HasCensoredReadings);
        yield return ByRows("innovations.csv", all, series => InnovationColumns(series, hasLimits));
        yield return ResultFile.Csv("correlations.csv", csv => WriteCorrelations(csv, all));
        if (all[0].Labels.Count > 0)
            yield return ResultFile.Csv("labels.csv", csv => WriteLabels(csv, all));
        if (all[0].Trace is { Filter.Method: FilterMethod.Exact, States: [{ Marginals.Count: > 0 }, ..] })
            yield return ResultFile.Csv("density.csv", csv => WriteDensities(csv, all));
        if (!result.IsSimulated)
            yield break;
        yield return ByRows("data.csv", all, DataColumns);
        yield return ByRows("truth.csv", all, TruthColumns);
    }

    /// <summary>The filtered, smoothed and forecast rows and the curves, in files whose names have this ending.</summary>
    public static IEnumerable<ResultFile> Estimates(IReadOnlyList<SeriesResult> all, string ending)
    {
        yield return ByRows($"estimates{ending}.csv", all, series => EstimateColumns(series.Estimates));
        foreach (ResultFile file in CurveTables.Of(all, ending))
            yield return file;
        if (all[0].Forecast is not null)
        {
            SeriesResult[] forecasts = [.. all.Select(series => series.Forecast!)];
            yield return ByRows($"forecast{ending}.csv", forecasts, series => EstimateColumns(series.Estimates));
        }
        if (all[0].Smoothed is null)
            yield break;
        yield return ByRows($"smoothed{ending}.csv", all, series => EstimateColumns(series.Smoothed!));
        yield return Landmarks.File($"landmarks{ending}.csv", all);
    }

    public static IEnumerable<(string Name, Cell Value)> EstimateColumns(IEnumerable<Estimate> estimates)
    {
        foreach (Estimate estimate in estimates)
        {
            yield return (estimate.Name, row => estimate[row].Value);
            yield return ($"{estimate.Name}_sd", row => estimate[row].Sd);
            yield return ($"{estimate.Name}_lo", row => estimate[row].Lower);
            yield return ($"{estimate.Name}_hi", row => estimate[row].Upper);
            if (!estimate.IsLog)
                continue;
            yield return Column($"log_{estimate.Name}", estimate.Trace.Mean);
            yield return Column($"log_{estimate.Name}_sd", estimate.Trace.Sd);
        }
    }

    public static void WriteRow(CsvWriter csv, SeriesResult series, double time, Cell[] cells, int row)
    {
        SeriesColumn.BeginRow(csv, series);
        csv.Write(time);
        foreach (Cell cell in cells)
            csv.Write(cell(row));
        csv.EndRow();
    }

    private static (string, Cell) Column(string name, double[] values) => (name, row => values[row]);

    /// <summary>On a log scale the prediction is a median, and its sd and error are those of the logarithm.</summary>
    private static IEnumerable<(string, Cell)> InnovationColumns(SeriesResult series, bool hasLimits)
    {
        foreach ((int j, Observable observable) in series.Problem.Observables.Index())
        {
            ReadingTrace trace = series.Trace.Readings[j];
            string name = observable.Name;
            string scaledName = observable.IsLog ? $"log_{name}" : name;
            double[] readings = series.Data.Readings[j];
            yield return (name, row => Censored.Is(readings[row]) ? double.NaN : readings[row]);
            yield return ($"{name}_predicted", row => observable.IsLog ? Math.Exp(trace.Predicted[row]) : trace.Predicted[row]);
            yield return Column($"{scaledName}_predicted_sd", trace.PredictedSd);
            yield return Column($"{scaledName}_innovation", trace.Innovations);
            yield return ($"{name}_standardised", row => trace.Innovations[row] / trace.PredictedSd[row]);
            if (!hasLimits)
                continue;
            yield return ($"{name}_below", row => Censored.LimitBelow(readings[row]));
            yield return ($"{name}_above", row => Censored.LimitAbove(readings[row]));
        }
    }

    private static IEnumerable<(string, Cell)> DataColumns(SeriesResult series) =>
        series.Problem.Observables.Zip(series.Data.Readings, (observable, values) => Column(observable.Name, values));

    private static IEnumerable<(string, Cell)> TruthColumns(SeriesResult series)
    {
        foreach (Estimate estimate in series.Estimates.Where(estimate => estimate.Trace.Truth is not null))
            yield return (estimate.Name, row => estimate.Truth(row)!.Value);
    }

    /// <summary>A file with a row for each time of each series.</summary>
    private static ResultFile ByRows(string path, IReadOnlyList<SeriesResult> all, ColumnsOf columnsOf) =>
        ResultFile.Csv(path, csv => WriteRows(csv, all, columnsOf));

    private static void WriteRows(CsvWriter csv, IReadOnlyList<SeriesResult> all, ColumnsOf columnsOf)
    {
        SeriesColumn.WriteHeader(csv, all, ["time", .. columnsOf(all[0]).Select(column => column.Name)]);
        foreach (SeriesResult series in all)
        {
            Cell[] cells = [.. columnsOf(series).Select(column => column.Value)];
            for (int row = 0; row < series.Trace.Times.Length; row++)
                WriteRow(csv, series, series.TimeOf(row), cells, row);
        }
    }

    private static void WriteLabels(CsvWriter csv, IReadOnlyList<SeriesResult> all)
    {
        SeriesColumn.WriteHeader(csv, all, all[0].Labels.Keys);
        foreach (SeriesResult series in all)
        {
            SeriesColumn.BeginRow(csv, series);
            csv.WriteRow(series.Labels.Values);
        }
    }

    private static void WriteDensities(CsvWriter csv, IReadOnlyList<SeriesResult> all)
    {
        SeriesColumn.WriteHeader(csv, all, ["state", "time", "value", "probability"]);
        foreach (SeriesResult series in all)
        {
            foreach (Estimate estimate in series.Estimates)
                WriteDensity(csv, series, estimate);
        }
    }

    private static void WriteDensity(CsvWriter csv, SeriesResult series, Estimate estimate)
    {
        foreach ((int row, Marginal marginal) in estimate.Trace.Marginals)
        {
            foreach ((double point, double mass) in marginal.Points.Zip(marginal.Masses))
            {
                SeriesColumn.BeginRow(csv, series);
                csv.Write(estimate.Name);
                csv.Write(series.TimeOf(row));
                csv.Write(estimate.IsLog ? Math.Exp(point) : point);
                csv.Write(mass);
                csv.EndRow();
            }
        }
    }

    private static void WriteCorrelations(CsvWriter csv, IReadOnlyList<SeriesResult> all)
    {
        List<(int Index, string Name)> states = CorrelatedStates(all);
        SeriesColumn.WriteHeader(csv, all, ["state", .. states.Select(state => state.Name)]);
        foreach (SeriesResult series in all)
        {
            foreach ((int i, string name) in states)
            {
                SeriesColumn.BeginRow(csv, series);
                csv.Write(name);
                foreach ((int j, _) in states)
                    csv.Write(Correlation(series.Trace.Last, i, j));
                csv.EndRow();
            }
        }
    }

    /// <summary>A large table leaves out the states that every series knows exactly, whose cells would all be empty.</summary>
    private static List<(int Index, string Name)> CorrelatedStates(IReadOnlyList<SeriesResult> all)
    {
        const int MostCellsInFull = 100_000;
        List<(int Index, string Name)> states = [];
        foreach ((int index, StateEntry state) in all[0].Problem.States.Index())
        {
            if (state.Role != StateRole.Lag)
                states.Add((index, state.IsLog ? $"log_{state.Name}" : state.Name));
        }
        long cells = (long)all.Count * states.Count * states.Count;
        if (cells > MostCellsInFull)
            states.RemoveAll(state => all.All(series => series.Trace.Last.VarianceOf(state.Index) <= 0));
        return states;
    }

    /// <summary>P_ij / √(P_ii P_jj). A state that is known exactly has no correlations, so its cells are empty.</summary>
    private static double Correlation(Gaussian last, int i, int j)
    {
        if (last.VarianceOf(i) <= 0 || last.VarianceOf(j) <= 0)
            return double.NaN;
        if (i == j)
            return 1;
        double correlation = last.Covariance[i, j] / Math.Sqrt(last.VarianceOf(i)) / Math.Sqrt(last.VarianceOf(j));
        return Math.Clamp(correlation, -1, 1);
    }
}
