namespace FilterHost.Experiments.Results;

/// <summary>
/// What is kept of one filter's run on one replicate. Over several series, likelihoods add and other figures average.
/// </summary>
internal sealed record Score(
    Dictionary<string, double> Figures,
    Dictionary<string, Verdict> Verdicts,
    Notice[] Notices,
    double Seconds
)
{
    public const string LogLikelihood = "log_likelihood";
    public const string Error = "rmse";
    public const string Distance = "distance_from_exact";

    public string? Failure { get; init; }

    /// <summary>The same for equal data, and so for scores that can be held against each other.</summary>
    public string DataHash { get; init; } = "";

    /// <summary>The first series, to be drawn; only the first replicate has it.</summary>
    public Sketch? Sketch { get; init; }

    public static Score Failed(string message) => new([], [], [], double.NaN) { Failure = message };
}
