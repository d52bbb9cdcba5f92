using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FilterHost.Numerics;

/// <summary>Views of numbers as vectors of <see cref="StateBlock.Lanes"/>, which work at any hardware width.</summary>
public static class LaneVectors
{
    /// <summary>One vector for each whole block of lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<double>> Vectors(this Span<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);

    /// <summary>One vector for each whole block of lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector512<double>> Vectors(this ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);
}
