using System.Runtime.CompilerServices;
using FilterHost.Numerics;

namespace FilterHost.Simulators.Langevin;

/// <summary>The noise that an experiment gives as a whole covariance matrix, which may be singular.</summary>
internal sealed class AdditiveNoise(IProblem problem)
{
    private const int Lanes = StateBlock.Lanes;

    private readonly IMatrixFunction function = problem.Noise.Additive;
    private readonly Matrix covariance = new(problem.States.Count, problem.States.Count);
    private readonly Matrix root = new(problem.States.Count, problem.States.Count);
    private readonly Matrix draws = new(problem.States.Count, Lanes);
    private readonly double[] state = new double[problem.States.Count];
    private int revision = -1;

    /// <summary>Fills each lane with U′ξ, where U′U is the covariance at that lane's state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(double time, ReadOnlySpan<double> states, IRandomStream random, Span<double> kicks)
    {
        random.FillNormal(draws.Values);
        kicks.Clear();
        if (!function.Entries.DependsOnState)
        {
            if (function.Entries.DependsOnTime || revision != problem.Revision) Factor(time, states, lane: 0);
            for (int k = 0; k < state.Length; k++)
                for (int i = k; i < state.Length; i++) Dense.AddScaled(root[k, i], draws.Row(k), kicks[(i * Lanes)..]);
            return;
        }
        for (int lane = 0; lane < Lanes; lane++)
        {
            Factor(time, states, lane);
            for (int k = 0; k < state.Length; k++)
                for (int i = k; i < state.Length; i++) kicks[i * Lanes + lane] += root[k, i] * draws[k, lane];
        }
    }

    private void Factor(double time, ReadOnlySpan<double> states, int lane)
    {
        for (int i = 0; i < state.Length; i++) state[i] = states[i * Lanes + lane];
        function.Evaluate(time, state, covariance);
        SquareRoot.Factor(covariance, root);
        revision = problem.Revision;
    }
}
