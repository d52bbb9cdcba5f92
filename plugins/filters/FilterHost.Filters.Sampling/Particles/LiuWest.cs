using System.Runtime.Intrinsics;
using FilterHost.Filters.Sampling.Samples;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Particles;

/// <summary>
/// Spreads the copies that resampling makes, where no noise would (Liu and West 2001). In coordinates u in which the particles
/// have mean 0 and covariance I, u ← √(1 − h²) u + h ξ, which keeps both moments and so every conserved total. Entries that must
/// stay as they are come first in the triangular root, so that the others move given them.
/// </summary>
internal sealed class LiuWest : IJitter
{
    private readonly int[] order;
    private readonly int held;
    private readonly double width;
    private readonly double[] mean;
    private readonly bool[] isLog;
    private readonly bool[] keepsSign;
    private readonly Matrix covariance;
    private readonly Matrix root;
    private double stretch;

    private LiuWest(IProblem problem, int[] moved, double width)
    {
        int n = problem.States.Count;
        order = [.. Enumerable.Range(0, n).Except(moved), .. moved];
        held = n - moved.Length;
        this.width = width;
        mean = new double[n];
        keepsSign = new bool[n];
        covariance = new Matrix(n, n);
        root = new Matrix(n, n);
        isLog = [.. order.Select(i => problem.States[i].IsLog)];
    }

    public bool MovesAll => held == 0;

    /// <summary>The kernel for a problem; null if it needs none, which leaves the likelihood unbiased.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="noise">What the simulator does about noise.</param>
    /// <param name="particles">How many there are.</param>
    /// <param name="width">h, if the user gave it.</param>
    public static LiuWest? For(IProblem problem, SimulatedNoise noise, int particles, double? width)
    {
        int[] all = [.. Enumerable.Range(0, problem.States.Count)];
        bool[] isNoisy = ReachedByNoise(problem, noise);
        int[] stuck = Array.FindAll(all, IsStuck);
        if (width == 0 || (width is null && stuck.Length == 0))
            return null;

        // Counts must stay whole, and a state that events set or watch must keep to its own history.
        bool movesOnlyStuck = noise == SimulatedNoise.Reactions || problem.Features.HasFlag(ProblemFeatures.TriggeredEvents);
        int[] moved = movesOnlyStuck ? stuck : all;

        // Silverman's width for N particles in d dimensions: h = (4 / (N (d + 2)))^(1 / (d + 4)).
        double silverman = Math.Pow(4.0 / (particles * (moved.Length + 2.0)), 1.0 / (moved.Length + 4));
        return moved.Length == 0 ? null : new LiuWest(problem, moved, width ?? silverman);

        // Whether an entry is uncertain, and nothing would part the copies of a particle in it.
        bool IsStuck(int i) =>
            problem.Prior.Covariance[i, i] > 0 && (problem.States[i].Role == StateRole.Parameter || !isNoisy[i]);
    }

    /// <summary>Takes the shape of the particles, before they are resampled.</summary>
    /// <remarks>
    /// By chance alone, resampling lowers the logarithm of a variance by 2/N on average, for an effective size N. Over thousands
    /// of rows that would leave a constant no spread, so it is given back.
    /// </remarks>
    public LiuWest Fit(Gaussian moments, in Matrix particles, double effectiveSize)
    {
        stretch = Math.Exp(1 / Math.Max(effectiveSize, 4));
        for (int a = 0; a < order.Length; a++)
        {
            mean[a] = moments.Mean[order[a]];
            keepsSign[a] = !isLog[a] && !Lanes.AnyNegative(particles.Row(order[a]));
            for (int b = 0; b < order.Length; b++)
                covariance[a, b] = moments.Covariance[order[a], order[b]];
        }
        SquareRoot.Factor(covariance, root);
        return this;
    }

    /// <summary>A particle stays where it is if the move would make negative an entry that is not so in any particle.</summary>
    public void Apply(StateBlock block, in Matrix scratch)
    {
        int n = order.Length;
        Span<Vector512<double>> states = block.States.Values.Vectors();
        Span<Vector512<double>> white = scratch.Values.Vectors()[..n];
        Span<Vector512<double>> change = scratch.Values.Vectors()[n..];
        block.Random.FillNormal(scratch.Slice(n + held, n - held).Values);
        double pull = stretch * Math.Sqrt(1 - width * width) - 1;
        double push = stretch * width;
        for (int a = 0; a < n; a++)
        {
            Vector512<double> rest = states[order[a]] - Vector512.Create(mean[a]);
            for (int b = 0; b < a; b++)
                rest -= root[b, a] * white[b];
            white[a] = root[a, a] > 0 ? rest / root[a, a] : default;
            if (a >= held)
                change[a] = pull * white[a] + push * change[a];
        }

        Span<Vector512<double>> proposed = white;
        Vector512<double> isRefused = default;
        for (int a = held; a < n; a++)
        {
            Vector512<double> value = states[order[a]];
            for (int b = held; b <= a; b++)
                value += root[b, a] * change[b];
            proposed[a] = value;
            isRefused |= ~Vector512.IsFinite(value);
            if (keepsSign[a])
                isRefused |= Vector512.LessThan(value, Vector512<double>.Zero);
        }
        for (int a = held; a < n; a++)
            states[order[a]] = Vector512.ConditionalSelect(isRefused, states[order[a]], proposed[a]);
    }

    /// <summary>Which entries noise drives, directly or through the dynamics.</summary>
    private static bool[] ReachedByNoise(IProblem problem, SimulatedNoise noise)
    {
        if (noise == SimulatedNoise.None)
            return new bool[problem.States.Count];
        Channels channels = noise == SimulatedNoise.Reactions ? problem.Reactions : problem.Noise.Channels;
        bool[] isReached = StateEntries.Noisy(problem, channels);
        StateEntries.MarkDriven(problem, isReached);
        return isReached;
    }
}
