namespace FilterHost.Contracts;

/// <summary>
/// The spectral densities that a continuous-time filter is designed for, in terms of the problem's Q and R:
/// <see cref="ProcessScale"/> · Q plus each entry's radius on the diagonal, and R + <see cref="ReadingRadius"/> · I.
/// </summary>
/// <param name="ProcessScale">What the problem's process noise is multiplied by.</param>
/// <param name="StateRadius">What is added for each of the model's states.</param>
/// <param name="ParameterRadius">What is added for each estimated parameter, on its own scale.</param>
/// <param name="ReadingRadius">What is added for each observable.</param>
public sealed record NoiseBounds(double ProcessScale, double StateRadius, double ParameterRadius, double ReadingRadius)
{
    /// <summary>What is added for one entry of the state.</summary>
    public double RadiusOf(StateEntry entry) => entry.Role == StateRole.Parameter ? ParameterRadius : StateRadius;
}
