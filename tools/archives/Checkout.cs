using System.Diagnostics;
using System.Reflection;

namespace FilterHost.Archives;

/// <summary>Gives the files of an archive, from the clone that this program was built in.</summary>
internal static class Checkout
{
    private static readonly string Root = BuildProperty("RepositoryRoot");

    public static string Version => BuildProperty("Version");

    public static string Artifacts => Path.Combine(Root, "artifacts");

    /// <summary>
    /// The console with its plugins and the runtime. Restoring for one platform rewrites each project's obj folder, and would
    /// spoil the ordinary build, so this one has folders of its own.
    /// </summary>
    /// <exception cref="IOException">The build failed.</exception>
    public static List<Entry> PublishHost(string platform)
    {
        string build = Path.Combine(Artifacts, "build");
        string folder = Path.Combine(build, "publish", platform);
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);

        string[] arguments =
        [
            "publish",
            "src/FilterHost.Cli",
            "--configuration=Release",
            $"--runtime={platform}",
            "--self-contained",
            $"--artifacts-path={build}",
            $"--output={folder}",
            "--verbosity=quiet",
            "-nodeReuse:false", // A node that lingers would hold a caller's pipes open.
            "-p:Lint=false",
            "-p:DisableTransitiveFrameworkReferenceDownloads=true", // or else ASP.NET's runtime is fetched too
        ];
        using Process dotnet = Process.Start(new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = Root })!;
        dotnet.WaitForExit();
        if (dotnet.ExitCode != 0)
            throw new IOException($"`dotnet publish` failed for {platform}: see above.");
        return [.. FilesUnder(folder, folder)];
    }

    /// <summary>The README, the pages, and those samples that are not programs.</summary>
    public static IEnumerable<Entry> Manual()
    {
        IEnumerable<string> samples = Directory
            .GetDirectories(Path.Combine(Root, "samples"))
            .Where(sample => Directory.GetFiles(sample, "*.csproj").Length == 0)
            .Order(StringComparer.Ordinal);
        return samples
            .Prepend(Path.Combine(Root, "docs"))
            .SelectMany(folder => FilesUnder(folder, Root))
            .Where(entry => !entry.Name.Split('/').Any(step => step is "results" or "bin" or "obj" or ['.', ..]))
            .Prepend(new Entry("README.md", Path.Combine(Root, "README.md")));
    }

    private static IEnumerable<Entry> FilesUnder(string folder, string top) =>
        Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => new Entry(Path.GetRelativePath(top, file).Replace(Path.DirectorySeparatorChar, '/'), file))
            .OrderBy(entry => entry.Name, StringComparer.Ordinal);

    private static string BuildProperty(string name) =>
        typeof(Checkout).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(item => item.Key == name).Value!;
}
