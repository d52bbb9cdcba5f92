using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;

namespace FilterHost.Data.TextFiles;

/// <summary>Opens a text file as a sheet. One separator decides all its cells: the one with which it holds a table.</summary>
internal static class TextFile
{
    private const int SampledLines = 2000;
    private const int SampledCharacters = 500_000;
    private const int MostCharactersInALine = 4_000_000;

    /// <summary>In order of preference, since the later ones also occur within numbers and names.</summary>
    private const string Separators = "\t;|, ";

    public static Sheet Open(InputFile file, string? timeName)
    {
        string[] sample = Sample(Lines(file));
        char separator = Declared(sample) ?? Likeliest(file, sample, timeName);
        IEnumerable<char> others = Separators.Where(other => other != separator && other != ' ');
        return Split(file, WithRowNamesHeaded(Lines(file), sample, separator), separator, timeName) with
        {
            OtherSplits = others
                .Where(other => sample.Any(line => line.Contains(other)))
                .Select(other => Split(file, Lines(file), other, timeName)),
        };
    }

    private static string[] Sample(IEnumerable<string> lines)
    {
        List<string> sample = [];
        long characters = 0;
        foreach (string line in lines.Take(SampledLines))
        {
            sample.Add(line);
            characters += line.Length;
            if (characters > SampledCharacters && sample.Count >= 10)
                break;
        }
        return [.. sample];
    }

    /// <summary>R's write.table quotes its row names, and leaves their column out of the header.</summary>
    private static IEnumerable<string> WithRowNamesHeaded(IEnumerable<string> lines, string[] sample, char separator)
    {
        string[] filled = Array.FindAll(sample, line => line != "");
        if (filled.Length < 2 || sample[0] == "" || !filled.All(line => line[0] == '"') || sample[0][^1] != '"')
            return lines;
        int? headings = DelimitedText.Split(sample[0], separator)?.Length;
        if (!filled.Skip(1).All(line => DelimitedText.Split(line, separator)?.Length == headings + 1))
            return lines;
        return lines.Select((line, i) => i == 0 ? $"\"\"{separator}{line}" : line);
    }

    /// <summary>The separator in a first line such as <c>sep=;</c>, which Excel understands.</summary>
    private static char? Declared(string[] lines)
    {
        const string Prefix = "sep=";
        string first = lines.FirstOrDefault("").Trim(' ', '"');
        bool declares = first.Length > Prefix.Length && first.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);
        return declares ? first[Prefix.Length] : null;
    }

    private static char Likeliest(InputFile file, string[] sample, string? timeName)
    {
        Sheet[] choices =
        [
            .. Separators
                .Where(separator => separator == ' ' || sample.Any(line => line.Contains(separator)))
                .Select(separator => Split(file, sample, separator, timeName)),
        ];
        (Sheet best, double rows) = choices
            .Select(sheet => (sheet, Rows: Weight(sheet) * RowsOfData(sheet, timeName)))
            .MaxBy(choice => choice.Rows);
        if (rows > 1 && best.Separator != ' ')
            return best.Separator!.Value;

        // Thousands of lines of settings may come first, so each separator is judged by the lines that have it.
        if (sample.Length == SampledLines && rows < SampledLines / 10)
        {
            Sheet[] later =
            [
                .. Separators
                    .TrimEnd()
                    .Select(separator =>
                        Split(file, Sample(Lines(file).Where(line => line.Contains(separator))), separator, timeName)
                    ),
            ];
            (Sheet found, int laterRows) = later
                .Select(sheet => (sheet, Rows: RowsOfData(sheet, timeName)))
                .MaxBy(choice => choice.Rows);
            if (laterRows > Math.Max(rows, 1))
                return found.Separator!.Value;
        }

        // Settings may look like a small table, above numbers in a layout that only a reader plugin knows.
        Sheet fullest = choices.MaxBy(sheet => Weight(sheet) * sheet.Rows.Sum(ShareOfValues))!;
        bool isOutweighed = fullest.Separator != ' ' && fullest.Rows.Sum(ShareOfValues) > 8 * rows;

        // In blocks of a plate, spaces would take the first reading of each line for its time.
        bool hasTabbedTable = fullest.Separator == '\t' && RowsOfData(fullest, timeName) > 1;
        return (rows == 0 || isOutweighed || hasTabbedTable ? fullest : best).Separator!.Value;
    }

    /// <summary>Tabs are white space too, so spaces must do far better than a true separator to be chosen.</summary>
    private static double Weight(Sheet sheet) => sheet.Separator == ' ' ? 0.25 : 1;

    private static int RowsOfData(Sheet sheet, string? timeName) =>
        TableScanner.Scan([sheet], timeName).Sum(table => table.RowsWithValues);

    private static double ShareOfValues(TextRow row) =>
        row.Cells.Length < 2 || row.IsBlank
            ? 0
            : row.Cells.Where(cell => cell != "").Average(cell => NumberCell.LooksLikeValue(cell) ? 1 : 1e-3);

    private static Sheet Split(InputFile file, IEnumerable<string> lines, char separator, string? timeName)
    {
        IEnumerable<TextRow> rows = separator == ' ' ? AlignedText.Rows(lines, timeName) : DelimitedText.Rows(lines, separator);
        return new Sheet(file.Path, null, rows, separator);
    }

    private static IEnumerable<string> Lines(InputFile file)
    {
        using TextReader reader = file.OpenText();
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Length > MostCharactersInALine)
                throw new InputException(
                    $"The line is longer than the limit of {MostCharactersInALine:N0} characters.",
                    new(file.Path, number)
                );
            yield return line.TrimEnd('\0', '\u001a').TrimStart('\ufeff');
        }
    }
}
