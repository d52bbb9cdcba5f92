using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Readers;

/// <summary>A sheet and the rules for its cells, as a reader plugin sees them.</summary>
internal sealed class ReaderSheet(Sheet sheet, string? timeName) : IDataSheet, ICellRules
{
    public string? Name => sheet.Name;

    public IEnumerable<SheetRow> Rows => sheet.Rows.Select(row => new SheetRow(row.Line, row.Cells, row.Traits));

    public ICellRules Rules => this;

    public SourceLocation At(int line) => sheet.At(line);

    public bool IsValue(string text) => NumberCell.LooksLikeValue(text) && !NumberCell.IsMissing(text);

    public bool IsMissing(string text) => NumberCell.IsMissing(text);

    public double? Number(string text) => NumberCell.WithEitherMark(text);

    public double? TimeOrder(string text) => text == "" ? null : TimeCell.Roughly(text);

    public bool IsTimeHeading(string text) =>
        Heading.FindTime(timeName, [text]).Length > 0 || (timeName is null && Heading.SpeaksOfTime(text));

    public string? UnitOf(string heading) => Heading.UnitOf(heading);

    public double? SecondsIn(string? unit) => TimeCell.SecondsIn(unit);

    public bool IsWell(string text) => Heading.IsWell(text);
}
