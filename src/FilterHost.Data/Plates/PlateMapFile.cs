using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Sheets;
using FilterHost.Data.TextFiles;
using FilterHost.Data.Workbooks;

namespace FilterHost.Data.Plates;

/// <summary>Reads a plate map from a text file, or from every sheet of a workbook that holds one.</summary>
internal static class PlateMapFile
{
    private const string Separators = "\t;|,";
    private const int MostRows = 200_000;

    /// <param name="file">The file.</param>
    /// <param name="sheetName">The one sheet to read, by its name or its number from 1.</param>
    /// <param name="keyHeadings">What may head the names of the series, in a list that has no wells.</param>
    /// <param name="mark">The decimal mark of the data, if the user has given it.</param>
    public static PlateMap Read(InputFile file, string? sheetName, string[] keyHeadings, DecimalMark? mark)
    {
        var map = new PlateMap(file) { Decimal = mark };
        if (Workbook.Is(file))
        {
            foreach (Sheet sheet in Chosen(file, sheetName))
                AddFirstMap([sheet], map, keyHeadings);
        }
        else
        {
            AddFirstMap([.. Splits(file)], map, keyHeadings);
        }
        if (!map.Wells.Any())
            throw new InputException(
                "There is no plate map in this file, or it gives no well a label.",
                new(file.Path),
                "Write a list under a header such as `well,strain,dose`. Or draw the plate for each label: its name and "
                    + "1, 2, 3, ... in the first row, and A, B, ... down the first column."
            );
        return map;
    }

    /// <summary>Of several ways to cut a sheet, takes the first that shows wells, or else the first that shows a list of names.</summary>
    private static void AddFirstMap(Sheet[] choices, PlateMap map, string[] keyHeadings)
    {
        foreach (Sheet sheet in choices)
        {
            if (TryAddWells(sheet, map))
                return;
        }
        IEnumerable<MapList?> lists = choices.Select(sheet => MapList.WithHeading(sheet, RowsOf(sheet), keyHeadings));
        lists.FirstOrDefault(list => list is not null)?.AddTo(map);
    }

    private static bool TryAddWells(Sheet sheet, PlateMap map)
    {
        TextRow[] rows = RowsOf(sheet);
        MapList? list = MapList.WithWellHeading(sheet, rows);
        List<MapGrid> grids = list is null ? MapGrid.Find(sheet, rows) : [];
        if (grids.Count == 0)
            list ??= MapList.WithWells(sheet, rows);
        list?.AddTo(map);
        foreach (MapGrid grid in grids)
            grid.AddTo(map);
        return list is not null || grids.Count > 0;
    }

    private static TextRow[] RowsOf(Sheet sheet)
    {
        TextRow[] rows = [.. sheet.Rows.Where(row => !row.IsBlank).Take(MostRows + 1)];
        if (rows.Length > MostRows)
            throw new InputException(
                $"A plate map may have {MostRows:N0} rows at most.",
                sheet.At(rows[^1].Line),
                "Check that `data.map` names the map, and not the readings."
            );
        return rows;
    }

    private static IEnumerable<Sheet> Chosen(InputFile file, string? name)
    {
        List<Sheet> sheets = Workbook.Sheets(file);
        if (name is null)
            return sheets.Where(sheet => !sheet.IsHidden);
        Sheet? named = sheets.Find(sheet => name.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase));
        if (named is null && int.TryParse(name, out int number))
            named = sheets.ElementAtOrDefault(number - 1);
        string known = string.Join(", ", sheets.Select(sheet => $"'{sheet.Name}'"));
        return [named ?? throw new InputException($"There is no sheet '{name}'.", new(file.Path), $"The sheets are {known}.")];
    }

    /// <summary>The text as each separator would cut it.</summary>
    private static IEnumerable<Sheet> Splits(InputFile file)
    {
        string text = file.ToText().Text.TrimEnd('\0', '\u001a').Replace("\ufeff", "", StringComparison.Ordinal);
        string[] lines = text.Split('\n');
        foreach (char separator in Separators.Where(text.Contains))
            yield return new Sheet(file.Path, null, DelimitedText.Rows(lines, separator), separator);
        yield return new Sheet(file.Path, null, lines.Select(Words), ' ');
    }

    /// <summary>A grid's first row may lack the cell in its corner.</summary>
    private static TextRow Words(string line, int index)
    {
        string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        bool lacksCorner = words.Length > 1 && words.All(word => WellName.ColumnOf(word) is not null) && line[0] == ' ';
        return new TextRow(index + 1, lacksCorner ? ["", .. words] : words);
    }
}
