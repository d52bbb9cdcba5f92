using FilterHost.Data.Cells;
using FilterHost.Data.Numbers;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Data.Times;

namespace FilterHost.Data.Reading;

/// <summary>Reads a table's cells, and says once what it assumed or left out.</summary>
internal sealed class TableReader(FoundTable table, TableOptions options, List<Notice> notices)
{
    /// <summary>A wanted column's limits; null if it does not hold readings, so that none of its cells can be censored.</summary>
    public Func<int, DetectionLimits?> LimitsOf { get; init; } = _ => DetectionLimits.Unknown;

    public TableContent Read(int[] columns, int[] labelColumns, string? modelUnit)
    {
        var marked = new MarkedRows(table, options, firstColumnIsLabel: labelColumns.Contains(0));
        IEnumerable<TextRow> rows = table.Rows.Where(row => !marked.IsComment(row));
        var unnamed = new UnnamedColumns(table, options, rows);
        int[][] replicates = Array.ConvertAll(columns, unnamed.ReplicatesOf);
        int[] read = [.. columns.Concat(replicates.SelectMany(more => more)).Distinct()];
        DateAndClock? pair = DateAndClock.Find(table, options, rows, row => SeriesOf(row, labelColumns));
        int[] timeColumns = pair is null ? [table.TimeColumn] : [pair.DateColumn, pair.ClockColumn];
        int[] others = [.. labelColumns, .. timeColumns];

        var marks = new DecimalMarks(table, options, rows, [table.TimeColumn, .. read]);
        var checks = new RowChecks(table, options, read, others);
        var cells = new ReadingCells(table, marks, LimitsOfAny);
        var times = new TimeColumn(table, options, modelUnit);
        Dictionary<int, List<double>> values = read.ToDictionary(column => column, _ => new List<double>());
        var labels = new List<string>();
        var lines = new List<int>();
        var known = new HashSet<string>();
        foreach (TextRow row in table.Lines)
        {
            if (marked.IsComment(row))
            {
                checks.SkipComment(row);
                continue;
            }
            bool isDated = pair is not null && row[pair.DateColumn] != "";
            if (checks.Skips(row, zeroIsATime: lines.Count == 0 || times.IsNearMidnight || isDated))
                continue;
            string series = SeriesOf(row, labelColumns);
            checks.Check(row, series);
            times.Add(pair?.TextOf(row) ?? row[table.TimeColumn], marks.For(row, table.TimeColumn), row.Line);
            lines.Add(row.Line);
            foreach ((int column, List<double> readings) in values)
                readings.Add(cells.Read(row, column, series));
            if (labelColumns.Length == 0)
                continue;

            CheckLabels(row, labelColumns);

            // The rows of a series share one string, since a large file has many.
            known.Add(series);
            labels.Add(known.TryGetValue(series, out string? same) ? same : series);
        }
        if (lines.Count == 0)
            throw table.Error(
                table.Header.Line,
                "There are no rows with times under this header.",
                "Add them, or uncomment them."
            );

        ReportSurroundings();
        IEnumerable<int> replicated = columns.Where((_, i) => replicates[i].Length > 0);
        IEnumerable<int> leftOut = unnamed.Filled.Except(read).Except(others);
        ReportColumns(replicated, leftOut, read);
        if (pair is not null)
            notices.Add(
                new Notice(
                    "date-and-clock-joined",
                    $"The times are those of {table.NameOf(pair.DateColumn)} and {table.NameOf(pair.ClockColumn)} "
                        + "together (`data.date_column`)."
                )
            );
        if (marks.HasReadCommas && options.Decimal is null)
            notices.Add(new Notice("decimal-commas", "The numbers were read with decimal commas (`data.decimal`)."));
        checks.Report(notices);
        cells.Report(notices);
        new ThousandsRepair(table, options, labels, lines).Apply(values, notices);

        double[] finished = times.Finish(labels, lines, notices);
        var content = new TableContent(finished, ValuesOf(columns), [.. labels], [.. lines]) { TimeUnit = times.Unit };
        return content.WithReplicates(Array.ConvertAll(replicates, ValuesOf));

        DetectionLimits? LimitsOfAny(int column)
        {
            int original = Array.FindIndex(replicates, more => more.Contains(column));
            return LimitsOf(original < 0 ? column : columns[original]);
        }

        double[][] ValuesOf(int[] some) => Array.ConvertAll(some, column => values[column].ToArray());
    }

    private static string SeriesOf(TextRow row, int[] labelColumns) =>
        labelColumns.Length == 0 ? "" : string.Join('/', labelColumns.Select(column => row[column]));

    private void CheckLabels(TextRow row, int[] labelColumns)
    {
        int empty = labelColumns.FirstOrDefault(column => row[column] == "", -1);
        if (empty >= 0)
            throw table.Error(row.Line, $"The row has no {table.NameOf(empty)}.", "Name the series in every row.");
    }

    private void ReportSurroundings()
    {
        if (table.Origin is { } origin)
        {
            notices.Add(
                new Notice(
                    "reader-used",
                    $"The reader '{origin.Reader}' made the table, {table}. `filterhost describe` with the file shows it."
                )
            );
            notices.AddRange(origin.Table.Notices);
        }
        else if (options.Time is null && Heading.FindTime(null, table.Headings).Length == 0)
        {
            notices.Add(
                new Notice(
                    "times-assumed",
                    $"The times are taken from the column {table.NameOf(table.TimeColumn)} (`data.time`)."
                )
            );
        }
        string numbers = table.NumbersBelow is { } below ? $" So were the numbers from line {below} on." : "";
        if (table.HasTextAbove || table.HasTextBelow)
            notices.Add(
                new Notice(
                    "table-in-text",
                    $"The table read is {table}, down to line {table.LastLine}. The text around it was skipped.{numbers}"
                )
            );
        if (table.TimelessLine is { } line)
            notices.Add(
                new Notice(
                    "row-without-time",
                    $"Line {line} has numbers but no time, and was skipped. If it holds readings, give it its time."
                )
            );
        if (table.HiddenRival is { } sheet)
            notices.Add(
                new Notice("sheet-hidden", $"The hidden sheet '{sheet}' has a table too, and was not read (`data.sheet`).")
            );
    }

    private void ReportColumns(IEnumerable<int> replicated, IEnumerable<int> leftOut, int[] read)
    {
        if (options.UnnamedColumns is null && Names(replicated) is { } groups)
            notices.Add(
                new Notice(
                    "columns-as-replicates",
                    $"The unnamed columns after {groups} were read as replicates (`data.unnamed_columns`)."
                )
            );
        if (Names(leftOut) is { } skipped)
            notices.Add(new Notice("columns-unnamed", $"These columns have no heading, and were not used: {skipped}."));
        if (Names(read.Where(table.Sheet.HidesColumn)) is { } hidden)
            notices.Add(new Notice("columns-hidden", $"Hidden columns were read: {hidden}."));
    }

    private string? Names(IEnumerable<int> columns)
    {
        string[] names = [.. columns.Select(table.NameOf)];
        return names.Length == 0 ? null : Tally.Listed(names);
    }
}
