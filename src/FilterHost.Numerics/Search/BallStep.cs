namespace FilterHost.Numerics.Search;

/// <summary>
/// The lowest point of a quadratic within a ball: s = −(B + λI)⁻¹g, with the least λ that keeps |s| within the radius Δ.
/// With B + λI = LL′ and Lw = s, Newton's method for 1/|s| = 1/Δ is λ ← λ + (|s|/|w|)² (|s| − Δ)/Δ, which rises to the root
/// without passing it (Moré and Sorensen 1983).
/// </summary>
internal static class BallStep
{
    private const int MostIterations = 40;

    // A singular B has no factor in floating point until its diagonal is raised by a little more than the rounding.
    private const double DiagonalShare = 1e-13;

    public static double[] Find(double[] gradient, double[][] hessian, double radius)
    {
        // λ = |g|/Δ is enough for any B.
        double ample = Length(gradient) / radius;
        var step = new double[gradient.Length];
        if (ample == 0)
            return step;

        double[][] factor = JaggedMatrix.Zero(gradient.Length);
        double damping = 1e-14 * ample;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (!TryFactor(hessian, damping, factor))
            {
                damping *= 10;
                continue;
            }
            for (int i = 0; i < step.Length; i++)
                step[i] = -gradient[i];
            SolveLower(factor, step);
            SolveUpper(factor, step);
            double length = Length(step);
            if (length <= 1.01 * radius)
                break;

            double[] w = [.. step];
            SolveLower(factor, w);
            damping += length * length / Dense.Dot(w, w) * (length - radius) / radius;
        }
        Dense.Scale(Math.Min(1, radius / Length(step)), step);
        return step;
    }

    private static double Length(double[] vector) => Math.Sqrt(Dense.Dot(vector, vector));

    /// <summary>Cholesky's L, with LL′ = B + λI; false if that is not positive.</summary>
    private static bool TryFactor(double[][] hessian, double damping, double[][] factor)
    {
        for (int i = 0; i < hessian.Length; i++)
        {
            Span<double> row = factor[i];
            for (int j = 0; j < i; j++)
                row[j] = (hessian[i][j] - Dense.Dot(row[..j], factor[j].AsSpan(0, j))) / factor[j][j];
            double pivot = hessian[i][i] * (1 + DiagonalShare) + damping - Dense.Dot(row[..i], row[..i]);
            if (!(pivot > 0))
                return false;
            row[i] = Math.Sqrt(pivot);
        }
        return true;
    }

    /// <summary>x ← L⁻¹x.</summary>
    private static void SolveLower(double[][] factor, Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
            x[i] = (x[i] - Dense.Dot(factor[i].AsSpan(0, i), x[..i])) / factor[i][i];
    }

    /// <summary>x ← L′⁻¹x.</summary>
    private static void SolveUpper(double[][] factor, Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= factor[i][i];
            Dense.AddScaled(-x[i], factor[i].AsSpan(0, i), x[..i]);
        }
    }
}
