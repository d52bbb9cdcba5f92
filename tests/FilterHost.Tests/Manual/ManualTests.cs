using System.Text.RegularExpressions;
using FilterHost.Experiments.Settings;

namespace FilterHost.Tests.Manual;

public sealed class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Pages => [.. Files("*.md", "docs", "samples").Append("README.md")];

    /// <summary>All but those whose table a sample program makes.</summary>
    public static TheoryData<string> Experiments =>
        [.. Files("*.yaml", "samples").Where(file => !file.Contains("calibration/population-"))];

    public void Dispose() => scratch.Dispose();

    [Theory, MemberData(nameof(Pages))]
    public void Every_link_leads_somewhere(string page) =>
        Assert.All(
            Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\((?!https?:)([^)#""]*)(#[^)]*)?( ""[^""]*"")?\)"),
            link =>
            {
                string target =
                    link.Groups[1].Value == ""
                        ? Repository.PathOf(page)
                        : Repository.PathOf(Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value));
                Assert.True(Path.Exists(target), link.Value);
                if (link.Groups[2].Success)
                    Assert.Contains(link.Groups[2].Value, Anchors(target));
            }
        );

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.All(Files("*.md", "docs"), page => Assert.Contains($"({page})", File.ReadAllText(Repository.PathOf("README.md"))));

    [Fact]
    public void The_shipped_schema_is_the_one_that_the_declarations_give() =>
        Assert.Equal(Shell.Run("schema").Succeeds().Output, File.ReadAllText(Repository.PathOf("docs/experiment.schema.json")));

    [Fact]
    public void Every_command_has_an_example_in_its_help() =>
        Assert.All(["init", "run", "fit", "compare", "stream", "simulate", "list", "describe", "verify", "schema"], command =>
            Assert.Contains($"Example: filterhost {command}", Shell.Run(command, "--help").Succeeds().Output)
        );

    [FullTheory, MemberData(nameof(Experiments))]
    public void Every_sample_experiment_runs(string file)
    {
        YamlMap keys = Experiment.Load(Repository.PathOf(file)).Keys;
        string[] command =
            keys.Has("filters") || keys.Has("vary") ? ["compare", "--replicates", "2"]
            : keys.Has("fit") || keys.Has("estimator") ? ["fit"]
            : ["run"];

        Shell.Run([.. command, Repository.PathOf(file), "--out", scratch.PathOf("out")]).Succeeds();
    }

    /// <summary>A heading's anchor is its text in lower case, without punctuation, and with hyphens for spaces.</summary>
    private static IEnumerable<string> Anchors(string page) =>
        from heading in Regex.Matches(File.ReadAllText(page), "(?m)^#+ (.*)")
        let words = Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "")
        select $"#{words.Replace(' ', '-')}";

    private static IEnumerable<string> Files(string pattern, params string[] folders) =>
        from folder in folders
        from file in Directory.GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories)
        let relative = Path.GetRelativePath(Repository.Root, file).Replace('\\', '/')
        where !Regex.IsMatch(relative, "/(bin|obj|results)/")
        select relative;
}
