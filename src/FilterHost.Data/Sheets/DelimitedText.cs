using System.Text;

namespace FilterHost.Data;

/// <summary>
/// CSV and its relatives. A quote counts only at the start of a cell and if it closes, because instruments put stray ones in
/// their titles, which a strict reader would take to swallow the rest of the file.
/// </summary>
internal static class DelimitedText
{
    private const int SampledLines = 2000, MostLinesInACell = 20, MostCharactersInALine = 4_000_000;

    public static Sheet Open(InputFile file)
    {
        string[] sample = [.. Lines(file).Take(SampledLines)];
        char separator = sample.FirstOrDefault()?.Trim(' ', '"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared, ..]
            ? declared
            : "\t;|, ".MaxBy(candidate => Rows(sample, candidate).Sum(ShareOfValues));
        return new Sheet(file.Path, null, Rows(Lines(file), separator), separator);
    }

    private static double ShareOfValues(TextRow row) =>
        row.Cells.Length < 2 || row.IsBlank
            ? 0
            : row.Cells.Where(cell => cell != "").Average(cell => NumberCell.LooksLikeValue(cell) ? 1 : 1e-3);

    private static IEnumerable<string> Lines(InputFile file)
    {
        using TextReader reader = file.OpenText();
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            yield return line.Length <= MostCharactersInALine
                ? line.TrimEnd('\0', '\u001a').TrimStart('\ufeff')
                : throw new InputException($"The line is longer than the limit of {MostCharactersInALine:N0} characters.",
                    new(file.Path, number));
        }
    }

    private static IEnumerable<TextRow> Rows(IEnumerable<string> lines, char separator) =>
        separator == ' ' ? AlignedText.Rows(lines) : Split(lines, separator);

    private static IEnumerable<TextRow> Split(IEnumerable<string> lines, char separator)
    {
        var ahead = new List<string>();
        using IEnumerator<string> source = lines.GetEnumerator();
        for (int number = 1, used; Has(1); number += used)
        {
            string[]? cells = null;
            for (used = 1; used <= MostLinesInACell && Has(used); used++)
                if ((cells = Split(used == 1 ? ahead[0] : string.Join(' ', ahead.Take(used)), separator)) is not null) break;
            if (cells is null) (cells, used) = (ahead[0].Split(separator, StringSplitOptions.TrimEntries), 1);
            ahead.RemoveRange(0, used);
            yield return new TextRow(number, cells);
        }

        bool Has(int count)
        {
            while (ahead.Count < count && source.MoveNext()) ahead.Add(source.Current);
            return ahead.Count >= count;
        }
    }

    /// <returns>Null if a quoted cell is still open at the end.</returns>
    public static string[]? Split(string line, char separator)
    {
        if (!line.Contains('"')) return line.Split(separator, StringSplitOptions.TrimEntries);
        (List<string> cells, StringBuilder cell, bool isQuoted) = ([], new(), false);
        for (int i = 0; i < line.Length; i++)
        {
            if (isQuoted && line.AsSpan(i) is ['"', '"', ..]) cell.Append(line[i++]);
            else if (isQuoted && line[i] == '"') isQuoted = false;
            else if (!isQuoted && line[i] == '"' && cell.Length < 40 && cell.ToString().Trim() is "" or "=")
                (isQuoted, cell.Length) = (true, 0);
            else if (!isQuoted && line[i] == separator) EndCell();
            else cell.Append(line[i]);
        }
        EndCell();
        return isQuoted ? null : [.. cells];

        void EndCell()
        {
            cells.Add(cell.ToString().Trim());
            cell.Clear();
        }
    }
}
