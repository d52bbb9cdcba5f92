using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;

namespace FilterHost.Data.Readers;

/// <summary>A reader plugin, whose tables become found tables like any other.</summary>
/// <param name="Id">What `data.reader` calls it.</param>
/// <param name="Instance">Loads it.</param>
/// <param name="Guard">Runs the plugin's code, and names the plugin in any fault.</param>
internal sealed record ReaderPlugin(string Id, Lazy<ITableReader> Instance, Action<Action> Guard)
{
    private const long MostCells = 200_000_000;

    /// <summary>See <see cref="ExportReaderAttribute.IsFallback"/>.</summary>
    public bool IsFallback { get; init; }

    public List<FoundTable> Scan(Sheet sheet, string? timeName)
    {
        List<FoundTable> tables = [];
        ITableReader reader = Instance.Value;
        Guard(() => tables.AddRange(reader.Read(new ReaderSheet(sheet, timeName)).Select(table => Found(sheet, table))));
        return tables;
    }

    private FoundTable Found(Sheet sheet, ReaderTable table)
    {
        string[] headings = [.. table.Columns.Select(column => column.Name.Trim())];
        if (headings.Length < 2)
            throw new InvalidOperationException("A table needs a column of times, and at least one other.");
        IEnumerable<TextRow> rows = KeptRows.Of(() =>
        {
            List<TextRow> gathered = [];
            Guard(() => Gather(sheet, table, gathered));
            return gathered;
        });
        var rearranged = new Sheet(sheet.File, sheet.Name, rows, sheet.Separator) { IsHidden = sheet.IsHidden };
        return new FoundTable(rearranged, new TextRow(table.Line, headings), timeColumn: 0, table.Title)
        {
            Origin = new ReaderOrigin(Id, sheet, table),
            LastLine = int.MaxValue,
        };
    }

    private static void Gather(Sheet sheet, ReaderTable table, List<TextRow> rows)
    {
        int width = table.Columns.Count;
        foreach (IReadOnlyList<SheetCell> cells in table.Rows)
        {
            if (cells.Count > width)
                throw new InvalidOperationException($"A row has {cells.Count} cells, and its table {width} columns.");
            if ((rows.Count + 1L) * width > MostCells)
                throw new InputException(
                    $"The table has more than the limit of {MostCells:N0} cells.",
                    sheet.At(table.Line),
                    "Split the file."
                );
            rows.Add(RowOf(cells, table.Line, rows.Count > 0 ? rows[^1] : null));
        }
    }

    /// <summary>A row stands where its first cell from the file does, which is usually its time.</summary>
    private static TextRow RowOf(IReadOnlyList<SheetCell> cells, int tableLine, TextRow? above)
    {
        int line = cells.Select(cell => cell.Line).FirstOrDefault(own => own > 0, tableLine);
        string[] texts = new string[cells.Count];
        int[]? lines = null;
        CellTraits[]? traits = null;
        for (int column = 0; column < texts.Length; column++)
        {
            SheetCell cell = cells[column];
            texts[column] = cell.Text.Trim();
            if (cell.Line > 0 && cell.Line != line)
            {
                lines ??= [.. Enumerable.Repeat(line, texts.Length)];
                lines[column] = cell.Line;
            }

            // Cells are merged only with the neighbours that they had in the sheet.
            CellTraits kept = cell.Traits & ~CellTraits.MergedFromLeft;
            if (above?.LineOf(column) != cell.Line - 1)
                kept &= ~CellTraits.MergedFromAbove;
            if (kept == CellTraits.None)
                continue;
            traits ??= new CellTraits[texts.Length];
            traits[column] = kept;
        }
        return new TextRow(line, texts) { CellLines = lines, Traits = traits };
    }
}
