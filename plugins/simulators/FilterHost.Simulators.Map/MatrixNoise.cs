using System.Runtime.Intrinsics;
using FilterHost.Numerics;

namespace FilterHost.Simulators.Map;

/// <summary>The noise that is given as a whole covariance Q = U′U, which may be singular: U′u, with standard normal u.</summary>
internal sealed class MatrixNoise(IProblem problem)
{
    private readonly IMatrixFunction function = problem.Noise.Additive;
    private readonly Matrix covariance = new(problem.States.Count, problem.States.Count);
    private readonly Matrix root = new(problem.States.Count, problem.States.Count);
    private readonly double[] state = new double[problem.States.Count];

    // Only these rows and columns of Q, and so of U, can be nonzero.
    private readonly int[] noisy = NoisyStates(problem);
    private readonly Matrix draws = new(NoisyStates(problem).Length, StateBlock.Lanes);
    private (int Revision, double Time) factored = (-1, 0);

    /// <summary>Adds a draw, taken at the block's states, to each lane of <paramref name="next"/>.</summary>
    public void Add(double time, StateBlock block, in Matrix next)
    {
        block.Random.FillNormal(draws.Values);
        if (function.Entries.DependsOnState) AddLaneByLane(time, block, next);
        else AddToAllLanes(time, next);
    }

    private static int[] NoisyStates(IProblem problem) =>
        [.. Enumerable.Range(0, problem.States.Count).Where(i => !problem.Noise.Additive.Pattern.ColumnsOf(i).IsEmpty)];

    private void AddToAllLanes(double time, in Matrix next)
    {
        (int, double) wanted = (problem.Revision, function.Entries.DependsOnTime ? time : 0);
        if (factored != wanted) Factor(time);
        factored = wanted;

        Span<Vector512<double>> states = next.Vectors(), draw = draws.Vectors();
        for (int b = 0; b < noisy.Length; b++)
        {
            Vector512<double> sum = states[noisy[b]];
            for (int a = 0; a <= b; a++)
                sum = Vector512.MultiplyAddEstimate(Vector512.Create(root[noisy[a], noisy[b]]), draw[a], sum);
            states[noisy[b]] = sum;
        }
    }

    private void AddLaneByLane(double time, StateBlock block, in Matrix next)
    {
        for (int lane = 0; lane < block.Count; lane++)
        {
            block.Read(lane, state);
            Factor(time);
            for (int b = 0; b < noisy.Length; b++)
                for (int a = 0; a <= b; a++) next[noisy[b], lane] += root[noisy[a], noisy[b]] * draws[a, lane];
        }
    }

    private void Factor(double time)
    {
        function.Evaluate(time, state, covariance);
        SquareRoot.Factor(covariance, root);
    }
}
