namespace FilterHost.Numerics;

/// <summary>
/// The running estimate of a Gaussian filter. It is normally kept as a covariance, which is fastest. When a precise reading meets a
/// vague prior, the covariance cannot hold both scales; the estimate is then kept as a square root until it can again.
/// </summary>
public sealed class GaussianEstimate
{
    /// <summary>The share of a variance that must survive conditioning for the covariance form to keep enough digits.</summary>
    internal const double SmallestSafeShare = 1e-7;

    private readonly Matrix root, covariance, product, stacked;
    private readonly int n;

    /// <summary>Starts at the problem's prior.</summary>
    public GaussianEstimate(IProblem problem)
    {
        (Problem, Time, n) = (problem, problem.Start, problem.States.Count);
        Step = new FilterStep(n, problem.Observables.Count);
        problem.Prior.CopyTo(Step.Posterior);
        (Mean, covariance) = (Step.Posterior.Mean, Step.Posterior.Covariance);
        (root, product, stacked) = (new Matrix(n, n), new Matrix(n, n), new Matrix(2 * n, n));
    }

    /// <summary>The problem.</summary>
    public IProblem Problem { get; }

    /// <summary>The time that the estimate holds for. A prediction moves it on.</summary>
    public double Time { get; set; }

    /// <summary>What a filter returns. Its posterior is this estimate.</summary>
    public FilterStep Step { get; }

    /// <summary>The mean.</summary>
    public double[] Mean { get; }

    /// <summary>The covariance.</summary>
    public ref readonly Matrix Covariance => ref covariance;

    /// <summary>Whether the root is the estimate, and the covariance only its square.</summary>
    internal bool IsFactored { get; private set; }

    /// <summary>The upper triangular U with covariance U′U. Read it, and do not change it.</summary>
    public ref readonly Matrix Root()
    {
        if (!IsFactored) SquareRoot.Factor(covariance, root);
        return ref root;
    }

    /// <summary>Predicts through a linear map: P ← F P F′ + noise.</summary>
    /// <param name="mean">The new mean.</param>
    /// <param name="map">F.</param>
    /// <param name="transposed">F′.</param>
    /// <param name="noise">The covariance that is added.</param>
    public void Transform(ReadOnlySpan<double> mean, in Matrix map, in Matrix transposed, in Matrix noise)
    {
        if (IsFactored)
        {
            Dense.Multiply(root, transposed, product);
            Transport(mean, product, noise);
            return;
        }
        mean.CopyTo(Mean);
        Dense.Multiply(map, covariance, product);
        noise.CopyTo(covariance);
        Dense.AddProduct(product, transposed, covariance);
        Dense.Symmetrise(covariance);
    }

    /// <summary>Predicts from where the directions of spread went: P ← moved′ moved + noise.</summary>
    /// <param name="mean">The new mean.</param>
    /// <param name="moved">Row j is the image of row j of <see cref="Root"/>.</param>
    /// <param name="noise">The covariance of all that those directions do not explain.</param>
    public void Transport(ReadOnlySpan<double> mean, in Matrix moved, in Matrix noise)
    {
        mean.CopyTo(Mean);
        if (!IsFactored)
        {
            noise.CopyTo(covariance);
            Dense.AddTransposedProduct(moved, moved, covariance);
            return;
        }
        moved.CopyTo(stacked.Slice(0, n));
        SquareRoot.Factor(noise, stacked.Slice(n, n));
        SquareRoot.Triangularise(stacked, root);
        SquareRoot.Square(root, covariance);
    }

    /// <summary>Takes the root that an update has left, and keeps it unless the covariance would serve as well.</summary>
    internal void SetRoot(in Matrix spread, bool hasCancelled)
    {
        SquareRoot.Triangularise(spread, root);
        SquareRoot.Square(root, covariance);
        IsFactored = hasCancelled;
        for (int i = 0; i < n; i++) IsFactored |= root[i, i] > 0 && root[i, i] * root[i, i] < SmallestSafeShare * covariance[i, i];
    }
}
