namespace FilterHost.Numerics;

/// <summary>
/// Square matrices as arrays of rows. A search makes several at every step, and a <see cref="Matrix"/> is pinned, so that it
/// takes a full garbage collection to free.
/// </summary>
public static class JaggedMatrix
{
    /// <summary>A matrix of zeros.</summary>
    public static double[][] Zero(int size)
    {
        var rows = new double[size][];
        for (int i = 0; i < size; i++)
            rows[i] = new double[size];
        return rows;
    }
}
