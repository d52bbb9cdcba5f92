namespace FilterHost.Estimators.SecondPass;

internal sealed record SecondPassOptions : PartOptions
{
    [Option("The parameters or states to give a trend. The default is all that drift, or else all states with process noise.")]
    public IReadOnlyList<string> Of { get; init; } = [];

    [Option("The curve that is fitted to the first pass.")]
    public Curve Curve { get; init; }

    [Option("What their process noise is multiplied by in the second pass.", Min = 0)]
    public double NoiseFactor { get; init; } = 0.1;

    [Option("Further dotted keys to change in the second pass.")]
    public IReadOnlyDictionary<string, string> Set { get; init; } = new Dictionary<string, string>();
}

/// <summary>A polynomial in time.</summary>
internal enum Curve
{
    Line,
    Quadratic,
}
