using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>Guesses which columns of a long table tell its series apart.</summary>
internal static class LabelColumns
{
    /// <param name="table">The table.</param>
    /// <param name="rows">Its first rows.</param>
    /// <param name="columns">The columns that may hold labels.</param>
    public static int[] Find(FoundTable table, TextRow[] rows, int[] columns) =>
        WellColumn.Labels(table, rows, columns) ?? ByRepeatedTimes(rows, table.TimeColumn, columns);

    /// <summary>Whether these labels leave no time twice in a series.</summary>
    public static bool TellApart(TextRow[] rows, int[] labels, int time)
    {
        int[] key = [.. labels, time];
        return rows.DistinctBy(row => string.Join('\t', key.Select(column => row[column]))).Count() == rows.Length;
    }

    /// <summary>
    /// If times repeat: the one column, or else the two, with few values whose labels leave no time twice in a series.
    /// </summary>
    private static int[] ByRepeatedTimes(TextRow[] rows, int time, int[] columns)
    {
        const int MostCandidates = 8;
        int[] candidates = [.. columns.Where(CouldHoldLabels).Take(MostCandidates)];
        List<int[]> choices = [Array.Empty<int>()];
        foreach (int column in candidates)
            choices.Add([column]);
        foreach (int first in candidates)
        {
            foreach (int second in candidates.Where(column => column > first))
                choices.Add([first, second]);
        }
        return choices.Find(labels => TellApart(rows, labels, time)) ?? [];

        bool CouldHoldLabels(int column)
        {
            string[] cells = Array.ConvertAll(rows, row => row[column]);
            bool repeats = 3 * cells.Distinct().Count() <= cells.Length;
            return repeats && cells.All(cell => cell != "" && (!NumberCell.LooksLikeValue(cell) || cell.All(char.IsAsciiDigit)));
        }
    }
}
