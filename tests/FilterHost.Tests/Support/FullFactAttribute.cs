namespace FilterHost.Tests.Support;

/// <summary>A slow test, which runs only under FILTERHOST_FULL=1, as in .ci/run.</summary>
public sealed class FullFactAttribute : FactAttribute
{
    public FullFactAttribute() => Skip = WhySkipped;

    internal static string? WhySkipped =>
        Environment.GetEnvironmentVariable("FILTERHOST_FULL") == "1" ? null : "It is slow: set FILTERHOST_FULL=1 to run it.";
}

public sealed class FullTheoryAttribute : TheoryAttribute
{
    public FullTheoryAttribute() => Skip = FullFactAttribute.WhySkipped;
}
