using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static FilterHost.Numerics.Dense;

namespace FilterHost.Numerics;

/// <summary>
/// Matrices of one shape, end to end in memory, and the loops over them that every ODE method needs. The rows may fall into equal
/// parts that do not interact. A method can then take each part through all its stages while that part is in the fastest cache.
/// </summary>
internal sealed class OdeWorkspace
{
    public const int State = 0, Candidate = 1, Stage = 2, Error = 3, Tolerance = 4, Zero = 5, FirstSlope = 6;
    private const int Count = FirstSlope + 10;

    private readonly Matrix[] slots, slices;
    private readonly int length, partLength, entriesInPart;

    public OdeWorkspace(int rows, int columns, int parts)
    {
        int stride = new Matrix(0, columns).Stride, paddedRows = rows + rows * stride % 8 / 4;
        (Parts, length, entriesInPart) = (parts, paddedRows * stride, Math.Max(1, rows / parts * columns));
        partLength = length / parts;
        var all = new Matrix(Count * paddedRows, columns);
        slots = [.. Enumerable.Range(0, Count).Select(slot => all.Slice(slot * paddedRows, rows))];
        slices = [.. slots.SelectMany(slot => Enumerable.Range(0, parts).Select(part => slot.Slice(part * rows / parts, rows / parts)))];
        all.Slice(Tolerance * paddedRows, paddedRows).Values.Fill(1);
    }

    public int Parts { get; }

    public ref readonly Matrix this[int slot] => ref slots[slot];

    public ref readonly Matrix this[int slot, int part] => ref slices[slot * Parts + part];

    public void Copy(int from, int to) => slots[from].Values.CopyTo(slots[to].Values);

    /// <summary>result = start + h Σ_j b_j · (slot first + j), for up to seven weights. The result may be any of those slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(int result, int start, double h, int first, int part,
        double b0, double b1 = 0, double b2 = 0, double b3 = 0, double b4 = 0, double b5 = 0, double b6 = 0)
    {
        ref double target = ref Start(result, part), origin = ref Start(start, part), terms = ref Start(first, part);
        Vector512<double> w0 = Vector512.Create(h * b0), w1 = Vector512.Create(h * b1), w2 = Vector512.Create(h * b2);
        Vector512<double> w3 = Vector512.Create(h * b3), w4 = Vector512.Create(h * b4), w5 = Vector512.Create(h * b5);
        Vector512<double> w6 = Vector512.Create(h * b6);
        nint gap = length, end = partLength;

        // Callers pass constants, so once this is inlined the tests are gone and only the terms in use remain.
        for (nint i = 0; i < end; i += 8)
        {
            ref double term = ref Unsafe.Add(ref terms, i);
            Vector512<double> sum = w0 * Load8(ref term, 0);
            if (b1 != 0) sum = Fma(w1, Load8(ref term, gap), sum);
            if (b2 != 0) sum = Fma(w2, Load8(ref term, 2 * gap), sum);
            if (b3 != 0) sum = Fma(w3, Load8(ref term, 3 * gap), sum);
            if (b4 != 0) sum = Fma(w4, Load8(ref term, 4 * gap), sum);
            if (b5 != 0) sum = Fma(w5, Load8(ref term, 5 * gap), sum);
            if (b6 != 0) sum = Fma(w6, Load8(ref term, 6 * gap), sum);
            Store8(start == Zero ? sum : sum + Load8(ref origin, i), ref target, i);
        }
    }

    /// <summary>The same for all parts.</summary>
    public void CombineAll(int result, int start, double h, int first, double b0, double b1 = 0)
    {
        for (int part = 0; part < Parts; part++) Combine(result, start, h, first, part, b0, b1);
    }

    /// <summary>The root mean square of a − b in units of the tolerances; NaN if any entry is NaN.</summary>
    public double Distance(int a, int b, int part)
    {
        ref double first = ref Start(a, part), second = ref Start(b, part), tolerance = ref Start(Tolerance, part);
        Vector512<double> sum = default;
        for (nint i = 0; i < partLength; i += 8)
        {
            // Four digits of a reciprocal are plenty for an error estimate, and far quicker than a division.
            Vector512<double> gap = Load8(ref first, i) - Load8(ref second, i), allowed = Load8(ref tolerance, i);
            Vector512<double> ratio = Avx512F.IsSupported ? gap * Avx512F.Reciprocal14(allowed) : gap / allowed;
            sum = Fma(ratio, ratio, sum);
        }
        return Math.Sqrt(Vector512.Sum(sum) / entriesInPart);
    }

    /// <summary>The largest over the parts.</summary>
    public double Distance(int a, int b = Zero)
    {
        double largest = 0;
        for (int part = 0; part < Parts; part++) largest = Math.Max(largest, Distance(a, b, part));
        return largest;
    }

    public bool IsFinite(int slot)
    {
        // x − x is 0 unless x is infinite or NaN.
        Vector512<double> sum = default;
        for (nint i = 0; i < length; i += 8) sum += Load8(ref Start(slot, 0), i) - Load8(ref Start(slot, 0), i);
        return Vector512.Sum(sum) == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Start(int slot, int part) => ref MemoryMarshal.GetReference(this[slot, part].Values);
}
