namespace FilterHost.Numerics;

/// <summary>A change in the count of one of the network's species.</summary>
public readonly record struct CountChange(int Species, double By);

/// <summary>A problem's reactions, in whole molecules.</summary>
public sealed class ReactionNetwork
{
    /// <summary>Beyond this, a double cannot tell a whole count from a rounding error.</summary>
    public const double MostMolecules = 1e14;

    /// <summary>What to tell the user once <see cref="Count"/> has had to round.</summary>
    public const string RoundingNotice = $"Amounts were rounded to whole, non-negative numbers of molecules; {UnitAdvice}.";

    /// <summary>What to tell the user once a reaction with a rate has been kept from firing.</summary>
    public const string GuardNotice =
        "A reaction was held back: it would have taken a count below zero or its rate was negative.";

    internal const string UnitAdvice = "`process_noise: {langevin: N}` sets N molecules in a unit of amount";

    private readonly IStateFunction stoichiometry;
    private readonly double[] entries;

    /// <summary>Reads the network of a problem that <see cref="JumpProcess.WhyNot"/> accepts.</summary>
    public ReactionNetwork(IProblem problem)
    {
        Reactions = problem.Reactions.Items;
        (int State, Expr By)[] changes = [.. Reactions.SelectMany(reaction => reaction.Direction)];
        Species = [.. changes.Select(change => change.State).Distinct().Order()];
        Units = problem.Compile(Species.Select(state => problem.States[state].MoleculesPerUnit!));
        stoichiometry = problem.Compile(changes.Select(change => change.By * problem.States[change.State].MoleculesPerUnit!));
        entries = new double[stoichiometry.Count];
        stoichiometry.Evaluate(problem.Start, problem.Prior.Mean, entries);

        Moves = new CountChange[Reactions.Count][];
        int next = 0;
        foreach ((int j, Channel reaction) in Reactions.Index())
        {
            Moves[j] = new CountChange[reaction.Direction.Count];
            for (int k = 0; k < Moves[j].Length; k++)
            {
                int species = Array.BinarySearch(Species, reaction.Direction[k].State);
                Moves[j][k] = new CountChange(species, Math.Round(entries[next]));
                next++;
            }
        }
        Losses = [.. Moves.Select(moves => Array.FindAll(moves, move => move.By < 0))];
        Flowing = [.. Enumerable.Range(0, problem.States.Count).Except(Species).Where(state => !problem.States[state].IsStill)];
    }

    /// <summary>The reactions, each in one direction.</summary>
    public IReadOnlyList<Channel> Reactions { get; }

    /// <summary>The entries of the state that reactions change.</summary>
    public int[] Species { get; }

    /// <summary>The entries that follow differential equations of their own.</summary>
    public int[] Flowing { get; }

    /// <summary>The number of molecules in one unit of each species.</summary>
    public IStateFunction Units { get; }

    /// <summary>What one firing of each reaction does.</summary>
    public CountChange[][] Moves { get; }

    /// <summary>The moves that use molecules up.</summary>
    public CountChange[][] Losses { get; }

    /// <summary>
    /// The name of a reaction whose stoichiometry is not the whole numbers of <see cref="Moves"/>; null if there is none.
    /// </summary>
    public string? FirstMismatch(double time, ReadOnlySpan<double> state)
    {
        stoichiometry.Evaluate(time, state, entries);
        int next = 0;
        for (int j = 0; j < Moves.Length; j++)
        {
            foreach (CountChange move in Moves[j])
            {
                if (!(Math.Abs(entries[next] - move.By) <= 1e-9))
                    return Reactions[j].Name;
                next++;
            }
        }
        return null;
    }

    /// <summary>The nearest count to a number of molecules, and whether it differs by more than rounding error.</summary>
    public static (double Count, bool IsRounded) Count(double molecules)
    {
        double count = Math.Max(0, Math.Round(molecules, MidpointRounding.AwayFromZero));
        return (count, Math.Abs(molecules - count) > 1e-9 + 1e-14 * count);
    }
}
