using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>
/// Finds tables among titles, comments and summaries. A table is a row that names a column of times, with times under it.
/// </summary>
internal sealed class TableScanner(Sheet sheet, string? timeName, bool takesUnusualTimes)
{
    private const int MostLinesUnderAHeader = 2;

    private readonly List<FoundTable> tables = [];
    private TableExtent? open;
    private FoundTable? candidate;
    private string? title;
    private bool hasSeenText;

    /// <summary>The tables under a usual heading of times or, if those hold next to nothing, under an unusual one too.</summary>
    public static List<FoundTable> Scan(IReadOnlyList<Sheet> sheets, string? timeName)
    {
        List<FoundTable> usual = [.. sheets.SelectMany(sheet => Scan(sheet, timeName, takesUnusualTimes: false))];

        // Where the times are chosen by their column's number, a row of data may hold that number too.
        if (int.TryParse(timeName, out _))
            usual.RemoveAll(table => table.Headings.Count(NumberCell.LooksLikeValue) > 1);
        if (usual.Exists(table => table.RowsWithValues > 1) || (timeName is not null && !timeName.All(char.IsAsciiDigit)))
            return usual;
        HashSet<SourceLocation> taken = [.. usual.Select(table => table.Sheet.At(table.FirstLine))];
        IEnumerable<FoundTable> unusual = sheets
            .SelectMany(sheet => Scan(sheet, timeName, takesUnusualTimes: true))
            .Where(table =>
                !taken.Contains(table.Sheet.At(table.FirstLine)) && (timeName is not null || UnusualTimes.AreShown(table))
            );
        return [.. usual, .. unusual];
    }

    private static List<FoundTable> Scan(Sheet sheet, string? timeName, bool takesUnusualTimes)
    {
        var scanner = new TableScanner(sheet, timeName, takesUnusualTimes);
        bool followsBlank = false;
        foreach (TextRow row in sheet.Rows)
        {
            if (!row.IsBlank)
                scanner.Take(row, followsBlank);
            followsBlank = row.IsBlank;
        }
        return scanner.tables;
    }

    private void Take(TextRow row, bool followsBlank)
    {
        if (candidate is not null && Begins(candidate, row))
        {
            tables.Add(candidate);
            open = new TableExtent(candidate, row);
            candidate = null;
            title = null;
        }
        else if (open?.TryAdd(row, followsBlank) != true)
        {
            TakeText(row);
        }
    }

    private void TakeText(TextRow row)
    {
        bool isComment = MarkedRows.IsMarked(row);
        if (candidate is not null)
        {
            if (row.HasAnyValue)
                candidate.TimelessLine ??= row.Line;
            if (!isComment)
                candidate.Subheadings.Add(row);
            if (candidate.Subheadings.Count > MostLinesUnderAHeader)
                candidate = null;
        }

        string[] filled = Array.FindAll(row.Cells, cell => cell != "");
        if (
            TimeColumnIn(row, filled.Length) is { } column
            && !filled.Any(TimeCell.IsClockOrDate)
            && !row.Is(column, CellTraits.MergedFromAbove)
            && !(isComment && IsUnderHeader(row))
        )
            candidate = new FoundTable(sheet, row, column, title) { HasTextAbove = hasSeenText };
        if (filled is [var alone])
            title = alone;
        hasSeenText = true;
    }

    private int? TimeColumnIn(TextRow row, int filled)
    {
        if (!takesUnusualTimes)
            return filled > 1 && Heading.FindTime(timeName, row.Cells) is [var column, ..] ? column : null;

        // A line of units does not take the place of the header above it.
        bool isSecondLine = IsUnderHeader(row) && candidate!.Header.FilledCount >= filled;
        return isSecondLine ? null : UnusualTimes.ColumnIn(row, timeName);
    }

    /// <summary>A comment may be a header, but not in place of one right above it that is no comment.</summary>
    private bool IsUnderHeader(TextRow row) =>
        candidate is not null && candidate.Header.Line == row.Line - 1 && !MarkedRows.IsMarked(candidate.Header);

    /// <summary>A first row whose time is mistyped is still data, so that the reader reports it.</summary>
    private static bool Begins(FoundTable table, TextRow row)
    {
        string time = row[table.TimeColumn];
        bool isMistyped = time != "" && (char.IsDigit(time[0]) || NumberCell.LooksLikeValue(time));
        return row.HasTime(table.TimeColumn)
            || (row.IsMisalignedData && row.Line == table.Header.Line + 1)
            || (isMistyped && row.HasValueBeside(table.TimeColumn));
    }
}
