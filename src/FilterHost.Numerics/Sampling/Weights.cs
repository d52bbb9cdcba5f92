using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FilterHost.Numerics;

/// <summary>The particles' weights. They are kept as logarithms, so that none is lost to underflow.</summary>
public sealed class Weights : ISavable
{
    private const double LeastShare = 1e-100;

    private readonly int count;
    private readonly double[] logs;
    private readonly double[] values;

    /// <summary>Equal weights for this many particles.</summary>
    public Weights(int count)
    {
        this.count = count;
        logs = new double[Lanes.Padded(count)];
        values = new double[Lanes.Padded(count)];
        Equalise();
    }

    /// <summary>They sum to 1.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>1 / Σ w².</summary>
    public double EffectiveSize { get; private set; }

    /// <summary>Gives every particle the same weight.</summary>
    public void Equalise()
    {
        logs.AsSpan(0, count).Fill(-Math.Log(count));
        logs.AsSpan(count).Fill(double.NegativeInfinity);
        values.AsSpan(0, count).Fill(1.0 / count);
        EffectiveSize = count;
    }

    /// <summary>Takes a particle's weight away. Call <see cref="Normalise"/> afterwards.</summary>
    /// <returns>Whether it had any.</returns>
    public bool Drop(int particle)
    {
        bool wasAlive = double.IsFinite(logs[particle]);
        logs[particle] = double.NegativeInfinity;
        return wasAlive;
    }

    /// <summary>Bayes' rule, w ← w gᵝ / Σ w gᵝ, for the scores log g and a share β of the row.</summary>
    /// <returns>log Σ w gᵝ; −∞ if no particle can explain the row.</returns>
    public double Multiply(ReadOnlySpan<double> scores, double share = 1)
    {
        Span<Vector512<double>> target = logs.AsSpan().Vectors();
        ReadOnlySpan<Vector512<double>> source = scores.Vectors();
        for (int b = 0; b < target.Length; b++)
            target[b] += share * source[b];
        return Normalise();
    }

    /// <summary>
    /// The largest share of the scores, up to <paramref name="most"/>, that leaves an effective size of <paramref name="size"/>
    /// (Jasra, Stephens, Doucet and Tsagaris 2011). Its logarithm is bisected, since a sharp row needs a tiny share.
    /// </summary>
    /// <returns>A share above 0, which is tiny if the particles that score −∞ cost too much by themselves.</returns>
    internal double ShareThatLeaves(double size, ReadOnlySpan<double> scores, double most)
    {
        if (SizeAfter(scores, most) >= size)
            return most;
        double high = most;
        double low = most / 16;
        while (low > LeastShare && SizeAfter(scores, low) < size)
        {
            high = low;
            low /= 16;
        }
        for (int halving = 0; halving < 6; halving++)
        {
            double middle = Math.Sqrt(low * high);
            if (SizeAfter(scores, middle) >= size)
                low = middle;
            else
                high = middle;
        }
        return low;
    }

    /// <summary>Taking out the largest term keeps the sum between 1 and N, however small the weights are.</summary>
    /// <returns>The logarithm of the sum that they had; −∞, with <see cref="Values"/> untouched, if it is 0.</returns>
    public double Normalise()
    {
        double largest = Lanes.Largest(logs);
        if (!double.IsFinite(largest))
            return double.NegativeInfinity;
        Span<Vector512<double>> log = logs.AsSpan().Vectors();
        Span<Vector512<double>> value = values.AsSpan().Vectors();
        Vector512<double> sum = default;
        Vector512<double> squares = default;
        for (int b = 0; b < log.Length; b++)
        {
            Vector512<double> weight = Exp(log[b] - Vector512.Create(largest));
            value[b] = weight;
            sum += weight;
            squares += weight * weight;
        }
        double total = Vector512.Sum(sum);
        double logTotal = Math.Log(total);
        for (int b = 0; b < log.Length; b++)
        {
            log[b] = log[b] - Vector512.Create(largest) - Vector512.Create(logTotal);
            value[b] *= 1 / total;
        }
        EffectiveSize = Math.Min(count, total * total / Vector512.Sum(squares));
        return largest + logTotal;
    }

    /// <summary>Copies the weights into others of the same number.</summary>
    public void CopyTo(Weights other)
    {
        logs.CopyTo(other.logs, 0);
        values.CopyTo(other.values, 0);
        other.EffectiveSize = EffectiveSize;
    }

    /// <summary>
    /// Systematic resampling (Kitagawa 1996): the children of particle p begin at ⌊N Σ_{q&lt;p} w_q + u⌋, for one uniform u.
    /// Each particle marks its first place, where a childless one is overwritten by the next, and the marks are then spread.
    /// </summary>
    public void Resample(double uniform, Span<int> parents)
    {
        parents.Clear();
        double reached = uniform;
        ReadOnlySpan<double> live = Values[..(Values.LastIndexOfAnyExcept(0) + 1)];
        for (int p = 0; p < live.Length && reached < count; p++)
        {
            parents[double.ConvertToIntegerNative<int>(reached)] = p;
            reached += count * live[p];
        }
        int parent = 0;
        // Each mark becomes the largest so far, with no branch to mispredict.
        foreach (ref int mark in parents)
        {
            int allOnesIfLarger = (parent - mark) >> 31;
            parent += (mark - parent) & allOnesIfLarger;
            mark = parent;
        }
        Equalise();
    }

    /// <summary>Each particle is its own parent. One without weight follows the heaviest, so as not to fail again.</summary>
    public void Keep(Span<int> parents)
    {
        int heaviest = Values.IndexOf(Lanes.Largest(values));
        for (int p = 0; p < parents.Length; p++)
            parents[p] = double.IsFinite(logs[p]) ? p : heaviest;
    }

    /// <inheritdoc/>
    public void SaveOrRestore(StateArchive archive)
    {
        archive.Values(logs.AsSpan());
        archive.Values(values.AsSpan());
        EffectiveSize = archive.Value(EffectiveSize);
    }

    /// <summary>The effective size that <see cref="Multiply"/> would leave; NaN if it would leave no weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SizeAfter(ReadOnlySpan<double> scores, double share)
    {
        ReadOnlySpan<Vector512<double>> log = logs.AsSpan().Vectors();
        ReadOnlySpan<Vector512<double>> score = scores.Vectors();
        var largest = Vector512.Create(double.NegativeInfinity);
        for (int b = 0; b < log.Length; b++)
            largest = Vector512.MaxNative(largest, log[b] + share * score[b]);
        largest = Vector512.Create(
            Lanes.Largest(MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref largest)))
        );
        Vector512<double> sum = default;
        Vector512<double> squares = default;
        for (int b = 0; b < log.Length; b++)
        {
            Vector512<double> weight = Exp(log[b] + share * score[b] - largest);
            sum += weight;
            squares += weight * weight;
        }
        double total = Vector512.Sum(sum);
        return total * total / Vector512.Sum(squares);
    }

    /// <summary>Weights too small to matter become 0, since arithmetic near underflow is very slow.</summary>
    internal static Vector512<double> Exp(Vector512<double> log)
    {
        var floor = Vector512.Create(-200.0);
        return Vector512.Exp(Vector512.MaxNative(log, floor)) & Vector512.GreaterThan(log, floor);
    }
}
