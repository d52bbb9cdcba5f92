using System.Diagnostics;
using System.Text.RegularExpressions;
using FilterHost.Tests.Execution;

namespace FilterHost.Tests.Manual;

public sealed class ManualTests(LoopbackCluster cluster) : IClassFixture<LoopbackCluster>, IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Pages => [.. Files("*.md", "docs", "samples").Append("README.md")];

    public static TheoryData<string> Experiments => [.. Files("*.yaml", "samples")];

    public void Dispose() => scratch.Dispose();

    [Theory, MemberData(nameof(Pages))]
    public void Every_link_leads_somewhere(string page) => Assert.All(
        Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\((?!https?:)([^)#]*)(#[^)]*)?\)"), link =>
        {
            string target = link.Groups[1].Value == ""
                ? Repository.PathOf(page)
                : Repository.PathOf(Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value));
            Assert.True(Path.Exists(target), link.Value);
            if (link.Groups[2].Success)
                Assert.Matches($"(?im)^#+ {link.Groups[2].Value[1..].Replace("-", "[ -]")}", File.ReadAllText(target));
        });

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.All(Files("*.md", "docs"), page => Assert.Contains($"({page})", File.ReadAllText(Repository.PathOf("README.md"))));

    [Fact]
    public void The_shipped_schema_is_the_one_that_the_declarations_give() =>
        Assert.Equal(Shell.Run("schema").Succeeds().Output, File.ReadAllText(Repository.PathOf("docs/experiment.schema.json")));

    [Fact]
    public void Every_command_has_an_example_in_its_help() => Assert.All(
        ["init", "run", "fit", "compare", "stream", "simulate", "list", "describe", "verify", "schema"],
        command => Assert.Contains($"Example: filterhost {command}", Shell.Run(command, "--help").Succeeds().Output));

    [FullTheory, MemberData(nameof(Experiments))]
    public void Every_sample_experiment_runs(string file)
    {
        YamlMap keys = Experiment.Load(Repository.PathOf(file)).Keys;
        string[] command = keys.Has("filters") || keys.Has("vary")
            ? ["compare", "--replicates", "2"]
            : keys.Has("fit") || keys.Has("estimator") ? ["fit"] : ["run"];

        Shell.Run([.. command, Repository.PathOf(file), "--out", scratch.PathOf("out")]).Succeeds();
    }

    /// <summary>Installing, templates and the plugin tutorial need packages, so the end-to-end tests run those.</summary>
    [FullTheory, MemberData(nameof(Pages))]
    public void Every_command_that_is_shown_runs(string page)
    {
        string[] commands =
        [
            .. from block in Regex.Matches(File.ReadAllText(Repository.PathOf(page)), "```sh\n(.*?)```", RegexOptions.Singleline)
               where !Regex.IsMatch(block.Value, "dotnet (pack|new|build|tool)|Mine")
               from line in block.Groups[1].Value.Split('\n')
               where Regex.IsMatch(line, "^(filterhost|dotnet run) ") && !line.Contains("Benchmarks")
               select Quick(line),
        ];
        if (commands.Any(command => command.Contains("slurm"))) cluster.Start();
        Directory.CreateSymbolicLink(scratch.PathOf("samples"), Repository.PathOf("samples"));
        Directory.CreateSymbolicLink(scratch.PathOf("tests"), Repository.PathOf("tests"));

        var start = new ProcessStartInfo("bash",
            ["-euo", "pipefail", "-c", $"filterhost() {{ dotnet '{Shell.Host}' \"$@\"; }}\n{string.Join('\n', commands)}"])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [cluster.Variable.Item1] = cluster.Variable.Item2 },
        };
        Process.Start(start).Finish().Succeeds();
    }

    /// <summary>A project is built already, and a long study gets two replicates.</summary>
    private static string Quick(string line) => !line.StartsWith("dotnet run", StringComparison.Ordinal) ? line
        : Regex.Replace(Regex.Replace(line, @" #.*| --replicates \d+", ""), @"--project (\S+)",
                $"--no-build --project '{Repository.Root}'/$1")
            + (Regex.IsMatch(line, "samples/(papers|calibration|profile)")
                ? $"{(line.Contains(" -- ") ? "" : " --")} --replicates 2"
                : "");

    private static IEnumerable<string> Files(string pattern, params string[] folders) =>
        from folder in folders
        from file in Directory.GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories)
        let relative = Path.GetRelativePath(Repository.Root, file).Replace('\\', '/')
        where !Regex.IsMatch(relative, "/(bin|obj|results)/")
        select relative;
}
