namespace FilterHost.Data;

/// <summary>How a table writes its numbers, judged from all the columns of its first rows.</summary>
internal sealed class NumberStyle
{
    private const int SampledCells = 50_000;
    private readonly bool[] isDamaged;

    public NumberStyle(FoundTable table, TableOptions options)
    {
        TextRow[] sample = [.. table.Rows.Take(Math.Max(200, SampledCells / table.Headings.Length))];
        (Mark, Doubt) = options.Decimal is { } given ? (given, null) : FindMark(table, sample);

        double[][] columns = [.. table.Headings.Select(
            (_, i) => sample.Select(row => NumberCell.Number(row[i], Mark)).OfType<double>().ToArray())];
        bool hasJumps = options.RepairThousands && columns.Where((_, i) => i != table.TimeColumn).Any(
            column => HasGap(column) && Jumps(column));
        isDamaged = [.. columns.Select((column, i) => hasJumps && i != table.TimeColumn && HasGap(column))];
    }

    public DecimalMark Mark { get; }

    /// <summary>Set if nothing shows the mark, to be thrown at a cell whose value depends on it.</summary>
    public Func<string, SourceLocation, InputException>? Doubt { get; }

    /// <summary>Whether the value lost its decimal point to a spreadsheet that took it for a separator of thousands.</summary>
    public bool IsThousandTimesTooLarge(int column, double value) =>
        isDamaged[column] && Math.Abs(value) >= 1000 && double.IsInteger(value);

    private static bool HasGap(double[] column) =>
        column.All(value => Math.Abs(value) < 1 || (Math.Abs(value) >= 1000 && double.IsInteger(value)));

    private static bool Jumps(double[] column) =>
        column.Zip(column.Skip(1), (a, b) => Math.Min(a, b) is > 0.5 and < 1 && Math.Max(a, b) is >= 1000 and < 1500)
            .Contains(true);

    private static (DecimalMark, Func<string, SourceLocation, InputException>?) FindMark(FoundTable table, TextRow[] sample)
    {
        ILookup<DecimalMark?, string> proofs =
            sample.SelectMany(row => row.Cells).Where(cell => cell.AsSpan().ContainsAny('.', ',')).ToLookup(NumberCell.MarkOf);
        (int points, int commas) = (proofs[DecimalMark.Point].Count(), proofs[DecimalMark.Comma].Count());
        if (points + commas > 0) return (commas > points ? DecimalMark.Comma : DecimalMark.Point, null);
        if (table.Sheet.Separator == ';' && proofs[null].Any(cell => cell.Contains(','))) return (DecimalMark.Comma, null);
        return (DecimalMark.Point, (cell, location) => new InputException(
            $"'{cell}' could have a decimal comma, or a comma between thousands.", location,
                "Set `data.decimal` to comma or point."));
    }
}
