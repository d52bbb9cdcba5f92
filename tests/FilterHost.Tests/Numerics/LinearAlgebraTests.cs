using CsCheck;
using FilterHost.Numerics;

namespace FilterHost.Tests.Numerics;

public class LinearAlgebraTests
{
    [Fact]
    public void Products_equal_their_definition_at_every_shape() =>
        Gen.Select(Gen.Int[1, 35], Gen.Int[1, 35], Gen.Int[1, 35], Gen.Int)
            .Holds(
                (rows, inner, columns, seed) =>
                {
                    Matrix a = Draw(rows, inner, seed),
                        b = Draw(inner, columns, seed + 1L),
                        product = new(rows, columns);
                    Dense.Multiply(a, b, product);
                    for (int i = 0; i < rows; i++)
                    for (int j = 0; j < columns; j++)
                        Lab.Near(Enumerable.Range(0, inner).Sum(k => a[i, k] * b[k, j]), product[i, j], 0, 1e-12);
                },
                count: 60
            );

    [Fact]
    public void Columns_are_read_and_written_between_matrices_of_different_widths()
    {
        Matrix narrow = Draw(3, 2, 1);
        Matrix wide = new(3, 11);

        narrow.CopyColumn(1, wide, 9);
        wide.WriteColumn(0, [1, 2, 3]);

        Assert.Equal([narrow[0, 1], narrow[1, 1], narrow[2, 1]], wide.ColumnToArray(9));
        Assert.Equal([2, 0, 0, 0, 0, 0, 0, 0, 0, narrow[1, 1], 0], wide.Row(1).ToArray());
    }

    [Fact]
    public void Singular_and_badly_scaled_covariances_have_accurate_roots() =>
        Gen.Select(Gen.Int[1, 12], Gen.Double[-6, 6].Array[1, 12], Gen.Int)
            .Holds(
                (rank, logSds, seed) =>
                {
                    int n = logSds.Length;
                    Matrix spread = Draw(rank, n, seed),
                        covariance = new(n, n),
                        root = new(n, n),
                        again = new(n, n);
                    for (int k = 0; k < rank; k++)
                    for (int i = 0; i < n; i++)
                        spread[k, i] *= Math.Pow(10, logSds[i]);
                    SquareRoot.Square(spread, covariance);

                    SquareRoot.Factor(covariance, root);
                    SquareRoot.Square(root, again);

                    for (int i = 0; i < n; i++)
                    for (int j = 0; j < n; j++)
                        Lab.Near(covariance[i, j], again[i, j], 0, 1e-6 * Math.Sqrt(covariance[i, i] * covariance[j, j]));
                },
                count: 200
            );

    [Fact]
    public void Random_draws_have_the_moments_of_their_distributions()
    {
        var draws = new double[1_000_000];
        var random = new RandomStream(1);

        random.FillNormal(draws);
        Lab.Near(0, draws.Average(), 0, 0.005);
        Lab.Near(1, draws.Average(z => z * z), 0.007);
        Lab.Near(3, draws.Average(z => Math.Pow(z, 4)), 0.017);
        random.FillExponential(draws);
        Lab.Near(2, draws.Average(e => e * e), 0.012);
    }

    private static Matrix Draw(int rows, int columns, long seed)
    {
        var matrix = new Matrix(rows, columns);
        var random = new RandomStream(seed);
        for (int i = 0; i < rows; i++)
            random.FillNormal(matrix.Row(i));
        return matrix;
    }
}
