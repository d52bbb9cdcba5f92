using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static FilterHost.Numerics.Dense;

namespace FilterHost.Numerics.Ode;

/// <summary>
/// Matrices of one shape, and the loops over them that every ODE method needs. The rows may fall into equal parts that do not
/// interact. A method takes one part through all its stages, in scratch slots that the parts share and that therefore
/// stay in the fastest cache.
/// </summary>
internal sealed class OdeWorkspace
{
    public const int State = 0;
    public const int Candidate = 1;
    public const int Stage = 2;
    public const int Tolerance = 3;
    public const int Zero = 4;
    public const int FirstSlope = 5;

    /// <summary>After five shared slots for the slopes between.</summary>
    public const int LastSlope = FirstSlope + 6;

    public const int SharedStage = LastSlope + 1;
    public const int SharedError = LastSlope + 2;
    public const int SharedTolerance = LastSlope + 3;

    private const int Count = LastSlope + 4;

    private readonly Matrix all;
    private readonly Slot[] slots;
    private readonly int length;
    private readonly int partLength;
    private readonly int entriesInPart;

    public OdeWorkspace(int rows, int columns, int parts, int stillRows = 0)
    {
        int stride = new Matrix(0, columns).Stride;
        // The loops take eight numbers at a time, so an odd number of rows of four needs one more.
        int paddedRows = rows * stride % 8 == 0 ? rows : rows + 1;
        int partRows = rows / parts;
        Parts = parts;
        length = paddedRows * stride;
        entriesInPart = Math.Max(1, partRows * columns);
        partLength = length / parts;
        MovingLength = partLength - stillRows * stride / 8 * 8;

        // The shared slots hold one part each, and lie close together so that they do not compete for the same lines of the cache.
        int sharedRows = paddedRows / parts;
        int[] heights = [.. Enumerable.Range(0, Count).Select(slot => IsShared(slot) ? sharedRows : paddedRows)];
        all = new Matrix(heights.Sum(), columns);
        slots = new Slot[Count];
        int firstRow = 0;
        foreach (int slot in Enumerable.Range(0, Count).OrderBy(IsShared))
        {
            bool isShared = IsShared(slot);
            Matrix whole = all.Slice(firstRow, isShared ? partRows : rows);
            var slices = new Matrix[parts];
            for (int part = 0; part < parts; part++)
                slices[part] = whole.Slice(isShared ? 0 : part * partRows, partRows);
            slots[slot] = new Slot(whole, slices, firstRow * stride, isShared ? 0 : partLength);

            // Errors are divided by tolerances, padding included.
            if (slot is Tolerance or SharedTolerance)
                all.Slice(firstRow, heights[slot]).Values.Fill(1);
            firstRow += heights[slot];
        }
    }

    public int Parts { get; }

    /// <summary>The numbers in one part of a slot, with their padding, but without the last rows if their slopes are always 0.</summary>
    public int MovingLength { get; }

    public ref readonly Matrix this[int slot] => ref slots[slot].Whole;

    public ref readonly Matrix this[int slot, int part] => ref slots[slot].Slices[part];

    public void Copy(int from, int to) => this[from].Values.CopyTo(this[to].Values);

    public void Swap(int a, int b) => (slots[a], slots[b]) = (slots[b], slots[a]);

    /// <summary>Copies what <see cref="Combine"/> leaves out from the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyStill(int result, int part)
    {
        ref double target = ref Start(result, part);
        ref double origin = ref Start(State, part);
        for (nint i = MovingLength, end = partLength; i < end; i += 8)
            Store8(Load8(ref origin, i), ref target, i);
    }

    /// <summary>result = state + h Σ_j b_j · slope j, for up to six weights, in the rows that move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(
        int result,
        double h,
        int part,
        double b0,
        double b1 = 0,
        double b2 = 0,
        double b3 = 0,
        double b4 = 0,
        double b5 = 0
    )
    {
        // Callers pass constants, so once this is inlined the tests are gone and only the terms in use remain.
        ref double target = ref Start(result, part);
        ref double origin = ref Start(State, part);
        ref double k0 = ref Start(FirstSlope, part);
        ref double k1 = ref b1 != 0 ? ref Start(FirstSlope + 1, part) : ref k0;
        ref double k2 = ref b2 != 0 ? ref Start(FirstSlope + 2, part) : ref k0;
        ref double k3 = ref b3 != 0 ? ref Start(FirstSlope + 3, part) : ref k0;
        ref double k4 = ref b4 != 0 ? ref Start(FirstSlope + 4, part) : ref k0;
        ref double k5 = ref b5 != 0 ? ref Start(FirstSlope + 5, part) : ref k0;
        Vector512<double> w0 = Vector512.Create(h * b0);
        Vector512<double> w1 = Vector512.Create(h * b1);
        Vector512<double> w2 = Vector512.Create(h * b2);
        Vector512<double> w3 = Vector512.Create(h * b3);
        Vector512<double> w4 = Vector512.Create(h * b4);
        Vector512<double> w5 = Vector512.Create(h * b5);
        for (nint i = 0, end = MovingLength; i < end; i += 8)
        {
            Vector512<double> sum = AddScaled8(Load8(ref origin, i), w0, ref k0, i);
            if (b1 != 0)
                sum = AddScaled8(sum, w1, ref k1, i);
            if (b2 != 0)
                sum = AddScaled8(sum, w2, ref k2, i);
            if (b3 != 0)
                sum = AddScaled8(sum, w3, ref k3, i);
            if (b4 != 0)
                sum = AddScaled8(sum, w4, ref k4, i);
            if (b5 != 0)
                sum = AddScaled8(sum, w5, ref k5, i);
            Store8(sum, ref target, i);
        }
    }

    /// <summary>The root mean square of a − b in units of the tolerances; NaN if any entry is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Distance(int a, int b, int part, int tolerances = SharedTolerance)
    {
        ref double first = ref Start(a, part);
        ref double second = ref Start(b, part);
        ref double tolerance = ref Start(tolerances, part);

        // Two sums take turns, so that neither waits for its own last addition.
        Vector512<double> sum = default;
        Vector512<double> other = default;
        for (nint i = 0, end = partLength; i < end; i += 8)
        {
            Vector512<double> gap = Load8(ref first, i) - Load8(ref second, i);
            Vector512<double> ratio = RoughRatio(gap, Load8(ref tolerance, i));
            Vector512<double> updated = Fma(ratio, ratio, sum);
            sum = other;
            other = updated;
        }
        return RootMean(sum + other);
    }

    /// <summary>a/b. Four digits of a reciprocal are plenty for an error estimate, and far quicker than a division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> RoughRatio(Vector512<double> a, Vector512<double> b) =>
        Avx512F.IsSupported ? a * Avx512F.Reciprocal14(b) : a / b;

    /// <summary>The root of the mean, from squares that were summed over one part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RootMean(Vector512<double> squares) => Math.Sqrt(Vector512.Sum(squares) / entriesInPart);

    /// <summary>The largest distance from zero over the parts.</summary>
    public double Size(int slot)
    {
        double largest = 0;
        for (int part = 0; part < Parts; part++)
            largest = Math.Max(largest, Distance(slot, Zero, part, Tolerance));
        return largest;
    }

    public bool IsFinite(int slot, int? part = null)
    {
        // x − x is 0 unless x is infinite or NaN.
        Vector512<double> sum = default;
        ref double first = ref Start(slot, part ?? 0);
        for (nint i = 0, end = part is null ? length : partLength; i < end; i += 8)
            sum += Load8(ref first, i) - Load8(ref first, i);
        return Vector512.Sum(sum) == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Start(int slot, int part)
    {
        ref Slot place = ref slots[slot];
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(all.Values), place.Offset + part * place.PartStep);
    }

    private static bool IsShared(int slot) => slot is > FirstSlope and not LastSlope;

    /// <summary>One matrix and its parts, as views and as offsets into the storage of all.</summary>
    private readonly struct Slot(Matrix whole, Matrix[] slices, int offset, int partStep)
    {
        public readonly Matrix Whole = whole;
        public readonly Matrix[] Slices = slices;
        public readonly int Offset = offset;
        public readonly int PartStep = partStep;
    }
}
