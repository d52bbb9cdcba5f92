using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Settings;
using FilterHost.Experiments.Simulation;
using FilterHost.Experiments.Values;
using FilterHost.Hosting;

namespace FilterHost.Experiments.Resolving;

/// <summary>An experiment made definite: its keys typed and checked, and its equations compiled. It is immutable.</summary>
/// <param name="keys">The keys, with the model's defaults and the user's changes merged in.</param>
/// <param name="compiled">The equations.</param>
/// <param name="origin">How it was made, which only the code that resolves experiments looks into.</param>
internal sealed class ResolvedExperiment(ExperimentKeys keys, CompiledSystem compiled, Resolution origin)
{
    private const int SimulatedSeries = 20;

    public ExperimentKeys Keys => keys;

    public CompiledSystem Compiled => compiled;

    public Resolution Origin => origin;

    /// <summary>The model as it was loaded.</summary>
    public ModelDefinition Model => origin.Tree.Model.Definition;

    /// <summary>The model plugin or the format; null for a model made in code.</summary>
    public PartInfo? ModelSource => origin.Tree.Model.Source;

    public string Title => origin.Tree.Experiment.Name is "" or "experiment" ? Model.Name : origin.Tree.Experiment.Name;

    /// <summary>Whether there are readings. Otherwise they are simulated.</summary>
    public bool HasData => keys.Data is not null || origin.Tree.Experiment.Data is not null;

    /// <summary>Whether the model's defaults are what names its filter.</summary>
    public bool InheritsFilter =>
        keys.Filter is not null
        && !origin.Tree.Experiment.Keys.Has("filter")
        && !origin.Tree.Experiment.Edits.Any(edit => edit.TopKey == "filter");

    /// <summary>The entries under <c>population</c>, at the experiment's own values.</summary>
    public IReadOnlyList<RandomEffect> Effects => field ??= PopulationEffects.Of(keys, compiled);

    public DataSource DataSource => origin.DataSource;

    public DataRequest DataRequest => origin.DataRequest;

    /// <summary>The readings, which are read when first asked for.</summary>
    public DataSet Data => origin.Data.Value;

    /// <summary>What readings are simulated from, which is compiled when first asked for.</summary>
    public Truth Truth => origin.Truth.Value;

    /// <summary>What the user should know about the keys.</summary>
    public IEnumerable<Notice> KeyNotices => origin.Tree.Notices();

    /// <summary>What the user should know about the keys, the model and the data.</summary>
    public IEnumerable<Notice> Notices =>
        [.. KeyNotices, .. compiled.Notices, .. HasData ? Data.Notices.Concat(MapConstants.Notices(this)) : []];

    /// <summary>The problem of the first series, to ask parts whether they can serve.</summary>
    public Problem FirstProblem() =>
        compiled.ParameterCount == 0 ? new Problem(compiled, []) : Data.Series[0].NewProblem(compiled);

    public void RequireObservables()
    {
        if (keys.Observe.Length > 0)
            return;
        SourceLocation? location = origin.Tree.Experiment.File is { } file ? new SourceLocation(file.Path) : null;
        throw new InputException(
            "The experiment observes nothing.",
            location,
            "Say what each data column measures, as in `observe: {y: {formula: X, sd: 0.1}}`."
        );
    }

    /// <summary>The user's data, or else one simulated series or population.</summary>
    public IReadOnlyList<Series> SeriesFor(int replicate, INotices notices, CancellationToken cancellation)
    {
        if (HasData)
            return Data.Series;
        return [.. Truth.Subjects(withoutData: SimulatedSeries).Select(Simulate)];

        Series Simulate(Subject subject, int place)
        {
            IRandomStream random = Truth.RandomFor(keys.Seed, replicate, place);
            Series series = DataSimulation.Run(Truth, subject, keys.Observe, random, notices, includesStart: false, cancellation);
            return Censor(series);
        }
    }

    /// <summary>Censors simulated readings at the limits of the true instrument, and then at the experiment's own.</summary>
    public Series Censor(Series simulated)
    {
        CompiledSystem truth = Truth.Compiled;
        IEnumerable<Entry<ObserveKeys>> actual = keys.Observe.Select(entry =>
            truth.Keys.Observe.First(own => own.Name == entry.Name)
        );
        return simulated.Within(actual.Select(own => ReadingLimits.Of(own, truth.Graph))).Within(DataRequest.Limits);
    }

    /// <summary>The data of another experiment, as this one reads them. Simulated data stay the same, whatever this would simulate.</summary>
    public IReadOnlyList<Series> Adopt(IReadOnlyList<Series> data, ResolvedExperiment source)
    {
        if (HasData)
            return Data.Series;
        int[] columns = Array.ConvertAll(keys.Observe, ColumnOf);
        return [.. data.Select(series => WithOwnColumns(series).Within(DataRequest.Limits))];

        Series WithOwnColumns(Series series) => series with { Readings = Array.ConvertAll(columns, j => series.Readings[j]) };

        int ColumnOf(Entry<ObserveKeys> wanted)
        {
            int column = Array.FindIndex(source.Keys.Observe, other => other.Name == wanted.Name);
            if (column < 0)
                throw new InputException(
                    $"'{wanted.Name}' is not among the simulated readings.",
                    wanted.Location,
                    "List it under `observe` too."
                );
            return column;
        }
    }

    /// <summary>The formula at a dotted key that the user has named; null if there is none.</summary>
    public SourceFormula? FormulaAt(string dottedKey) =>
        new Edit(dottedKey, YamlMap.Empty).Find(origin.Tree.Root) is YamlScalar scalar
            ? new Binder().Bind<SourceFormula>(scalar, dottedKey)
            : null;
}

/// <summary>What an experiment was resolved from, and the parts of it that wait until they are needed.</summary>
/// <param name="Tree">The keys as text.</param>
/// <param name="Adjust">A job's own change to the typed keys, which outlasts later edits.</param>
/// <param name="DataSource">Where the readings are.</param>
/// <param name="DataRequest">What is wanted of them.</param>
/// <param name="Data">The readings.</param>
/// <param name="TruthModel">The model that readings are simulated from.</param>
/// <param name="Truth">Its problem.</param>
/// <param name="Catalog">The parts that were at hand.</param>
internal sealed record Resolution(
    ExperimentTree Tree,
    Func<ExperimentKeys, ExperimentKeys> Adjust,
    DataSource DataSource,
    DataRequest DataRequest,
    Lazy<DataSet> Data,
    Lazy<LoadedModel> TruthModel,
    Lazy<Truth> Truth,
    PluginCatalog Catalog
);
