using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Samples;

/// <summary>
/// One thread's simulator. It keeps a sample that cannot be simulated from taking the rest of its block with it.
/// </summary>
internal sealed class BlockSimulator(IProblem problem, IStepper stepper, CancellationToken cancellation)
{
    private readonly Matrix start = new(problem.States.Count, Lanes.Count);
    private readonly double[]?[] memories = new double[]?[Lanes.Count];
    private readonly double[] state = new double[problem.States.Count];
    private readonly bool hasEvents = problem.Features.HasFlag(ProblemFeatures.TriggeredEvents);

    public Matrix Scratch { get; } = new(2 * problem.States.Count, Lanes.Count);

    /// <summary>Advances the block. A lane that is lost stays where it began, and the first cause is kept.</summary>
    public void Advance(StateBlock block, double from, double to, Span<bool> isLost, ref ComputationException? failure)
    {
        cancellation.ThrowIfCancellationRequested();
        block.States.CopyTo(start);
        if (hasEvents)
            block.Memories.CopyTo(memories, 0);
        isLost.Clear();
        try
        {
            stepper.Advance(block, from, to);
        }
        catch (ComputationException)
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
                isLost[lane] = !TryAlone(block, lane, from, to, ref failure);
        }

        int broken = Lanes.NonFiniteLanes(block.States);
        for (int lane = 0; broken >> lane != 0; lane++)
        {
            if ((broken >> lane & 1) == 0)
                continue;
            block.Read(lane, state);
            failure ??= problem.Failure(to, state, "the simulation gives a state that is not finite");
            Restore(block, lane);
            isLost[lane] = true;
        }
    }

    private bool TryAlone(StateBlock block, int lane, double from, double to, ref ComputationException? failure)
    {
        Restore(block, lane);
        var alone = new StateBlock(state.Length, 1, block.Random);
        block.Read(lane, state);
        alone.Fill(state);
        alone.Memories[0] = memories[lane];
        try
        {
            stepper.Advance(alone, from, to);
        }
        catch (ComputationException error)
        {
            failure ??= error;
            return false;
        }
        alone.Read(0, state);
        block.Write(lane, state);
        block.Memories[lane] = alone.Memories[0];
        block.StepSize = alone.StepSize;
        return true;
    }

    private void Restore(StateBlock block, int lane)
    {
        start.CopyColumn(lane, block.States, lane);
        block.Memories[lane] = memories[lane];
    }
}
