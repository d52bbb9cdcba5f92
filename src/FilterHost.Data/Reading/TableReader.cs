using System.Globalization;
using nietras.SeparatedValues;

namespace FilterHost.Data;

/// <summary>Reads the wanted columns of a CSV file.</summary>
internal static class TableReader
{
    /// <param name="file">The file, whose first row is the header.</param>
    /// <param name="choose">Given the header, picks the columns to read, by position.</param>
    /// <returns>Those columns, and the line of each row.</returns>
    public static (double[][] Columns, int[] Lines) Read(InputFile file, Func<IReadOnlyList<string>, SourceLocation, int[]> choose)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true }).From(file.OpenText());
        if (!reader.MoveNext()) throw new InputException("The file is empty.", new SourceLocation(file.Path));
        string[] header = [.. reader.Current[..].ToStringsArray().Select(name => name.Trim())];
        int[] wanted = choose(header, new SourceLocation(file.Path, 1));
        List<double>[] columns = [.. wanted.Select(_ => new List<double>())];
        var lines = new List<int>();
        foreach (SepReader.Row row in reader)
        {
            if (row.Span.IsWhiteSpace()) continue;
            lines.Add(row.LineNumberFrom);
            for (int i = 0; i < wanted.Length; i++)
            {
                ReadOnlySpan<char> cell = wanted[i] < row.ColCount ? row[wanted[i]].Span.Trim() : default;
                double value = double.NaN;
                if (!cell.IsEmpty && !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
                    throw new InputException($"'{cell}' in the column '{header[wanted[i]]}' is not a number.", new(file.Path, row.LineNumberFrom), "Correct it, or empty the cell.");
                columns[i].Add(value);
            }
        }
        return ([.. columns.Select(column => column.ToArray())], [.. lines]);
    }
}
