using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FilterHost.Simulators.Map;

internal static class Lanes
{
    /// <summary>The rows of a matrix that has one column for each lane.</summary>
    public static Span<Vector512<double>> Vectors(this in Matrix rows) =>
        MemoryMarshal.Cast<double, Vector512<double>>(rows.Values);

    /// <summary>Whether only a change of inputs can change the function's values.</summary>
    public static bool IsConstant(this IStateFunction function) => !function.DependsOnState && !function.DependsOnTime;
}
