using FilterHost.Filters.Exact.Geometry;
using FilterHost.Filters.Exact.Lattices;
using FilterHost.Filters.Exact.Prediction;
using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Runs;

/// <summary>Predicts, then updates on lattices that close in on the posterior until one holds it well.</summary>
/// <remarks>
/// With the predicted masses w⁻_j at the nodes x_j, the row's likelihood is p(y) = Σ_j w⁻_j p(y | x_j), and the posterior masses
/// are w_j = w⁻_j p(y | x_j) / p(y).
/// </remarks>
internal sealed class ExactRun : IFilterRun, ISavable
{
    private const int MostLattices = 40;
    private const int MostWidenings = 6;

    private readonly IProblem problem;
    private readonly RunContext context;
    private readonly int n;
    private readonly Lattice lattice;
    private readonly IPrediction overTime;
    private readonly IPrediction atOnce;
    private readonly ReadingDensity density;
    private readonly LatticeUpdate update;
    private readonly LatticeMarginals marginals;
    private readonly Truncation truncation;
    private readonly FilterStep step;
    private readonly Gaussian reading;
    private readonly double[] masses;
    private readonly Matrix block;
    private IPrediction prediction;
    private double time;

    public ExactRun(IProblem problem, ExactOptions options, RunContext context)
    {
        this.problem = problem;
        this.context = context;
        n = problem.States.Count;
        time = problem.Start;
        bool hasNoise = problem.Features.HasFlag(ProblemFeatures.ProcessNoise);
        var resolution = new Resolution(options.Nodes, hasNoise);
        lattice = new Lattice(resolution, n);
        density = new ReadingDensity(problem);
        marginals = new LatticeMarginals(n);
        overTime = hasNoise
            ? new PointMasses(problem, lattice, resolution, options.MaxSubsteps, context)
            : new MovingNodes(problem, lattice, resolution, context);
        prediction = overTime;

        // Blobs would smear the cut at zero, and a row that takes no time brings no noise to hide that.
        bool isCut = problem.Features.HasFlag(ProblemFeatures.PositiveStates);
        atOnce = hasNoise && isCut ? new MovingNodes(problem, lattice, resolution, context) : overTime;
        update = new LatticeUpdate(lattice, resolution);
        block = new Matrix(n, StateBlock.Lanes);
        step = new FilterStep(n, problem.Observables.Count) { Intervals = new (double, double)[n], Marginals = marginals };
        reading = new Gaussian(problem.Observables.Count);
        masses = new double[lattice.States.Length];

        var root = new Matrix(n, n);
        SquareRoot.Factor(problem.Prior.Covariance, root);
        truncation = new Truncation(problem, lattice);
        Begin(new Ellipsoid(Point.Of(problem.Prior.Mean), Triangle.Of(root)));
    }

    /// <summary>The logarithm of the share of the last prediction, or of the prior, that keeps `positive`.</summary>
    public double LogKept => truncation.LogKept;

    private Span<double> Masses => masses.AsSpan(0, lattice.Count);

    /// <summary>Goes back to the start, with this prior.</summary>
    public void Begin(in Ellipsoid prior)
    {
        time = problem.Start;
        lattice.Fill(prior);
        truncation.Begin(time);
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        prediction = time > this.time ? overTime : atOnce;
        Frame frame = prediction.Predict(this.time, time);
        this.time = time;
        double kept = truncation.Begin(time);
        if (kept < 0.99)
            context.Notices.Add(ExactNotices.Truncated);
        lattice.Weigh(masses);
        PredictReadings();
        for (int j = 0; j < readings.Length; j++)
            step.Innovations[j] = readings[j] - step.Predicted.Mean[j];
        bool isEmpty = Censored.AreAllMissing(readings);
        if (!isEmpty)
            Update(frame, readings);

        double logEvidence = lattice.Weigh(masses);
        foreach (ref double logMass in lattice.LogMasses.AsSpan(0, lattice.Count))
            logMass -= logEvidence;
        step.LogLikelihood = isEmpty ? 0 : logEvidence;
        Summarise();
        return step;
    }

    public void SaveOrRestore(StateArchive archive)
    {
        time = archive.Value(time);
        lattice.SaveOrRestore(archive);
    }

    /// <summary>Restores a run whose time has been read from the archive already.</summary>
    public void Restore(double savedTime, StateArchive archive)
    {
        time = savedTime;
        lattice.SaveOrRestore(archive);
    }

    private void Update(Frame frame, ReadOnlySpan<double> readings)
    {
        Point predicted = lattice.Mean(masses);
        for (int tried = 1; ; tried++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (!Score(readings))
            {
                // A count rules out whole regions, and the lattice may lie inside one.
                if (tried > MostWidenings)
                    throw problem.Failure(time, predicted[..n], "no possible state can give these readings");
                Point span = Frame.Corner(lattice.Rank, lattice.Side - 1);
                Frame threeTimesAsWide = Frame.Box(lattice.Rank, lattice.Side, -1 * span, 2 * span);
                frame = frame.Place(threeTimesAsWide);
                Lay(frame);
                context.Notices.Add(ExactNotices.Edge);
                continue;
            }
            Frame? better = update.BetterFrame();
            bool isFirstOrLast = tried == 1 || better is null || tried == MostLattices;
            double edgeLimit = isFirstOrLast ? LatticeUpdate.EdgeLimit : LatticeUpdate.HeavyEdge;
            if (update.EdgeMass > edgeLimit)
                context.Notices.Add(ExactNotices.Edge);
            if (better is null || tried == MostLattices)
                break;
            frame = frame.Place(better.Value);
            Lay(frame);
        }
        if (!update.IsResolved)
            context.Notices.Add(ExactNotices.Coarse);
        update.Apply();
    }

    /// <summary>Scores the readings at every node.</summary>
    /// <returns>Whether any node can explain them.</returns>
    private bool Score(ReadOnlySpan<double> readings)
    {
        for (int first = 0; first < lattice.Count; first += StateBlock.Lanes)
        {
            for (int lane = 0; lane < StateBlock.Lanes; lane++)
            {
                int node = Math.Min(first + lane, lattice.Count - 1); // Spare lanes repeat the last node.
                block.WriteColumn(lane, lattice.States[node]);
            }
            density.LogLanes(time, block.Values, readings, update.Scores.Slice(first, StateBlock.Lanes));
        }
        return update.Weigh();
    }

    private void Lay(in Frame frame)
    {
        prediction.Lay(frame);
        truncation.Repeat();
    }

    private void PredictReadings()
    {
        var moments = new WeightedMoments(step.Predicted);
        for (int node = 0; node < lattice.Count; node++)
        {
            if (masses[node] < 1e-15)
                continue;
            density.Moments(time, lattice.States[node][..n], reading.Mean, reading.Covariance);
            moments.Add(masses[node], reading);
        }
        moments.Finish();
    }

    private void Summarise()
    {
        Point mean = lattice.Mean(masses);
        Triangle moments = default;
        for (int node = 0; node < lattice.Count; node++)
        {
            if (masses[node] == 0)
                continue;
            Point deviation = lattice.States[node] - mean;
            for (int i = 0; i < n; i++)
                moments[i] += masses[node] * deviation[i] * deviation;
        }
        for (int i = 0; i < n; i++)
        {
            step.Posterior.Mean[i] = mean[i];
            for (int k = i; k < n; k++)
            {
                step.Posterior.Covariance[i, k] = moments[i][k];
                step.Posterior.Covariance[k, i] = moments[i][k];
            }
            marginals.Build(i, lattice, Masses, mean[i], Math.Sqrt(moments[i][i]));
            step.Intervals![i] = (marginals.Quantile(i, 0.025), marginals.Quantile(i, 0.975));
        }
        truncation.Clamp(step);
        step.EffectiveSize = 1 / Dense.Dot(Masses, Masses);
        if (step.EffectiveSize < Math.Pow(3, lattice.Rank))
            context.Notices.Add(ExactNotices.Coarse);
    }
}
