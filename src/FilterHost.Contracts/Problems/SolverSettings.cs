namespace FilterHost.Contracts;

/// <summary>How accurately to integrate.</summary>
/// <param name="RelativeTolerance">The error allowed in a step, relative to each state.</param>
/// <param name="AbsoluteTolerances">The error always allowed in each state, scaled to that state's size.</param>
/// <param name="MaxSteps">The most steps between two stops.</param>
public sealed record SolverSettings(double RelativeTolerance, IReadOnlyList<double> AbsoluteTolerances, int MaxSteps);
