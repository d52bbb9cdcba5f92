using FilterHost.Data.Cells;

namespace FilterHost.Data.Sheets;

/// <summary>One line of a file or row of a workbook, with its cells trimmed.</summary>
internal readonly record struct TextRow(int Line, string[] Cells)
{
    /// <summary>One for each cell; null in a text file.</summary>
    public CellTraits[]? Traits { get; init; }

    /// <summary>Where each cell stands, in a row that a reader has gathered from several lines.</summary>
    public int[]? CellLines { get; init; }

    public int LineOf(int column) => CellLines is not null && column < CellLines.Length ? CellLines[column] : Line;

    public bool IsHidden { get; init; }

    /// <summary>Whether spaces separate the cells, and leave open which heading each belongs to.</summary>
    public bool IsMisaligned { get; init; }

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int FilledCount => Cells.Count(cell => cell != "");

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell == "");

    public bool Is(int column, CellTraits trait) => Traits is not null && column < Traits.Length && (Traits[column] & trait) != 0;

    /// <summary>Whether the cell holds a number, a time or a censored reading, or a formula that would give one.</summary>
    public bool HasValue(int column) =>
        Is(column, CellTraits.Number | CellTraits.Uncalculated)
        || (NumberCell.LooksLikeValue(this[column]) && !NumberCell.IsMissing(this[column]));

    /// <summary>Whether the cell holds words: not a value, and not a mark for a missing one.</summary>
    public bool HasText(int column) => !HasValue(column) && !NumberCell.IsMissing(this[column]);

    public bool HasTime(int column) => Is(column, CellTraits.Uncalculated) || TimeCell.LooksLikeTime(this[column]);

    /// <summary>Whether it is misaligned, and has too many values to be a remark.</summary>
    public bool IsMisalignedData =>
        IsMisaligned
        && Cells.Count(NumberCell.LooksLikeValue) > 1
        && Cells is not [['#'], ..]
        && Cells.Count(NumberCell.LooksLikeValue) * 4 >= Cells.Length;

    public bool HasAnyValue => HasValueBeside(column: -1);

    public bool HasValueBeside(int column)
    {
        for (int other = 0; other < Cells.Length; other++)
            if (other != column && HasValue(other))
                return true;
        return false;
    }
}
