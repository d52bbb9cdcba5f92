using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Plates;

/// <summary>A map with a row for each well, under a header such as <c>well,strain,dose</c> or <c>row,column,strain</c>.</summary>
/// <param name="sheet">Where it is.</param>
/// <param name="rows">The header, and the rows under it that are not blank.</param>
/// <param name="keyColumns">The column of wells, or those of their rows and columns.</param>
/// <param name="holdsWells">Whether the keys are wells, and not other names of series.</param>
internal sealed class MapList(Sheet sheet, TextRow[] rows, int[] keyColumns, bool holdsWells)
{
    private TextRow Header => rows[0];

    /// <summary>The list whose header names its wells.</summary>
    public static MapList? WithWellHeading(Sheet sheet, TextRow[] rows) => Find(sheet, rows, holdsWells: true, header =>
        {
            string[] plain = Array.ConvertAll(header.Cells, Heading.Plain);
            int row = Array.FindIndex(plain, heading => heading is "row" or "wellrow");
            int column = Array.FindIndex(plain, heading => heading is "col" or "column" or "wellcol" or "wellcolumn");
            IEnumerable<int[]> single = ColumnsOf(header, cell => Heading.Plain(cell).Contains("well", StringComparison.Ordinal));
            return row < 0 || column < 0 ? single : single.Append([row, column]);
        });

    /// <summary>The list with wells under any heading.</summary>
    public static MapList? WithWells(Sheet sheet, TextRow[] rows) =>
        Find(sheet, rows, holdsWells: true, header =>
            header.Cells.Any(cell => WellName.Block(cell).Length > 0) ? [] : ColumnsOf(header, _ => true)
        );

    /// <summary>The list of other things than wells, such as subjects, under one of these headings.</summary>
    public static MapList? WithHeading(Sheet sheet, TextRow[] rows, string[] headings) =>
        Find(sheet, rows, holdsWells: false, header =>
            headings.SelectMany(name => Heading.Find(name, header.Cells)).Order().Select(column => new[] { column })
        );

    public void AddTo(PlateMap map)
    {
        if (keyColumns is [int only] && Header[only] != "")
            map.KeyHeading = Header[only];
        int[] labelled = [.. Enumerable.Range(0, Header.Cells.Length).Except(keyColumns).Where(column => Header[column] != "")];
        foreach (int column in labelled)
            map.AddLabel(Header[column], sheet.At(Header.Line));
        int[] plates = Heading.Find("plate", Header.Cells);

        foreach (TextRow row in rows.Skip(1).Where(row => !IsRemark(row)))
        {
            CheckWidth(row);
            string plate = plates is [int plateColumn] ? row[plateColumn] : "";
            foreach (string key in KeysOf(row))
            {
                foreach (int column in labelled)
                    map.Add(key, plate, Header[column], MapCells.At(sheet, row, column));
            }
        }
    }

    private static MapList? Find(Sheet sheet, TextRow[] rows, bool holdsWells, Func<TextRow, IEnumerable<int[]>> candidates)
    {
        const int MostRowsAbove = 200;
        const int RowsTried = 3;
        for (int top = 0; top + 1 < rows.Length && top < MostRowsAbove; top++)
        {
            if (rows[top].FilledCount < 2 || IsComment(rows[top]))
                continue;
            foreach (int[] columns in candidates(rows[top]))
            {
                // Under a heading that speaks of wells, a row of units or a mistyped well may come first.
                bool isNamed = columns.Any(column => rows[top][column].Contains("well", StringComparison.OrdinalIgnoreCase));
                IEnumerable<TextRow> below = rows.Skip(top + 1).Where(row => !IsComment(row)).Take(isNamed ? RowsTried : 1);
                bool isTitle = rows[top + 1].Cells.Any(cell => Heading.Plain(cell) == "well");
                if (!isTitle && (!holdsWells || below.Any(row => WellsOf(row, columns).Length > 0)))
                    return new MapList(sheet, rows[top..], columns, holdsWells);
            }
        }
        return null;
    }

    private static IEnumerable<int[]> ColumnsOf(TextRow header, Func<string, bool> fits) =>
        header.Cells.Index().Where(cell => fits(cell.Item)).Select(cell => new[] { cell.Index });

    private static WellName[] WellsOf(TextRow row, int[] columns) =>
        WellName.Block(string.Concat(columns.Select(column => row[column])));

    private static bool IsComment(TextRow row) => row[0] is ['#', _, ..] or ['/', '/', ..];

    /// <summary>A comment, a repeat of the header, or a note in one cell.</summary>
    private bool IsRemark(TextRow row) => IsComment(row) || row.Cells.SequenceEqual(Header.Cells) || row.FilledCount == 1;

    private void CheckWidth(TextRow row)
    {
        bool isTooLong = sheet.Separator is not null && row.Cells.Skip(Header.Cells.Length).Any(cell => cell != "");
        if (isTooLong || (sheet.Separator == ' ' && row.Cells.Length < Header.Cells.Length))
            throw MapCells.Ragged(sheet, row, Header);
    }

    private IEnumerable<string> KeysOf(TextRow row)
    {
        string written = string.Concat(keyColumns.Select(column => row[column]));
        if (written == "")
            throw new InputException("The row has labels, but no well.", sheet.At(row.Line), "Name the well in every row.");
        WellName[] wells = WellName.Block(written);
        if (wells.Length > 0)
            return wells.Select(well => well.ToString());
        if (holdsWells)
            throw new InputException(
                $"'{written}' is not a well.",
                sheet.At(row.Line),
                "Write a well as B7 or B07, and a block of wells as A1:B6. Put # before a remark."
            );
        return [written];
    }
}
