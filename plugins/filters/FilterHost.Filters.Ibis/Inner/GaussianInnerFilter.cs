using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Inner;

/// <summary>An extended Kalman filter over the noisy entries. With none, it follows the one path, and is exact.</summary>
/// <param name="problem">The problem.</param>
/// <param name="layout">The layout of a block.</param>
/// <param name="events">For a problem with triggered events, which has no noise: the simulator that finds them.</param>
/// <param name="cancellation">Ends a long step.</param>
internal sealed class GaussianInnerFilter(
    IProblem problem,
    LaneGaussians layout,
    IStepper? events,
    CancellationToken cancellation
) : IInnerFilter
{
    private readonly LanePrediction prediction = new(problem, layout, cancellation);
    private readonly LaneUpdate update = new(problem, layout);
    private readonly Matrix root = new(layout.CovarianceRows, Lanes.Count);
    private readonly int[] positive = StateEntries.Positive(problem);

    public int Rows => layout.Rows;

    public void Start(StateBlock block, int lane, double[] start, double[][] slopes)
    {
        ReadOnlySpan<int> noisy = layout.Noisy;
        layout.Means(block.States).WriteColumn(lane, start);
        for (int a = 0; a < noisy.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double covariance = 0;
                foreach (double[] slope in slopes)
                    covariance += slope[noisy[a]] * slope[noisy[b]];
                block.States[LaneGaussians.At(a, b), lane] = covariance;
            }
        }
    }

    public long Predict(StateBlock block, double from, double to, int mostSteps)
    {
        if (events is not null)
        {
            events.AdvanceTogether(block, from, to);
            return 0;
        }
        prediction.MaxSteps = mostSteps;
        prediction.Advance(block, from, to);
        return prediction.Steps;
    }

    public void Update(StateBlock block, double time, double[] readings, Span<double> logLikelihoods)
    {
        update.Apply(block.States, time, readings, logLikelihoods);
        foreach (int entry in positive)
        {
            int place = layout.Noisy.IndexOf(entry);
            if (place >= 0)
                update.KeepPositive(block.States, place);
            else
                RuleOutNegative(layout.Means(block.States).Row(entry), problem.Solver.AbsoluteTolerances[entry], logLikelihoods);
        }
    }

    public void Draw(StateBlock block, int first, in Matrix deviates, in Matrix states)
    {
        layout.Means(block.States).CopyTo(states);
        if (layout.Size > 0)
            AddSpread(block, first, deviates, states);
        CutAtZero(states);
    }

    public void CutAtZero(in Matrix states)
    {
        foreach (int entry in positive)
        foreach (ref double value in states.Row(entry))
            value = Math.Max(value, 0);
    }

    /// <summary>A path that is below zero by more than the solver's error is impossible.</summary>
    private static void RuleOutNegative(ReadOnlySpan<double> values, double tolerance, Span<double> logLikelihoods)
    {
        for (int lane = 0; lane < values.Length; lane++)
            if (values[lane] < -100 * tolerance)
                logLikelihoods[lane] = double.NegativeInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSpread(StateBlock block, int first, in Matrix deviates, in Matrix states)
    {
        ReadOnlySpan<int> noisy = layout.Noisy;
        LaneGaussians.Factor(block.States, noisy.Length, root);
        Span<Vector512<double>> factor = root.Values.Vectors();
        Span<Vector512<double>> state = states.Values.Vectors();
        for (int b = 0; b < noisy.Length; b++)
        {
            Vector512<double> deviate = deviates.Row(b)[first..].Vectors()[0];
            for (int a = b; a < noisy.Length; a++)
                state[noisy[a]] += factor[LaneGaussians.At(a, b)] * deviate;
        }
    }
}
