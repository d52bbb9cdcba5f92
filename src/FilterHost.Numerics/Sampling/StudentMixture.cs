using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FilterHost.Numerics;

/// <summary>
/// A proposal fitted to weighted points. Gaussian EM finds its components, which then serve as Student-t distributions with four
/// degrees of freedom, so that its tails are heavier than those of the points. Points are columns, in whole blocks of lanes.
/// </summary>
/// <remarks>
/// With δ² the squared distance from a centre in sds, and U the root of the scale, a component's density is
/// Γ((4 + d)/2) / (Γ(2) (4π)^(d/2) det U) × (1 + δ²/4)^(−(4 + d)/2).
/// </remarks>
public sealed class StudentMixture
{
    private const int MostComponents = 4;
    private const int Freedom = 4;
    private const int Rounds = 10;

    /// <summary>This much of the weight is shared equally, so that a small mode is still visited.</summary>
    private const double SharedWeight = 0.2;

    private readonly int dimension;
    private readonly Gaussian[] components;
    private readonly Matrix[] roots;
    private readonly double[] masses;
    private readonly Gaussian whole;
    private readonly SampleMoments moments;
    private readonly Matrix whitened;
    private readonly Matrix terms;
    private readonly double[] scratch;

    /// <summary>Prepares for this many points.</summary>
    public StudentMixture(int dimension, int count)
    {
        int width = Lanes.Padded(count);
        this.dimension = dimension;
        components = new Gaussian[MostComponents];
        roots = new Matrix[MostComponents];
        for (int c = 0; c < MostComponents; c++)
        {
            components[c] = new Gaussian(dimension);
            roots[c] = new Matrix(dimension, dimension);
        }
        masses = new double[MostComponents];
        whole = new Gaussian(dimension);
        moments = new SampleMoments(dimension, width, new Workers(1));
        whitened = new Matrix(dimension, width);
        terms = new Matrix(MostComponents, width);
        scratch = new double[width];
    }

    /// <summary>After <see cref="Fit"/> and until any other call: the chance that each point belongs to each component.</summary>
    internal Matrix Memberships => terms;

    /// <summary>Fits the components to points whose weights sum to 1.</summary>
    public void Fit(in Matrix points, ReadOnlySpan<double> weights, IRandomStream random)
    {
        moments.Measure(points, weights, whole);
        Seed(points, weights, random);
        double size = 1 / Dense.Dot(weights, weights);
        for (int round = 0; round < Rounds; round++)
        {
            for (int c = 0; c < components.Length; c++)
                Refit(c, points, weights, size);
            for (int c = 0; c < components.Length; c++)
            {
                FindSquaredDistances(c, points, terms.Row(c));
                scratch.AsSpan().Fill(Math.Log(masses[c]) - LogDeterminant(c));
                Dense.Scale(-0.5, terms.Row(c));
                Dense.AddScaled(1, scratch, terms.Row(c));
            }
            NormaliseTerms(scratch);
        }
    }

    /// <summary>Fills every column with an independent draw.</summary>
    public void Draw(IRandomStream random, in Matrix points)
    {
        random.FillNormal(whitened.Values);
        random.FillUniform(scratch);
        Span<double> normal = stackalloc double[dimension];
        Span<double> chances = stackalloc double[components.Length];
        for (int c = 0; c < chances.Length; c++)
            chances[c] = Chance(c);
        for (int p = 0; p < points.Columns; p++)
        {
            int c = Pick(chances, scratch[p]);

            // χ² with four degrees of freedom is twice the sum of two exponentials.
            double stretch = Math.Sqrt(Freedom / (-2 * Math.Log(random.NextUniform() * random.NextUniform())));
            Matrix root = roots[c];
            double[] centre = components[c].Mean;
            for (int i = 0; i < dimension; i++)
            {
                normal[i] = stretch * whitened[i, p];
                double value = centre[i];
                for (int k = 0; k <= i; k++)
                    value += normal[k] * root[k, i];
                points[i, p] = value;
            }
        }
    }

    /// <summary>The logarithm of the density of <see cref="Draw"/>, at each column.</summary>
    public void LogDensity(in Matrix points, Span<double> results)
    {
        // Γ(2 + d/2), by its recurrence from Γ(2) = 1 or Γ(3/2) = √π/2.
        double power = (Freedom + dimension) / 2.0;
        double logGamma = dimension % 2 == 0 ? 0 : Math.Log(Math.Sqrt(Math.PI) / 2);
        for (double factor = power - 1; factor > 1; factor--)
            logGamma += Math.Log(factor);
        double constant = logGamma - dimension / 2.0 * Math.Log(Freedom * Math.PI);
        for (int c = 0; c < components.Length; c++)
        {
            FindSquaredDistances(c, points, terms.Row(c));
            ToStudent(terms.Row(c), constant + Math.Log(Chance(c)) - LogDeterminant(c), power);
        }
        NormaliseTerms(results);
    }

    /// <summary>The index at which the running sum of the weights passes a level.</summary>
    private static int Pick(ReadOnlySpan<double> weights, double level)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            level -= weights[i];
            if (level < 0)
                return i;
        }
        return Math.Max(0, weights.LastIndexOfAnyExcept(0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToStudent(Span<double> squaredDistances, double logPeak, double power)
    {
        foreach (ref Vector512<double> value in squaredDistances.Vectors())
            value = Vector512.Create(logPeak) - power * Vector512.Log(Vector512<double>.One + value * (1.0 / Freedom));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Multiply(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> products)
    {
        Vector512<double> sum = default;
        for (int p = 0; p < products.Length; p += Lanes.Count)
        {
            Vector512<double> product = Vector512.Create(first[p..]) * Vector512.Create(second[p..]);
            product.CopyTo(products[p..]);
            sum += product;
        }
        return Vector512.Sum(sum);
    }

    private double Chance(int c) => (1 - SharedWeight) * masses[c] + SharedWeight / masses.Length;

    private double LogDeterminant(int c)
    {
        double sum = 0;
        for (int i = 0; i < dimension; i++)
            sum += Math.Log(roots[c][i, i]);
        return sum;
    }

    /// <summary>Each centre is drawn by its squared distance from those before, and each point joins the nearest.</summary>
    private void Seed(in Matrix points, ReadOnlySpan<double> weights, IRandomStream random)
    {
        var nearest = new double[scratch.Length];
        var owners = new int[scratch.Length];
        Array.Fill(nearest, 1);
        for (int c = 0; c < components.Length; c++)
        {
            double total = Multiply(weights, nearest, scratch);
            int chosen = Pick(scratch, total * random.NextUniform());
            whole.CopyTo(components[c]);
            for (int i = 0; i < dimension; i++)
                components[c].Mean[i] = points[i, chosen];
            Factor(c);
            FindSquaredDistances(c, points, scratch);
            for (int p = 0; p < nearest.Length; p++)
            {
                if (c > 0 && scratch[p] >= nearest[p])
                    continue;
                nearest[p] = scratch[p];
                owners[p] = c;
            }
        }
        terms.Values.Clear();
        for (int p = 0; p < owners.Length; p++)
            terms[owners[p], p] = 1;
    }

    /// <summary>The M step. A component of few points leans on the spread of all, so that it cannot shrink to a point.</summary>
    private void Refit(int c, in Matrix points, ReadOnlySpan<double> weights, double size)
    {
        Gaussian component = components[c];
        masses[c] = Multiply(weights, terms.Row(c), scratch);
        if (masses[c] < 1e-12)
        {
            whole.CopyTo(component);
            Factor(c);
            return;
        }
        Dense.Scale(1 / masses[c], scratch);
        moments.Measure(points, scratch, component);
        double support = masses[c] * size / (dimension + 1);
        double borrowed = 0.1 / (1 + support * support * support);
        Dense.AddScaled(borrowed, whole.Covariance.Values, component.Covariance.Values);
        Factor(c);
    }

    private void Factor(int c)
    {
        Matrix covariance = components[c].Covariance;
        SquareRoot.Factor(covariance, roots[c]);

        // A proposal needs a density, even if the points have no spread in some direction.
        for (int i = 0; i < dimension; i++)
            if (roots[c][i, i] == 0)
                roots[c][i, i] = 1e-6 * Math.Sqrt(covariance[i, i]) + 1e-12;
    }

    /// <summary>δ² = |z|², where U′z = point − centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSquaredDistances(int c, in Matrix points, Span<double> results)
    {
        Span<Vector512<double>> sums = results.Vectors();
        sums.Clear();
        for (int i = 0; i < dimension; i++)
        {
            points.Row(i).CopyTo(whitened.Row(i));
            for (int k = 0; k < i; k++)
                Dense.AddScaled(-roots[c][k, i], whitened.Row(k), whitened.Row(i));
            Span<Vector512<double>> row = whitened.Row(i).Vectors();
            var centre = Vector512.Create(components[c].Mean[i]);
            double inverse = 1 / roots[c][i, i];
            for (int b = 0; b < row.Length; b++)
            {
                row[b] = (row[b] - centre) * inverse;
                sums[b] += row[b] * row[b];
            }
        }
    }

    /// <summary>Turns each column of log terms into shares that sum to 1, and gives the logarithm of the sum that they had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NormaliseTerms(Span<double> logSums)
    {
        Span<Vector512<double>> all = terms.Values.Vectors();
        Span<Vector512<double>> results = logSums.Vectors();
        int stride = results.Length;
        for (int b = 0; b < stride; b++)
        {
            Vector512<double> largest = all[b];
            for (int at = b + stride; at < all.Length; at += stride)
                largest = Vector512.MaxNative(largest, all[at]);
            Vector512<double> sum = default;
            for (int at = b; at < all.Length; at += stride)
            {
                all[at] = Weights.Exp(all[at] - largest);
                sum += all[at];
            }
            Vector512<double> inverse = Vector512<double>.One / sum;
            for (int at = b; at < all.Length; at += stride)
                all[at] *= inverse;
            results[b] = largest + Vector512.Log(sum);
        }
    }
}
