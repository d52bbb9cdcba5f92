namespace FilterHost.Data;

/// <summary>The wanted columns of a table, in the file's order.</summary>
/// <param name="Times">In the model's unit.</param>
/// <param name="Values">One for each wanted column; NaN where there is no reading.</param>
/// <param name="Labels">Each row's labels, joined; empty if none were wanted.</param>
/// <param name="Lines">Where each row is.</param>
internal sealed record TableContent(double[] Times, double[][] Values, string[] Labels, int[] Lines)
{
    public string? TimeUnit { get; init; }
}

/// <summary>Reads a table's cells, and says once what it guessed or left out.</summary>
internal sealed class TableReader(FoundTable table, TableOptions options, List<string> notices)
{
    private readonly NumberStyle style = new(table, options);
    private readonly Tally censored = new(), repaired = new(), unused = new();

    public TableContent Read(int[] columns, int[] labelColumns, string? modelUnit)
    {
        var times = new TimeColumn(table, options, style.Mark, modelUnit);
        List<double>[] values = [.. columns.Select(_ => new List<double>())];
        (List<string> labels, List<int> lines, HashSet<string> known) = ([], [], []);
        foreach (TextRow row in table.Rows)
        {
            if (IsUnused(row, zeroIsATime: lines.Count == 0 || times.IsNearMidnight)) continue;
            if (row.Cells.Length > table.Headings.Length && row.Cells.Skip(table.Headings.Length).Any(NumberCell.LooksLikeValue)
                && table.Sheet.Separator is not null)
                throw Error("The row has more cells than the header.", row,
                    "If the numbers have decimal commas, separate the cells with semicolons.");
            CheckMark(row[table.TimeColumn], row);
            times.Add(row[table.TimeColumn], row.Line);
            lines.Add(row.Line);
            for (int i = 0; i < columns.Length; i++) values[i].Add(Value(row, columns[i]));
            if (labelColumns.Length == 0) continue;

            foreach (int empty in labelColumns.Where(column => row[column] == ""))
                throw Error($"The row has no '{table.Headings[empty]}'.", row, "Name the series in every row.");
            string label = string.Join('/', labelColumns.Select(column => row[column]));
            labels.Add(known.Add(label) || !known.TryGetValue(label, out string? same) ? label : same);
        }
        Report();
        return new TableContent(times.Finish(notices), [.. values.Select(column => column.ToArray())], [.. labels], [.. lines])
        {
            TimeUnit = times.Unit,
        };
    }

    /// <summary>A note between the rows, or the padding with time 0:00:00 that follows a run which was stopped early.</summary>
    private bool IsUnused(TextRow row, bool zeroIsATime)
    {
        string time = row[table.TimeColumn];
        bool isPadding = !zeroIsATime && time is ['0', ..] && time.Contains(':') && TimeCell.Clock(time, default) == 0;
        if (!isPadding && (time is [>= '0' and <= '9', ..] || TimeCell.LooksLikeTime(time))) return false;
        if (row.Cells.Where((_, i) => i != table.TimeColumn).Any(
            cell => NumberCell.LooksLikeValue(cell) && !NumberCell.IsMissing(cell))) return false;
        unused.Add(time, row.Line);
        return true;
    }

    private double Value(TextRow row, int column)
    {
        string text = row[column];
        CheckMark(text, row);
        if (NumberCell.Number(text, style.Mark) is { } value)
            return style.IsThousandTimesTooLarge(column, value) ? repaired.Add(text, row.Line, value / 1000) : value;
        if (NumberCell.IsMissing(text)) return double.NaN;
        return NumberCell.IsCensored(text) ? censored.Add(text, row.Line)
            : throw Error($"'{text}' in the column '{table.Headings[column]}' is not a number.", row,
            NumberCell.MarkOf(text) is null ? "Correct it, or empty the cell."
                : "Other cells have another decimal mark: use one throughout, and set `data.decimal`.");
    }

    private void CheckMark(string text, TextRow row)
    {
        if (style.Doubt is not null && text.Contains(',') && NumberCell.Number(text, DecimalMark.Comma) is not null)
            throw style.Doubt(text, table.Sheet.At(row.Line));
    }

    private void Report()
    {
        if (table.HasOtherText is not (false, false))
            notices.Add($"The table read is {table}, down to line {table.LastLine}. The text around it was skipped.");
        if (table.TimelessLine is { } line)
            notices.Add($"Line {line} has numbers but no time, and was skipped. If it holds readings, give it its time.");
        if (style.Mark == DecimalMark.Comma && options.Decimal is null)
            notices.Add("The numbers were read with decimal commas (`data.decimal`).");
        if (unused.Count > 0)
            notices.Add($"{unused.Count} row(s) without a time of their own or any value were skipped, from line {unused.Line}.");
        if (censored.Count > 0)
        {
            notices.Add($"{censored.Count} censored reading(s), such as '{censored.Text}' in line {censored.Line}, were dropped. "
                + "That biases the estimates towards the instrument's range.");
        }
        if (repaired.Count > 0)
        {
            notices.Add("The readings jump by a factor of 1000 on passing 1, as when a spreadsheet reads 1.087 as 1087. "
                + $"{repaired.Count} value(s), such as {repaired.Text} in line {repaired.Line}, were divided by 1000. "
                + "Check them; `data.repair_thousands: false` leaves them as they are.");
        }
    }

    private InputException Error(string cause, TextRow row, string remedy) => new(cause, table.Sheet.At(row.Line), remedy);

    /// <summary>Counts cells of one kind, and keeps the first as an example.</summary>
    private sealed class Tally
    {
        public int Count { get; private set; }

        public string Text { get; private set; } = "";

        public int Line { get; private set; }

        public double Add(string text, int line, double value = double.NaN)
        {
            if (Count++ == 0) (Text, Line) = (text, line);
            return value;
        }
    }
}
