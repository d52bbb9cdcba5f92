using FilterHost.Data.Cells;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Measurements;

/// <summary>What an experiment wants of a table.</summary>
/// <param name="Observables">The columns of readings.</param>
/// <param name="Inputs">Each input's parameter, with its column.</param>
/// <param name="Doses">The columns of doses.</param>
/// <param name="Times">The times that rows may have.</param>
internal sealed record DataRequest(SourceWord[] Observables, Entry<SourceWord>[] Inputs, SourceWord[] Doses, TimeAxis Times)
{
    /// <summary>The dosing records whose times and amounts are among the inputs.</summary>
    public LaggedRecord[] Lagged { get; init; } = [];

    /// <summary>The model's value of each input, where that is a plain number.</summary>
    public double?[] InputsInModel { get; init; } = new double?[Inputs.Length];

    /// <summary>The inputs that have one value for each series, by their parameters.</summary>
    public string[] Covariates { get; init; } = [];

    /// <summary>The inputs that give the sds of readings.</summary>
    public NoiseColumn[] NoiseColumns { get; init; } = [];

    /// <summary>For each observable, the model's names that it depends on.</summary>
    public HashSet<string>[] ObservedNames { get; init; } = [];

    /// <summary>The limits of each observable.</summary>
    public DetectionLimits[] Limits { get; init; } = Array.ConvertAll(Observables, _ => DetectionLimits.Unknown);

    /// <summary>The observables, then the inputs, then the doses.</summary>
    public SourceWord[] Columns => [.. Observables, .. Inputs.Select(input => input.Value), .. Doses];

    /// <summary>Whether a column gives the sds of readings.</summary>
    public bool IsNoise(SourceWord column) => NoiseColumns.Any(noise => noise.Column == column);

    /// <summary>Whether a table gives both the same series.</summary>
    public bool AsksTheSameAs(DataRequest other) =>
        Times == other.Times
        && Limits.SequenceEqual(other.Limits)
        && Inputs.Select(input => input.Name).SequenceEqual(other.Inputs.Select(input => input.Name))
        && Covariates.SequenceEqual(other.Covariates)
        && NoiseColumns.Length == other.NoiseColumns.Length
        && InputsInModel.SequenceEqual(other.InputsInModel)
        && Columns.Select(column => column.Text).SequenceEqual(other.Columns.Select(column => column.Text));
}
