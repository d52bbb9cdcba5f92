using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Settings;
using FilterHost.Experiments.Simulation;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Resolving;

/// <summary>Turns an experiment as it was written into a typed one, and makes variants of that.</summary>
internal sealed class Resolver(PartFactory parts)
{
    public PartFactory Parts => parts;

    public ResolvedExperiment Resolve(Experiment experiment) =>
        Resolve(ExperimentTree.Of(experiment, parts, model: null), keys => keys, tunables: [], earlier: null);

    /// <summary>The same experiment with other typed keys.</summary>
    public ResolvedExperiment Change(
        ResolvedExperiment experiment,
        Func<ExperimentKeys, ExperimentKeys> change,
        IReadOnlyList<string>? tunables = null
    ) => Resolve(experiment.Origin.Tree, keys => change(experiment.Origin.Adjust(keys)), tunables ?? [], experiment.Origin);

    /// <summary>The same experiment with an estimator's settings.</summary>
    /// <param name="experiment">The experiment.</param>
    /// <param name="settings">The changes.</param>
    /// <param name="tunables">The parameters whose values are given at run time, so that trials need not compile again.</param>
    public ResolvedExperiment Change(
        ResolvedExperiment experiment,
        IEnumerable<Setting> settings,
        IReadOnlyList<string>? tunables = null
    ) => Change(experiment, [.. settings.Select(setting => Edit.Of(setting, "the fit's"))], tunables);

    /// <summary>The same experiment with a user's edits. The model is read again only if they may change it.</summary>
    public ResolvedExperiment Change(ResolvedExperiment experiment, Edit[] edits, IReadOnlyList<string>? tunables = null)
    {
        if (edits.Length == 0 && tunables is null)
            return experiment;
        ExperimentTree earlier = experiment.Origin.Tree;
        LoadedModel? model = edits.Any(edit => edit.TopKey == "model") ? null : earlier.Model;
        ExperimentTree tree = ExperimentTree.Of(earlier.Experiment.With(edits), parts, model);
        return Resolve(tree, experiment.Origin.Adjust, tunables ?? [], experiment.Origin);
    }

    /// <summary>The same experiment with the host's default filter; null unless the model's defaults are what names its filter.</summary>
    public ResolvedExperiment? WithHostFilter(ResolvedExperiment experiment) =>
        experiment.InheritsFilter ? Change(experiment, keys => keys with { Filter = null }) : null;

    /// <summary>A saved experiment as the user wrote it, without the filter that a run chose by itself.</summary>
    public ResolvedExperiment WithoutRunsChoice(ResolvedExperiment experiment)
    {
        bool isEdited = experiment.Origin.Tree.Experiment.Edits.Any(edit => edit.TopKey == "filter");
        if (isEdited || experiment.Keys.RunChose is not { } chosen || chosen != experiment.Keys.Filter?.Id)
            return experiment;
        return Change(experiment, keys => keys with { Filter = null });
    }

    private static ModelDefinition InUnitsOf(ExperimentKeys keys, ModelDefinition model) =>
        model with
        {
            TimeUnit = keys.Data?.TimeUnit ?? keys.UnitOf("time") ?? model.TimeUnit,
        };

    private static DataRequest RequestOf(CompiledSystem compiled)
    {
        ProblemKeys keys = compiled.Keys;
        SourceWord[] observables = [.. keys.Observe.Select(entry => new SourceWord(entry.Name, entry.Location))];
        var times = new TimeAxis(compiled.Start, compiled.TimeStep, compiled.Model.TimeUnit);
        return new DataRequest(observables, keys.Inputs, compiled.DoseColumns, times)
        {
            Covariates = [.. keys.Covariates.Select(covariate => covariate.Name)],
            NoiseColumns = keys.NoiseColumns,
            Lagged = keys.Recorded?.Lagged ?? [],
            ObservedNames = [.. compiled.Observables.Select(observable => compiled.Graph.Names.Reach(observable.Formula))],
            Limits = [.. keys.Observe.Select(entry => ReadingLimits.Of(entry, compiled.Graph))],
            InputsInModel = [.. keys.Inputs.Select(input => ModelInputs.NumberInModel(input.Name, compiled.Graph))],
        };
    }

    private DataSource SourceOf(ExperimentTree tree, ExperimentKeys keys)
    {
        ModelDefinition model = tree.Model.Definition;
        DataKeys data = keys.Data ?? new DataKeys();
        return new DataSource(data)
        {
            Readers = Readers.For(data, parts),
            InMemory = tree.Experiment.Data,
            WithModel = model.DefaultData is { } csv ? new SourceText($"the data of '{model.Name}'", csv) : null,
        };
    }

    private static DataSource WithRecords(DataSource source, string? timeUnit, ExperimentTree tree, Resolution? earlier)
    {
        if (source.Keys.Layout != DataLayout.Nonmem)
        {
            if (source.Keys.Compartments is [var first, ..])
                throw new InputException("`data.compartments` is for dosing records.", first.Location, "Add `layout: nonmem`.");
            return source;
        }
        bool isKnown =
            earlier is not null && earlier.Tree.Root["data"] == tree.Root["data"] && earlier.DataRequest.Times.Unit == timeUnit;
        RecordFile? known = isKnown ? earlier!.DataSource.Records : null;
        return source with { Records = known ?? new RecordFile(source.Open([]), timeUnit) };
    }

    private ResolvedExperiment Resolve(
        ExperimentTree tree,
        Func<ExperimentKeys, ExperimentKeys> adjust,
        IReadOnlyList<string> tunables,
        Resolution? earlier
    )
    {
        ExperimentKeys keys = adjust(new Binder().Bind<ExperimentKeys>(tree.Root, ""));
        tree.RefuseUnusedParameters(keys.Parameters);
        keys = ColumnInputs.Add(keys, tree.Model.Definition);
        ModelDefinition model = InUnitsOf(keys, tree.Model.Definition);
        DataSource source = WithRecords(SourceOf(tree, keys), model.TimeUnit, tree, earlier);
        if (source.Records is { } records)
        {
            RecordedDosing dosing = records.Dosing with
            {
                MarksUnlisted = keys.Observe.Any(entry => entry.Value.SinceLastRow),
                Lagged = LaggedRecords.Of(records, keys.Doses),
            };
            keys = keys with { Recorded = dosing };
        }
        var compiled = new CompiledSystem(model, keys, tunables);
        foreach (SourceFormula prior in keys.Fit.Select(entry => entry.Value.LogPrior).OfType<SourceFormula>())
            compiled.Graph.Names.Check(prior.Formula, prior.Location);
        PopulationEffects.Check(keys, compiled);

        DataRequest request = RequestOf(compiled);
        bool readsTheSame =
            earlier is not null
            && earlier.Tree.Root["data"] == tree.Root["data"]
            && earlier.DataSource.WithModel == source.WithModel
            && earlier.DataRequest.AsksTheSameAs(request);
        Lazy<DataSet> data = readsTheSame ? earlier!.Data : new(() => DataSet.Read(source, request));

        var truthModel = new Lazy<LoadedModel>(() =>
            keys.Simulate.Model is { } other ? LoadedModel.Load(other, parts) : tree.Model
        );
        var truth = new Lazy<Truth>(() => ResolveTruth(tree, keys, truthModel.Value.Definition, data));
        return new ResolvedExperiment(
            keys,
            compiled,
            new Resolution(tree, adjust, source, request, data, truthModel, truth, parts.Catalog)
        );
    }

    private Truth ResolveTruth(ExperimentTree tree, ExperimentKeys keys, ModelDefinition model, Lazy<DataSet> data)
    {
        ExperimentKeys own = TruthKeys.Of(tree.Root, keys.Simulate, model) with
        {
            Solver = keys.Solver,
            Recorded = keys.Recorded,
        };
        bool hasData = keys.Data is not null || tree.Experiment.Data is not null;
        if (hasData)
            own = ColumnInputs.Add(own, model);
        var compiled = new CompiledSystem(InUnitsOf(own, model), own);
        PopulationEffects.Check(own, compiled);
        RandomEffect[] effects = PopulationEffects.Of(own, compiled);
        if (effects.Length > 0)
            compiled = new CompiledSystem(InUnitsOf(own, model), own, tunables: effects.Select(effect => effect.Name));
        return new Truth(
            compiled,
            keys.Simulate,
            () => data.Value.Series,
            problem => parts.Simulator(keys.Simulate.Simulator, problem)
        )
        {
            HasData = hasData,
            Effects = effects,
            DrawsFromPrior = TruthKeys.DrawsFromPrior(keys.Simulate),
        };
    }
}
