using FilterHost.Readers.Layouts.Shared;

namespace FilterHost.Readers.Layouts.Rows;

/// <summary>A line of times, and the lines of readings under it.</summary>
internal sealed class RowTable(TimeLine times, string? title, CellKinds kinds)
{
    private readonly List<(string[] Labels, SheetRow Row)> series = [];
    private readonly HashSet<string> names = [];
    private readonly SkippedLines skipped = new("Lines that have numbers but are no series of the table");

    /// <summary>How many lines begin with what could be a time, though it may be a label such as 007.</summary>
    private int numbered;

    private bool hasWells;
    private bool followsRemark;
    private bool hasEnded;

    public TimeLine Times => times;

    public string? Title => title;

    public IReadOnlyList<(string[] Labels, SheetRow Row)> Series => series;

    /// <summary>The well that all its lines belong to, where each well is read at several spots.</summary>
    public string? Well { get; init; }

    /// <summary>Whether times run down the first column after all, under headings that happen to be numbers.</summary>
    public bool IsPlain => !hasWells && 2 * numbered > series.Count;

    /// <returns>Whether the line, which is not blank, is a series.</returns>
    public bool TryAdd(SheetRow row, bool followsBlank)
    {
        int values = kinds.CountValues(row, times.First);
        string[] labels = LabelsOf(row, out bool isWell);
        if (!isWell && !hasEnded && values > 0 && kinds.IsTime(row[Math.Max(times.HeadingColumn, 0)]))
            numbered++;
        if (!hasEnded && Belongs(row, labels, isWell, values, followsBlank))
        {
            series.Add((labels, row));
            names.Add(string.Join('/', labels));
            hasWells |= isWell;
            return true;
        }
        if (values > 1 && !CountsCycles(row, values))
            skipped.Add(row.Line);
        if (CellKinds.IsComment(row))
            return false;

        // Headings over the columns begin another table, such as one of results.
        hasEnded |= series.Count > 0 && values == 0 && CellKinds.Cells(row, times.First).Count(kinds.IsWord) > 1;
        followsRemark |= series.Count > 0;
        return false;
    }

    /// <summary>One table for each signal along the line.</summary>
    public IEnumerable<ReaderTable> Turned(IDataSheet sheet)
    {
        if (IsPlain || series.Count == 0)
            yield break;
        RequireTimesForAll(sheet);
        ReaderColumn[] columns = ColumnNames.Of(times.Heading, series.Select(one => one.Labels));
        foreach (List<int> run in times.Runs())
        {
            // A run that was stopped early is padded with empty cycles, and a mean may follow the last one.
            List<Notice> notices = [.. skipped.Notices];
            while (run.Count > 0 && (!HasReading(run[^1]) || IsSummary(run[^1])))
            {
                if (HasReading(run[^1]))
                    notices.Add(
                        new Notice("layout-skipped", $"The column '{times.Times[run[^1]].Text}' has no time, and was skipped.")
                    );
                run.RemoveAt(run.Count - 1);
            }
            if (run.Count == 0)
                continue;
            string signal = times.Signals[run[0]];
            yield return new ReaderTable(times.Line, columns, run.Select(RowAt))
            {
                Title = signal == "" ? title : signal,
                Notices = notices,
            };
        }
    }

    /// <summary>A line such as `Cycle Nr.,1,2,3` stands above the times of the next table, and holds no readings.</summary>
    private bool CountsCycles(SheetRow row, int values) =>
        row[0].Text.StartsWith("Cycle", StringComparison.OrdinalIgnoreCase)
        && Enumerable.Range(0, values).All(i => CellKinds.WholeNumber(row[times.First + i].Text) == i + 1);

    private bool Belongs(SheetRow row, string[] labels, bool isWell, int values, bool followsBlank)
    {
        if (CellKinds.IsComment(row))
            return false;
        bool isFull = values > 0 && 2 * values >= times.Times.Count(time => time.Text != "");
        if (labels.Length == 0)
            return false;
        if (followsRemark && names.Contains(string.Join('/', labels)))
            return false;
        if (isWell)
            return true;
        if (CellKinds.Cells(row, times.First).Count(kinds.IsWord) > values)
            return false;
        if (CellKinds.Cells(row, times.First).Any(kinds.IsWrittenAsTime))
            return false;
        if (followsRemark || (followsBlank && hasWells))
            return isFull && !(followsRemark && hasWells);
        return values > 0;
    }

    /// <summary>The well comes first. Its letter and its number may have a cell each.</summary>
    private string[] LabelsOf(SheetRow row, out bool isWell)
    {
        List<string> labels = [.. row.Texts.Take(times.First).Where(text => text != "")];
        string? well = labels.Find(kinds.Rules.IsWell);
        if (labels.Count > 1 && Wells.RowOf(labels[0]) is { } letter && CellKinds.WholeNumber(labels[1]) is { } number and > 0)
        {
            well = Wells.Name(letter, number);
            labels.RemoveRange(0, 2);
        }
        isWell = well is not null;
        return well is null ? [.. labels] : [well, .. labels.Where(label => label != well)];
    }

    private void RequireTimesForAll(IDataSheet sheet)
    {
        int end = times.First + times.Times.Length;
        if (series.Find(one => kinds.CountValues(one.Row, end) > 0) is not { Row: { } row })
            return;
        throw new InputException(
            $"The line has more readings than line {times.Line} has times.",
            sheet.At(row.Line),
            "Give each reading its time. If the numbers have decimal commas, separate the cells with semicolons."
        );
    }

    private bool HasReading(int i) => series.Exists(one => !kinds.Rules.IsMissing(one.Row[times.First + i].Text));

    private bool IsSummary(int i) => kinds.IsWord(times.Times[i]) && char.IsLetter(times.Times[i].Text[0]);

    private SheetCell[] RowAt(int i) => [times.Times[i], .. series.Select(one => one.Row[times.First + i])];
}
