using FilterHost.Data.Writing;
using FilterHost.Reports.Folders;

namespace FilterHost.Reports.Files;

/// <summary>The CSV files of the curves: one with the columns of the estimates, and one of the observables.</summary>
internal static class CurveTables
{
    private delegate IEnumerable<(string Name, RunTables.Cell Value)> ColumnsOf(Curves curves);

    /// <param name="all">The series.</param>
    /// <param name="ending">What the files' names end in.</param>
    public static IEnumerable<ResultFile> Of(IReadOnlyList<SeriesResult> all, string ending)
    {
        SeriesResult[] traced = [.. all.Where(series => series.Curves is not null)];
        if (traced.Length == 0)
            yield break;
        yield return ResultFile.Csv($"curves{ending}.csv", csv => Write(csv, traced, EstimateColumns));
        yield return ResultFile.Csv($"observables{ending}.csv", csv => Write(csv, traced, ObservableColumns));
    }

    private static IEnumerable<(string, RunTables.Cell)> EstimateColumns(Curves curves) =>
        RunTables.EstimateColumns(curves.Estimates);

    private static IEnumerable<(string, RunTables.Cell)> ObservableColumns(Curves curves)
    {
        foreach ((Estimate observable, Estimate reading) in curves.Observables.Zip(curves.Readings))
        {
            foreach ((string, RunTables.Cell) column in RunTables.EstimateColumns([observable]))
                yield return column;
            yield return ($"{reading.Name}_reading_lo", row => reading[row].Lower);
            yield return ($"{reading.Name}_reading_hi", row => reading[row].Upper);
        }
    }

    private static void Write(CsvWriter csv, SeriesResult[] all, ColumnsOf columnsOf)
    {
        SeriesColumn.WriteHeader(csv, all, ["time", .. columnsOf(all[0].Curves!).Select(column => column.Name)]);
        foreach (SeriesResult series in all)
        {
            RunTables.Cell[] cells = [.. columnsOf(series.Curves!).Select(column => column.Value)];
            foreach ((int place, double time) in series.Curves!.Listed)
                RunTables.WriteRow(csv, series, time, cells, place);
        }
    }
}
