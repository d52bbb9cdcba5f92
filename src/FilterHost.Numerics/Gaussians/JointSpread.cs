namespace FilterHost.Numerics.Gaussians;

/// <summary>
/// A root of the joint covariance of the readings and the state. With P = U′U and B = U H′, it is [B U; R½ 0].
/// </summary>
internal sealed class JointSpread(int n, int m)
{
    private readonly Matrix presentNoise = new(m, m);
    private readonly Matrix noiseRoot = new(m, m);

    /// <summary>Each row is one independent direction of spread: its change of the readings, and then of the state.</summary>
    public Matrix Directions { get; } = new(n + m, m + n);

    /// <summary>Fills in the directions. The columns of missing readings stay zero, so they drop out.</summary>
    /// <param name="present">The readings that are not missing.</param>
    /// <param name="moved">B.</param>
    /// <param name="root">U.</param>
    /// <param name="noise">R.</param>
    public void LayOut(ReadOnlySpan<int> present, in Matrix moved, in Matrix root, in Matrix noise)
    {
        Matrix joint = Directions;
        joint.Values.Clear();
        presentNoise.Values.Clear();
        foreach (int j in present)
        {
            for (int k = 0; k < n; k++)
                joint[k, j] = moved[k, j];
            foreach (int other in present)
                presentNoise[j, other] = noise[j, other];
        }
        SquareRoot.Factor(presentNoise, noiseRoot);
        for (int k = 0; k < n; k++)
            root.Row(k).CopyTo(joint.Row(k)[m..]);
        for (int k = 0; k < m; k++)
            noiseRoot.Row(k).CopyTo(joint.Row(n + k));
    }
}
