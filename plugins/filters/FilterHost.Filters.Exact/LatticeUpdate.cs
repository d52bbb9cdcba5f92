using FilterHost.Numerics;

namespace FilterHost.Filters.Exact;

/// <summary>Bayes' rule at every node, and the judgement of whether another lattice would hold the result better.</summary>
internal sealed class LatticeUpdate(IProblem problem, Lattice lattice, Resolution resolution, ReadingDensity density)
{
    /// <summary>The most mass that the outermost nodes may hold.</summary>
    public const double EdgeLimit = 1e-6;

    private const int Lanes = StateBlock.Lanes;

    /// <summary>The largest second difference of the log mass that counts as resolved: an sd of 0.7 cells.</summary>
    private const double SharpestCurve = 2;

    private readonly Matrix block = new(problem.States.Count, Lanes);
    private readonly double[] scores = new double[lattice.States.Length + Lanes], masses = new double[lattice.States.Length];

    /// <summary>Whether the last posterior judged had enough nodes across its peak.</summary>
    public bool IsResolved { get; private set; }

    /// <summary>The mass on the outermost nodes of the last posterior judged.</summary>
    public double EdgeMass { get; private set; }

    /// <summary>Scores the readings at every node.</summary>
    /// <returns>Whether any node can explain them.</returns>
    public bool Score(double time, ReadOnlySpan<double> readings)
    {
        for (int first = 0; first < lattice.Count; first += Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++)
                for (int i = 0; i < block.Rows; i++)
                    block[i, lane] = lattice.States[Math.Min(first + lane, lattice.Count - 1)][i];
            density.LogLanes(time, block.Values, readings, scores.AsSpan(first, Lanes));
        }
        return double.IsFinite(Temper(1));
    }

    /// <summary>Multiplies the lattice's masses by the likelihood.</summary>
    public void Apply() => Dense.AddScaled(1, scores.AsSpan(0, lattice.Count), lattice.LogMasses);

    /// <summary>A lattice that suits the posterior, in this one's indices; null if this one does.</summary>
    public Frame? Better()
    {
        // A likelihood narrower than a cell leaves a few arbitrary nodes. A power of it shows the same shape, widened.
        double curve = Curve(Lattice.Peak(masses.AsSpan(0, lattice.Count)));
        IsResolved = curve <= SharpestCurve;
        if (!IsResolved) Temper(SharpestCurve / curve);

        (Point mean, Triangle root) = IndexMoments();
        int rank = lattice.Rank;
        if (EdgeMass > 0.05) return Frame.Identity(rank) with { Origin = mean - Frame.Corner(rank, (lattice.Side - 1) / 2.0) };

        Frame frame = Enclose(mean, root);
        bool isBetter = EdgeMass > EdgeLimit / 10;
        for (int a = 0; a < rank; a++) isBetter |= frame.Axes[a][a] < resolution.WorthZooming(rank);
        return isBetter ? frame : null;
    }

    private double Temper(double power)
    {
        Span<double> logs = masses.AsSpan(0, lattice.Count);
        for (int j = 0; j < logs.Length; j++) logs[j] = lattice.LogMassInside(j) + power * scores[j];
        return Lattice.Normalise(logs, logs);
    }

    private double Curve(int node)
    {
        double sharpest = 0;
        for (int a = 0; a < lattice.Rank; a++)
        {
            int stride = lattice.Stride(a), index = lattice.Index(node, a);
            int middle = node + (Math.Clamp(index, 1, lattice.Side - 2) - index) * stride;
            double curve = 2 * scores[middle] - scores[middle - stride] - scores[middle + stride];
            if (double.IsFinite(curve)) sharpest = Math.Max(sharpest, curve);
        }
        return sharpest;
    }

    private (Point Mean, Triangle Root) IndexMoments()
    {
        (Point mean, Triangle root) = (default, default);
        EdgeMass = 0;
        for (int j = 0; j < lattice.Count; j++)
        {
            if (masses[j] < 1e-14) continue;
            Point at = lattice.Indices(j);
            mean += masses[j] * at;
            if (at[..lattice.Rank].ContainsAny(0, lattice.Side - 1)) EdgeMass += masses[j];
        }
        for (int j = 0; j < lattice.Count; j++)
            if (masses[j] > 1e-8) root.Add(Math.Sqrt(masses[j]) * (lattice.Indices(j) - mean));
        for (int a = 0; a < lattice.Rank; a++) root[a][a] = Math.Max(root[a][a], 0.3);
        return (mean, root);
    }

    /// <summary>
    /// The box, along the posterior's own axes, around every node that counts. It grows where the edge has cut mass off.
    /// </summary>
    private Frame Enclose(in Point mean, in Triangle root)
    {
        int rank = lattice.Rank;
        Point high = Frame.Corner(rank, EdgeMass > EdgeLimit / 10 ? resolution.Reach(rank) : 0), low = -1 * high;
        double least = masses[Lattice.Peak(masses.AsSpan(0, lattice.Count))] * resolution.Negligible(rank);
        for (int j = 0; j < lattice.Count; j++)
        {
            if (masses[j] <= least) continue;
            Point at = root.Whiten(lattice.Indices(j) - mean);
            for (int a = 0; a < rank; a++)
            {
                double margin = (rank == 1 || !IsResolved ? 1 : 0.5) / root[a][a];
                (low[a], high[a]) = (Math.Min(low[a], at[a] - margin), Math.Max(high[a], at[a] + margin));
            }
        }
        return new Frame(rank, mean, root).Place(Frame.Box(rank, lattice.Side, low, high));
    }
}
