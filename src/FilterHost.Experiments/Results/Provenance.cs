using FilterHost.Data;
using FilterHost.Hosting;

namespace FilterHost.Experiments;

/// <summary>All that is needed to make a result again.</summary>
/// <param name="Plan">The experiment.</param>
/// <param name="Resolved">Its keys, with every default that the run relied on written out.</param>
/// <param name="Parts">The parts that were used.</param>
internal sealed record Provenance(Plan Plan, YamlMap Resolved, IReadOnlyList<PartInfo> Parts)
{
    private const string InputFolder = "inputs";

    /// <summary>The console command that makes such a result.</summary>
    public string Command { get; init; } = "run";

    /// <summary>After a fit, the keys that it started from.</summary>
    public YamlMap? Origin { get; init; }

    public static string HostVersion => typeof(Provenance).Assembly.GetName().Version!.ToString(3);

    public string Title => TitleOf(Plan);

    public IEnumerable<InputFile> Inputs => new[] { Plan.Experiment.File, DataFile }.OfType<InputFile>().Concat(Plan.Model.Files)
        .Concat(TruthModel?.Files ?? []).DistinctBy(file => file.Path);

    private InputFile? DataFile => Plan.HasData ? Plan.Data.File : null;

    private LoadedModel? TruthModel => Plan.HasData ? null : Plan.Truth.Model;

    public static string TitleOf(Plan plan) => plan.Experiment.Name is not ("" or "experiment")
        ? plan.Experiment.Name
        : plan.Model.Definition.Name;

    public static Provenance Of(Plan plan, params IEnumerable<SeriesRunner> runners)
    {
        YamlMap resolved = plan.Tree.With("solver", Binder.Unbind(plan.Keys.Solver)!)
            .With("seed", Binder.Unbind(plan.Keys.Seed)!);
        if (runners.ToArray() is [var runner] && runner.Plan == plan)
        {
            resolved = resolved.With("filter", runner.Filter.ToYaml())
                .With("diagnostics", new YamlList([.. runner.Diagnostics.Select(part => part.ToYaml())], YamlNode.Generated));
        }
        List<PartInfo?> parts = [plan.Model.Source,
            .. runners.SelectMany(used => used.Diagnostics.Select(part => part.Info).Prepend(used.Filter.Info))];
        if (!plan.HasData)
        {
            // A sweep may need another default simulator at each point.
            if (plan.Keys.Vary.Length == 0)
                resolved = new Edit("simulate.simulator", plan.Truth.Simulator.ToYaml()).ApplyTo(resolved);
            parts.AddRange(plan.Truth.Model.Source, plan.Truth.Simulator.Info);
        }
        return new Provenance(plan, resolved, [.. parts.OfType<PartInfo>().Distinct()]);
    }

    /// <summary>
    /// The experiment for a result folder, and the copies of its input files that it refers to, by their paths in the folder.
    /// </summary>
    public (string Yaml, IReadOnlyList<(string Path, byte[] Bytes)> Copies) ForFolder(YamlMap keys)
    {
        var copies = new List<(string Path, byte[] Bytes)>();
        if (DataFile is { } data) Refer("data.file", [data]);
        Refer("model.id", Plan.Model.Files);
        if (Plan.Keys.Simulate.Model is not null) Refer("simulate.model.id", TruthModel?.Files ?? []);
        if (keys["model"] is YamlMap { Entries: [var id] }) keys = keys.With("model", id.Value);
        return (YamlText.Write(keys), copies);

        // A model that refers to other files keeps its place, since those references would break in a copy.
        void Refer(string key, IReadOnlyList<InputFile> files)
        {
            if (files.Count == 0) return;
            string name = Path.GetFileName(files[0].Path);
            if (copies.Exists(copy => copy.Path.EndsWith("/" + name, StringComparison.OrdinalIgnoreCase)))
                name = $"{copies.Count}-{name}";
            string path = files.Count > 1 ? Path.GetFullPath(files[0].Path) : $"{InputFolder}/{name}";
            if (files.Count == 1) copies.Add((path, files[0].Bytes));
            keys = new Edit(key, YamlScalar.Of(path)).ApplyTo(keys);
        }
    }
}
