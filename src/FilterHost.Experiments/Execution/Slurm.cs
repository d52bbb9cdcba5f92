using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace FilterHost.Experiments;

/// <summary>Slurm's commands. Arguments are passed as they are, with no shell between.</summary>
internal sealed partial class Slurm(string? partition, string? account, string? timeLimit)
{
    private const int MostUnansweredPolls = 20;
    private int unanswered;

    /// <summary>Task numbers run up to MaxArraySize − 1, and the scheduler may limit their count further.</summary>
    public static int LargestArray() =>
        ArrayLimit().Matches(Checked(Run("scontrol", ["show", "config"]))).Select(
            limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(1001).Min() is > 0 and var largest
            ? largest
            : throw new InputException("This cluster has job arrays switched off (MaxArraySize is 0).", null,
                "Use --executor local.");

    /// <returns>The job's id.</returns>
    public string Submit(string script, int tasks, string folder)
    {
        // The log's name is a pattern, so the folder, which may hold a %, goes in --chdir.
        string?[] arguments =
        [
            "--parsable", "--job-name=filterhost", $"--array=0-{tasks - 1}", "--ntasks=1", $"--chdir={folder}",
            "--output=slurm-%A_%a.out",
            partition is null ? null : $"--partition={partition}",
            account is null ? null : $"--account={account}",
            timeLimit is null ? null : $"--time={timeLimit}",
        ];
        return Checked(Run("sbatch", [.. arguments.OfType<string>()], script)).Trim().Split('\n')[^1].Split(';')[0];
    }

    /// <summary>A busy controller may not answer for a while. One that has forgotten the job has finished it.</summary>
    public bool IsActive(string job)
    {
        Answer answer = Run("squeue", ["--noheader", "--format=%i", $"--jobs={job}"]);
        if (answer.Errors.Contains("Invalid job id", StringComparison.Ordinal)) return false;
        unanswered = answer.Code == 0 ? 0 : unanswered + 1;
        return unanswered is > 0 and < MostUnansweredPolls || Checked(answer).Trim() != "";
    }

    public static void Cancel(string job) => Run("scancel", [job]);

    private static string Checked(Answer answer) => answer.Code == 0
        ? answer.Output
        : throw new InputException($"Slurm refused: {answer.Errors.ReplaceLineEndings(" ").Trim()}", null,
            "Check --partition, --account and --time-limit, and that the cluster is up.");

    private static Answer Run(string command, string[] arguments, string input = "")
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(command, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            (Task<string> output, Task<string> errors) =
                (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            Send(process.StandardInput, input);
            process.WaitForExit();
            return new Answer(process.ExitCode, output.Result, errors.Result);
        }
        catch (Win32Exception)
        {
            throw new InputException($"Slurm's '{command}' was not found.", null,
                "Run this on the cluster's login node, or use --executor local.");
        }
    }

    private static void Send(StreamWriter pipe, string text)
    {
        try
        {
            using (pipe) pipe.Write(text);
        }
        catch (IOException)
        {
            return; // the command refused its arguments before it read anything, and its own message says why
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d{1,9})")]
    private static partial Regex ArrayLimit();

    private sealed record Answer(int Code, string Output, string Errors);
}
