using System.Text.Json.Nodes;

namespace FilterHost.Tests.Compatibility;

/// <summary>What the tests of each release's stored files share.</summary>
internal static class StoredFiles
{
    /// <summary>A copy that a test may change.</summary>
    public static Scratch CopyOf(string folder)
    {
        var scratch = new Scratch();
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string copy = scratch.PathOf(Path.GetRelativePath(folder, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
        return scratch;
    }

    public static HashSet<string> SummaryKeys(string result) =>
        [.. Surface.Paths(JsonNode.Parse(File.ReadAllText(Path.Combine(result, "summary.json"))))];
}
