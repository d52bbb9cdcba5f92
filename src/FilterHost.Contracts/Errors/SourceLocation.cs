namespace FilterHost.Contracts;

/// <summary>Where something was written: a file or a flag, and a line counted from 1 (0 if there is none).</summary>
public sealed record SourceLocation(string File, int Line = 0)
{
    /// <summary>The location as <c>file:line</c>, which editors can follow.</summary>
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
