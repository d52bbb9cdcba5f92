using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Tables;

/// <summary>
/// Follows a table down its sheet. It goes on past remarks, and ends at numbers that are laid out in another way or have a header
/// of their own.
/// </summary>
internal sealed class TableExtent
{
    private readonly FoundTable table;
    private readonly int timeColumn;

    /// <summary>The columns left of the times that no row has left empty.</summary>
    private readonly List<int> alwaysFilled;

    /// <summary>The latest row whose time differs from that of the last.</summary>
    private TextRow? earlier;

    private TextRow last;
    private bool hasEnded;

    // The lines since the last row.
    private int? remarkLine;
    private bool isSetApart;
    private TextRow? headings;

    public TableExtent(FoundTable table, TextRow first)
    {
        this.table = table;
        last = first;
        timeColumn = table.TimeColumn;
        alwaysFilled = [.. Enumerable.Range(0, timeColumn)];
        table.FirstLine = first.Line;
        Add(first);
    }

    /// <returns>Whether the row, which is not blank, is one of the table's.</returns>
    public bool TryAdd(TextRow row, bool followsBlank)
    {
        if (!hasEnded && Belongs(row, followsBlank))
        {
            if (row.HasTime(timeColumn))
                Add(row);
            else
                Reach(row);
            return true;
        }
        table.HasTextBelow = true;
        if (row.HasAnyValue)
            table.NumbersBelow ??= row.Line;
        if (MarkedRows.IsMarked(row))
            return false;
        remarkLine ??= row.Line;
        isSetApart |= followsBlank;
        if (LooksLikeHeadings(row))
            headings = row;
        return false;
    }

    private bool Belongs(TextRow row, bool followsBlank)
    {
        if (table.IsHeader(row))
            return !followsBlank && !isSetApart;
        if (row.IsMisalignedData && !row.HasTime(timeColumn))
            return (remarkLine is null && !followsBlank) || IsAsFull(row);
        if (!row.HasTime(timeColumn))
            return remarkLine is null && !followsBlank && LacksOnlyItsTime(row);
        if (!row.HasValueBeside(timeColumn) && IsSettingOrTitle(row, followsBlank))
            return false;
        return !(isSetApart || IsUnderHeadings(row)) || Resumes(row);
    }

    private bool IsAsFull(TextRow row) =>
        row.Cells.Length > table.Headings.Length
        && headings is null
        && row.Cells.Count(NumberCell.LooksLikeValue) >= last.Cells.Count(NumberCell.LooksLikeValue)
        && Enumerable.Range(0, timeColumn).Any(last.HasText);

    /// <summary>Tells "End time, 12:00:00" and the title "600" from a row whose readings are all missing.</summary>
    private bool IsSettingOrTitle(TextRow row, bool followsBlank)
    {
        if (!IsWrittenAlike(row))
            return isSetApart || followsBlank || (timeColumn > 0 && row.HasText(timeColumn - 1));
        bool isAlone = row.FilledCount == 1;
        return (isSetApart || (followsBlank && isAlone)) && !KeepsPace(row);
    }

    /// <summary>Such a row belongs even at the very end, so that the reader reports it.</summary>
    private bool LacksOnlyItsTime(TextRow row)
    {
        bool isMistyped = row[timeColumn] is [>= '0' and <= '9', ..];
        if (!isMistyped && !NumberCell.IsMissing(row[timeColumn]))
            return false;
        bool hasOwnWords = Enumerable.Range(0, row.Cells.Length).Any(i => i != timeColumn && row.HasText(i) && row[i] != last[i]);
        return row.HasValueBeside(timeColumn) && (isMistyped || !hasOwnWords);
    }

    private bool Resumes(TextRow row)
    {
        bool hasHeadings = IsUnderHeadings(row);
        bool isLabelledAlike = Enumerable.Range(0, row.Cells.Length).Any(column => row.HasText(column) && last.HasText(column));
        bool seemsAnother = (hasHeadings && !isLabelledAlike) || alwaysFilled.Exists(column => row[column] == "");
        hasEnded = isSetApart && (!IsWrittenAlike(row) || (seemsAnother && !KeepsPace(row)));
        if (hasEnded)
            return false;
        if (Advance(row) < 0 || (isSetApart && hasHeadings))
            table.Doubts.Add(new(remarkLine!.Value, row.Line, hasHeadings));
        return true;
    }

    private bool IsUnderHeadings(TextRow row) =>
        headings is { } names && row.Cells.Index().All(cell => cell.Index == 0 || cell.Item == "" || names[cell.Index] != "");

    private bool IsWrittenAlike(TextRow row) =>
        TimeCell.IsSteadyState(row[timeColumn]) || TimeCell.KindOf(row[timeColumn]) == TimeCell.KindOf(last[timeColumn]);

    private bool KeepsPace(TextRow row) =>
        Advance(row) >= 0 && (earlier is not { } before || Advance(row) <= 3 * Math.Abs(Step(before, last)));

    /// <summary>The step to a row, in the direction in which the times last went.</summary>
    private double Advance(TextRow row) => earlier is { } before && Step(before, last) < 0 ? -Step(last, row) : Step(last, row);

    /// <summary>A clock that falls by more than half a day may have passed midnight.</summary>
    private double Step(TextRow from, TextRow to)
    {
        double step = Size(to) - Size(from);
        return step < -TimeCell.Day / 2 && TimeCell.IsClock(to[timeColumn]) ? step + TimeCell.Day : step;
    }

    private double Size(TextRow row) => TimeCell.Roughly(row[timeColumn]) ?? double.PositiveInfinity;

    /// <summary>Short names, over the times and over another column, that are not the table's own units again.</summary>
    private bool LooksLikeHeadings(TextRow row)
    {
        string[] filled = Array.FindAll(row.Cells, cell => cell != "");
        bool isSentence =
            filled.Any(cell => Heading.WithoutUnit(cell).AsSpan().Count(' ') >= 2)
            || (table.Sheet.Separator == ' ' && filled.Any(word => word is "the" or "to" or "of" or "was" or "were" or "with"));
        return row.HasText(timeColumn)
            && filled.Length > 1
            && !isSentence
            && !row.HasValueBeside(timeColumn)
            && !table.Subheadings.Exists(units => units.Cells.SequenceEqual(row.Cells));
    }

    private void Add(TextRow row)
    {
        Reach(row);
        if (row[timeColumn] != last[timeColumn])
            earlier = last;
        last = row;
        for (int i = alwaysFilled.Count - 1; i >= 0; i--)
            if (row[alwaysFilled[i]] == "")
                alwaysFilled.RemoveAt(i);
        if (row.HasValueBeside(timeColumn))
            table.RowsWithValues++;
    }

    private void Reach(TextRow row)
    {
        table.LastLine = row.Line;
        table.Width = Math.Max(table.Width, row.Cells.Length);
        table.HasTextBelow = false;
        table.NumbersBelow = null;
        remarkLine = null;
        isSetApart = false;
        headings = null;
    }
}
