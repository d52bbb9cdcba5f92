namespace FilterHost.Contracts;

/// <summary>A mean and a covariance, which may be singular.</summary>
public sealed class Gaussian(int size)
{
    /// <summary>How many sds a central 95% interval reaches to each side.</summary>
    public const double Z95 = 1.959963984540054;

    /// <summary>The mean.</summary>
    public double[] Mean { get; } = new double[size];

    /// <summary>The covariance, with both triangles filled.</summary>
    public Matrix Covariance { get; } = new(size, size);

    /// <summary>Copies the moments into another of the same size.</summary>
    public void CopyTo(Gaussian destination)
    {
        Mean.CopyTo(destination.Mean, 0);
        Covariance.CopyTo(destination.Covariance);
    }
}
