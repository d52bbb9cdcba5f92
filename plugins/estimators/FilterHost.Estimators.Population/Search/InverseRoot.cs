namespace FilterHost.Estimators.Population.Search;

/// <summary>
/// A positive definite curvature H, held as directions r_a with Σ_a r_a r_a′ = H⁻¹. Each is one sd of the normal density that has
/// this curvature, and they are independent under it.
/// </summary>
/// <param name="Directions">The r_a.</param>
/// <param name="LogDeterminant">log det H.</param>
internal sealed record InverseRoot(double[][] Directions, double LogDeterminant)
{
    /// <summary>Null unless the matrix is positive definite. This is Gram-Schmidt on the unit vectors, with the product x′Hy.</summary>
    public static InverseRoot? Of(double[][] curvature)
    {
        int size = curvature.Length;
        double[][] directions = JaggedMatrix.Zero(size);
        double logDeterminant = 0;
        for (int a = 0; a < size; a++)
        {
            double pivot = curvature[a][a];
            directions[a][a] = 1;
            for (int b = 0; b < a; b++)
            {
                double overlap = Dense.Dot(curvature[a], directions[b]);
                Dense.AddScaled(-overlap, directions[b], directions[a]);
                pivot -= overlap * overlap;
            }
            if (!(pivot > 1e-15 * curvature[a][a] && double.IsFinite(pivot)))
                return null;
            Dense.Scale(1 / Math.Sqrt(pivot), directions[a]);
            logDeterminant += Math.Log(pivot);
        }
        return new InverseRoot(directions, logDeterminant);
    }

    /// <summary>Σ_a weights_a rows_a.</summary>
    public static double[] Combine(double[] weights, double[][] rows, int length)
    {
        var sum = new double[length];
        for (int a = 0; a < rows.Length; a++)
            Dense.AddScaled(weights[a], rows[a], sum);
        return sum;
    }

    /// <summary>H⁻¹.</summary>
    public double[][] Inverse()
    {
        double[][] inverse = JaggedMatrix.Zero(Directions.Length);
        foreach (double[] direction in Directions)
        {
            for (int i = 0; i < direction.Length; i++)
                Dense.AddScaled(direction[i], direction, inverse[i]);
        }
        return inverse;
    }

    /// <summary>A diagonal entry of H⁻¹.</summary>
    public double Variance(int i) => Directions.Sum(direction => direction[i] * direction[i]);

    /// <summary>The curvature along these directions, r_a′ H r_b, from the change H r_a of the gradient along each.</summary>
    public double[][] Project(double[][] changes)
    {
        double[][] along = JaggedMatrix.Zero(Directions.Length);
        for (int a = 0; a < along.Length; a++)
        {
            for (int b = 0; b < along.Length; b++)
                along[a][b] = (Dense.Dot(changes[a], Directions[b]) + Dense.Dot(changes[b], Directions[a])) / 2;
        }
        return along;
    }

    /// <summary>The root of a curvature that was measured along these directions.</summary>
    public InverseRoot Corrected(InverseRoot measured) =>
        new(
            Array.ConvertAll(measured.Directions, weights => Combine(weights, Directions, Directions.Length)),
            LogDeterminant + measured.LogDeterminant
        );
}
