using System.Numerics;
using System.Runtime.Intrinsics;

namespace FilterHost.Numerics;

/// <summary>
/// The exact central 95% interval of weighted samples, in linear time. A histogram finds the two bins that hold its ends, and
/// selection then looks among their few samples. An instance serves one thread.
/// </summary>
public sealed class Quantiles(int width)
{
    private const int Bins = 512;
    private const double Tail = 0.025;
    private const double ReachInSds = 4;

    private readonly double[] masses = new double[Bins];
    private readonly int[] bins = new int[width];
    private readonly (double Value, double Weight)[] candidates = new (double, double)[width];

    /// <summary>The interval of values in whole blocks, whose weights sum to 1. Their mean and sd place the histogram.</summary>
    public (double Lower, double Upper) Interval(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        double mean,
        double sd
    )
    {
        double scale = Bins / (2 * ReachInSds * sd);
        if (!double.IsFinite(scale + mean) || scale == 0)
            return (mean, mean);

        // The end bins also take all that lies beyond them.
        ReadOnlySpan<Vector512<double>> blocks = values.Vectors();
        Span<int> bin = bins;
        for (int b = 0; b < blocks.Length; b++)
        {
            Vector512<double> place = (blocks[b] - Vector512.Create(mean)) * scale + Vector512.Create(Bins / 2.0);
            place = Vector512.MinNative(Vector512.MaxNative(place, Vector512<double>.Zero), Vector512.Create(Bins - 1.0));

            // Adding 2⁵² leaves the nearest whole number in the low bits. Only AVX-512 has an instruction to convert.
            Vector512<long> whole = (place + Vector512.Create((double)(1L << 52))).AsInt64();
            Vector256.Narrow(whole.GetLower(), whole.GetUpper()).CopyTo(bin[(b * Lanes.Count)..]);
        }
        Span<double> mass = masses;
        mass.Clear();
        for (int p = 0; p < bin.Length; p++)
            mass[bin[p]] += weights[p];
        return (Quantile(values, weights, Tail), Quantile(values, weights, 1 - Tail));
    }

    /// <summary>The least value at which the weight up to it reaches this mass, by quickselect with ties kept together.</summary>
    /// <remarks>It reorders the items, of which there must be at least one.</remarks>
    internal static double Select(Span<(double Value, double Weight)> items, double mass)
    {
        while (true)
        {
            double pivot = items[items.Length / 2].Value;
            double below = 0;
            double equal = 0;
            int less = 0;
            int more = items.Length;
            int i = 0;
            while (i < more)
            {
                (double value, double weight) = items[i];
                if (value < pivot)
                {
                    below += weight;
                    items[i] = items[less];
                    items[less] = (value, weight);
                    less++;
                    i++;
                }
                else if (value > pivot)
                {
                    more--;
                    items[i] = items[more];
                    items[more] = (value, weight);
                }
                else
                {
                    equal += weight;
                    i++;
                }
            }
            if (less > 0 && mass <= below)
            {
                items = items[..less];
                continue;
            }
            mass -= below + equal;
            if (mass <= 0 || more == items.Length)
                return pivot;
            items = items[more..];
        }
    }

    private double Quantile(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double mass)
    {
        int bin = 0;
        int found = 0;
        while (bin < Bins - 1 && masses[bin] < mass)
        {
            mass -= masses[bin];
            bin++;
        }
        for (int first = 0; first < bins.Length; first += Lanes.Count)
        {
            uint hits = Vector256.Equals(Vector256.Create(bins, first), Vector256.Create(bin)).ExtractMostSignificantBits();
            for (; hits != 0; hits &= hits - 1)
            {
                int p = first + BitOperations.TrailingZeroCount(hits);
                candidates[found] = (values[p], weights[p]);
                found++;
            }
        }
        return Select(candidates.AsSpan(0, found), mass);
    }
}
