using FilterHost.Experiments.Execution;

namespace FilterHost.Conformance;

/// <summary>A check that has been tried.</summary>
/// <param name="Subject">The part, such as "filter 'ukf'", or the path of a file that could not be loaded.</param>
/// <param name="Name">The check's name; <c>loads</c> for such a file, and <c>proved</c> for a part whose results no check could try.</param>
/// <param name="Result">How it ended.</param>
public sealed record CheckReport(string Subject, string Name, CheckResult Result);

/// <summary>Tries all the checks of a part or a plugin, as <c>filterhost verify</c> does.</summary>
/// <param name="subject">
/// A part's id, a plugin's DLL or folder, or a folder of plugins. The parts at a path stand in for any installed ones with the
/// same ids, so that a new build can be checked.
/// </param>
public sealed class Verification(string subject)
{
    /// <summary>Further folders of plugins, beyond the one beside the program.</summary>
    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    /// <summary>Options to check the parts with, in place of their defaults.</summary>
    public IReadOnlyList<Setting> Settings { get; init; } = [];

    /// <summary>Tries the checks one at a time, since a part that wrongly shares state would otherwise fail them at random.</summary>
    /// <exception cref="InputException">There is no such part or plugin, or a setting is wrong.</exception>
    public IReadOnlyList<CheckReport> Run(RunOptions? options = null)
    {
        (Workbench bench, List<PartInfo> parts, List<Rejection> rejections) = Find();
        if (Settings.Count > 0)
        {
            foreach (PartInfo part in parts)
                bench.Preset(part, Settings);
        }

        List<(PartInfo Part, Check Check)> checks = [];
        foreach (PartInfo part in parts)
            checks.AddRange(Check.For(bench, part).Select(check => (part, check)));

        RunOptions oneAtATime = (options ?? new()) with { Threads = 1 };
        List<CheckReport> tried = [.. WorkUnits.InOrder(checks.Count, oneAtATime, "verifying", Try)];
        foreach (PartInfo part in parts)
        {
            if (Evidence.Lacking(bench, part, tried.FindAll(check => check.Subject == part.ToString())) is { } unproved)
                tried.Add(unproved);
        }
        foreach (Rejection rejection in rejections)
            tried.Add(new CheckReport(rejection.Path, "loads", new CheckResult(CheckOutcome.Failed, rejection.Reason)));
        return tried;

        CheckReport Try(int i) => new(checks[i].Part.ToString(), checks[i].Check.Name, checks[i].Check.Run());
    }

    private (Workbench, List<PartInfo>, List<Rejection>) Find()
    {
        Workbench installed = Workbench.Create(PluginFolders);
        List<PartInfo> named = [.. installed.Plugins.Parts.Where(part => part.Id == subject)];
        if (named.Count > 0)
            return (installed, named, []);
        if (Path.Exists(subject))
            return FindAtPath();
        string remedy = Spelling.Suggest(subject, installed.Plugins.Parts.Select(part => part.Id));
        throw new InputException($"There is no part, file or folder '{subject}'.", null, remedy);
    }

    private (Workbench, List<PartInfo>, List<Rejection>) FindAtPath()
    {
        Workbench alone = Workbench.Create(options =>
        {
            options.Folders.Clear();
            options.Folders.Add(subject);
        });
        PluginCatalog found = alone.Plugins;
        if (found.Parts.Count + found.Rejections.Count == 0)
            throw new InputException($"There is no plugin in '{subject}'.", null, "Build it first.");

        List<PartInfo> usable = [];
        List<Rejection> rejections = [.. found.Rejections];
        foreach (PartInfo part in found.Parts)
        {
            if (found.Probe(part) is { } rejection)
                rejections.Add(rejection);
            else
                usable.Add(part);
        }
        Workbench bench = Workbench.Create(options =>
        {
            options.Folders.AddRange(PluginFolders);
            options.Parts.AddRange(usable.Select(part => part.Type));
        });
        return (bench, [.. usable.Select(part => bench.Plugins.Find(part.Kind, part.Id))], rejections);
    }
}
