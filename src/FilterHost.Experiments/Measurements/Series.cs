using System.Collections.ObjectModel;
using FilterHost.Data.Cells;

namespace FilterHost.Experiments.Measurements;

/// <summary>The rows of one subject, well or cell, in order of time.</summary>
/// <param name="Name">Null if the data hold only one series.</param>
/// <param name="Times">The rows' times.</param>
/// <param name="Readings">A column for each observable. A cell is a number, NaN, or <see cref="Censored"/>.</param>
/// <param name="Parameters">A column for each input, then for each column of doses.</param>
internal sealed record Series(string? Name, double[] Times, double[][] Readings, double[][] Parameters)
{
    /// <summary>The simulated path behind the readings, if there is one.</summary>
    public ITruePath? Truth { get; init; }

    /// <summary>Whether the rows follow others that the same problem has been through.</summary>
    public bool IsContinuation { get; init; }

    /// <summary>Whether each row only stands between two of the data, and so ends no count since the last row; null if none does.</summary>
    public bool[]? IsBetween { get; init; }

    /// <summary>Its values of a fit's unknowns, in place of the experiment's.</summary>
    public double[] Tuned { get; init; } = [];

    /// <summary>Its wells, and their labels in the plate map, in the map's order.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Where a row is written.</summary>
    public Func<int, SourceLocation?> Locate { get; init; } = _ => null;

    /// <summary>The inputs that have the model's value before the first row, and in the rows where they are NaN.</summary>
    public int[] LateInputs { get; init; } = [];

    /// <summary>For each time that <see cref="DoseTiming"/> has put an instant later, the time in the file.</summary>
    public IReadOnlyDictionary<double, double> Postponed { get; init; } = ReadOnlyDictionary<double, double>.Empty;

    /// <summary>How far the last row's time is ahead of the file's clock, which a reset may have set back.</summary>
    public double ClockShift { get; init; }

    /// <summary>What dosing records have still to give after the last row.</summary>
    public PlannedRows? Planned { get; init; }

    public bool HasCensoredReadings => Array.Exists(Readings, column => Censored.Any(column));

    /// <summary>The same series, with the numbers that are beyond each observable's limits censored.</summary>
    public Series Within(IEnumerable<DetectionLimits> limits) =>
        this with
        {
            Readings = [.. limits.Zip(Readings, (own, column) => own.Apply(column))],
        };

    /// <summary>A row's time as results show it.</summary>
    public double AsWritten(double time) => Postponed.GetValueOrDefault(time, time);
}

/// <summary>The path that simulated readings came from.</summary>
internal interface ITruePath
{
    /// <summary>The true values of each formula at each row; null for one that the truth's model cannot give.</summary>
    double[]?[] Evaluate(IReadOnlyList<Expr> formulas);
}
