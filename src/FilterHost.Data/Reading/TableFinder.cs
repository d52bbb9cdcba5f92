namespace FilterHost.Data;

/// <summary>
/// Finds tables among titles, comments and summaries. A table is a row that names a column of times, with times under it.
/// </summary>
internal static class TableFinder
{
    private const int MostLinesUnderAHeader = 2, MostListed = 10;

    /// <param name="sheets">The file.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="hasWantedColumns">Picks among several tables.</param>
    /// <param name="suggest">Given a name and the valid ones, a remedy.</param>
    public static FoundTable Choose(
        IReadOnlyList<Sheet> sheets, TableOptions options, Func<string[], bool> hasWantedColumns,
        Func<string, IEnumerable<string>, string> suggest)
    {
        var file = new SourceLocation(sheets[0].File);
        if (options.Sheet is { } name)
        {
            sheets = Named(sheets, name, sheet => sheet.Name) is [var sheet, ..] ? [sheet]
                : throw new InputException($"There is no sheet '{name}'.", file,
                    suggest(name, sheets.Select(sheet => sheet.Name).OfType<string>()));
        }
        List<FoundTable> all = [.. sheets.SelectMany(sheet => In(sheet, options.Time))];
        if (all.Count == 0) throw NoTable(sheets, options.Time ?? "time", suggest);

        List<FoundTable> chosen = options.Table is { } title ? Named(all, title, table => table.Title) : all;
        if (chosen.Count > 1 && chosen.FindAll(table => hasWantedColumns(table.Headings)) is var suitable)
            chosen = suitable.Count > 0 ? suitable : chosen[..1];
        if (chosen is [var only]) return only;
        string listing = string.Join("; ", all.Take(MostListed).Select((table, i) => $"{i + 1}: {table}"));
        throw new InputException(
            chosen.Count == 0 ? $"There is no table '{options.Table}'." : $"{chosen.Count} tables could be meant.", file,
            $"Choose with `data.table`{(sheets.Count > 1 ? " or `data.sheet`" : "")}, by title or number ({listing}).");
    }

    private static List<T> Named<T>(IReadOnlyList<T> items, string name, Func<T, string?> nameOf) =>
        items.Where(item => string.Equals(nameOf(item), name, StringComparison.OrdinalIgnoreCase))
            .ToList() is [_, ..] found ? found
        : int.TryParse(name, out int number) && number >= 1 && number <= items.Count ? [items[number - 1]] : [];

    private static List<FoundTable> In(Sheet sheet, string? timeName)
    {
        var tables = new List<FoundTable>();
        (FoundTable? open, FoundTable? candidate, int waited, string? title, bool followsBlank, int texts) =
            (null, null, 0, null, false, 0);
        foreach (TextRow row in sheet.Rows)
        {
            if (row.IsBlank)
            {
                followsBlank = true;
                continue;
            }
            if (candidate is not null && Begins(candidate, row))
            {
                tables.Add(open = candidate);
                (open.FirstLine, open.LastLine, candidate, title) = (row.Line, row.Line, null, null);
            }
            else if (open is not null && (TimeCell.LooksLikeTime(row[open.TimeColumn]) || (open.IsHeader(row) && !followsBlank)))
            {
                (open.LastLine, open.HasOtherText) = (row.Line, (open.HasOtherText.Above, false));
            }
            else
            {
                // Text after a blank line ends a table. Other text may be a mistake in it, which the reader then reports.
                if (candidate is not null && row.Cells.Any(IsNumber)) candidate.TimelessLine ??= row.Line;
                if (tables is [.., var last]) last.HasOtherText = (last.HasOtherText.Above, true);
                if (followsBlank && !FoundTable.IsComment(row)) open = null;
                if (++waited > MostLinesUnderAHeader && !FoundTable.IsComment(row)) candidate = null;

                string[] filled = Array.FindAll(row.Cells, cell => cell != "");
                if (filled.Length > 1 && !filled.Any(TimeCell.IsClockOrDate)
                    && Heading.FindTime(timeName, row.Cells) is [var column, ..])
                    (candidate, waited) = (new FoundTable(sheet, row, column, title) { HasOtherText = (texts > 0, false) }, 0);
                if (filled is [var alone]) title = alone;
                texts++;
            }
            followsBlank = false;
        }
        return tables;
    }

    /// <summary>A first row whose time is mistyped is still data, so that the reader reports it.</summary>
    private static bool Begins(FoundTable table, TextRow row) =>
        row[table.TimeColumn] is var time && (TimeCell.LooksLikeTime(time)
        || (time != "" && (char.IsDigit(time[0]) || NumberCell.IsMissing(time)) && row.Cells.Any(IsNumber)));

    private static bool IsNumber(string cell) => NumberCell.LooksLikeValue(cell) && !NumberCell.IsMissing(cell);

    private static InputException NoTable(
        IReadOnlyList<Sheet> sheets, string time, Func<string, IEnumerable<string>, string> suggest)
    {
        foreach (Sheet sheet in sheets)
        {
            TextRow[] rows = [.. sheet.Rows.Where(row => !row.IsBlank).Take(500)];
            if (Array.Find(
                rows, row => row.Cells.Length > 1 && Heading.FindTime(time, row.Cells).Length > 0) is { Cells: not null } header)
                return new("There are no rows with times under this header.", sheet.At(header.Line),
                    "Write times as numbers, as h:mm:ss, or as dates.");
            int first = Array.FindIndex(rows, row => row.Cells.Count(NumberCell.LooksLikeValue) > 1);
            if (first == 0)
                return new("The table has no header.", sheet.At(rows[0].Line),
                    "Add a line that names the columns, such as time,y.");
            if (first > 0)
                return new($"There is no column '{time}'.", sheet.At(rows[first - 1].Line),
                    $"{suggest(time, rows[first - 1].Cells)} Name the column of times with `data.time`.");
        }
        return new("There is no table of numbers here.", new(sheets[0].File),
            "It needs a header such as time,y, with rows under it.");
    }
}
