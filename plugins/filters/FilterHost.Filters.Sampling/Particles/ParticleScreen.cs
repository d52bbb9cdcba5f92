using FilterHost.Filters.Sampling.Samples;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Particles;

/// <summary>Takes the weight from particles that a move has left invalid, and says why when none can go on.</summary>
internal sealed class ParticleScreen(IProblem problem, SampleSet particles, Weights weights, INotices notices)
{
    private readonly int[] positive = StateEntries.Positive(problem);

    /// <returns>The logarithm of the weight that was not lost to failures.</returns>
    public double Apply()
    {
        double logKept = 0;
        if (particles.IsLost.AsSpan().Contains(true))
        {
            bool hasDropped = false;
            for (int p = 0; p < particles.Count; p++)
                if (particles.IsLost[p])
                    hasDropped |= weights.Drop(p);
            logKept = weights.Normalise();
            if (double.IsInfinity(logKept))
                throw new ComputationException($"No particle could be simulated. {particles.Failure.Message}", particles.Failure);
            if (hasDropped)
                notices.Add(ParticleNotices.Lost);
        }
        bool hasTruncated = false;
        foreach (int i in positive)
            hasTruncated |= Truncate(i);
        if (hasTruncated)
            notices.Add(ParticleNotices.Negative);
        return logKept;
    }

    /// <summary>The error for a row to which every particle gives no chance. It names the readings that do so alone.</summary>
    public ComputationException Impossible()
    {
        double[] readings = particles.Readout.Readings.ToArray();
        double[] alone = new double[readings.Length];
        var density = new ReadingDensity(problem);
        int[] present = [.. Enumerable.Range(0, readings.Length).Where(j => !Censored.IsMissing(readings[j]))];
        int[] live = [.. Enumerable.Range(0, particles.Count).Where(p => weights.Values[p] > 0)];
        int[] culprits = Array.FindAll(present, IsImpossibleAlone);
        if (culprits.Length == 0)
            culprits = present;
        IEnumerable<string> named = culprits.Select(Describe);
        return new ComputationException(
            $"At t = {particles.Time:G6}, no particle can give the reading {string.Join(" with ", named)}. "
                + "Check that reading and its distribution, or use more particles or more process noise."
        );

        bool IsImpossibleAlone(int j)
        {
            Array.Fill(alone, double.NaN);
            alone[j] = readings[j];
            return Array.TrueForAll(live, p =>
                double.IsInfinity(density.Log(particles.Time, particles.States.ColumnToArray(p), alone))
            );
        }

        string Describe(int j)
        {
            double number = Censored.Limit(readings[j]);
            double natural = problem.Observables[j].IsLog ? Math.Exp(number) : number;
            double value = Censored.Is(readings[j]) ? Censored.WithLimit(readings[j], natural) : natural;
            return $"{Censored.Text(value, "G6")} of '{problem.Observables[j].Name}'";
        }
    }

    /// <summary>A value below zero by no more than the solver's error is zero.</summary>
    private bool Truncate(int state)
    {
        Span<double> values = particles.States.Row(state);
        if (!Lanes.AnyNegative(values))
            return false;
        double tolerance = 10 * problem.Solver.AbsoluteTolerances[state];
        bool hasDropped = false;
        for (int p = 0; p < values.Length; p++)
        {
            if (values[p] < -tolerance)
                hasDropped |= weights.Drop(p);
            values[p] = Math.Max(values[p], 0);
        }
        if (hasDropped && double.IsInfinity(weights.Normalise()))
        {
            throw new ComputationException(
                $"At t = {particles.Time:G6}, '{problem.States[state].Name}' is negative in every particle that is left. "
                    + "Take it out of `positive`, or give it noise that vanishes at zero, such as `langevin`."
            );
        }
        return hasDropped;
    }
}
