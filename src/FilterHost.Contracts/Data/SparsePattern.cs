namespace FilterHost.Contracts;

/// <summary>Where a matrix can be nonzero. Entries are numbered row by row, with columns rising.</summary>
/// <param name="columns">The number of columns.</param>
/// <param name="rowStarts">The number of each row's first entry, then the count of entries.</param>
/// <param name="entryColumns">The column of each entry.</param>
public sealed class SparsePattern(int columns, int[] rowStarts, int[] entryColumns)
{
    /// <summary>The number of rows.</summary>
    public int Rows => rowStarts.Length - 1;

    /// <summary>The number of columns.</summary>
    public int Columns => columns;

    /// <summary>The number of entries.</summary>
    public int Count => entryColumns.Length;

    /// <summary>Row i holds the entries from <c>RowStarts[i]</c> up to <c>RowStarts[i + 1]</c>.</summary>
    public ReadOnlySpan<int> RowStarts => rowStarts;

    /// <summary>The column of each entry.</summary>
    public ReadOnlySpan<int> EntryColumns => entryColumns;

    /// <summary>The columns in which a row has entries.</summary>
    public ReadOnlySpan<int> ColumnsOf(int row) => entryColumns.AsSpan(rowStarts[row]..rowStarts[row + 1]);
}
