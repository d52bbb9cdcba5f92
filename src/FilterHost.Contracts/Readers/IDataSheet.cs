namespace FilterHost.Contracts;

/// <summary>A text file or one sheet of a workbook, decoded and split into cells. The host implements it.</summary>
public interface IDataSheet
{
    /// <summary>A workbook's name for it; null for a text file.</summary>
    string? Name { get; }

    /// <summary>All rows, blank ones included. Each enumeration reads the file afresh, so stop as soon as you can.</summary>
    IEnumerable<SheetRow> Rows { get; }

    /// <summary>What the text of a cell means, by the rules that the host will parse it by.</summary>
    ICellRules Rules { get; }

    /// <summary>The place of a line, for an <see cref="InputException"/>.</summary>
    SourceLocation At(int line);
}

/// <summary>The host's rules for the text of cells, by which a reader tells the parts of its layout apart.</summary>
public interface ICellRules
{
    /// <summary>Whether it is a number, a time or a censored reading such as <c>OVRFLW</c>.</summary>
    bool IsValue(string text);

    /// <summary>Whether it is empty, or marks a missing reading as <c>NA</c> does.</summary>
    bool IsMissing(string text);

    /// <summary>The number, with a decimal point or else a decimal comma; null if it is none. Hand on the cell, not this.</summary>
    double? Number(string text);

    /// <summary>
    /// For a number, a clock time, a date or a time such as <c>1 h 30 min</c>, a size that tells which of two is later; else null.
    /// </summary>
    double? TimeOrder(string text);

    /// <summary>Whether it is the user's name for the times or, without one, a usual heading such as <c>Time [s]</c>.</summary>
    bool IsTimeHeading(string text);

    /// <summary>The unit at the end of a heading, such as <c>s</c> in <c>Time [s]</c>; null if there is none.</summary>
    string? UnitOf(string heading);

    /// <summary>The seconds in a unit of time; null if it is not one.</summary>
    double? SecondsIn(string? unit);

    /// <summary>Whether it names a well of a plate, such as <c>B7</c> or <c>B07</c>.</summary>
    bool IsWell(string text);
}
