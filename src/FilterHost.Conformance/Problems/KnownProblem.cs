namespace FilterHost.Conformance.Problems;

/// <summary>An experiment with its data, and the exact answer at each row.</summary>
internal sealed record KnownProblem(Experiment Experiment, ExactRow[] Rows)
{
    /// <summary>How far, in sds, a right filter may be from the answer because it approximates this problem.</summary>
    public double Slack { get; init; }

    /// <summary>Whether the answer is that of the curves, where they pass the rows.</summary>
    public bool IsOfCurves { get; init; }
}

/// <summary>The exact posterior and prediction of one row.</summary>
/// <param name="Mean">Of each state.</param>
/// <param name="Sd">Of each state.</param>
/// <param name="LogLikelihood">Of this row, given those before.</param>
internal sealed record ExactRow(double[] Mean, double[] Sd, double LogLikelihood)
{
    public double[] Predicted { get; init; } = [];

    public double[] PredictedSd { get; init; } = [];
}
