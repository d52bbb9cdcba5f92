using FilterHost.Data.Writing;
using FilterHost.Experiments.Problems;
using FilterHost.Reports.Folders;

namespace FilterHost.Reports.Files;

/// <summary>The CSV files of the curves: one with the columns of the estimates, and one of the observables.</summary>
internal static class CurveTables
{
    /// <summary>Beyond this many curves of observables, a series lists only those that it reads.</summary>
    private const int MostObservableCurves = 2000;

    private delegate IEnumerable<(string Name, RunTables.Cell Value)> ColumnsOf(SeriesResult series);

    /// <param name="all">The series.</param>
    /// <param name="ending">What the files' names end in.</param>
    public static IEnumerable<ResultFile> Of(IReadOnlyList<SeriesResult> all, string ending)
    {
        SeriesResult[] traced = [.. all.Where(series => series.Curves is not null)];
        if (traced.Length == 0)
            yield break;
        yield return ResultFile.Csv($"curves{ending}.csv", csv => Write(csv, traced, EstimateColumns));
        bool listsUnread = traced.Length * traced[0].Problem.Observables.Count <= MostObservableCurves;
        yield return ResultFile.Csv($"observables{ending}.csv", csv =>
            Write(csv, traced, one => ObservableColumns(one, listsUnread))
        );
    }

    private static IEnumerable<(string, RunTables.Cell)> EstimateColumns(SeriesResult series)
    {
        var traits = QuantityTraits.Of(series.Problem, series.Trace);
        return series.Curves!.Estimates.SelectMany(estimate => Columns(estimate, IsAmount(estimate)));

        bool IsAmount(Estimate estimate) =>
            estimate.Entry?.Role != StateRole.Parameter && traits.IsNonNegative(traits.FormulaOf(estimate.Name));
    }

    private static IEnumerable<(string, RunTables.Cell)> ObservableColumns(SeriesResult series, bool listsUnread)
    {
        var traits = QuantityTraits.Of(series.Problem, series.Trace);
        foreach ((int j, Observable observable) in series.Problem.Observables.Index())
        {
            bool isListed = listsUnread || !Censored.AreAllMissing(series.Data.Readings[j]);
            Estimate reading = series.Curves!.Readings[j];
            (string, RunTables.Cell)[] columns =
            [
                .. Columns(series.Curves.Observables[j], isListed && traits.IsNonNegative(observable.Formula)),
                ($"{reading.Name}_reading_lo", row => reading[row].Lower),
                ($"{reading.Name}_reading_hi", row => reading[row].Upper),
            ];
            foreach ((string name, RunTables.Cell cell) in columns)
                yield return (name, isListed ? cell : _ => double.NaN);
        }
    }

    /// <summary>As in the figures, the band of an amount stops at zero, unless the estimate itself is below it.</summary>
    private static IEnumerable<(string, RunTables.Cell)> Columns(Estimate estimate, bool isAmount)
    {
        foreach ((string name, RunTables.Cell cell) in RunTables.EstimateColumns([estimate]))
            yield return (name, isAmount && name == $"{estimate.Name}_lo" ? Lower : cell);

        double Lower(int row) => Math.Max(estimate[row].Lower, Math.Min(0, estimate[row].Value));
    }

    private static void Write(CsvWriter csv, SeriesResult[] all, ColumnsOf columnsOf)
    {
        SeriesColumn.WriteHeader(csv, all, ["time", .. columnsOf(all[0]).Select(column => column.Name)]);
        foreach (SeriesResult series in all)
        {
            RunTables.Cell[] cells = [.. columnsOf(series).Select(column => column.Value)];
            foreach ((int place, double time) in series.Curves!.Listed)
                RunTables.WriteRow(csv, series, time, cells, place);
        }
    }
}
