namespace FilterHost.Data;

/// <summary>A header, and the lines under it that hold times.</summary>
internal sealed class FoundTable(Sheet sheet, TextRow header, int timeColumn, string? title)
{
    public Sheet Sheet => sheet;

    public string[] Headings => header.Cells;

    public int TimeColumn => timeColumn;

    public string? Title => title;

    public SourceLocation Location => sheet.At(header.Line);

    public int FirstLine { get; set; }

    public int LastLine { get; set; }

    /// <summary>Whether the sheet holds anything above, or below, that is not part of the table.</summary>
    public (bool Above, bool Below) HasOtherText { get; set; }

    /// <summary>A line under the header with numbers but no time: a row of concentrations, say, or a damaged first row.</summary>
    public int? TimelessLine { get; set; }

    /// <summary>The rows of data, without blank lines, comments and repeats of the header.</summary>
    public IEnumerable<TextRow> Rows => sheet.Rows.SkipWhile(row => row.Line < FirstLine).TakeWhile(row => row.Line <= LastLine)
        .Where(row => !row.IsBlank && !IsComment(row) && !IsHeader(row));

    public static bool IsComment(TextRow row) =>
        row[0] is ['#' or '%', ..] or ['/', '/', ..] && !NumberCell.LooksLikeValue(row[0]);

    /// <summary>Whether most of a column's first cells are text. One mistyped number does not make it so.</summary>
    public bool HoldsText(int column) =>
        Rows.Take(1000).Where(row => row[column] != "").Sum(row => NumberCell.LooksLikeValue(row[column]) ? -1 : 1) > 0;

    public bool IsHeader(TextRow row) => row[timeColumn] == header[timeColumn] && row.Cells.SequenceEqual(header.Cells);

    public override string ToString() => title is null ? $"the one at {Location}" : $"'{title}' at {Location}";
}
