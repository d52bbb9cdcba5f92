namespace FilterHost.Contracts;

/// <summary>
/// Up to <see cref="Lanes"/> states that advance together and share one random stream. The lane count is the same on all
/// hardware, so that results are too. Lanes beyond <see cref="Count"/> hold valid states whose results nobody reads.
/// </summary>
public sealed class StateBlock(int states, int count, IRandomStream random) : ISavable
{
    /// <summary>The number of lanes in a block.</summary>
    public const int Lanes = 8;

    /// <summary>
    /// The states, one to a column. Its <see cref="Matrix.Values"/> suit <see cref="IStateFunction.EvaluateLanes"/>.
    /// </summary>
    public Matrix States { get; } = new(states, Lanes);

    /// <summary>The number of lanes in use.</summary>
    public int Count { get; } = count;

    /// <summary>The block's own randomness.</summary>
    public IRandomStream Random { get; } = random;

    /// <summary>The step size that an adaptive solver would try next; 0 before the first step.</summary>
    public double StepSize { get; set; }

    /// <summary>
    /// What the host remembers of each lane's triggered events. An array never changes, so copy the reference along with its
    /// lane.
    /// </summary>
    public double[]?[] Memories { get; } = new double[]?[Lanes];

    /// <inheritdoc/>
    public void SaveOrRestore(StateArchive archive)
    {
        archive.Values(States.Values);
        Random.SaveOrRestore(archive);
        StepSize = archive.Value(StepSize);
        for (int lane = 0; lane < Lanes; lane++)
        {
            double[] memory = archive.Array(Memories[lane] ?? []);
            Memories[lane] = memory.Length > 0 ? memory : null;
        }
    }

    /// <summary>Copies one lane's state out.</summary>
    public void Read(int lane, Span<double> state) => States.ReadColumn(lane, state);

    /// <summary>Sets one lane's state.</summary>
    public void Write(int lane, ReadOnlySpan<double> state) => States.WriteColumn(lane, state);

    /// <summary>Sets every lane to one state.</summary>
    public void Fill(ReadOnlySpan<double> state)
    {
        for (int i = 0; i < States.Rows; i++)
            States.Row(i).Fill(state[i]);
    }
}
