using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FilterHost.Numerics;

/// <summary>Matrix arithmetic for the step: it writes into the caller's storage, which must not overlap the arguments.</summary>
public static class Dense
{
    /// <summary>result = a b.</summary>
    public static void Multiply(in Matrix a, in Matrix b, in Matrix result) =>
        Product(a, isTransposed: false, b, 1, result, keep: false);

    /// <summary>result += scale · a b.</summary>
    public static void AddProduct(in Matrix a, in Matrix b, in Matrix result, double scale = 1) =>
        Product(a, isTransposed: false, b, scale, result, keep: true);

    /// <summary>result += scale · a′ b. With a = b holding deviations in its rows, this adds their covariance.</summary>
    public static void AddTransposedProduct(in Matrix a, in Matrix b, in Matrix result, double scale = 1) =>
        Product(a, isTransposed: true, b, scale, result, keep: true);

    /// <summary>result += a x.</summary>
    public static void AddProduct(in Matrix a, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < a.Rows; i++) result[i] += Dot(a.Row(i), x);
    }

    /// <summary>Σ a_i b_i.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (b.Length < a.Length) ThrowShapes();
        (double sum, int i) = (0, 0);
        if (a.Length >= 32)
        {
            Vector512<double> sums = default;
            for (; i + 8 <= a.Length; i += 8)
                sums = Fma(Load8(ref MemoryMarshal.GetReference(a), i), Load8(ref MemoryMarshal.GetReference(b), i), sums);
            sum = Vector512.Sum(sums);
        }
        for (; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    /// <summary>result += scale · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> result)
    {
        if (result.Length < x.Length) ThrowShapes();
        ref double from = ref MemoryMarshal.GetReference(x), to = ref MemoryMarshal.GetReference(result);
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
            Vector256.MultiplyAddEstimate(Vector256.Create(scale), Load4(ref from, i), Load4(ref to, i)).StoreUnsafe(
                ref to, (nuint)i);
        for (; i < x.Length; i++) result[i] = double.MultiplyAddEstimate(scale, x[i], result[i]);
    }

    /// <summary>x ← scale · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double scale, Span<double> x)
    {
        ref double first = ref MemoryMarshal.GetReference(x);
        int i = 0;
        for (; i + 4 <= x.Length; i += 4) (Load4(ref first, i) * scale).StoreUnsafe(ref first, (nuint)i);
        for (; i < x.Length; i++) x[i] *= scale;
    }

    /// <summary>result = a′.</summary>
    public static void Transpose(in Matrix a, in Matrix result)
    {
        if (a.Rows != result.Columns || a.Columns != result.Rows) ThrowShapes();
        for (int i = 0; i < a.Rows; i++)
        {
            ReadOnlySpan<double> row = a.Row(i);
            for (int j = 0; j < row.Length; j++) result[j, i] = row[j];
        }
    }

    /// <summary>a ← scale · (a + a′), in place. With the default scale it removes the asymmetry that rounding leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Symmetrise(in Matrix a, double scale = 0.5)
    {
        if (a.Rows != a.Columns) ThrowShapes();
        ref double first = ref MemoryMarshal.GetReference(a.Values);
        int stride = a.Stride, blocked = Avx.IsSupported ? a.Rows & ~3 : 0;
        for (int i = 0; i < blocked; i += 4)
            for (int j = 0; j <= i; j += 4)
                SymmetriseBlocks(
                    ref Unsafe.Add(ref first, i * stride + j), ref Unsafe.Add(ref first, j * stride + i), stride, scale);
        for (int i = blocked; i < a.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                ref double lower = ref Unsafe.Add(ref first, i * stride + j), upper = ref Unsafe.Add(ref first, j * stride + i);
                lower = upper = scale * (lower + upper);
            }
        }
    }

    /// <summary>result = s b, for a sparse s given by its pattern and entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(SparsePattern pattern, ReadOnlySpan<double> entries, in Matrix b, in Matrix result)
    {
        if (pattern.Columns != b.Rows || pattern.Rows != result.Rows || b.Columns != result.Columns) ThrowShapes();
        ReadOnlySpan<int> starts = pattern.RowStarts, columns = pattern.EntryColumns;
        ref double right = ref MemoryMarshal.GetReference(b.Values), target = ref MemoryMarshal.GetReference(result.Values);
        int stride = b.Stride;
        for (int i = 0; i < result.Rows; i++, target = ref Unsafe.Add(ref target, stride))
        {
            ReadOnlySpan<double> factors = entries[starts[i]..starts[i + 1]];
            ReadOnlySpan<int> used = columns.Slice(starts[i], factors.Length);
            int j = 0;
            for (; j + 32 <= stride; j += 32)
            {
                Vector512<double> s0 = default, s1 = default, s2 = default, s3 = default;
                for (int k = 0; k < factors.Length; k++)
                {
                    var factor = Vector512.Create(factors[k]);
                    ref double row = ref Unsafe.Add(ref right, used[k] * stride + j);
                    (s0, s1) = (Fma(factor, Load8(ref row, 0), s0), Fma(factor, Load8(ref row, 8), s1));
                    (s2, s3) = (Fma(factor, Load8(ref row, 16), s2), Fma(factor, Load8(ref row, 24), s3));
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
                    sum = Vector256.MultiplyAddEstimate(
                        Vector256.Create(factors[k]), Load4(ref right, used[k] * stride + j), sum);
                sum.StoreUnsafe(ref target, (nuint)j);
            }
        }
    }

    /// <summary>Each row of the result is a weighted sum of the rows of b, so all loads of b are whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Product(in Matrix a, bool isTransposed, in Matrix b, double scale, in Matrix result, bool keep)
    {
        int rows = result.Rows, inner = b.Rows;
        if (rows != (isTransposed ? a.Columns : a.Rows) || inner != (isTransposed ? a.Rows : a.Columns)
            || b.Columns != result.Columns) ThrowShapes();
        (int rowStep, int innerStep) = isTransposed ? (1, a.Stride) : (a.Stride, 1);
        ref double left = ref MemoryMarshal.GetReference(a.Values), right = ref MemoryMarshal.GetReference(b.Values);
        ref double target = ref MemoryMarshal.GetReference(result.Values);
        if (b.Stride > 4)
        {
            WideProduct(ref left, rowStep, innerStep, ref right, ref target, rows, inner, b.Stride, scale, keep);
            return;
        }
        for (int i = 0; i < rows; i++)
        {
            Vector256<double> sum = default;
            for (int k = 0; k < inner; k++)
                sum = Vector256.MultiplyAddEstimate(
                    Vector256.Create(Unsafe.Add(ref left, i * rowStep + k * innerStep)), Load4(ref right, 4 * k), sum);
            (keep ? Vector256.MultiplyAddEstimate(sum, Vector256.Create(scale), Load4(ref target, 4 * i)) : sum).StoreUnsafe(
                ref target, (nuint)(4 * i));
        }
    }

    /// <summary>Tiles of 4 rows by 2 vectors keep eight sums in registers, which hides the latency of the multiply-add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WideProduct(
        ref double left, nint rowStep, nint innerStep, ref double right, ref double target, int rows, int inner, int stride,
            double scale, bool keep)
    {
        for (int i = 0; i < rows; i += 4)
        {
            // A tile that hangs over the edge repeats its last row or vector, and does not store the repeats.
            int height = Math.Min(4, rows - i);
            nint r1 = Math.Min(1, height - 1) * rowStep, r2 = Math.Min(2, height - 1) * rowStep, r3 = (height - 1) * rowStep;
            for (int j = 0; j < stride; j += 16)
            {
                int second = j + 8 < stride ? 8 : 0;
                Vector512<double> s00 = default, s01 = default, s10 = default, s11 = default, s20 = default, s21 = default, s30 =
                    default, s31 = default;
                ref double a = ref Unsafe.Add(ref left, i * rowStep), b = ref Unsafe.Add(ref right, j);
                for (int k = 0; k < inner; k++, a = ref Unsafe.Add(ref a, innerStep), b = ref Unsafe.Add(ref b, stride))
                {
                    Vector512<double> b0 = Load8(ref b, 0), b1 = Load8(ref b, second), factor = Vector512.Create(a);
                    (s00, s01) = (Fma(factor, b0, s00), Fma(factor, b1, s01));
                    factor = Vector512.Create(Unsafe.Add(ref a, r1));
                    (s10, s11) = (Fma(factor, b0, s10), Fma(factor, b1, s11));
                    factor = Vector512.Create(Unsafe.Add(ref a, r2));
                    (s20, s21) = (Fma(factor, b0, s20), Fma(factor, b1, s21));
                    factor = Vector512.Create(Unsafe.Add(ref a, r3));
                    (s30, s31) = (Fma(factor, b0, s30), Fma(factor, b1, s31));
                }
                ref double tile = ref Unsafe.Add(ref target, i * stride + j);
                StoreTileRow(s00, s01, ref tile, second, scale, keep);
                if (height > 1) StoreTileRow(s10, s11, ref Unsafe.Add(ref tile, stride), second, scale, keep);
                if (height > 2) StoreTileRow(s20, s21, ref Unsafe.Add(ref tile, 2 * stride), second, scale, keep);
                if (height > 3) StoreTileRow(s30, s31, ref Unsafe.Add(ref tile, 3 * stride), second, scale, keep);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTileRow(
        Vector512<double> s0, Vector512<double> s1, ref double row, int second, double scale, bool keep)
    {
        Store8(keep ? Fma(s0, Vector512.Create(scale), Load8(ref row, 0)) : s0, ref row, 0);
        if (second > 0) Store8(keep ? Fma(s1, Vector512.Create(scale), Load8(ref row, 8)) : s1, ref row, 8);
    }

    /// <summary>Two 4 × 4 blocks that mirror each other, or one on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SymmetriseBlocks(ref double lower, ref double upper, int stride, double scale)
    {
        Vector256<double> r0 = Load4(ref upper, 0), r1 = Load4(ref upper, stride), r2 = Load4(ref upper, 2 * stride), r3 =
            Load4(ref upper, 3 * stride);
        Transpose(ref r0, ref r1, ref r2, ref r3);
        (r0, r1) = ((r0 + Load4(ref lower, 0)) * scale, (r1 + Load4(ref lower, stride)) * scale);
        (r2, r3) = ((r2 + Load4(ref lower, 2 * stride)) * scale, (r3 + Load4(ref lower, 3 * stride)) * scale);
        StoreBlock(r0, r1, r2, r3, ref lower, stride);
        if (Unsafe.AreSame(ref lower, ref upper)) return;
        Transpose(ref r0, ref r1, ref r2, ref r3);
        StoreBlock(r0, r1, r2, r3, ref upper, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Transpose(
        ref Vector256<double> r0, ref Vector256<double> r1, ref Vector256<double> r2, ref Vector256<double> r3)
    {
        Vector256<double> even01 = Avx.UnpackLow(r0, r1), odd01 = Avx.UnpackHigh(r0, r1), even23 = Avx.UnpackLow(r2, r3), odd23 =
            Avx.UnpackHigh(r2, r3);
        (r0, r1) = (Avx.Permute2x128(even01, even23, 0x20), Avx.Permute2x128(odd01, odd23, 0x20));
        (r2, r3) = (Avx.Permute2x128(even01, even23, 0x31), Avx.Permute2x128(odd01, odd23, 0x31));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreBlock(
        Vector256<double> r0, Vector256<double> r1, Vector256<double> r2, Vector256<double> r3, ref double block, int stride)
    {
        r0.StoreUnsafe(ref block);
        r1.StoreUnsafe(ref block, (nuint)stride);
        r2.StoreUnsafe(ref block, (nuint)(2 * stride));
        r3.StoreUnsafe(ref block, (nuint)(3 * stride));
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

    [DoesNotReturn]
    internal static void ThrowShapes() => throw new ArgumentException("The shapes of the matrices do not fit together.");
}
