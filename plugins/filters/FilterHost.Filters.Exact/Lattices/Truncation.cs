using FilterHost.Filters.Exact.Geometry;
using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Lattices;

/// <summary>
/// Conditions the prior, and each prediction, on the positive states not being negative. A cell that straddles zero keeps the
/// share of its mass that lies above, which makes the error of the cut second order in the spacing.
/// </summary>
internal sealed class Truncation(IProblem problem, Lattice lattice)
{
    private readonly int[] positive = StateEntries.Positive(problem);
    private readonly double[] masses = new double[lattice.States.Length];

    /// <summary>The logarithm of the probability that <see cref="Begin"/> last kept.</summary>
    public double LogKept { get; private set; }

    /// <summary>Cuts a whole distribution, and scales what is left to sum to 1.</summary>
    /// <returns>The probability that was kept.</returns>
    public double Begin(double time)
    {
        if (positive.Length == 0)
            return 1;
        Span<double> logMasses = lattice.LogMasses.AsSpan(0, lattice.Count);
        Point likeliest = lattice.Likeliest();
        Cut();
        LogKept = lattice.Weigh(masses);
        if (!double.IsFinite(LogKept))
            throw problem.Failure(time, likeliest[..problem.States.Count], "no possible state keeps `positive`");
        foreach (ref double logMass in logMasses)
            logMass -= LogKept;
        return Math.Exp(LogKept);
    }

    /// <summary>Does the same to a new lattice on a part of that distribution.</summary>
    public void Repeat()
    {
        if (positive.Length == 0)
            return;
        Cut();
        foreach (ref double logMass in lattice.LogMasses.AsSpan(0, lattice.Count))
            logMass -= LogKept;
    }

    /// <summary>The node of a straddling cell can lie just below zero, and a histogram is smoothed across it.</summary>
    public void Clamp(FilterStep step)
    {
        foreach (int i in positive)
        {
            step.Posterior.Mean[i] = Math.Max(step.Posterior.Mean[i], 0);
            step.Intervals![i] = (Math.Max(step.Intervals[i].Lower, 0), Math.Max(step.Intervals[i].Upper, 0));
        }
    }

    private void Cut()
    {
        foreach (int i in positive)
            lattice.CutAtZero(i, problem.Solver.AbsoluteTolerances[i]);
    }
}
