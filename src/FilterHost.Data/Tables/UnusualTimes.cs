using System.Globalization;
using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>Columns of times that have an unusual heading or none. They count only in a file with no usual table.</summary>
internal static class UnusualTimes
{
    /// <summary>The column of times that a row may head, or null.</summary>
    /// <param name="row">The row in question.</param>
    /// <param name="timeName">The user's choice, which here can only be a column's number from 1.</param>
    public static int? ColumnIn(TextRow row, string? timeName)
    {
        if (timeName is not null)
        {
            bool isNumber = int.TryParse(timeName, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            bool exists = isNumber && number >= 1 && number <= row.Cells.Length;
            return exists && !row.HasValue(number - 1) && NamesColumns(row, number - 1) ? number - 1 : null;
        }
        int[] worded = Where(Heading.SpeaksOfTime);
        int[] found = worded.Length > 0 ? worded : Where(Heading.IsUnitOfTime);
        if (found.Length > 0)
            return found is [var only] && row.FilledCount > 1 ? only : null;
        return row[0] == "" && NamesColumns(row, 0) ? 0 : null;

        int[] Where(Func<string, bool> fits) => [.. Enumerable.Range(0, row.Cells.Length).Where(column => fits(row[column]))];
    }

    /// <summary>
    /// Whether the cells bear the guess out. Whole numbers under no heading may be the row numbers of R or pandas, with gaps where
    /// rows were removed, so they count only beside wells, and only if they do not go up by one.
    /// </summary>
    public static bool AreShown(FoundTable table)
    {
        if (table.RowsWithValues < 2)
            return false;
        if (table.Headings[table.TimeColumn] != "")
            return true;
        string[] cells = [.. table.Rows.Select(row => row[table.TimeColumn]).Where(TimeCell.LooksLikeTime).Take(1000)];
        if (cells.All(cell => TimeCell.KindOf(cell) != TimeKind.Number))
            return true;
        double[] times = Array.ConvertAll(cells, cell => TimeCell.Roughly(cell) ?? double.NaN);
        double[] steps = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        bool isPlate = 2 * table.Headings.Count(Heading.IsWell) >= table.Headings.Length;
        return steps.All(step => step > 0)
            && steps.Any(step => step != 1)
            && (isPlate || (times[0] == 0 && !times.All(double.IsInteger)));
    }

    private static bool NamesColumns(TextRow row, int timeColumn) =>
        !row.HasAnyValue && Enumerable.Range(0, row.Cells.Length).Any(column => column != timeColumn && row.HasText(column));
}
