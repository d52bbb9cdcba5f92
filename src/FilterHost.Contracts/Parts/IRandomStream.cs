namespace FilterHost.Contracts;

/// <summary>A repeatable stream of random numbers, for one thread at a time. Filling a buffer is much the faster way.</summary>
public interface IRandomStream : ISavable
{
    /// <summary>A uniform draw, strictly between 0 and 1.</summary>
    double NextUniform();

    /// <summary>A standard normal draw.</summary>
    double NextNormal();

    /// <summary>Fills the buffer with uniform draws, strictly between 0 and 1.</summary>
    void FillUniform(Span<double> draws);

    /// <summary>Fills the buffer with standard normal draws.</summary>
    void FillNormal(Span<double> draws);

    /// <summary>Fills the buffer with exponential draws of mean 1.</summary>
    void FillExponential(Span<double> draws);

    /// <summary>
    /// An independent stream that depends on this stream's key and <paramref name="key"/>, not on its position.
    /// </summary>
    IRandomStream Fork(long key);
}
