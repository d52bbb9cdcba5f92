using FilterHost.Filters.Sampling.Samples;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Particles;

/// <summary>
/// Spreads the copies that resampling makes, where a kernel would blur the constants or tear a state from its parameters.
/// A new start is proposed for each particle, simulated through all the rows so far and accepted by the Metropolis-Hastings
/// rule (resample-move; Gilks and Berzuini 2001). That leaves the posterior as it is, whatever its shape.
/// </summary>
internal sealed class StartMoves : ITrialLikelihood, ISavable
{
    /// <summary>Moves are of no use once a smaller share of the trials is accepted.</summary>
    private const double PoorAcceptance = 0.05;

    // Unless the start is curved, the kernel takes over beyond this many unknowns, rows kept, or replays of each row.
    private const int MostUnknowns = 20;
    private const int MostRows = 1000;
    private const int MostReplays = 300;

    /// <summary>The share of a start's sd that a straight line may leave unexplained.</summary>
    private const double LargestBend = 0.03;

    private readonly IProblem problem;
    private readonly SampleSet particles;
    private readonly SampleSet proposed;
    private readonly StartDistribution starts;
    private readonly RowHistory history;
    private readonly int[] uncertain;
    private readonly Matrix deviates;
    private readonly Matrix proposedDeviates;
    private readonly TrialBatch points;
    private readonly MetropolisSweeps sweeps;
    private readonly Weights equalWeights;
    private readonly double[] scores;
    private readonly double[] spareScores;
    private readonly double[] state;
    private readonly bool hasCurvedStart;
    private double lastShare;
    private long replayedRows;

    public StartMoves(IReplayableProblem problem, ISimulator simulator, RunContext context, SampleSet particles, Workers workers)
    {
        this.problem = problem;
        this.particles = particles;
        var readout = new Readout(problem, particles.Count, workers, isScoring: true);
        proposed = new SampleSet(
            problem,
            simulator,
            context with
            {
                Random = context.Random.Fork(-1),
            },
            particles.Count,
            workers,
            readout
        );
        starts = new StartDistribution(problem);
        history = new RowHistory(problem);
        uncertain = [.. problem.UncertainAtStart];
        deviates = new Matrix(particles.Width, uncertain.Length);
        proposedDeviates = new Matrix(particles.Width, uncertain.Length);
        points = new TrialBatch(uncertain.Length, particles.Count);
        sweeps = new MetropolisSweeps(points, context.Random);
        equalWeights = new Weights(particles.Count);
        scores = new double[particles.Width];
        spareScores = new double[particles.Width];
        state = new double[problem.States.Count];
        hasCurvedStart = problem.Features.HasFlag(ProblemFeatures.CurvedStart);
        IsNoisy = HasNoise(problem, simulator);
    }

    /// <summary>Whether a particle's path depends on more than its start.</summary>
    public bool IsNoisy { get; }

    /// <summary>Each particle's deviates, in a row.</summary>
    public Matrix Deviates => deviates;

    /// <summary>Whether the rows have grown too many to keep. Without noise, a curved start has no other way.</summary>
    public bool IsTooLong => !hasCurvedStart && history.Count >= MostRows;

    /// <summary>Whether moves can stand in for the kernel in finding this problem's constants.</summary>
    public static bool SuitConstants(IProblem problem, ISimulator simulator) =>
        !HasNoise(problem, simulator)
        && problem.UncertainAtStart.Count <= MostUnknowns
        && problem.UncertainAtStart.Any(i => problem.States[i].Role == StateRole.Parameter);

    public void AddRow(double time, ReadOnlySpan<double> readings) => history.Add(time, readings);

    /// <summary>Adds a share of the present row to each particle's log-likelihood.</summary>
    public void Score(double share) => Dense.AddScaled(share, particles.Readout.Scores, scores);

    /// <summary>Makes the particles copies of their parents, and moves them.</summary>
    /// <param name="lastShare">How much of the last row has been taken in.</param>
    /// <returns>Whether moves are still of use. With process noise, a fresh path explains many rows ever more seldom.</returns>
    public bool Spread(double lastShare)
    {
        this.lastShare = lastShare;
        FollowParents();
        Dense.Transpose(deviates, points.Points);
        scores.CopyTo(points.Earlier, 0);
        sweeps.FitProposal(equalWeights.Values);
        MoveOutcome outcome = sweeps.Move(this);
        Dense.Transpose(points.Points, deviates);
        points.Earlier.CopyTo(scores, 0);
        replayedRows += (long)outcome.Sweeps * history.Count;
        bool areAccepted = outcome.Acceptance >= PoorAcceptance;
        if (hasCurvedStart)
            return areAccepted || !IsNoisy;
        return areAccepted && replayedRows <= (long)MostReplays * history.Count;
    }

    void ITrialLikelihood.Score(TrialBatch trials)
    {
        proposed.Restart();
        Dense.Transpose(trials.Points, proposedDeviates);
        for (int p = 0; p < particles.Width; p++)
        {
            bool isPossible = Place(p, proposedDeviates.Row(p));
            trials.Earlier[p] = isPossible ? 0 : double.NegativeInfinity;
        }
        ScoreProposals(trials.Earlier);
    }

    void ITrialLikelihood.Accept(ReadOnlySpan<int> accepted)
    {
        foreach (int p in accepted)
            particles.Adopt(proposed, p);
    }

    /// <summary>Whether, among the particles, some entry of the start is far from its regression on the deviates.</summary>
    public bool IsCurved(ReadOnlySpan<double> weights)
    {
        int size = uncertain.Length + 1;
        var joints = Enumerable.Range(0, state.Length).Select(_ => new Gaussian(size)).ToArray();
        WeightedMoments[] moments = Array.ConvertAll(joints, joint => new WeightedMoments(joint));
        var point = new double[size];
        for (int p = 0; p < particles.Count; p++)
        {
            if (weights[p] < 1e-12)
                continue;
            double[] start = StartAt(deviates.Row(p));
            for (int i = 0; i < start.Length; i++)
            {
                deviates.Row(p).CopyTo(point);
                point[^1] = start[i];
                moments[i].Add(weights[p], point);
            }
        }
        var jointRoot = new Matrix(size, size);
        for (int i = 0; i < joints.Length; i++)
        {
            moments[i].Finish();
            SquareRoot.Factor(joints[i].Covariance, jointRoot);
            double unexplained = jointRoot[size - 1, size - 1];
            double sd = Math.Sqrt(joints[i].Covariance[size - 1, size - 1]);
            if (unexplained > LargestBend * sd + problem.Solver.RelativeTolerance * Math.Abs(joints[i].Mean[^1]))
                return true;
        }
        return false;
    }

    /// <summary>The present particles at each row so far, from the first on. They must not be <see cref="IsNoisy"/>.</summary>
    public IEnumerable<Matrix> Paths()
    {
        proposed.Restart();
        for (int p = 0; p < particles.Width; p++)
            Place(p, deviates.Row(p));
        foreach ((double time, _) in history.Replay())
        {
            proposed.Move(time);
            yield return proposed.States;
        }
    }

    public void SaveOrRestore(StateArchive archive)
    {
        archive.Values(deviates.Values);
        archive.Values(scores.AsSpan());
        history.SaveOrRestore(archive);
        proposed.SaveOrRestore(archive);
        if (!hasCurvedStart)
            replayedRows = archive.Value(replayedRows);
    }

    private static bool HasNoise(IProblem problem, ISimulator simulator) =>
        simulator.Traits.Noise == SimulatedNoise.Reactions
        || (simulator.Traits.Noise != SimulatedNoise.None && problem.Features.HasFlag(ProblemFeatures.ProcessNoise));

    private void FollowParents()
    {
        deviates.CopyTo(proposedDeviates);
        scores.CopyTo(spareScores, 0);
        for (int p = 0; p < particles.Width; p++)
        {
            proposedDeviates.Row(particles.Parents[p]).CopyTo(deviates.Row(p));
            scores[p] = spareScores[particles.Parents[p]];
        }
        particles.Regroup();
    }

    private double[] StartAt(ReadOnlySpan<double> own)
    {
        Array.Clear(state);
        for (int k = 0; k < uncertain.Length; k++)
            state[uncertain[k]] = own[k];
        return problem.StartAt(state);
    }

    /// <returns>Whether the start is possible. If not, a harmless one stands in for it.</returns>
    private bool Place(int particle, ReadOnlySpan<double> own)
    {
        double[] start = StartAt(own);
        bool isPossible = starts.IsPossible(start);
        proposed.States.WriteColumn(particle, isPossible ? start : problem.Prior.Mean);
        return isPossible;
    }

    private void ScoreProposals(double[] proposedScores)
    {
        int row = 0;
        foreach ((double time, double[] readings) in history.Replay())
        {
            readings.CopyTo(proposed.Readout.Readings);
            proposed.Move(time);
            row++;
            double share = row == history.Count ? lastShare : 1;
            if (!Censored.AreAllMissing(readings))
                Dense.AddScaled(share, proposed.Readout.Scores, proposedScores);
            for (int p = 0; p < particles.Count; p++)
            {
                proposed.States.ReadColumn(p, state);
                if (proposed.IsLost[p] || !starts.IsPossible(state))
                    proposedScores[p] = double.NegativeInfinity;
            }
        }
    }
}
