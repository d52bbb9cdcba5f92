using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Prediction;

/// <summary>
/// The states that are the same at every node and follow only one another. A flow must leave them the same, but the solver's
/// error differs from node to node, and the next lattice would spend an axis on that error.
/// </summary>
internal sealed class KnownStates(IProblem problem)
{
    private readonly bool[] varies = new bool[problem.States.Count];
    private readonly double[] values = new double[problem.States.Count];

    /// <summary>Takes every state as known, until <see cref="Compare"/> shows otherwise.</summary>
    public void Begin(ReadOnlySpan<double> state)
    {
        Array.Clear(varies);
        state.CopyTo(values);
    }

    public void Compare(ReadOnlySpan<double> state)
    {
        for (int i = 0; i < values.Length; i++)
            varies[i] |= state[i] != values[i];
    }

    /// <summary>Takes note of where one node has flowed to, and drops the states that an uncertain one drives.</summary>
    /// <returns>Whether any is left.</returns>
    public bool Settle(ReadOnlySpan<double> moved)
    {
        moved.CopyTo(values);
        StateEntries.MarkDriven(problem, varies);
        return varies.Contains(false) && Array.TrueForAll(values, double.IsFinite);
    }

    public void Impose(Span<double> state)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!varies[i])
                state[i] = values[i];
        }
    }
}
