using System.Diagnostics;
using System.Text.RegularExpressions;
using FilterHost.Tests.Execution;

namespace FilterHost.Tests.Manual;

public sealed class ShownCommandTests(LoopbackCluster cluster) : IClassFixture<LoopbackCluster>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Installing, templates and the plugin tutorial need packages, so the end-to-end tests run those.</summary>
    [FullTheory, MemberData(nameof(ManualTests.Pages), MemberType = typeof(ManualTests))]
    public void Every_command_that_is_shown_runs(string page)
    {
        string[] commands =
        [
            .. from block in Regex.Matches(File.ReadAllText(Repository.PathOf(page)), "```sh\n(.*?)```", RegexOptions.Singleline)
            where !Regex.IsMatch(block.Value, "dotnet (pack|new|build|tool)|Mine|tools/archives")
            from line in block.Groups[1].Value.Split('\n')
            where Regex.IsMatch(line, "^(filterhost|dotnet run) ") && !line.Contains("Benchmarks")
            select Quick(line),
        ];
        if (commands.Any(command => command.Contains("slurm")))
            cluster.Start();
        Directory.CreateSymbolicLink(scratch.PathOf("samples"), Repository.PathOf("samples"));
        Directory.CreateSymbolicLink(scratch.PathOf("tests"), Repository.PathOf("tests"));

        var start = new ProcessStartInfo(
            "bash",
            ["-euo", "pipefail", "-c", $"filterhost() {{ dotnet '{Shell.Host}' \"$@\"; }}\n{string.Join('\n', commands)}"]
        )
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [cluster.Variable.Item1] = cluster.Variable.Item2 },
        };
        Process.Start(start).Finish().Succeeds();
    }

    /// <summary>A project is built already, and a long study gets two replicates.</summary>
    private static string Quick(string line) =>
        !line.StartsWith("dotnet run", StringComparison.Ordinal)
            ? line
            : Regex.Replace(
                Regex.Replace(line, @" #.*| --replicates \d+", ""),
                @"--project (\S+)",
                $"--no-build --project '{Repository.Root}'/$1"
            )
                + (
                    Regex.IsMatch(line, "samples/(papers|calibration|profile)")
                        ? $"{(line.Contains(" -- ") ? "" : " --")} --replicates 2"
                        : ""
                );
}
