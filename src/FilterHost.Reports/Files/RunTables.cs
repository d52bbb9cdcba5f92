using FilterHost.Data;

namespace FilterHost.Reports;

/// <summary>The CSV files of a run.</summary>
internal static class RunTables
{
    private delegate double Cell(int row);

    public static IEnumerable<ResultFile> Of(RunResult result)
    {
        yield return ByRows("estimates.csv", result, series => series.Estimates.SelectMany(EstimateColumns));
        yield return ByRows("innovations.csv", result, series => series.Problem.Observables.Zip(series.Trace.Readings, ReadingColumns).SelectMany(columns => columns));
        yield return ResultFile.Csv("correlations.csv", csv => WriteCorrelations(csv, result));
        if (!result.IsSimulated) yield break;
        yield return ByRows("data.csv", result, series => series.Problem.Observables.Zip(series.Trace.Readings, (observable, trace) => Column(observable.Name, trace.Values)));
        yield return ByRows("truth.csv", result, series =>
            series.Estimates.Where(estimate => estimate.Trace.Truth is not null).Select(estimate => (estimate.Name, (Cell)(row => estimate.Truth(row)!.Value))));
    }

    private static (string, Cell) Column(string name, double[] values) => (name, row => values[row]);

    private static IEnumerable<(string, Cell)> EstimateColumns(Estimate estimate) =>
    [
        (estimate.Name, row => estimate[row].Value),
        ($"{estimate.Name}_sd", row => estimate[row].Sd),
        ($"{estimate.Name}_lo", row => estimate[row].Lower),
        ($"{estimate.Name}_hi", row => estimate[row].Upper),
        .. estimate.IsLog ? [Column($"log_{estimate.Name}", estimate.Trace.Mean), Column($"log_{estimate.Name}_sd", estimate.Trace.Sd)] : Array.Empty<(string, Cell)>(),
    ];

    private static (string, Cell)[] ReadingColumns(Observable observable, ReadingTrace trace) =>
    [
        Column(observable.Name, trace.Values),
        Column($"{observable.Name}_predicted", trace.Predicted),
        Column($"{observable.Name}_predicted_sd", trace.PredictedSd),
        Column($"{observable.Name}_innovation", trace.Innovations),
        ($"{observable.Name}_standardised", row => trace.Innovations[row] / trace.PredictedSd[row]),
    ];

    private static ResultFile ByRows(string path, RunResult result, Func<SeriesResult, IEnumerable<(string Name, Cell Value)>> columnsOf) => ResultFile.Csv(path, csv =>
    {
        if (result.Series[0].Name is not null) csv.Write("series");
        csv.WriteRow(["time", .. columnsOf(result.Series[0]).Select(column => column.Name)]);
        foreach (SeriesResult series in result.Series)
        {
            Cell[] cells = [.. columnsOf(series).Select(column => column.Value)];
            for (int row = 0; row < series.Trace.Times.Length; row++)
            {
                if (series.Name is not null) csv.Write(series.Name);
                csv.Write(series.Trace.Times[row]);
                foreach (Cell cell in cells) csv.Write(cell(row));
                csv.EndRow();
            }
        }
    });

    /// <summary>A state that is known exactly has no correlations, so its cells are empty.</summary>
    private static void WriteCorrelations(CsvWriter csv, RunResult result)
    {
        var states = result.Series[0].Problem.States.Index().Where(state => state.Item.Role != StateRole.Lag)
            .Select(state => (state.Index, Name: state.Item.IsLog ? $"log_{state.Item.Name}" : state.Item.Name)).ToArray();
        if (result.Series[0].Name is not null) csv.Write("series");
        csv.WriteRow(["state", .. states.Select(state => state.Name)]);
        foreach (SeriesResult series in result.Series)
        {
            Matrix p = series.Trace.Last.Covariance;
            foreach ((int i, string name) in states)
            {
                if (series.Name is not null) csv.Write(series.Name);
                csv.Write(name);
                foreach ((int j, _) in states)
                    csv.Write(p[i, i] <= 0 || p[j, j] <= 0 ? double.NaN : i == j ? 1 : Math.Clamp(p[i, j] / Math.Sqrt(p[i, i]) / Math.Sqrt(p[j, j]), -1, 1));
                csv.EndRow();
            }
        }
    }
}
