namespace FilterHost.Experiments;

/// <summary>One series' estimates as the model carries them between the rows, and on through any forecast.</summary>
public sealed record Curves
{
    internal Curves(double[] times) => Times = times;

    /// <summary>In order, and on the clock of <see cref="Trace.Times"/>. Each row's time is among them, as often as it has rows.</summary>
    public IReadOnlyList<double> Times { get; internal init; }

    /// <summary>The same quantities as <see cref="SeriesResult.Estimates"/>, at each of the times.</summary>
    public IReadOnlyList<Estimate> Estimates { get; internal init; } = [];

    /// <summary>Each observable without its reading noise.</summary>
    public IReadOnlyList<Estimate> Observables { get; internal init; } = [];

    /// <summary>The same with that noise, taken as normal on the observable's scale: where a reading would fall.</summary>
    public IReadOnlyList<Estimate> Readings { get; internal init; } = [];

    /// <summary>Whether each estimate is given all the data, and not only the rows up to its time.</summary>
    public bool IsSmoothed { get; internal init; }

    /// <summary>The place of the last row of data among the times. A forecast goes on from there.</summary>
    public int FirstForecast { get; internal init; }

    /// <summary>The times that were put between the rows; null if the curves are the run's own rows.</summary>
    internal double[]? Inserted { get; init; }

    /// <summary>The places that a file lists, with their times as the data give them.</summary>
    internal (int Place, double Time)[] Listed { get; init; } = [];

    /// <summary>These curves, and then later ones, as their forecast.</summary>
    internal Curves Then(Curves later) =>
        this with
        {
            Times = [.. Times, .. later.Times],
            Estimates = [.. Estimates.Zip(later.Estimates, (first, second) => first.Then(second))],
            Observables = [.. Observables.Zip(later.Observables, (first, second) => first.Then(second))],
            Readings = [.. Readings.Zip(later.Readings, (first, second) => first.Then(second))],
        };
}
