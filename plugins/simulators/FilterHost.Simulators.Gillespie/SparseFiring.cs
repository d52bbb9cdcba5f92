using FilterHost.Numerics;

namespace FilterHost.Simulators.Gillespie;

/// <summary>
/// The direct method for one trajectory of a large network. A firing updates only the propensities that it can change (Gibson and
/// Bruck 2000), and the search goes by groups. Sums are added afresh and never corrected, so they do not drift.
/// </summary>
internal sealed class SparseFiring : IFiring
{
    private const int GroupSize = 16, Batch = 64;

    private readonly IProblem problem;
    private readonly ReactionNetwork network;
    private readonly Trajectory trajectory;
    private readonly Dependencies dependencies;
    private readonly Update everything;
    private readonly Update?[] updates;
    private readonly double[] rates, propensities, groupSums, waits = new double[Batch], picks = new double[Batch];

    public SparseFiring(IProblem problem, ReactionNetwork network, Trajectory trajectory)
    {
        (this.problem, this.network, this.trajectory) = (problem, network, trajectory);
        int count = network.Reactions.Count, groups = (count + GroupSize - 1) / GroupSize;
        dependencies = new Dependencies(problem, network);
        everything = new Update(problem.Reactions.Weights, [.. Enumerable.Range(0, count)], [.. Enumerable.Range(0, groups)]);
        updates = new Update?[count];
        (rates, propensities, groupSums) = (new double[count], new double[groups * GroupSize], new double[groups]);
    }

    public double? Run(IRandomStream random, double from, double to, bool onlyOnce)
    {
        double total = Apply(everything, from), elapsed = 0;
        int batch = onlyOnce ? 1 : Batch;
        for (long events = 0; ; events += batch)
        {
            trajectory.Check(from + elapsed, total, events, to - from - elapsed);
            random.FillExponential(waits.AsSpan(0, batch));
            random.FillUniform(picks.AsSpan(0, batch));
            for (int k = 0; k < batch && double.IsFinite(total); k++)
            {
                elapsed += waits[k] / total;
                if (elapsed >= to - from) return null;
                double target = picks[k] * total;
                int first = GroupSize * Search.Pick(groupSums, ref target);
                int reaction = first + Search.Pick(propensities.AsSpan(first, GroupSize), ref target);
                trajectory.Fire(reaction);
                if (onlyOnce) return Math.Min(from + elapsed, to);
                total = Apply(updates[reaction] ??= UpdateAfter(reaction), from);
            }
        }
    }

    /// <returns>The sum of all propensities.</returns>
    private double Apply(Update update, double time)
    {
        update.Rates.Evaluate(time, trajectory.State, rates);
        int[] reactions = update.Reactions;
        for (int k = 0; k < reactions.Length; k++) propensities[reactions[k]] = trajectory.Propensity(reactions[k], rates[k]);
        foreach (int group in update.Groups) groupSums[group] = Search.Sum(propensities.AsSpan(group * GroupSize, GroupSize));
        return Search.Sum(groupSums);
    }

    /// <summary>Compiled at a reaction's first firing, since many reactions of a large network never fire.</summary>
    private Update UpdateAfter(int reaction)
    {
        int[] affected = dependencies.AffectedBy(reaction);
        if (2 * affected.Length > rates.Length) return everything;
        IStateFunction function = problem.Compile(affected.Select(j => network.Reactions[j].Weight));
        return new Update(function, affected, [.. affected.Select(j => j / GroupSize).Distinct()]);
    }

    private sealed record Update(IStateFunction Rates, int[] Reactions, int[] Groups);
}
