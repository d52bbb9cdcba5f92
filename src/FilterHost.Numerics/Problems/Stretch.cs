namespace FilterHost.Numerics;

/// <summary>
/// The time between two stops. Steps count from its start, so that a fast transient is resolved however late it comes.
/// </summary>
public readonly struct Stretch(double from, double to)
{
    private readonly double margin = Math.Min(4e-16 * Math.Max(Math.Abs(from), Math.Abs(to)), (to - from) / 2);

    /// <summary>Its start.</summary>
    public double From { get; } = from;

    /// <summary>Its end.</summary>
    public double To { get; } = to;

    /// <summary>How long it is.</summary>
    public double Length => To - From;

    /// <summary>The model's time, kept just inside the ends, where a formula that switches has the right branch.</summary>
    public double At(double elapsed) => double.MinNative(double.MaxNative(From + elapsed, From + margin), To - margin);
}
