namespace FilterHost.Numerics;

/// <summary>Picks out entries of a problem's state.</summary>
public static class StateEntries
{
    /// <summary>The entries that must not be negative, in rising order.</summary>
    public static int[] Positive(IProblem problem) =>
        [.. Enumerable.Range(0, problem.States.Count).Where(i => problem.States[i].IsPositive)];

    /// <summary>For each entry, whether one of these channels or the problem's additive noise acts on it directly.</summary>
    public static bool[] Noisy(IProblem problem, Channels channels)
    {
        var isNoisy = new bool[problem.States.Count];
        foreach (int i in channels.Directions.Pattern.EntryColumns)
            isNoisy[i] = true;
        foreach (int i in problem.Noise.Additive.Pattern.EntryColumns)
            isNoisy[i] = true;
        return isNoisy;
    }

    /// <summary>Marks every entry whose dynamics depend on a marked one, directly or through others.</summary>
    public static void MarkDriven(IProblem problem, Span<bool> isMarked)
    {
        SparsePattern drivers = problem.Dynamics.Jacobian.Pattern;
        bool hasSpread = true;
        while (hasSpread)
        {
            hasSpread = false;
            for (int i = 0; i < isMarked.Length; i++)
            {
                foreach (int driver in drivers.ColumnsOf(i))
                {
                    hasSpread |= isMarked[driver] && !isMarked[i];
                    isMarked[i] |= isMarked[driver];
                }
            }
        }
    }

    /// <summary>The entries that are logarithms and never move. A solver saves work by holding their exponentials.</summary>
    internal static int[] ConstantLogs(IProblem problem) =>
        [.. Enumerable.Range(0, problem.States.Count).Where(i => problem.States[i] is { IsLog: true, IsStill: true })];

    /// <summary>How many entries at the end of the state never move.</summary>
    internal static int StillAtEnd(IProblem problem) => problem.States.Reverse().TakeWhile(entry => entry.IsStill).Count();
}
