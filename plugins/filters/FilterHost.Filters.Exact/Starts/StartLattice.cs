using FilterHost.Filters.Exact.Geometry;
using FilterHost.Filters.Exact.Lattices;
using FilterHost.Filters.Exact.Runs;
using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Starts;

/// <summary>
/// The posterior on one lattice of the start's deviates. A node's mass is its prior times the likelihood of the rows that it has
/// been taken through.
/// </summary>
internal sealed class StartLattice
{
    private readonly IProblem problem;
    private readonly int[] axes;
    private readonly double[] logPriors;
    private readonly double[] logKept;
    private readonly double[] scores;
    private readonly int[] positive;
    private double now;

    public StartLattice(IProblem problem, int[] axes, Resolution resolution, ExactOptions options, RunContext context)
    {
        this.problem = problem;
        this.axes = axes;
        Nodes = new Lattice(resolution, axes.Length);
        bool hasNoise = problem.Features.HasFlag(ProblemFeatures.ProcessNoise);
        Conditionals = hasNoise
            ? new InnerLattices(problem, Nodes, [.. problem.UncertainAtStart.Except(axes)], options, context)
            : new Paths(problem, Nodes, context);
        int capacity = Nodes.States.Length;
        logPriors = new double[capacity];
        logKept = new double[capacity];
        scores = new double[capacity + StateBlock.Lanes];
        LogLikelihoods = new double[capacity];
        Masses = new double[capacity];

        // An inner lattice makes its own cut.
        positive = hasNoise ? [] : StateEntries.Positive(problem);
    }

    /// <summary>The masses and the cut. The nodes' states are only what <see cref="ProjectOnto"/> has last put there.</summary>
    public Lattice Nodes { get; }

    public IConditionals Conditionals { get; }

    /// <summary>Each node's mass, after the last step. They sum to 1.</summary>
    public double[] Masses { get; }

    public double[] LogLikelihoods { get; }

    /// <summary>The logarithm of Σ prior × likelihood, which the masses have been divided by.</summary>
    public double LogEvidence { get; private set; }

    /// <summary>Lays the nodes in a frame of deviates, at the start.</summary>
    /// <returns>The prior probability of the nodes that have a start.</returns>
    public double Begin(in Frame frame)
    {
        Nodes.Shape(axes.Length);
        var deviates = new double[problem.States.Count];
        for (int j = 0; j < Nodes.Count; j++)
        {
            Point at = frame.At(Nodes.Indices(j));
            for (int a = 0; a < axes.Length; a++)
                deviates[axes[a]] = at[a];
            logPriors[j] = frame.LogCellVolume - (at.Square() + axes.Length * Math.Log(Math.Tau)) / 2;
            Nodes.LogMasses[j] = logPriors[j];
            Conditionals.Begin(j, deviates);
        }
        Array.Clear(LogLikelihoods);
        now = problem.Start;
        LogEvidence = 0;
        double defined = Math.Exp(Normalise("no possible start is finite"));
        Cut();
        return defined;
    }

    /// <summary>Takes the nodes to a row, and leaves the masses of its prediction.</summary>
    /// <returns>The logarithm of the share of the prediction that keeps `positive`.</returns>
    public double Predict(double time, ReadOnlySpan<double> readings)
    {
        Conditionals.Advance(now, time, readings, logKept, scores);
        now = time;
        Normalise("the equations have no finite solution from any possible start");
        Multiply(logKept);
        return Cut();
    }

    /// <summary>Takes in the row that was predicted.</summary>
    public void Update()
    {
        Multiply(scores);
        Normalise("no possible state can give these readings");
    }

    /// <summary>Writes the prior of the nodes that are still possible, with their cut.</summary>
    public void CopyPriorTo(Lattice prior)
    {
        Nodes.CopyTo(prior);
        for (int j = 0; j < Nodes.Count; j++)
            if (Nodes.IsPossible(j))
                prior.LogMasses[j] = logPriors[j];
    }

    /// <summary>Makes an entry's mean the first coordinate of each node, so that the lattice can give its slopes.</summary>
    public void ProjectOnto(int entry)
    {
        for (int j = 0; j < Nodes.Count; j++)
            Nodes.States[j] = Point.Of(Conditionals.Means[j, entry], 0, 0);
    }

    private double Cut()
    {
        foreach (int i in positive)
        {
            ProjectOnto(i);
            Nodes.CutAtZero(0, problem.Solver.AbsoluteTolerances[i]);
        }
        return Normalise("no possible state keeps `positive`");
    }

    private void Multiply(double[] logFactors)
    {
        for (int j = 0; j < Nodes.Count; j++)
        {
            if (!Nodes.IsPossible(j))
                continue;
            double logFactor = double.IsNaN(logFactors[j]) ? double.NegativeInfinity : logFactors[j];
            Nodes.LogMasses[j] += logFactor;
            LogLikelihoods[j] += logFactor;
        }
    }

    /// <returns>The logarithm of the sum that the masses had.</returns>
    private double Normalise(string causeIfNone)
    {
        double logSum = Nodes.Weigh(Masses);
        if (!double.IsFinite(logSum))
        {
            int centre = Lattice.Peak(logPriors.AsSpan(0, Nodes.Count));
            throw problem.Failure(now, Conditionals.Means.Row(centre), causeIfNone);
        }
        foreach (ref double logMass in Nodes.LogMasses.AsSpan(0, Nodes.Count))
            logMass -= logSum;
        LogEvidence += logSum;
        return logSum;
    }
}
