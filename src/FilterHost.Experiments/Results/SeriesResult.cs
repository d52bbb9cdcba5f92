using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments;

/// <summary>What a run found in one series.</summary>
public sealed record SeriesResult
{
    internal SeriesResult(Series data, IProblem problem, Trace trace)
    {
        Data = data;
        Problem = problem;
        Trace = trace;
    }

    /// <summary>The series' name; null if the data hold only one.</summary>
    public string? Name => Data.Name;

    /// <summary>With a plate map: the series' wells, then each label, which is empty where its wells differ.</summary>
    public IReadOnlyDictionary<string, string> Labels => Data.Labels;

    /// <summary>The problem that the filter was given.</summary>
    public IProblem Problem { get; }

    /// <summary>The filter's record, on the states' own scales.</summary>
    public Trace Trace { get; }

    /// <summary>The states, estimated parameters and derived quantities, on their natural scales.</summary>
    public IReadOnlyList<Estimate> Estimates { get; internal init; } = [];

    /// <summary>Each diagnostic's finding, by its id.</summary>
    public IReadOnlyDictionary<string, Finding> Findings { get; internal init; } = new Dictionary<string, Finding>();

    /// <summary>
    /// The same quantities as <see cref="Estimates"/>, each row given all the data; null without <c>smooth</c>.
    /// </summary>
    public IReadOnlyList<Estimate>? Smoothed { get; internal init; }

    /// <summary>The rows after the data; null without <c>forecast</c>.</summary>
    public SeriesResult? Forecast { get; internal init; }

    /// <summary>The estimates between the rows too, and through the forecast; null with <c>curves: 0</c>.</summary>
    public Curves? Curves { get; internal init; }

    internal Series Data { get; }

    /// <summary>The estimated parameters after the last row; empty unless the filter gives draws.</summary>
    internal ParameterSample[] Draws { get; init; } = [];

    internal IReadOnlyList<Notice> Notices { get; init; } = [];

    /// <summary>The root mean square of the prediction errors in sds, which is near 1 if the series fits.</summary>
    internal double Misfit =>
        Math.Sqrt(
            Trace.NormalisedInnovations.Sum(row => row.Square) / Math.Max(1, Trace.NormalisedInnovations.Sum(row => row.Count))
        );

    /// <summary>The estimate of one quantity.</summary>
    public Estimate this[string name] =>
        Estimates.FirstOrDefault(estimate => estimate.Name == name)
        ?? throw new KeyNotFoundException($"There is no estimate of '{name}'.");

    /// <summary>A row's time as the data give it.</summary>
    internal double TimeOf(int row) => Data.AsWritten(Trace.Times[row]);
}
