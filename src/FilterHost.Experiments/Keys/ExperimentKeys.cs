using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Keys;

/// <summary>The keys of an experiment file: those of its problem, and what to do with that.</summary>
internal sealed record ExperimentKeys : ProblemKeys
{
    [Option("A model's id, or a model file.")]
    public PartChoice? Model { get; init; }

    [Option("The readings. Without them, data are simulated.")]
    public DataKeys? Data { get; init; }

    [Option("The filter, with its options. Without one, `run` chooses.")]
    public PartChoice? Filter { get; init; }

    [Option("In a saved experiment, the filter that `run` chose by itself. `fit` uses the default filter in its place.")]
    public string? RunChose { get; init; }

    [Option("Also estimates each row from all the data, later rows included.")]
    public bool Smooth { get; init; }

    [Option("Forecasts up to this time. A value that is not after the last row counts from it.")]
    public double? Forecast { get; init; }

    [Option("About how many times curves.csv has for each series, even for a long one; 0 for no curves.", Min = 0, Max = 1e6)]
    public int? Curves { get; init; }

    [Option("For `compare`: filters by label. Each may change other keys under `set`.")]
    public Entry<UnboundValue>[] Filters { get; init; } = [];

    [Option("For `compare`: dotted keys, each with the values to try.")]
    public Entry<UnboundValue[]>[] Vary { get; init; } = [];

    [Option("For `compare`: how many data sets to simulate, or how often to filter the given one.", Min = 1, Max = 1e6)]
    public int Replicates { get; init; } = 1;

    [Option("For `compare`: what to rank by. The default is the likelihood, if all the filters have one.")]
    public Ranking? Rank { get; init; }

    [Option(
        "For `fit`: what it may change. Each is a parameter, a state for its initial value, "
            + "or a dotted key such as observe.y.sd."
    )]
    public Entry<FitKeys>[] Fit { get; init; } = [];

    [Option("The parameters that differ between the series, each with its spread round the population's value.")]
    public Entry<PopulationKeys>[] Population { get; init; } = [];

    [Option("For `fit`: the estimator, with its options.")]
    public PartChoice? Estimator { get; init; }

    [Option("The diagnostics, with their options.")]
    public PartChoice[]? Diagnostics { get; init; }

    [Option("How to simulate.")]
    public SimulateKeys Simulate { get; init; } = new();

    [Option("The seed of all randomness.", Min = long.MinValue)]
    public long Seed { get; init; } = 1;

    /// <summary>The parameters that have moved from the population to the estimated ones, with it as their prior.</summary>
    public string[] FromPopulation { get; init; } = [];
}
