using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FilterHost.Contracts;

/// <summary>
/// A dense matrix, stored by rows. Like a span, a copy of this value refers to the same numbers.
/// Rows are padded with zeros to whole vectors, so that inner loops have no remainder.
/// </summary>
public readonly struct Matrix
{
    private const int CacheLine = 64;
    private readonly double[] storage;
    private readonly int offset;

    /// <summary>A matrix of zeros.</summary>
    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Stride = columns <= 4 ? 4 : (columns + 7) & ~7;
        int length = checked(rows * Stride);
        // A vector that straddles two cache lines loads at half speed, so all but tiny matrices start on a line.
        bool align = length >= 48;
        storage = GC.AllocateArray<double>(align ? length + 7 : length, pinned: align);
        if (align)
        {
            nint address = Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0);
            int bytesToNextLine = (int)(-address & (CacheLine - 1));
            offset = bytesToNextLine / sizeof(double);
        }
    }

    private Matrix(double[] storage, int offset, int rows, int columns, int stride)
    {
        this.storage = storage;
        this.offset = offset;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The distance between rows in <see cref="Values"/>: 4, or a multiple of 8.</summary>
    public int Stride { get; }

    /// <summary>All rows, end to end, with their padding.</summary>
    public Span<double> Values
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), offset), Rows * Stride);
    }

    /// <summary>One entry.</summary>
    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Values[row * Stride + column];
    }

    /// <summary>One row, without its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => Values.Slice(row * Stride, Columns);

    /// <summary>Copies one column into <paramref name="values"/>, which has a place for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadColumn(int column, Span<double> values)
    {
        Span<double> source = Values;
        for (int row = 0; row < Rows; row++)
            values[row] = source[row * Stride + column];
    }

    /// <summary>Sets one column from <paramref name="values"/>, which has one for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteColumn(int column, ReadOnlySpan<double> values)
    {
        Span<double> target = Values;
        for (int row = 0; row < Rows; row++)
            target[row * Stride + column] = values[row];
    }

    /// <summary>Copies one column into a column of a matrix with as many rows, which may be this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyColumn(int column, in Matrix destination, int destinationColumn)
    {
        Span<double> source = Values;
        Span<double> target = destination.Values;
        for (int row = 0; row < Rows; row++)
            target[row * destination.Stride + destinationColumn] = source[row * Stride + column];
    }

    /// <summary>A copy of one column.</summary>
    public double[] ColumnToArray(int column)
    {
        var values = new double[Rows];
        ReadColumn(column, values);
        return values;
    }

    /// <summary>A view of consecutive rows.</summary>
    public Matrix Slice(int firstRow, int rows)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow | rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow + rows, Rows);
        return new(storage, offset + firstRow * Stride, rows, Columns, Stride);
    }

    /// <summary>Copies every entry into a matrix of the same shape.</summary>
    public void CopyTo(in Matrix destination)
    {
        if (destination.Rows != Rows || destination.Columns != Columns)
            throw new ArgumentException("The shapes differ.");
        Values.CopyTo(destination.Values);
    }

    /// <summary>A matrix with its own copy of the entries.</summary>
    public Matrix Clone()
    {
        var copy = new Matrix(Rows, Columns);
        CopyTo(copy);
        return copy;
    }
}
