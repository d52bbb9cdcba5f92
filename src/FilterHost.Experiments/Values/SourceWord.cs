namespace FilterHost.Experiments.Values;

/// <summary>A name or a path, and where it is written.</summary>
/// <param name="Text">The word.</param>
/// <param name="Location">Where it is written.</param>
/// <param name="Folder">What it is relative to, if it is a path.</param>
internal sealed record SourceWord(string Text, SourceLocation Location, string Folder = "")
{
    /// <summary>The location of what the host itself fills in.</summary>
    public static readonly SourceLocation Generated = new("the experiment");

    public string AsPath => Text == "" ? "" : Path.Combine(Folder, Text);
}
