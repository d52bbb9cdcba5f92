using System.Text.RegularExpressions;
using FilterHost.Data.Files;

namespace FilterHost.Experiments.Resolving;

/// <summary>What a result is called: for its experiment's file, or else its model, or else their folder.</summary>
internal static partial class ResultTitle
{
    public static string Of(ResolvedExperiment experiment)
    {
        ExperimentTree tree = experiment.Origin.Tree;
        InputFile? file = tree.Experiment.File ?? (tree.Model.Files is [var first, ..] ? first : null);
        string? folder = file is null ? null : Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(file.Path)));
        string?[] candidates = [tree.Experiment.Name, experiment.Model.Name, folder];
        return candidates.FirstOrDefault(name => name is not null && !SaysNothing().IsMatch(name)) ?? experiment.Title;
    }

    [GeneratedRegex(
        "^_*(experiment|fit|unfitted|run|compare|problem|petab|petab.problem|config|settings|model|main|untitled)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SaysNothing();
}
