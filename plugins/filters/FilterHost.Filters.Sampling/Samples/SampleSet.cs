using System.Runtime.Intrinsics;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Samples;

/// <summary>
/// Samples of the state that a simulator moves. They are cut into slices, each with its own random stream, and the slices depend
/// on the number of samples alone. So any number of threads gives the same bits.
/// </summary>
internal sealed class SampleSet : ISavable
{
    private const int SmallestSlice = 64;
    private const int MostSlices = 64;
    private const int MostRedraws = 1000;

    private static readonly Notice Redrawn = new Notice(
        "prior-redrawn",
        "Some draws from the prior gave no finite initial values, and were drawn again. "
            + "Narrow the prior, or estimate positive parameters on the log scale."
    );

    private readonly IProblem problem;
    private readonly Workers workers;
    private readonly BlockSimulator?[] simulators;
    private readonly Func<BlockSimulator> newSimulator;
    private readonly StateBlock[] slices;
    private readonly ComputationException?[] failures;
    private readonly double[] stepSizes;
    private readonly int sliceLength;
    private readonly Action<int, int> moveSlice;
    private Generation current;
    private Generation next;
    private (double From, double To, IJitter? Jitter) move;

    public SampleSet(IProblem problem, ISimulator simulator, RunContext context, int count, Workers workers, Readout readout)
    {
        Count = count;
        Width = Lanes.Padded(count);
        Time = problem.Start;
        this.workers = workers;
        Readout = readout;
        int n = problem.States.Count;
        bool hasEvents = problem.Features.HasFlag(ProblemFeatures.TriggeredEvents);
        current = new Generation(n, Width, hasEvents);
        next = new Generation(n, Width, hasEvents);
        sliceLength = Math.Max(SmallestSlice, Lanes.Padded((Width + MostSlices - 1) / MostSlices));
        slices = new StateBlock[(Width + sliceLength - 1) / sliceLength];
        for (int slice = 0; slice < slices.Length; slice++)
            slices[slice] = new StateBlock(n, Lanes.Count, context.Random.Fork(slice));
        failures = new ComputationException?[slices.Length];
        stepSizes = new double[Width / Lanes.Count];
        Parents = [.. Enumerable.Range(0, Width)];
        IsLost = new bool[Width];
        newSimulator = () => new BlockSimulator(problem, simulator.Start(problem, context), context.Cancellation);
        simulators = new BlockSimulator?[workers.Count];
        simulators[0] = newSimulator();
        moveSlice = MoveSlice;
        this.problem = problem;
    }

    public int Count { get; }

    /// <summary>The count, padded to whole blocks with samples that must get no weight.</summary>
    public int Width { get; }

    public double Time { get; private set; }

    /// <summary>One sample to a column. All are finite: a lost one stays where it was.</summary>
    public Matrix States => current.States;

    public Readout Readout { get; }

    /// <summary>Which sample each one starts from in the next move.</summary>
    public int[] Parents { get; }

    /// <summary>Which samples the last move could not simulate.</summary>
    public bool[] IsLost { get; }

    /// <summary>If this is set, a move writes into it the states that it started from, after any jitter.</summary>
    public Matrix? Origins { get; set; }

    /// <summary>Why a sample was lost in the last move.</summary>
    public ComputationException Failure => Array.Find(failures, failure => failure is not null)!;

    /// <summary>Draws the samples from the prior. An entry that must be positive is redrawn until it is.</summary>
    /// <param name="context">The randomness, and where to say that some draws had no start.</param>
    /// <param name="deviates">If given, receives each sample's deviates of the uncertain entries, in a row.</param>
    public void Draw(RunContext context, Matrix? deviates = null)
    {
        if (deviates is not null || problem.Features.HasFlag(ProblemFeatures.CurvedStart))
            DrawStarts(context, deviates);
        else
            DrawGaussian(problem.Prior, context.Random);
    }

    /// <summary>Makes each sample a copy of its parent at once, and so its own parent.</summary>
    public void Regroup()
    {
        for (int p = 0; p < Width; p++)
        {
            next.Copy(current, Parents[p], p);
            Parents[p] = p;
        }
        (current, next) = (next, current);
    }

    /// <summary>Replaces a sample with the same one of another set.</summary>
    public void Adopt(SampleSet other, int sample) => current.Copy(other.current, sample, sample);

    /// <summary>Goes on from evenly spaced samples of another set, which has at least as many, of equal weight.</summary>
    public void TakeOver(SampleSet other)
    {
        for (int p = 0; p < Width; p++)
        {
            int source = (int)((long)(p % Count) * other.Count / Count);
            current.Copy(other.current, source, p);
        }
        Time = other.Time;
    }

    private void DrawStarts(RunContext context, Matrix? deviates)
    {
        var starts = new StartDistribution(problem);
        IReadOnlyList<int> uncertain = problem.UncertainAtStart;
        var drawn = new double[problem.States.Count];
        for (int p = 0; p < Width; p++)
        {
            States.WriteColumn(p, starts.Draw(context.Random, drawn));
            if (deviates is not { } kept)
                continue;
            for (int k = 0; k < uncertain.Count; k++)
                kept[p, k] = drawn[uncertain[k]];
        }
        if (starts.HasMetUndefined)
            context.Notices.Add(Redrawn);
    }

    private void DrawGaussian(Gaussian prior, IRandomStream random)
    {
        int n = prior.Mean.Length;
        var root = new Matrix(n, n);
        var state = new double[n];
        SquareRoot.Factor(prior.Covariance, root);
        for (int p = 0; p < Width; p++)
        {
            prior.Mean.CopyTo(state, 0);
            for (int i = 0; i < n; i++)
            {
                if (root[i, i] > 0)
                    Dense.AddScaled(Deviate(i), root.Row(i), state);
                States[i, p] = state[i];
            }
        }

        double Deviate(int i)
        {
            double draw = random.NextNormal();
            for (int k = 0; k < MostRedraws && problem.States[i].IsPositive && state[i] + draw * root[i, i] < 0; k++)
                draw = random.NextNormal();
            return draw;
        }
    }

    /// <summary>Goes back to the start, for states that the caller writes into <see cref="States"/>.</summary>
    public void Restart()
    {
        for (int p = 0; p < Width; p++)
            Parents[p] = p;
        Array.Clear(current.Memories);
        Array.Clear(stepSizes);
        Time = problem.Start;
    }

    /// <summary>Moves a copy of each sample's parent to this time, and shows it to the readout.</summary>
    public void Move(double time, IJitter? jitter = null)
    {
        move = (Time, time, jitter);
        workers.Run(slices.Length, moveSlice);
        (current, next) = (next, current);
        Time = time;
    }

    public void SaveOrRestore(StateArchive archive) => SaveOrRestore(archive, archive.Value(Time));

    /// <summary>The same, once the time has passed through the archive.</summary>
    public void SaveOrRestore(StateArchive archive, double time)
    {
        Time = time;
        archive.Values(States.Values);
        archive.Values(stepSizes.AsSpan());
        foreach (StateBlock slice in slices)
            slice.Random.SaveOrRestore(archive);
        foreach (ref double[]? memory in current.Memories.AsSpan())
        {
            double[] kept = archive.Array(memory ?? []);
            memory = kept.Length > 0 ? kept : null;
        }
    }

    private void MoveSlice(int thread, int slice)
    {
        simulators[thread] ??= newSimulator();
        BlockSimulator simulator = simulators[thread]!;
        StateBlock block = slices[slice];
        failures[slice] = null;
        int end = Math.Min(Width, (slice + 1) * sliceLength);
        for (int first = slice * sliceLength; first < end; first += Lanes.Count)
        {
            current.Gather(Parents.AsSpan(first, Lanes.Count), block);
            move.Jitter?.Apply(block, simulator.Scratch);
            if (Origins is { } origins)
                Lanes.Store(block.States, origins, first);

            block.StepSize = stepSizes[first / Lanes.Count];
            simulator.Advance(block, move.From, move.To, IsLost.AsSpan(first, Lanes.Count), ref failures[slice]);
            stepSizes[first / Lanes.Count] = block.StepSize;

            next.Store(block, first);
            Readout.Take(thread, move.To, block.States, first);
        }
    }

    private sealed class Generation(int states, int width, bool hasEvents)
    {
        public Matrix States { get; } = new(states, width);

        public double[]?[] Memories { get; } = new double[]?[hasEvents ? width : 0];

        /// <summary>Fills each lane of a block with its parent.</summary>
        public void Gather(ReadOnlySpan<int> parents, StateBlock block)
        {
            Span<Vector512<double>> rows = block.States.Values.Vectors();
            int p0 = parents[0];
            int p1 = parents[1];
            int p2 = parents[2];
            int p3 = parents[3];
            int p4 = parents[4];
            int p5 = parents[5];
            int p6 = parents[6];
            int p7 = parents[7];
            for (int i = 0; i < rows.Length; i++)
            {
                Span<double> row = States.Row(i);
                rows[i] = Vector512.Create(row[p0], row[p1], row[p2], row[p3], row[p4], row[p5], row[p6], row[p7]);
            }
            if (!hasEvents)
                return;
            for (int lane = 0; lane < Lanes.Count; lane++)
                block.Memories[lane] = Memories[parents[lane]];
        }

        public void Copy(Generation source, int from, int to)
        {
            source.States.CopyColumn(from, States, to);
            if (hasEvents)
                Memories[to] = source.Memories[from];
        }

        public void Store(StateBlock block, int first)
        {
            Lanes.Store(block.States, States, first);
            if (hasEvents)
                block.Memories.CopyTo(Memories, first);
        }
    }
}
