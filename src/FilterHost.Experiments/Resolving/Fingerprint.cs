using System.Runtime.InteropServices;
using System.Text;
using FilterHost.Data.Files;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Settings;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Resolving;

/// <summary>
/// Hashes that tell whether saved work belongs to an experiment. Neither comments, the order of keys, nor paths count.
/// </summary>
internal static class Fingerprint
{
    /// <summary>
    /// What decides a filter's numbers, given its rows. Checkpoints store this, so its definition must not change.
    /// </summary>
    public static byte[] OfFilter(ResolvedExperiment experiment, PartFactory parts)
    {
        ExperimentKeys keys = experiment.Keys;
        YamlMap deciding = experiment.Origin.Tree.Root.Without(
            "model",
            "data",
            "diagnostics",
            "simulate",
            "derive",
            "filter",
            "run_chose",
            "seed",
            "smooth",
            "forecast",
            "curves",
            "fit",
            "estimator",
            "units"
        );
        YamlMap options = keys.Filter is null ? YamlMap.Empty : ChosenPart.Of(keys.Filter).Options;

        List<string> lines = [Text(deciding), $"{keys.Seed}", parts.Find<IFilter>(keys.Filter).Id, Text(options)];
        lines.AddRange(experiment.Compiled.States.Select(state => state.Name));
        lines.AddRange(
            Vocabulary.FormulasOf(experiment.Model, experiment.Model.Quantities).Select(item => Formula.Format(item.Formula))
        );
        if (keys.Data?.DoseOrder == DoseOrder.AsListed)
            lines.Add("doses as listed");
        lines.AddRange(LateInputs.Find(keys.Inputs, keys.Data).Select(input => $"late input {input}"));
        return Hash(lines);
    }

    /// <summary>What decides a whole study: its keys, its files, and the very builds of the host and the plugins.</summary>
    public static string OfStudy(ResolvedExperiment experiment, PartFactory parts, string command)
    {
        ExperimentTree tree = experiment.Origin.Tree;
        List<string> lines = [command, Text(tree.Root), $"{typeof(Fingerprint).Module.ModuleVersionId}"];
        lines.AddRange(
            Provenances.InputsOf([experiment]).Where(file => file != tree.Experiment.File).Select(file => file.Sha256)
        );
        lines.AddRange(parts.Catalog.Parts.Select(part => $"{part.Plugin.Build}"));
        return Convert.ToHexStringLower(Hash(lines))[..20];
    }

    /// <summary>The times and the readings.</summary>
    public static string OfData(IEnumerable<Series> data)
    {
        using var numbers = new MemoryStream();
        foreach (double[] column in data.SelectMany(series => series.Readings.Append(series.Times)))
            numbers.Write(MemoryMarshal.AsBytes(column.AsSpan()));
        return Sha256Hash.TextOf(numbers.GetBuffer().AsSpan(0, (int)numbers.Length))[..16];
    }

    private static byte[] Hash(IEnumerable<string> lines) => Sha256Hash.Of(Encoding.UTF8.GetBytes(string.Join('\n', lines)));

    private static string Text(YamlMap keys) =>
        YamlText.Brief(keys with { Entries = [.. keys.Entries.OrderBy(entry => entry.Name, StringComparer.Ordinal)] });
}
