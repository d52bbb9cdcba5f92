namespace FilterHost.Data;

/// <summary>Reads delimited lines one at a time, with no look ahead, as a live source needs. Times are plain numbers.</summary>
internal sealed class RowParser
{
    private readonly char separator;
    private readonly string[] headings;
    private readonly int[] columns;
    private readonly DecimalMark? mark;

    /// <param name="header">The first line.</param>
    /// <param name="wanted">The columns to read after the time.</param>
    /// <param name="options">The name of the column of times, and the decimal mark.</param>
    /// <param name="missing">The error for a column that is not among these headings.</param>
    public RowParser(
        string header, IEnumerable<string> wanted, TableOptions options, Func<string, string[], InputException> missing)
    {
        separator = ",;\t".MaxBy(candidate => header.Count(c => c == candidate));
        (headings, mark) = (DelimitedText.Split(header.TrimStart('\ufeff'), separator) ?? [], options.Decimal
            ?? (separator == ',' ? DecimalMark.Point : null));
        columns =
        [
            Heading.FindTime(options.Time, headings) is [var time, ..] ? time : throw missing(options.Time ?? "time", headings),
            .. wanted.Select(name => Heading.Find(name, headings) is [var only] ? only : throw missing(name, headings)),
        ];
    }

    /// <summary>Whether the line is blank, a comment, or the header again.</summary>
    public bool HoldsNoData(string line) =>
        line.AsSpan().Trim() is [] or ['#', ..] || DelimitedText.Split(line, separator)?.SequenceEqual(headings) == true;

    /// <returns>The time, then the wanted columns.</returns>
    /// <exception cref="InputException">The row is malformed.</exception>
    public double[] Parse(string line, out bool isCensored)
    {
        string[] cells = DelimitedText.Split(line, separator) ?? [];
        if (cells.Length != headings.Length)
            throw new InputException($"The row has {cells.Length} cells, and the header {headings.Length}.");
        isCensored = columns.Any(i => NumberCell.IsCensored(cells[i]));
        return Array.ConvertAll(
            columns, i => NumberCell.Number(cells[i], mark ?? (cells[i].Contains(',') ? DecimalMark.Comma : DecimalMark.Point))
            ?? (NumberCell.IsMissing(cells[i]) || NumberCell.IsCensored(cells[i])
                ? double.NaN
                : throw new InputException($"'{cells[i]}' in the column '{headings[i]}' is not a number.")));
    }
}
