using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static FilterHost.Numerics.Dense;

namespace FilterHost.Numerics;

/// <summary>Matrices of one shape, end to end in memory, and the two loops over them that every ODE method needs.</summary>
internal sealed class OdeWorkspace
{
    public const int State = 0, Trial = 1, Stage = 2, Error = 3, Tolerance = 4, Zero = 5, FirstSlope = 6;
    private const int Count = FirstSlope + 10;

    private readonly Matrix all;
    private readonly Matrix[] slots;
    private readonly int length;

    public OdeWorkspace(int rows, int columns)
    {
        int stride = new Matrix(0, columns).Stride, paddedRows = rows;
        while (paddedRows * stride % 16 != 0) paddedRows++;
        length = paddedRows * stride;
        all = new Matrix(Count * paddedRows, columns);
        slots = [.. Enumerable.Range(0, Count).Select(slot => all.Slice(slot * paddedRows, rows))];
        all.Slice(Tolerance * paddedRows, paddedRows).Values.Fill(1);
    }

    public ref readonly Matrix this[int slot] => ref slots[slot];

    public void Copy(int from, int to) => slots[from].Values.CopyTo(slots[to].Values);

    /// <summary>result = start + h Σ_j weights_j · (slot first + j). The result may be any of those slots.</summary>
    public void Combine(int result, int start, double h, ReadOnlySpan<double> weights, int first)
    {
        ref double target = ref Start(result), origin = ref Start(start), terms = ref Start(first);
        var scale = Vector512.Create(h);
        for (nint i = 0; i < length; i += 16)
        {
            Vector512<double> low = default, high = default;
            nint at = i;
            foreach (double weight in weights)
            {
                var factor = Vector512.Create(weight);
                (low, high) = (Fma(factor, Load8(ref terms, at), low), Fma(factor, Load8(ref terms, at + 8), high));
                at += length;
            }
            Store8(Fma(scale, low, Load8(ref origin, i)), ref target, i);
            Store8(Fma(scale, high, Load8(ref origin, i + 8)), ref target, i + 8);
        }
    }

    /// <summary>The largest |a − b| in units of the tolerances; NaN if any entry is NaN.</summary>
    public double Distance(int a, int b = Zero)
    {
        ref double first = ref Start(a), second = ref Start(b), tolerance = ref Start(Tolerance);
        Vector512<double> largest = default, sum = default;
        for (nint i = 0; i < length; i += 8)
        {
            Vector512<double> ratio = Vector512.Abs(Load8(ref first, i) - Load8(ref second, i)) / Load8(ref tolerance, i);
            (largest, sum) = (Vector512.MaxNative(largest, ratio), sum + ratio);
        }
        double result = 0;
        for (int lane = 0; lane < 8; lane++) result = double.MaxNative(result, largest[lane]);
        return double.IsNaN(Vector512.Sum(sum)) ? double.NaN : result;
    }

    public bool IsFinite(int slot)
    {
        foreach (double value in slots[slot].Values)
            if (!double.IsFinite(value)) return false;
        return true;
    }

    private ref double Start(int slot) => ref MemoryMarshal.GetReference(slots[slot].Values);
}
