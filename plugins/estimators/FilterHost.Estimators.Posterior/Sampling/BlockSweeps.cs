using FilterHost.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FilterHost.Estimators.Posterior.Sampling;

/// <summary>
/// Moves the shared unknowns s, and then each series' own unknowns, a block at a time. No proposal then has more dimensions than a
/// block, however many series there are. The own ones are held as residuals r = u − B s of their regression on s, so they follow a
/// move of s. That shear keeps volumes, and so adds nothing to the Metropolis-Hastings ratio.
/// </summary>
internal sealed class BlockSweeps
{
    private const int MostSweeps = 12;
    private const double EnoughRenewed = 0.8;

    private readonly JointPrior prior;
    private readonly Target target;
    private readonly TrialBatch particles;
    private readonly IRandomStream random;
    private readonly int count;
    private readonly int[] shared;
    private readonly double[][] values;

    // For each own unknown, its row of B; empty for a shared one.
    private readonly double[][] slopes;
    private readonly Block[] blocks;
    private long trials;
    private long acceptances;

    public BlockSweeps(IEstimationContext context, Target target, TrialBatch particles, IRandomStream random)
    {
        this.target = target;
        this.particles = particles;
        this.random = random;
        prior = context.Prior;
        count = particles.Count;
        values = [.. Enumerable.Range(0, count).Select(p => prior.At(particles.Points.ColumnToArray(p)))];
        ILookup<int?, int> bySeries = Enumerable.Range(0, context.Unknowns.Count).ToLookup(k => context.Unknowns[k].Series);
        shared = [.. bySeries[null]];
        slopes = Regress();
        blocks = [.. bySeries.Select(group => NewBlock(group.Key, [.. group]))];
    }

    /// <summary>Each block is swept until most particles have accepted an independent draw of it.</summary>
    public MoveOutcome Move()
    {
        int sweeps = 0;
        while (sweeps < MostSweeps && blocks.Any(block => block.Renewed < EnoughRenewed))
        {
            // A block that is done still moves while the shared one does, since each holds the other back.
            bool isSharedMoving = blocks.Any(block => block.Series is null && block.Renewed < EnoughRenewed);
            foreach (Block block in blocks.Where(block => isSharedMoving || block.Renewed < EnoughRenewed))
                Sweep(block, isIndependent: sweeps % 3 != 2);
            sweeps++;
        }
        int distinct = values.DistinctBy(point => point.Sum()).Count();
        return new MoveOutcome(sweeps, (double)acceptances / trials, blocks.Min(block => block.Renewed), distinct);
    }

    private double[][] Regress()
    {
        var found = new double[particles.Points.Rows][];
        Array.Fill(found, []);
        if (shared.Length == 0)
            return found;
        Matrix<double> centred = CreateMatrix.DenseOfRowVectors(shared.Select(Centred));
        Matrix<double> solver = centred.TransposeAndMultiply(centred).PseudoInverse() * centred;
        foreach (int k in Enumerable.Range(0, found.Length).Except(shared))
            found[k] = (solver * Centred(k)).ToArray();
        return found;

        Vector<double> Centred(int k)
        {
            Vector<double> row = CreateVector.DenseOfArray(particles.Points.Row(k)[..count].ToArray());
            return row - row.Average();
        }
    }

    private Block NewBlock(int? series, int[] unknowns)
    {
        var weights = new double[particles.Points.Columns];
        Array.Fill(weights, 1.0 / count, 0, count);
        var mixture = new StudentMixture(unknowns.Length, count);
        mixture.Fit(Residuals(unknowns), weights, random);
        return new Block(series, unknowns, mixture, new bool[count]);
    }

    private Matrix Residuals(int[] unknowns)
    {
        var residuals = new Matrix(unknowns.Length, particles.Points.Columns);
        foreach ((int i, int k) in unknowns.Index())
        {
            particles.Points.Row(k).CopyTo(residuals.Row(i));
            foreach ((int a, double slope) in slopes[k].Index())
                Dense.AddScaled(-slope, particles.Points.Row(shared[a]), residuals.Row(i));
        }
        return residuals;
    }

    /// <summary>A trial for each particle: a draw from the block's mixture, or a multiple of the difference of two particles.</summary>
    private void Sweep(Block block, bool isIndependent)
    {
        Matrix here = Residuals(block.Unknowns);
        var there = new Matrix(here.Rows, here.Columns);
        var densityHere = new double[here.Columns];
        var densityThere = new double[here.Columns];
        if (isIndependent)
        {
            block.Mixture.Draw(random, there);
            block.Mixture.LogDensity(here, densityHere);
            block.Mixture.LogDensity(there, densityThere);
        }
        var step = new double[here.Rows];
        for (int p = 0; p < count; p++)
        {
            int first = (int)(count * random.NextUniform());
            int second = (int)(count * random.NextUniform());
            double scale = Math.Pow(10, -1.5 * random.NextUniform());
            for (int i = 0; i < step.Length; i++)
                step[i] = isIndependent ? there[i, p] - here[i, p] : scale * (here[i, first] - here[i, second]);
            bool hasMoved = TryStep(block, p, step, densityHere[p] - densityThere[p]);
            block.IsRenewed[p] |= hasMoved && isIndependent;
        }
    }

    private bool TryStep(Block block, int p, double[] step, double logProposalRatio)
    {
        double[] deviates = particles.Points.ColumnToArray(p);
        double priorGain = Dense.Dot(deviates, deviates) / 2;
        foreach ((int i, int k) in block.Unknowns.Index())
            deviates[k] += step[i];
        double[] trial = [.. values[p]];
        for (int k = 0; k < deviates.Length; k++)
        {
            if (block.Series is null && slopes[k].Length > 0)
                deviates[k] += Dense.Dot(slopes[k], step);
            if (deviates[k] != particles.Points[k, p])
                trial[k] = prior.Quantiles[k](deviates[k]);
        }
        priorGain -= Dense.Dot(deviates, deviates) / 2;

        double present = particles.Earlier[p] + particles.Share * particles.Latest[p];
        double threshold = present - priorGain - logProposalRatio + Math.Log(random.NextUniform());
        Scored scored = target.Score(trial, particles.Share, threshold, block.Series is { } series ? (p, series) : null);
        trials++;
        if (!(scored.Earlier + particles.Share * scored.Latest > threshold))
            return false;

        acceptances++;
        particles.Points.WriteColumn(p, deviates);
        particles.Earlier[p] = scored.Earlier;
        particles.Latest[p] = scored.Latest;
        target.SeriesScores[p] = scored.Series;
        values[p] = trial;
        return true;
    }

    /// <summary>The unknowns of one series, or with no series the shared ones.</summary>
    private sealed record Block(int? Series, int[] Unknowns, StudentMixture Mixture, bool[] IsRenewed)
    {
        public double Renewed => (double)IsRenewed.AsSpan().Count(true) / IsRenewed.Length;
    }
}
