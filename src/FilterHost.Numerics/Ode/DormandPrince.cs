using static FilterHost.Numerics.OdeWorkspace;

namespace FilterHost.Numerics;

/// <summary>The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980).</summary>
internal sealed class DormandPrince(IOdeSystem system, OdeWorkspace work)
{
    private const int LastSlope = FirstSlope + 6;

    private static readonly double[] Nodes = [1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1];

    private static readonly double[][] Weights =
    [
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    private static readonly double[] ErrorWeights = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    /// <summary>Fills the trial value from the state and its first slope, and returns the error in units of the tolerance.</summary>
    public double Try(in OdeInterval interval, double elapsed, double h)
    {
        for (int stage = 0; stage < Nodes.Length; stage++)
        {
            int point = stage == Nodes.Length - 1 ? Trial : Stage;
            work.Combine(point, State, h, Weights[stage], FirstSlope);
            system.Rates(interval.At(elapsed + Nodes[stage] * h), work[point], work[FirstSlope + stage + 1]);
        }
        work.Combine(Error, Zero, h, ErrorWeights, FirstSlope);
        system.Tolerances(work[State], work[Trial], work[Tolerance]);
        return work.Distance(Error);
    }

    /// <summary>The last slope was taken at the trial value, so it is the next step's first.</summary>
    public void Accept()
    {
        work.Copy(Trial, State);
        work.Copy(LastSlope, FirstSlope);
    }

    /// <summary>The size of the fastest eigenvalue, from the last two stages, which share a time.</summary>
    public double FastestRate() => work.Distance(LastSlope, LastSlope - 1) / work.Distance(Trial, Stage);

    /// <summary>After a failed try, the first stage whose slope is not finite, to show the user where the equations break.</summary>
    public int FirstBadPoint(double h)
    {
        int stage = 0;
        while (stage < Nodes.Length && work.IsFinite(FirstSlope + stage + 1)) stage++;
        if (stage == Nodes.Length) return State;
        work.Combine(Stage, State, h, Weights[stage], FirstSlope);
        return work.IsFinite(Stage) ? Stage : State;
    }
}
