using FilterHost.Filters.Exact.Lattices;
using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Prediction;

/// <summary>
/// Moves a lattice's possible nodes without noise, eight at a time. The far tail of a prior often lies where the equations do not
/// hold, so a node that cannot be moved becomes impossible, and only the loss of most of the mass is a failure.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="lattice">The nodes.</param>
/// <param name="context">The run's context.</param>
/// <param name="states">Each node's state in a row, where the lattice does not hold them.</param>
internal sealed class NodeMotion(IProblem problem, Lattice lattice, RunContext context, Matrix? states = null) : IMotion
{
    private const int Lanes = StateBlock.Lanes;

    private readonly int n = problem.States.Count;
    private readonly Matrix block = new(problem.States.Count, Lanes);
    private readonly Matrix image = new(problem.States.Count, Lanes);
    private readonly LaneFlow laneFlow = new(problem, blocks: 1);
    private readonly PathFlow pathFlow = new(problem);
    private readonly KnownStates known = new(problem);
    private readonly int[] nodes = new int[Lanes];
    private readonly double[] state = new double[problem.States.Count];

    /// <summary>The steps allowed to a node, given those of the likeliest. One caught at a pole would never end.</summary>
    public static int StepBudget(IProblem problem, int steps) => (int)Math.Min(500 + 50.0 * steps, problem.Solver.MaxSteps);

    public void Flow(double from, double to)
    {
        Span<double> likeliest = StateOf(lattice.LikeliestNode());
        block.WriteColumn(0, likeliest);
        known.Begin(likeliest);
        for (int node = 0; node < lattice.Count; node++)
        {
            if (lattice.IsPossible(node))
                known.Compare(StateOf(node));
        }
        pathFlow.MaxSteps = problem.Solver.MaxSteps;
        FlowAlone(0, from, to);
        bool hasKnown = known.Settle(state);
        int budget = StepBudget(problem, pathFlow.Steps);
        pathFlow.MaxSteps = budget;
        laneFlow.MaxSteps = budget;
        Move(from, to, map: null);
        for (int node = 0; hasKnown && node < lattice.Count; node++)
            known.Impose(StateOf(node));
    }

    public void Step(double time) => Move(time, time, problem.Dynamics);

    public void Jump(double time, IStateFunction jump) => Move(time, time, jump);

    private Span<double> StateOf(int node) => states is { } rows ? rows.Row(node) : lattice.States[node][..n];

    private void Move(double from, double to, IStateFunction? map)
    {
        double lost = 0;
        double heaviest = double.NegativeInfinity;
        int blamed = 0;
        laneFlow.StepSize = 0;
        int next = 0;
        for (int count = Gather(ref next); count > 0; count = Gather(ref next))
        {
            if (map is null)
                FlowBlock(count, from, to);
            else
                map.EvaluateLanes(from, block.Values, image.Values);
            for (int lane = 0; lane < count; lane++)
            {
                image.ReadColumn(lane, state);
                if (Array.TrueForAll(state, double.IsFinite))
                {
                    state.CopyTo(StateOf(nodes[lane]));
                    continue;
                }
                double logMass = lattice.LogMassInside(nodes[lane]);
                if (logMass > heaviest)
                {
                    heaviest = logMass;
                    blamed = nodes[lane];
                }
                lost += Math.Exp(logMass);
                lattice.LogMasses[nodes[lane]] = double.NegativeInfinity;
            }
        }
        if (lost > 0.9)
        {
            throw problem.Failure(
                from,
                StateOf(blamed),
                "the equations have no finite solution from most of the possible states"
            );
        }
        if (lost > 1e-6)
            context.Notices.Add(ExactNotices.LostMass);
    }

    /// <summary>Fills the block with the next possible nodes. Spare lanes repeat the last.</summary>
    private int Gather(ref int next)
    {
        int count = 0;
        for (; next < lattice.Count && count < Lanes; next++)
        {
            if (lattice.IsPossible(next))
            {
                nodes[count] = next;
                count++;
            }
        }
        if (count == 0)
            return 0;
        for (int lane = 0; lane < Lanes; lane++)
            block.WriteColumn(lane, StateOf(nodes[Math.Min(lane, count - 1)]));
        return count;
    }

    private void FlowBlock(int count, double from, double to)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        block.CopyTo(image);
        try
        {
            laneFlow.Advance(image, from, to);
        }
        catch (ComputationException)
        {
            laneFlow.StepSize = 0;
            for (int lane = 0; lane < count; lane++)
                FlowAlone(lane, from, to);
        }
    }

    private void FlowAlone(int lane, double from, double to)
    {
        block.ReadColumn(lane, state);
        try
        {
            pathFlow.StepSize = 0;
            pathFlow.Advance(state, from, to);
        }
        catch (ComputationException)
        {
            Array.Fill(state, double.NaN);
        }
        image.WriteColumn(lane, state);
    }
}
