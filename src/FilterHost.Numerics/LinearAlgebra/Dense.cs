using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FilterHost.Numerics.LinearAlgebra;

namespace FilterHost.Numerics;

/// <summary>Matrix arithmetic for the step: it writes into the caller's storage, which must not overlap the arguments.</summary>
public static class Dense
{
    /// <summary>result = a b.</summary>
    public static void Multiply(in Matrix a, in Matrix b, in Matrix result) =>
        Product(a, isTransposed: false, b, 1, result, adds: false);

    /// <summary>result += scale · a b.</summary>
    public static void AddProduct(in Matrix a, in Matrix b, in Matrix result, double scale = 1) =>
        Product(a, isTransposed: false, b, scale, result, adds: true);

    /// <summary>result += scale · a′ b. With a = b holding deviations in its rows, this adds their covariance.</summary>
    public static void AddTransposedProduct(in Matrix a, in Matrix b, in Matrix result, double scale = 1) =>
        Product(a, isTransposed: true, b, scale, result, adds: true);

    /// <summary>result += a b, where both are symmetric, so that only the lower triangle need be worked out.</summary>
    internal static void AddSymmetricProduct(in Matrix a, in Matrix b, in Matrix result)
    {
        Product(a, isTransposed: false, b, 1, result, adds: true, isLowerOnly: true);
        Symmetry.Blend(result, lowerShare: 1, upperShare: 0);
    }

    /// <summary>result += a x.</summary>
    public static void AddProduct(in Matrix a, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < a.Rows; i++)
            result[i] += Dot(a.Row(i), x);
    }

    /// <summary>Σ a_i b_i.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (b.Length < a.Length)
            ThrowShapes();
        double sum = 0;
        int i = 0;
        if (a.Length >= 32)
        {
            Vector512<double> sums = default;
            for (; i + 8 <= a.Length; i += 8)
                sums = Fma(Load8(ref MemoryMarshal.GetReference(a), i), Load8(ref MemoryMarshal.GetReference(b), i), sums);
            sum = Vector512.Sum(sums);
        }
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>result += scale · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> result)
    {
        if (result.Length < x.Length)
            ThrowShapes();
        ref double from = ref MemoryMarshal.GetReference(x);
        ref double to = ref MemoryMarshal.GetReference(result);
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
        {
            Vector256<double> sum = Vector256.MultiplyAddEstimate(Vector256.Create(scale), Load4(ref from, i), Load4(ref to, i));
            sum.StoreUnsafe(ref to, (nuint)i);
        }
        for (; i < x.Length; i++)
            result[i] = double.MultiplyAddEstimate(scale, x[i], result[i]);
    }

    /// <summary>x − y, as a new array.</summary>
    public static double[] Difference(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] difference = [.. x];
        AddScaled(-1, y, difference);
        return difference;
    }

    /// <summary>x ← scale · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double scale, Span<double> x)
    {
        ref double first = ref MemoryMarshal.GetReference(x);
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
            (Load4(ref first, i) * scale).StoreUnsafe(ref first, (nuint)i);
        for (; i < x.Length; i++)
            x[i] *= scale;
    }

    /// <summary>result = a′.</summary>
    public static void Transpose(in Matrix a, in Matrix result)
    {
        if (a.Rows != result.Columns || a.Columns != result.Rows)
            ThrowShapes();
        for (int i = 0; i < a.Rows; i++)
        {
            ReadOnlySpan<double> row = a.Row(i);
            for (int j = 0; j < row.Length; j++)
                result[j, i] = row[j];
        }
    }

    /// <summary>a ← scale · (a + a′), in place. With the default scale it removes the asymmetry that rounding leaves.</summary>
    public static void Symmetrise(in Matrix a, double scale = 0.5) => Symmetry.Blend(a, scale, scale);

    /// <summary>result = s b, for a sparse s given by its pattern and entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(SparsePattern pattern, ReadOnlySpan<double> entries, in Matrix b, in Matrix result)
    {
        if (pattern.Columns != b.Rows || pattern.Rows != result.Rows || b.Columns != result.Columns)
            ThrowShapes();
        ReadOnlySpan<int> starts = pattern.RowStarts;
        ReadOnlySpan<int> columns = pattern.EntryColumns;
        ref double right = ref MemoryMarshal.GetReference(b.Values);
        ref double target = ref MemoryMarshal.GetReference(result.Values);
        int stride = b.Stride;
        for (int i = 0; i < result.Rows; i++, target = ref Unsafe.Add(ref target, stride))
        {
            ReadOnlySpan<double> factors = entries[starts[i]..starts[i + 1]];
            ReadOnlySpan<int> used = columns.Slice(starts[i], factors.Length);
            int j = 0;
            for (; j + 32 <= stride; j += 32)
            {
                Vector512<double> s0 = default;
                Vector512<double> s1 = default;
                Vector512<double> s2 = default;
                Vector512<double> s3 = default;
                for (int k = 0; k < factors.Length; k++)
                {
                    var factor = Vector512.Create(factors[k]);
                    ref double row = ref Unsafe.Add(ref right, used[k] * stride + j);
                    s0 = AddScaled8(s0, factor, ref row, 0);
                    s1 = AddScaled8(s1, factor, ref row, 8);
                    s2 = AddScaled8(s2, factor, ref row, 16);
                    s3 = AddScaled8(s3, factor, ref row, 24);
                }
                Store8(s0, ref target, j);
                Store8(s1, ref target, j + 8);
                Store8(s2, ref target, j + 16);
                Store8(s3, ref target, j + 24);
            }
            for (; j < stride; j += 4)
            {
                Vector256<double> sum = default;
                for (int k = 0; k < factors.Length; k++)
                {
                    var factor = Vector256.Create(factors[k]);
                    sum = Vector256.MultiplyAddEstimate(factor, Load4(ref right, used[k] * stride + j), sum);
                }
                sum.StoreUnsafe(ref target, (nuint)j);
            }
        }
    }

    /// <summary>Each row of the result is a weighted sum of the rows of b, so all loads of b are whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Product(
        in Matrix a,
        bool isTransposed,
        in Matrix b,
        double scale,
        in Matrix result,
        bool adds,
        bool isLowerOnly = false
    )
    {
        int rows = result.Rows;
        int inner = b.Rows;
        int leftRows = isTransposed ? a.Columns : a.Rows;
        int leftColumns = isTransposed ? a.Rows : a.Columns;
        if (leftRows != rows || leftColumns != inner || b.Columns != result.Columns)
            ThrowShapes();
        int rowStep = isTransposed ? 1 : a.Stride;
        int innerStep = isTransposed ? a.Stride : 1;
        ref double left = ref MemoryMarshal.GetReference(a.Values);
        ref double right = ref MemoryMarshal.GetReference(b.Values);
        ref double target = ref MemoryMarshal.GetReference(result.Values);
        if (b.Stride > 4)
        {
            WideProduct(ref left, rowStep, innerStep, ref right, ref target, rows, inner, b.Stride, scale, adds, isLowerOnly);
            return;
        }
        for (int i = 0; i < rows; i++)
        {
            Vector256<double> sum = default;
            for (int k = 0; k < inner; k++)
            {
                var factor = Vector256.Create(Unsafe.Add(ref left, i * rowStep + k * innerStep));
                sum = Vector256.MultiplyAddEstimate(factor, Load4(ref right, 4 * k), sum);
            }
            if (adds)
                sum = Vector256.MultiplyAddEstimate(sum, Vector256.Create(scale), Load4(ref target, 4 * i));
            sum.StoreUnsafe(ref target, (nuint)(4 * i));
        }
    }

    /// <summary>
    /// Tiles of 4 rows by 2 vectors keep eight sums in registers, which hides the latency of the multiply-add. Where a vector
    /// takes two registers, a tile is one vector wide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WideProduct(
        ref double left,
        nint rowStep,
        nint innerStep,
        ref double right,
        ref double target,
        int rows,
        int inner,
        int stride,
        double scale,
        bool adds,
        bool isLowerOnly
    )
    {
        for (int i = 0; i < rows; i += 4)
        {
            // A tile that hangs over the edge repeats its last row or vector, and does not store the repeats.
            int height = Math.Min(4, rows - i);
            nint r1 = Math.Min(1, height - 1) * rowStep;
            nint r2 = Math.Min(2, height - 1) * rowStep;
            nint r3 = (height - 1) * rowStep;
            int end = isLowerOnly ? i + height : stride;
            for (int j = 0; j < end; j += Vector512.IsHardwareAccelerated ? 16 : 8)
            {
                int second = Vector512.IsHardwareAccelerated && j + 8 < stride ? 8 : 0;
                Vector512<double> s00 = default;
                Vector512<double> s01 = default;
                Vector512<double> s10 = default;
                Vector512<double> s11 = default;
                Vector512<double> s20 = default;
                Vector512<double> s21 = default;
                Vector512<double> s30 = default;
                Vector512<double> s31 = default;
                ref double a = ref Unsafe.Add(ref left, i * rowStep);
                ref double b = ref Unsafe.Add(ref right, j);
                for (int k = 0; k < inner; k++, a = ref Unsafe.Add(ref a, innerStep), b = ref Unsafe.Add(ref b, stride))
                {
                    Vector512<double> a0 = Vector512.Create(a);
                    Vector512<double> a1 = Vector512.Create(Unsafe.Add(ref a, r1));
                    Vector512<double> column = Load8(ref b, 0);
                    s00 = Fma(a0, column, s00);
                    s10 = Fma(a1, column, s10);
                    Vector512<double> a2 = Vector512.Create(Unsafe.Add(ref a, r2));
                    Vector512<double> a3 = Vector512.Create(Unsafe.Add(ref a, r3));
                    s20 = Fma(a2, column, s20);
                    s30 = Fma(a3, column, s30);
                    if (!Vector512.IsHardwareAccelerated)
                        continue;
                    column = Load8(ref b, second);
                    s01 = Fma(a0, column, s01);
                    s11 = Fma(a1, column, s11);
                    s21 = Fma(a2, column, s21);
                    s31 = Fma(a3, column, s31);
                }
                ref double tile = ref Unsafe.Add(ref target, i * stride + j);
                StoreTileRow(s00, s01, ref tile, second, scale, adds);
                if (height > 1)
                    StoreTileRow(s10, s11, ref Unsafe.Add(ref tile, stride), second, scale, adds);
                if (height > 2)
                    StoreTileRow(s20, s21, ref Unsafe.Add(ref tile, 2 * stride), second, scale, adds);
                if (height > 3)
                    StoreTileRow(s30, s31, ref Unsafe.Add(ref tile, 3 * stride), second, scale, adds);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTileRow(
        Vector512<double> s0,
        Vector512<double> s1,
        ref double row,
        int second,
        double scale,
        bool adds
    )
    {
        Store8(adds ? Fma(s0, Vector512.Create(scale), Load8(ref row, 0)) : s0, ref row, 0);
        if (Vector512.IsHardwareAccelerated && second > 0)
            Store8(adds ? Fma(s1, Vector512.Create(scale), Load8(ref row, 8)) : s1, ref row, 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> Load4(ref double first, nint offset) => Vector256.LoadUnsafe(ref first, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> Load8(ref double first, nint offset) => Vector512.LoadUnsafe(ref first, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Store8(Vector512<double> value, ref double first, nint offset) =>
        value.StoreUnsafe(ref first, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> Fma(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// sum + weight × the eight numbers at an offset, for a weight that is the same in all lanes. Where a vector takes two
    /// registers, this form lets each multiply-add read memory itself, and keeps the weight in one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> AddScaled8(Vector512<double> sum, Vector512<double> weight, ref double first, nint offset)
    {
        if (Vector512.IsHardwareAccelerated)
            return Fma(Load8(ref first, offset), weight, sum);
        Vector256<double> lower = Vector256.MultiplyAddEstimate(weight.GetLower(), Load4(ref first, offset), sum.GetLower());
        Vector256<double> upper = Vector256.MultiplyAddEstimate(weight.GetLower(), Load4(ref first, offset + 4), sum.GetUpper());
        return Vector512.Create(lower, upper);
    }

    [DoesNotReturn]
    internal static void ThrowShapes() => throw new ArgumentException("The shapes of the matrices do not fit together.");
}
