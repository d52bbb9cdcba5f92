using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Inner;

/// <summary>
/// A bootstrap filter in each particle. Its likelihood is unbiased, so the whole is exact for any number of members (SMC²; Chopin,
/// Jacob and Papaspiliopoulos 2013). A lane holds its members one below another, and they are resampled at every row.
/// </summary>
internal sealed class ParticleInnerFilter(IProblem problem, IStepper stepper, int members) : IInnerFilter
{
    private readonly int n = problem.States.Count;
    private readonly ReadingDensity density = new(problem);
    private readonly Weights weights = new(members);
    private readonly Matrix scores = new(Lanes.Count, Lanes.Padded(members));
    private readonly Matrix before = new(members * problem.States.Count, Lanes.Count);
    private readonly int[] parents = new int[Lanes.Count * members];
    private readonly int[] positive = StateEntries.Positive(problem);

    public int Rows => members * n;

    public int Members => members;

    /// <summary>Which member each one was copied from in the last update, one lane after another.</summary>
    public ReadOnlySpan<int> Parents => parents;

    public void Start(StateBlock block, int lane, double[] start, double[][] slopes)
    {
        var state = new double[n];
        for (int k = 0; k < members; k++)
        {
            start.CopyTo(state, 0);
            foreach (double[] slope in slopes)
                Dense.AddScaled(block.Random.NextNormal(), slope, state);
            Member(block.States, k).WriteColumn(lane, state);
        }
    }

    public long Predict(StateBlock block, double from, double to, int mostSteps)
    {
        var moving = new StateBlock(n, Lanes.Count, block.Random);
        for (int k = 0; k < members; k++)
        {
            Member(block.States, k).CopyTo(moving.States);
            stepper.Advance(moving, from, to);
            moving.States.CopyTo(Member(block.States, k));
        }
        return 0;
    }

    public void Update(StateBlock block, double time, double[] readings, Span<double> logLikelihoods)
    {
        block.States.CopyTo(before);
        for (int k = 0; k < members; k++)
        {
            Matrix member = Member(before, k);
            density.LogLanes(time, member.Values, readings, logLikelihoods);
            for (int lane = 0; lane < Lanes.Count; lane++)
                scores[lane, k] = IsNegative(member, lane) ? double.NegativeInfinity : logLikelihoods[lane];
        }
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            weights.Equalise();
            logLikelihoods[lane] = weights.Multiply(scores.Row(lane));
            Span<int> chosen = parents.AsSpan(lane * members, members);
            weights.Resample(block.Random.NextUniform(), chosen);
            for (int k = 0; k < members; k++)
                Member(before, chosen[k]).CopyColumn(lane, Member(block.States, k), lane);
        }
    }

    public void Draw(StateBlock block, int first, in Matrix deviates, in Matrix states)
    {
        for (int lane = 0; lane < Lanes.Count; lane++)
            Member(block.States, (first + lane) % members).CopyColumn(lane, states, lane);
    }

    private Matrix Member(in Matrix block, int k) => block.Slice(k * n, n);

    private bool IsNegative(in Matrix member, int lane)
    {
        foreach (int entry in positive)
            if (member[entry, lane] < -100 * problem.Solver.AbsoluteTolerances[entry])
                return true;
        return false;
    }
}
