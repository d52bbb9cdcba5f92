using FilterHost.Numerics;

namespace FilterHost.Simulators.Gillespie;

/// <summary>Draws exact paths of the reactions' jump process, by the direct method of Gillespie (1977).</summary>
[ExportSimulator("gillespie", "Exact simulation of the reactions, one firing at a time")]
internal sealed class GillespieSimulator : ISimulator
{
    public SimulatorTraits Traits => new(ProblemFeatures.Standard & ~ProblemFeatures.DiscreteTime, SimulatedNoise.Reactions);

    public string? WhyNot(IProblem problem) => JumpProcess.WhyNot(problem, channel => ParameterDrift.IsDrift(problem, channel));

    public IStepper Start(IProblem problem, RunContext context) => new GillespieStepper(problem, context);
}
