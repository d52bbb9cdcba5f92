using FilterHost.Filters.Ibis.Inner;
using FilterHost.Filters.Ibis.Particles;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Runs;

/// <summary>One pass of <c>ibis</c>: predict and score each particle, let the sampler take the row in, and describe the result.</summary>
internal sealed class IbisRun : ISmoothingRun, IRetracingRun, ISavable
{
    // Blocks fork the run's stream with keys from 0 up.
    private const long SamplerKey = -1;
    private const long ReportingKey = -2;
    private const long SmoothingKey = -3;
    private const long EventsKey = -4;

    private readonly IProblem problem;
    private readonly RunContext context;
    private readonly ISimulator? simulator;
    private readonly int? innerParticles;
    private readonly Unknowns unknowns;
    private readonly TemperedSampler sampler;
    private readonly ParticlePaths paths;
    private readonly PredictedReadings predicted;
    private readonly DrawnStates drawn;
    private readonly SelfChecks checks;
    private readonly IRandomStream reporting;
    private readonly Matrix normals;

    /// <summary>The logarithm of the weight that empty rows have ruled out, which the next row with readings reports.</summary>
    private double unreported;

    private readonly RunningEvidence evidence = new();

    public IbisRun(IProblem problem, RunContext context, IbisOptions options, ISimulatorProvider simulators)
    {
        this.problem = problem;
        this.context = context;
        unknowns = new Unknowns(problem);
        innerParticles = unknowns.Noisy.Length > 0 ? options.InnerParticles : null;
        if (innerParticles is not null)
            simulator = simulators.For(problem, options.Simulator);
        else if (problem.Features.HasFlag(ProblemFeatures.TriggeredEvents))
            simulator = simulators.For(problem);

        int count = Lanes.Padded(options.Particles);
        var workers = new Workers(context.Threads);
        sampler = new TemperedSampler(unknowns.Sampled.Length, count, context.Random.Fork(SamplerKey));
        paths = new ParticlePaths(problem, count, MakeFilter, workers, context);
        reporting = context.Random.Fork(ReportingKey);
        normals = DrawnStates.StratifiedNormals(unknowns.Noisy.Length, count, reporting);
        predicted = new PredictedReadings(problem, count, workers, reporting);
        drawn = new DrawnStates(problem, sampler.Weights);
        checks = new SelfChecks(problem, unknowns, sampler, context.Notices, simulators, innerParticles);
        paths.Start(sampler.Particles.Points);
        RedrawImpossibleStarts();
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        Row row = paths.Add(time, readings);
        double[] latest = sampler.Particles.Latest;
        var unsolved = new int[paths.Blocks.Length];
        paths.ForEachBlock(
            (thread, b) =>
            {
                BlockFilter filter = paths.Filter(thread);
                ParticleBlock block = paths.Blocks[b];
                int first = b * Lanes.Count;
                filter.Predict(block, row);
                unsolved[b] = block.Lost;
                predicted.Take(thread, time, filter.Draw(block, first, normals), first);
                filter.Update(block, row, latest.AsSpan(first, Lanes.Count));
            }
        );
        paths.NoteScores(latest);

        double lost = DropUnsolved(unsolved, time);
        predicted.Describe(time, readings, sampler.Weights.Values, reporting.Fork(paths.RowCount), drawn.Step);
        double logLikelihood = lost + sampler.TakeIn(paths);
        if (double.IsNegativeInfinity(logLikelihood))
            throw Failure(time, "the readings are impossible for every particle. Check them, or widen the priors");

        bool isEmpty = Censored.AreAllMissing(row.Readings);
        unreported += evidence.Add(logLikelihood, sampler.MeasuredLogEvidence);
        drawn.Step.LogLikelihood = isEmpty ? 0 : unreported;
        if (!isEmpty)
            unreported = 0;
        for (int b = 0; b < paths.Blocks.Length; b++)
            Lanes.Store(paths.Filter(0).Draw(paths.Blocks[b], b * Lanes.Count, normals), drawn.States, b * Lanes.Count);
        FilterStep step = drawn.Describe();
        checks.AfterRow(time, step, isEmpty, unsolvedShare: 1 - Math.Exp(lost));
        return step;
    }

    public void Conclude() => checks.AfterLastRow(reporting.Fork(0));

    public IEnumerable<FilterStep> Smooth() => LookBack(problem, paths.Replay(), paths.RowCount, mostParticles: int.MaxValue);

    public IEnumerable<FilterStep> Retrace(BoundSeries rows)
    {
        // A picture can do with fewer particles, where the rows are many or each particle is a filter.
        const int ParticleRows = 1_000_000;
        int mostParticles = innerParticles is null ? ParticleRows / Math.Max(1, rows.Times.Length) : 0;
        int mostSteps = paths.LargestStepLimit;
        return LookBack(rows.Problem, rows.Replay.Select(RowAt), rows.Times.Length, mostParticles);

        Row RowAt(int k)
        {
            double from = k == 0 ? problem.Start : rows.Times[k - 1];
            return new Row(from, rows.Times[k], [.. rows.Readings.Select(column => column[k])], mostSteps);
        }
    }

    public void SaveOrRestore(StateArchive archive)
    {
        sampler.SaveOrRestore(archive);
        paths.SaveOrRestore(archive);
        checks.SaveOrRestore(archive);
        evidence.SaveOrRestore(archive);
        unreported = archive.Value(unreported);
    }

    private IEnumerable<FilterStep> LookBack(IProblem followed, IEnumerable<Row> rows, int count, int mostParticles)
    {
        RunContext smoothing = context with { Random = context.Random.Fork(SmoothingKey) };
        var request = new SmoothingRequest(sampler, rows, count, mostParticles);
        IStepper? stepper = StartSimulator(followed);
        if (innerParticles is not { } members)
            return new PathSmoother(followed, unknowns, stepper, smoothing).Smooth(request);
        var inner = new ParticleInnerFilter(followed, stepper!, members);
        return new AncestorSmoother(followed, unknowns, inner, smoothing).Smooth(request);
    }

    private IStepper? StartSimulator(IProblem followed) =>
        simulator?.Start(followed, context with { Random = context.Random.Fork(EventsKey), Threads = 1 });

    private BlockFilter MakeFilter()
    {
        IStepper? stepper = StartSimulator(problem);
        var layout = new LaneGaussians(problem.States.Count, unknowns.Noisy);
        IInnerFilter inner = innerParticles is { } members
            ? new ParticleInnerFilter(problem, stepper!, members)
            : new GaussianInnerFilter(problem, layout, stepper, context.Cancellation);
        return new BlockFilter(problem, unknowns, inner);
    }

    /// <summary>The prior is cut to the starts that are finite and `positive`, and so the evidence does not pay for the others.</summary>
    private void RedrawImpossibleStarts()
    {
        if (Array.TrueForAll(paths.Blocks, block => block.Lost == 0))
            return;
        int impossible = paths.Blocks.Sum(block => int.PopCount(block.Lost));
        evidence.PossibleShare = 1 - (double)impossible / sampler.Particles.Count;
        var starts = new StartDistribution(problem);
        var deviates = new double[problem.States.Count];
        Matrix points = sampler.Particles.Points;
        for (int p = 0; p < points.Columns; p++)
        {
            if (!paths.Blocks[p / Lanes.Count].IsLost(p % Lanes.Count))
                continue;
            starts.Draw(context.Random, deviates);
            for (int i = 0; i < points.Rows; i++)
                points[i, p] = deviates[unknowns.Sampled[i]];
        }
        paths.Start(points);
    }

    /// <returns>The logarithm of the weight that is left.</returns>
    private double DropUnsolved(int[] unsolved, double time)
    {
        bool hasDropped = false;
        for (int b = 0; b < unsolved.Length; b++)
        for (int lane = 0; unsolved[b] >> lane != 0; lane++)
            if ((unsolved[b] >> lane & 1) != 0)
                hasDropped |= sampler.Weights.Drop(b * Lanes.Count + lane);
        double left = hasDropped ? sampler.Weights.Normalise() : 0;
        if (double.IsNegativeInfinity(left))
            throw Failure(time, paths.Failure?.Message ?? "the model cannot be solved for any particle");
        return left;
    }

    private ComputationException Failure(double time, string cause) =>
        problem.Failure(time, paths.RowCount > 1 ? drawn.Step.Posterior.Mean : problem.Prior.Mean, cause);
}
