namespace FilterHost.Simulators.Gillespie;

/// <summary>Draws exact paths of the reactions' jump process, by the direct method of Gillespie (1977).</summary>
[ExportSimulator("gillespie", "Exact simulation of the reactions, one firing at a time")]
internal sealed class GillespieSimulator : ISimulator
{
    public SimulatorTraits Traits => new(ProblemFeatures.Standard & ~ProblemFeatures.DiscreteTime, SimulatedNoise.Reactions);

    public string? WhyNot(IProblem problem)
    {
        try
        {
            if (problem.Reactions.Items.Count == 0) return "the model has no reactions";
        }
        catch (InputException error)
        {
            return error.Message;
        }
        return OtherNoise(problem) ?? Uncountable(problem) ?? OutOfRange(problem);
    }

    public IStepper Start(IProblem problem, RunContext context) => new GillespieStepper(problem, context);

    private static string? OtherNoise(IProblem problem)
    {
        if (problem.Noise.Additive.Pattern.Count > 0)
            return "it draws the reactions' own noise, and not `process_noise.covariance`";
        Channels channels = problem.Noise.Channels;
        var weights = new double[channels.Items.Count];
        channels.Weights.Evaluate(problem.Start, problem.Prior.Mean, weights);
        foreach ((int j, Channel channel) in channels.Items.Index())
        {
            if (channel.IsReaction || ParameterDrift.IsDrift(problem, channel)) continue;
            if (weights[j] != 0 || problem.Compile([channel.Weight]) is not { DependsOnState: false, DependsOnTime: false })
                return $"it draws the reactions' own noise, and not the noise '{channel.Name}'";
        }
        return null;
    }

    private static string? Uncountable(IProblem problem)
    {
        foreach (Channel reaction in problem.Reactions.Items)
        {
            foreach ((int state, _) in reaction.Direction.Where(move => problem.States[move.State].MoleculesPerUnit is null))
                return $"the reaction '{reaction.Name}' changes '{problem.States[state].Name}', which is not a species";
        }
        var network = new Network(problem);
        SparsePattern slopes = network.Units.Jacobian.Pattern;
        if (network.Units.DependsOnTime
            || slopes.EntryColumns.ToArray().Any(state => problem.States[state].Role != StateRole.Parameter))
            return "the number of molecules in a unit changes during the run";
        IStateFunction changes = problem.Compile(
            problem.Model.Reactions.SelectMany(reaction => reaction.Changes, (_, change) => change.By));
        if (changes.DependsOnState || changes.DependsOnTime) return "a reaction's stoichiometry changes during the run";
        return network.FirstMismatch(problem.Start, problem.Prior.Mean) is { } name
            ? $"the reaction '{name}' does not move whole molecules"
            : null;
    }

    private static string? OutOfRange(IProblem problem)
    {
        var network = new Network(problem);
        var units = new double[network.Species.Length];
        network.Units.Evaluate(problem.Start, problem.Prior.Mean, units);
        (string name, double most) = network.Species
            .Select((state, k) => (problem.States[state].Name,
                Count: units[k] * (problem.Prior.Mean[state] + 3 * Math.Sqrt(problem.Prior.Covariance[state, state]))))
            .MaxBy(species => species.Count);
        return most switch
        {
            > 0 and < 0.5 =>
                $"every species would round to no molecules; the most is {most:G3} of '{name}' ({Network.UnitAdvice})",
            > Network.MostMolecules => $"'{name}' has {most:G3} molecules, too many to count one by one",
            _ => null,
        };
    }
}
