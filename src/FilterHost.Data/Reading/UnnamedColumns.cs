using System.Text.RegularExpressions;
using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;

namespace FilterHost.Data.Reading;

/// <summary>Columns without a heading. After a named one they may be its replicates, as graphing programs write them.</summary>
internal sealed partial class UnnamedColumns
{
    private readonly FoundTable table;
    private readonly TableOptions options;
    private readonly Content[] contents;

    /// <param name="table">The table.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="rows">Its rows of data.</param>
    public UnnamedColumns(FoundTable table, TableOptions options, IEnumerable<TextRow> rows)
    {
        this.table = table;
        this.options = options;
        contents = [.. Enumerable.Range(0, table.Width).Select(_ => new Content())];
        int[] watched = [.. Enumerable.Range(0, table.Width).Where(i => IsUnnamed(i) || IsUnnamed(i + 1))];
        if (watched.Length == 0)
            return;
        foreach (TextRow row in rows)
        foreach (int column in watched)
            contents[column].Add(row, column);
    }

    /// <summary>The columns that hold anything, and have no heading.</summary>
    public IEnumerable<int> Filled =>
        Enumerable.Range(0, table.Width).Where(i => IsUnnamed(i) && contents[i].Values + contents[i].Texts > 0);

    /// <returns>The further columns of readings under this column's heading.</returns>
    public int[] ReplicatesOf(int named)
    {
        if (options.UnnamedColumns == UnnamedColumnUse.Skip)
            return [];
        int[] run = RunAfter(named);

        // Cells beyond the end of the header may be the halves of numbers with decimal commas, and are refused in their row.
        if (options.UnnamedColumns is null)
            run = Array.FindAll(run, column => column < table.Headings.Length);
        int[] numeric = Array.FindAll(run, i => contents[i].Values > contents[i].Texts);
        if (numeric.Length == 0 || options.UnnamedColumns == UnnamedColumnUse.Replicates)
            return numeric;

        if (table.Subheadings.Find(row => row[named] != "" && numeric.All(i => row[i] != "")) is { Cells: not null } names)
        {
            if (numeric.Prepend(named).All(i => ReplicateName().IsMatch(names[i])))
                return numeric;
            if (MeanName().IsMatch(names[named]))
                return [];
            throw Doubt(named, numeric);
        }
        if (numeric.All(i => table.Header.Is(i, CellTraits.MergedFromLeft)) || IsOneOfEqualGroups(named, run.Length))
            return numeric.All(i => AreAlike(named, i)) ? numeric : throw Doubt(named, numeric);

        // A lone number is a stray cell. Numbers beyond a column of notes, or an empty one at the edge, are a table at the side.
        bool isStray = numeric.Sum(i => contents[i].Values) == 1 && contents[named].Values > 2;
        bool isAtTheSide = numeric[0] > named + 1 && (contents[named + 1].Texts > 0 || run[^1] == table.Width - 1);
        return isStray || isAtTheSide ? [] : throw Doubt(named, numeric);
    }

    private bool IsUnnamed(int column) => column < table.Width && table.Header[column] == "";

    private int[] RunAfter(int named) => [.. Enumerable.Range(named + 1, table.Width).TakeWhile(IsUnnamed)];

    /// <summary>Whether another heading stands over as many columns, all of them readings.</summary>
    private bool IsOneOfEqualGroups(int named, int length)
    {
        for (int other = 0; other < table.Headings.Length; other++)
        {
            if (other == named || other == table.TimeColumn || IsUnnamed(other))
                continue;
            int[] run = RunAfter(other);
            if (run.Length == length && contents[run[0]].Values > contents[run[0]].Texts)
                return true;
        }
        return false;
    }

    /// <summary>Replicates are of about one size, unlike a mean and its error.</summary>
    private bool AreAlike(int a, int b) =>
        contents[a].Size <= 1.5 * contents[b].Size && contents[b].Size <= 1.5 * contents[a].Size;

    private InputException Doubt(int named, int[] columns) =>
        table.Error(
            table.Header.Line,
            $"After {table.NameOf(named)} come {columns.Length} unnamed column(s) of numbers, which could be its replicates.",
            "Set `data.unnamed_columns` to replicates or skip, or give them headings."
        );

    [GeneratedRegex(@"^(([A-Z]+:)?Y|R|Rep(l|licate)?\.?|Run|Trial)[ _#]?\d+$", RegexOptions.IgnoreCase)]
    private static partial Regex ReplicateName();

    [GeneratedRegex("^(mean|average|avg|median|value)", RegexOptions.IgnoreCase)]
    private static partial Regex MeanName();

    private sealed class Content
    {
        private double sum;
        private int numbers;

        public int Values { get; private set; }

        public int Texts { get; private set; }

        /// <summary>The mean magnitude of its numbers.</summary>
        public double Size => sum / numbers;

        public void Add(TextRow row, int column)
        {
            string text = row[column];
            if (NumberCell.IsMissing(text))
                return;
            if (row.HasValue(column) && !TimeCell.IsClockOrDate(text))
                Values++;
            else
                Texts++;
            if (NumberCell.WithEitherMark(text) is not { } number)
                return;
            sum += Math.Abs(number);
            numbers++;
        }
    }
}
