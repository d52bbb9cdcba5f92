namespace FilterHost.Numerics;

/// <summary>
/// The stretch between two stops. Steps count time from its start, so a fast transient is resolved however late it comes.
/// </summary>
internal readonly record struct OdeInterval(double From, double To)
{
    private readonly double margin = Math.Min(4e-16 * Math.Max(Math.Abs(From), Math.Abs(To)), (To - From) / 2);

    public double Length => To - From;

    /// <summary>
    /// The model's time, kept just inside the ends, where a formula that switches at a stop has the right branch.
    /// </summary>
    public double At(double elapsed) => double.MinNative(double.MaxNative(From + elapsed, From + margin), To - margin);
}
