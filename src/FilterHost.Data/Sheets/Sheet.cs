using System.Globalization;

namespace FilterHost.Data;

/// <summary>One line of a file or row of a workbook, with its cells trimmed.</summary>
internal readonly record struct TextRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell == "");
}

/// <summary>
/// Rows of text from any kind of file. They are read afresh at each enumeration, so a large file is never held as cells.
/// </summary>
/// <param name="File">What messages call the file.</param>
/// <param name="Name">A workbook's name for it.</param>
/// <param name="Rows">The rows, blank ones included.</param>
/// <param name="Separator">What separates the cells of a text file.</param>
internal sealed record Sheet(string File, string? Name, IEnumerable<TextRow> Rows, char? Separator = null)
{
    public static IReadOnlyList<Sheet> Of(InputFile file) =>
        Workbook.Is(file) ? Workbook.Sheets(file) : [DelimitedText.Open(file)];

    public static Sheet Of(Table table) =>
        new("the data", null, Enumerable.Range(-1, table.Rows + 1).Select(row => new TextRow(row + 2,
        [.. table.Columns.Select(
            column => row < 0 ? column.Name : column.Values[row].ToString("R", CultureInfo.InvariantCulture))])));

    public SourceLocation At(int line) => new(Name is null ? File : $"{File}[{Name}]", line);
}
