namespace FilterHost.Simulators.Map;

/// <summary>Iterates z ← f(t, z) + w, with w Gaussian and its covariance taken at the state before the step.</summary>
[ExportSimulator("map", "Steps of a discrete map or an Euler map, with their noise", IsDefault = true)]
internal sealed class MapSimulator : ISimulator
{
    public SimulatorTraits Traits => new(ProblemFeatures.Standard & ~ProblemFeatures.ContinuousTime, SimulatedNoise.Gaussian);

    public IStepper Start(IProblem problem, RunContext context) => new MapStepper(problem, context.Cancellation);
}
