using System.Text.RegularExpressions;
using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>Finds the wells of a long table. An instrument reads them in turn, so no repeated time gives them away.</summary>
internal static partial class WellColumn
{
    /// <returns>The column of wells, after any that tells plates or channels apart; null if there is none.</returns>
    public static int[]? Labels(FoundTable table, TextRow[] rows, int[] columns)
    {
        IEnumerable<int> repeating = columns.Where(column => Repeats(rows, column));
        int[] found =
        [
            .. repeating
                .Where(column => IsHeaded(column) || rows.All(row => WellName.Parse(row[column]) is not null))
                .OrderByDescending(IsHeaded)
                .ThenByDescending(column => rows.DistinctBy(row => row[column]).Count()),
        ];
        if (found is not [int well, ..])
            return null;
        int[] dividers = [.. repeating.Where(column => Divider().IsMatch(table.Headings[column]))];
        int[] labels = [.. dividers, well];
        return LabelColumns.TellApart(rows, labels, table.TimeColumn) ? labels : null;

        bool IsHeaded(int column) => Vessel().IsMatch(table.Headings[column]);
    }

    private static bool Repeats(TextRow[] rows, int column)
    {
        int labels = rows.DistinctBy(row => row[column]).Count();
        return labels > 1 && 2 * labels <= rows.Length && rows.All(row => row[column] != "");
    }

    [GeneratedRegex(
        @"(^|\W)(well|reactor|vessel|flask|subject|series)[\W_]*(num(ber)?|n[or]|id|name|position)?\W*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Vessel();

    [GeneratedRegex(@"^(plate|channel|filter[_ ]?set|wavelength\W*(\W+nm\W*)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Divider();
}
