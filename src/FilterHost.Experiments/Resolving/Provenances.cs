using FilterHost.Data.Files;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Results;
using FilterHost.Experiments.Settings;
using FilterHost.Experiments.Values;
using FilterHost.Hosting;

namespace FilterHost.Experiments.Resolving;

/// <summary>An experiment with the filter and diagnostics that were chosen for it.</summary>
internal sealed record PreparedRun(ResolvedExperiment Experiment, SeriesRunner Runner);

/// <summary>Records where results came from. The experiments that it saves spell out every default that a run relied on.</summary>
internal static class Provenances
{
    private const string ExperimentFile = "experiment.yaml";
    private const string UnfittedFile = "unfitted.yaml";
    private const string RunChose = "run_chose";

    /// <param name="run">The run.</param>
    /// <param name="isOffered">Whether its filter was chosen for it, in place of the default.</param>
    public static Provenance OfRun(PreparedRun run, bool isOffered)
    {
        return Describe("run", [run.Experiment], PartsOf(run.Experiment, [run]), () => [(ExperimentFile, Keys())]);

        YamlMap Keys()
        {
            YamlMap keys = KeysOf(run.Experiment, run.Runner);
            return isOffered ? keys.With(RunChose, YamlScalar.Of(run.Runner.Filter.Info.Id)) : keys;
        }
    }

    /// <param name="experiment">The whole comparison.</param>
    /// <param name="variants">The experiment at each point of the sweep, and for each filter.</param>
    /// <param name="runs">The filters.</param>
    public static Provenance OfComparison(ResolvedExperiment experiment, ResolvedExperiment[] variants, PreparedRun[] runs)
    {
        SeriesRunner? only = runs is [var run] && run.Experiment == experiment ? run.Runner : null;
        return Describe("compare", [experiment, .. variants], PartsOf(experiment, runs), () =>
            [(ExperimentFile, KeysOf(experiment, only))]
        );
    }

    /// <param name="fitted">The run at the fitted values.</param>
    /// <param name="unfitted">What the fit started from.</param>
    /// <param name="estimator">Null if the values were only scored.</param>
    public static Provenance OfFit(PreparedRun fitted, PreparedRun unfitted, Part<IEstimator>? estimator)
    {
        List<PartInfo> parts = PartsOf(fitted.Experiment, [fitted]);
        if (estimator is not null)
            parts.Add(estimator.Info);
        return Describe(estimator is null ? "fit --evaluate" : "fit", [fitted.Experiment], parts, Trees);

        (string, YamlMap)[] Trees()
        {
            YamlMap before = KeysOf(unfitted.Experiment, unfitted.Runner);
            if (estimator is not null)
                before = before.With("estimator", WithAllOptions(estimator));

            // The fitted values would simulate other data, so the fitted experiment reads the saved ones.
            YamlMap after = KeysOf(fitted.Experiment, fitted.Runner);
            if (!fitted.Experiment.HasData)
                after = after.With("data", SavedData(fitted.Experiment));

            // The default filter served series at known values. One whose values are unknown may need another, which a run chooses.
            if (fitted.Experiment.Keys is { Population.Length: > 0, Filter: null } keys)
                after = keys.Diagnostics is null ? after.Without("filter", "diagnostics") : after.Without("filter");
            return [(UnfittedFile, before), (ExperimentFile, after)];
        }
    }

    /// <summary>The files that were read for an experiment and its variants.</summary>
    public static InputFile[] InputsOf(ResolvedExperiment[] experiments)
    {
        ResolvedExperiment main = experiments[0];
        List<InputFile?> files = [main.Origin.Tree.Experiment.File, .. FilesOf(main)];
        if (!main.HasData)
            files.AddRange(main.Origin.TruthModel.Value.Files);
        files.AddRange(experiments.Skip(1).SelectMany(FilesOf));
        return [.. files.OfType<InputFile>().DistinctBy(file => file.Path)];

        static IEnumerable<InputFile?> FilesOf(ResolvedExperiment experiment) =>
            [
                experiment.HasData ? experiment.Data.File : null,
                experiment.HasData ? experiment.Data.Map : null,
                .. experiment.Origin.Tree.Model.Files,
            ];
    }

    private static YamlNode SavedData(ResolvedExperiment simulated)
    {
        YamlScalar file = YamlScalar.Of("data.csv");
        bool hasSeveral = simulated.Truth.IsPopulation && simulated.Keys.Simulate.Series != 1;
        return hasSeveral ? YamlMap.Empty.With("file", file).With("series", YamlScalar.Of("series")) : file;
    }

    private static Provenance Describe(
        string command,
        ResolvedExperiment[] experiments,
        List<PartInfo> parts,
        Func<(string Path, YamlMap Keys)[]> trees
    )
    {
        ResolvedExperiment main = experiments[0];
        return new Provenance
        {
            Command = command,
            Title = ResultTitle.Of(main),
            Model = main.Compiled.Model with { Quantities = [.. main.Compiled.Graph.Names.Quantities] },
            Seed = main.Keys.Seed,
            HasData = main.HasData,
            Parts = parts,
            Inputs = InputsOf(experiments),
            Recipe = new(() => PortableExperiments.Write(experiments, trees())),
        };
    }

    private static List<PartInfo> PartsOf(ResolvedExperiment experiment, PreparedRun[] runs)
    {
        List<PartInfo?> parts = [experiment.Origin.Tree.Model.Source];
        foreach (PreparedRun run in runs)
        {
            parts.Add(run.Runner.Filter.Info);
            parts.AddRange(run.Runner.Diagnostics.Select(part => part.Info));
        }
        if (!experiment.HasData)
            parts.AddRange(experiment.Origin.TruthModel.Value.Source, experiment.Truth.Simulator.Info);
        else if (experiment.Keys.Vary.Length == 0 && experiment.Data.Reader is { } reader)
            parts.Add(experiment.Origin.Catalog.Find(PartKind.Reader, reader));
        return [.. parts.OfType<PartInfo>().Distinct()];
    }

    private static YamlMap KeysOf(ResolvedExperiment experiment, SeriesRunner? runner)
    {
        ExperimentKeys keys = experiment.Keys;
        SolverKeys solver = keys.Solver with { Rtol = keys.Solver.Rtol ?? SolverKeys.DefaultRtol };
        YamlMap tree = experiment.Origin.Tree.Root.With("solver", Binder.Unbind(solver)!).With("seed", Binder.Unbind(keys.Seed)!);
        if (runner is not null)
        {
            if (keys.RunChose != runner.Filter.Info.Id)
                tree = tree.Without(RunChose);
            tree = tree.With("filter", WithAllOptions(runner.Filter));
            tree = tree.With("diagnostics", new YamlList([.. runner.Diagnostics.Select(WithAllOptions)], SourceWord.Generated));
        }

        // So that a rerun does not depend on which other readers are installed.
        if (experiment.HasData && keys.Vary.Length == 0 && keys.Data?.Reader is null && experiment.Data.Reader is { } reader)
            tree = ExperimentTree.Apply([new Edit("data.reader", YamlScalar.Of(reader))], tree);

        // A sweep may need another default simulator at each point.
        if (!experiment.HasData && keys.Vary.Length == 0)
            tree = ExperimentTree.Apply([new Edit("simulate.simulator", WithAllOptions(experiment.Truth.Simulator))], tree);
        return tree;
    }

    private static YamlNode WithAllOptions<T>(Part<T> part) =>
        new ChosenPart(YamlScalar.Of(part.Info.Id), Binder.Unbind(part.Options) as YamlMap ?? YamlMap.Empty).ToYaml();
}
