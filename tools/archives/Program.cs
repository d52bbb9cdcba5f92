using FilterHost.Archives;

const string Usage = """
    Builds archives of FilterHost that need no .NET: for the platforms named, or else for all six.

      dotnet run --project tools/archives -- [PLATFORM...] [--out DIR] [--unpacked]

      PLATFORM    linux, osx or win, and then -x64 or -arm64
      --out DIR   where they go; the default is artifacts/
      --unpacked  leaves the host alone in the folder DIR/PLATFORM, with no archive and no manual
    """;
string[] usualPlatforms = ["linux-x64", "linux-arm64", "osx-x64", "osx-arm64", "win-x64", "win-arm64"];
string[] knownPlatforms = [.. usualPlatforms, "linux-musl-x64", "linux-musl-arm64"];

List<string> platforms = [];
string output = Checkout.Artifacts;
bool isUnpacked = false;
var words = new Queue<string>(args);
while (words.TryDequeue(out string? word))
{
    if (word is "--help" or "-h")
    {
        Console.WriteLine(Usage);
        return 0;
    }
    if (word == "--out" && words.Count > 0)
        output = Path.GetFullPath(words.Dequeue());
    else if (word == "--unpacked")
        isUnpacked = true;
    else if (knownPlatforms.Contains(word))
        platforms.Add(word);
    else
    {
        Console.Error.WriteLine($"error: '{word}' is neither a platform nor a flag with its value.\n\n{Usage}");
        return 2;
    }
}
if (platforms.Count == 0)
    platforms.AddRange(usualPlatforms);

List<string> failed = [];
foreach (string platform in platforms.Distinct())
{
    Console.Error.WriteLine($"Building {platform}.");
    try
    {
        Console.WriteLine(Build(platform));
    }
    catch (Exception error) when (error is IOException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        failed.Add(platform);
    }
}
if (failed.Count == 0)
    return 0;
Console.Error.WriteLine($"error: Not built: {string.Join(", ", failed)}.");
return 1;

string Build(string platform)
{
    List<Entry> host = Checkout.PublishHost(platform);
    Directory.CreateDirectory(output);
    if (isUnpacked)
        return Packing.ToFolder(host, Path.Combine(output, platform));
    string path = Path.Combine(output, $"filterhost-{Checkout.Version}-{platform}");
    List<Entry> content = [.. host, .. Checkout.Manual()];
    return platform.StartsWith("win-", StringComparison.Ordinal) ? Packing.ToZip(content, path) : Packing.ToTar(content, path);
}
