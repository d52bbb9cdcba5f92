using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>Says why a file has no table. It advises a column of times only after finding a table with it.</summary>
internal static class MissingTable
{
    private const int SampledRows = 20_000;
    private const int MostHeadersTried = 20;

    private const string OtherLayouts =
        "`filterhost list readers` shows the other layouts that are read; a reader plugin can add one.";

    /// <param name="sheets">The sheets that were searched.</param>
    /// <param name="timeName">The user's name for the times.</param>
    public static InputException Explain(IReadOnlyList<Sheet> sheets, string? timeName)
    {
        Sheet[] samples = [.. sheets.Select(sheet => sheet with { Rows = [.. sheet.Rows.Take(SampledRows)] })];
        InputException? refusal = samples
            .Select(sheet => WithOtherTimes(sheet, timeName))
            .FirstOrDefault(found => found is not null);
        refusal ??= samples.Select(sheet => WithNoTimes(sheet, timeName)).FirstOrDefault(found => found is not null);
        return refusal
            ?? new InputException(
                "There is no table of numbers here.",
                new(sheets[0].File),
                $"It needs a header such as time,y, with rows under it. {OtherLayouts}"
            )
            {
                Excerpt = Excerpt.OfStart(samples[0]),
            };
    }

    /// <summary>Looks for a named column that rises as times do, in the longest block of numbers first.</summary>
    private static InputException? WithOtherTimes(Sheet sheet, string? timeName)
    {
        TextRow[] rows = [.. sheet.Rows.Where(row => !row.IsBlank)];
        IEnumerable<int> headers = Enumerable
            .Range(0, Math.Max(0, rows.Length - 1))
            .Where(i => !HasNumbers(rows[i]) && HasNumbers(rows[i + 1]))
            .OrderByDescending(i => rows.Skip(i + 1).TakeWhile(HasNumbers).Count());
        foreach (int i in headers.Take(MostHeadersTried))
        {
            TextRow[] below = [.. rows.Skip(i + 1).TakeWhile(HasNumbers)];
            IEnumerable<int> named = Enumerable.Range(0, rows[i].Cells.Length).Where(rows[i].HasText);
            IEnumerable<string> rising = named.Where(column => Rises(below, column)).Select(column => rows[i][column]);
            string[] names = [.. rising.Take(3).Where(name => TableScanner.Scan([sheet], name).Count > 0)];
            if (names.Length == 0)
                continue;
            string others = names.Length > 1 ? $" The numbers also rise in '{string.Join("' and '", names[1..])}'." : "";
            string quoted = names[0].Replace("'", "''", StringComparison.Ordinal);
            string remedy =
                $"Name the column of times with `data.time`: if it is '{names[0]}', add `time: '{quoted}'` under `data`.";
            return Refusal(sheet, rows[i].Line, $"There is no column '{timeName ?? "time"}'.", remedy + others);
        }
        return null;
    }

    private static InputException? WithNoTimes(Sheet sheet, string? timeName)
    {
        TextRow[] rows = [.. sheet.Rows.Where(row => !row.IsBlank)];
        int first = Array.FindIndex(rows, HasNumbers);
        int header = Array.FindIndex(rows, row => IsHeader(row, timeName));
        if (header >= 0)
        {
            string remedy = $"Write times as numbers, as h:mm:ss, or as dates. {OtherLayouts}";
            return Refusal(sheet, rows[header].Line, "There are no rows with times under this header.", remedy);
        }
        if (first == 0)
            return Refusal(sheet, rows[0].Line, "The table has no header.", "Add a line that names the columns, such as time,y.");
        if (first < 0)
            return null;
        return Refusal(
            sheet,
            rows[first - 1].Line,
            $"There is no column '{timeName ?? "time"}'.",
            "If a column holds times, head it `time`, or give its heading as `data.time`. A plate that was read only once has "
                + $"no times: export a kinetic run. {OtherLayouts}"
        );
    }

    /// <summary>A setting such as "Time, 12:30:01" is no header.</summary>
    private static bool IsHeader(TextRow row, string? timeName) =>
        row.FilledCount > 1 && !row.Cells.Any(TimeCell.IsClockOrDate) && Heading.FindTime(timeName, row.Cells).Length > 0;

    private static bool HasNumbers(TextRow row) => row.Cells.Count(NumberCell.LooksLikeValue) > 1;

    /// <summary>In a long table the times fall back for each series, but they still rise far more often than they fall.</summary>
    private static bool Rises(TextRow[] rows, int column)
    {
        double?[] sizes = [.. rows.Take(200).Select(row => TimeCell.Roughly(row[column]))];
        int rises = sizes.Zip(sizes.Skip(1)).Count(pair => pair.Second > pair.First);
        int falls = sizes.Zip(sizes.Skip(1)).Count(pair => pair.Second < pair.First);
        return !sizes.Contains(null) && rises > 3 * falls;
    }

    private static InputException Refusal(Sheet sheet, int line, string cause, string remedy) =>
        new(cause, sheet.At(line), remedy) { Excerpt = Excerpt.Of(sheet, [.. Enumerable.Range(line - 1, 5)]) };
}
