using FilterHost.Filters.Ibis.Inner;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Particles;

/// <summary>
/// The state that goes with each particle, and the likelihood of trials, which are followed from the start through all rows so
/// far. Blocks are independent of one another, so it makes no difference which thread takes which.
/// </summary>
internal sealed class ParticlePaths : ITrialLikelihood, ISavable
{
    private const int BlocksInJob = 8;

    // A solve may take this many times the steps of a typical particle, and always this many steps.
    private const int TimesTypicalSteps = 30;
    private const int StepsAlwaysAllowed = 500;

    /// <summary>A trial is given up if it would still fall this far short with the best score yet seen in each remaining row.</summary>
    private const double HopelessBy = 10;

    private readonly IProblem problem;
    private readonly Workers workers;
    private readonly Func<BlockFilter> makeFilter;
    private readonly BlockFilter?[] filters;
    private readonly CancellationToken cancellation;
    private readonly RowHistory history;
    private readonly double[] scores;
    private int[] stepLimits = [];
    private double[] bestScores = [];
    private ParticleBlock[] trials;

    public ParticlePaths(IProblem problem, int count, Func<BlockFilter> makeFilter, Workers workers, RunContext context)
    {
        this.problem = problem;
        this.makeFilter = makeFilter;
        this.workers = workers;
        cancellation = context.Cancellation;
        filters = new BlockFilter?[workers.Count];
        history = new RowHistory((IReplayableProblem)problem);
        scores = new double[count];
        Blocks = new ParticleBlock[count / Lanes.Count];
        trials = new ParticleBlock[Blocks.Length];
        for (int b = 0; b < Blocks.Length; b++)
        {
            Blocks[b] = new ParticleBlock(Filter(0).Inner.Rows, context.Random.Fork(2 * b));
            trials[b] = new ParticleBlock(Filter(0).Inner.Rows, context.Random.Fork(2 * b + 1));
        }
        Time = problem.Start;
    }

    public ParticleBlock[] Blocks { get; private set; }

    public double Time { get; private set; }

    public int RowCount => history.Count;

    /// <summary>The most steps that a solver was allowed in any row.</summary>
    public int LargestStepLimit => stepLimits.DefaultIfEmpty(StepsAlwaysAllowed).Max();

    /// <summary>Why the first particle that was tried alone in the present row failed; null if it did not.</summary>
    public ComputationException? Failure { get; private set; }

    public BlockFilter Filter(int thread) => filters[thread] ??= makeFilter();

    /// <param name="work">Takes the number of the thread, and that of the block.</param>
    public void ForEachBlock(Action<int, int> work)
    {
        int blocks = Blocks.Length;
        workers.Run((blocks + BlocksInJob - 1) / BlocksInJob, RunJob);

        void RunJob(int thread, int job)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int b = job * BlocksInJob; b < Math.Min(blocks, (job + 1) * BlocksInJob); b++)
                work(thread, b);
        }
    }

    public void Start(Matrix points) => ForEachBlock((thread, b) => Filter(thread).Start(Blocks[b], points, b * Lanes.Count));

    /// <summary>Keeps a new row. The caller takes the particles through it.</summary>
    public Row Add(double time, ReadOnlySpan<double> readings)
    {
        var row = new Row(Time, time, [.. readings], FindStepLimit(time));
        int k = history.Count;
        if (k == stepLimits.Length)
        {
            Array.Resize(ref stepLimits, 2 * k + 16);
            Array.Resize(ref bestScores, 2 * k + 16);
        }
        stepLimits[k] = row.MostSteps;
        history.Add(time, readings);
        Time = time;
        return row;
    }

    /// <summary>Notes how well the particles did in the new row.</summary>
    public void NoteScores(ReadOnlySpan<double> latest) => bestScores[history.Count - 1] = Lanes.Largest(latest);

    /// <summary>The rows so far. The problem has each one's inputs while it is current.</summary>
    public IEnumerable<Row> Replay()
    {
        double from = problem.Start;
        int k = 0;
        foreach ((double time, double[] readings) in history.Replay())
        {
            yield return new Row(from, time, readings, stepLimits[k]);
            from = time;
            k++;
        }
    }

    public void Score(TrialBatch batch)
    {
        Array.Clear(batch.Earlier);
        int last = history.Count - 1;
        var hopes = new double[last + 1];
        for (int k = last - 1; k >= 0; k--)
            hopes[k] = hopes[k + 1] + (k + 1 == last ? batch.Share : 1) * bestScores[k + 1];

        int index = 0;
        foreach (Row row in Replay())
        {
            double[] results = index == last ? batch.Latest : scores;
            ForEachBlock(
                (thread, b) =>
                {
                    BlockFilter filter = Filter(thread);
                    int first = b * Lanes.Count;
                    if (index == 0)
                        filter.Start(trials[b], batch.Points, first);
                    filter.Predict(trials[b], row);
                    filter.Update(trials[b], row, results.AsSpan(first, Lanes.Count));
                    if (index < last)
                        AddScores(batch, b, hopes[index] + HopelessBy);
                }
            );
            bestScores[index] = Math.Max(bestScores[index], Lanes.Largest(results));
            index++;
        }
    }

    public void Accept(ReadOnlySpan<int> particles)
    {
        foreach (int p in particles)
            trials[p / Lanes.Count].States.CopyLane(p % Lanes.Count, Blocks[p / Lanes.Count].States, p % Lanes.Count);
    }

    public void Inherit(ReadOnlySpan<int> parents)
    {
        foreach (ParticleBlock block in trials)
            block.Reset();
        for (int p = 0; p < parents.Length; p++)
            Blocks[parents[p] / Lanes.Count]
                .States.CopyLane(parents[p] % Lanes.Count, trials[p / Lanes.Count].States, p % Lanes.Count);
        (Blocks, trials) = (trials, Blocks);
    }

    public void SaveOrRestore(StateArchive archive)
    {
        Time = archive.Value(Time);
        history.SaveOrRestore(archive);
        stepLimits = archive.Array(stepLimits);
        bestScores = archive.Array(bestScores);
        foreach (ParticleBlock block in Blocks)
            block.SaveOrRestore(archive);
        foreach (ParticleBlock block in trials)
            block.States.Random.SaveOrRestore(archive);
    }

    private void AddScores(TrialBatch batch, int b, double hope)
    {
        int hopeless = 0;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            int p = b * Lanes.Count + lane;
            batch.Earlier[p] += scores[p];
            if (batch.Earlier[p] + hope < batch.Thresholds[p])
                hopeless |= 1 << lane;
        }
        trials[b].Lose(hopeless & ~trials[b].Lost);
    }

    /// <summary>Three particles are tried alone. The limit follows the middle one, so that one wild draw does not set it.</summary>
    private int FindStepLimit(double time)
    {
        int most = problem.Solver.MaxSteps;
        Failure = null;
        if (!(time > Time) || Filter(0).Inner is not GaussianInnerFilter)
            return most;
        var counts = new List<long>();
        for (int pilot = 0; pilot < 3; pilot++)
        {
            ParticleBlock block = Blocks[pilot * Blocks.Length / 3];
            try
            {
                if (!block.IsAllLost)
                    counts.Add(Filter(0).Inner.Predict(Filter(0).Alone(block.States, lane: 0), Time, time, most));
            }
            catch (ComputationException failure)
            {
                Failure ??= failure;
            }
        }
        counts.Sort();
        long typical = counts.Count == 0 ? 0 : counts[(counts.Count - 1) / 2];
        return (int)Math.Min(most, Math.Max(StepsAlwaysAllowed, TimesTypicalSteps * typical));
    }
}
