using FilterHost.Numerics;

namespace FilterHost.Diagnostics.Linearisation;

/// <summary>Without process noise, the start fixes the path, and the likelihood is the readings' density about it.</summary>
internal sealed class PathLikelihood : SeriesLikelihood, IMotion
{
    private const int Points = 1000;

    /// <summary>A draw from a wide prior can explode. One that needs more steps than this between two rows is ruled out.</summary>
    private const int MostSteps = 1500;

    private readonly IProblem problem;
    private readonly Trace trace;
    private readonly StartDistribution starts;
    private readonly ReadingDensity density;
    private readonly Timeline timeline;
    private readonly LaneFlow? flow;
    private readonly Matrix states;
    private readonly Matrix block;
    private readonly Matrix image;
    private readonly double[] stepSizes = new double[Points / Lanes.Count];
    private readonly double[] readings;

    public PathLikelihood(IProblem problem, Trace trace)
        : base(problem, [.. problem.UncertainAtStart])
    {
        this.problem = problem;
        this.trace = trace;
        starts = new StartDistribution(problem);
        density = new ReadingDensity(problem);
        timeline = new Timeline(problem, this);
        if (problem.TimeStep is null)
            flow = new LaneFlow(problem, blocks: 1) { MaxSteps = MostSteps };
        states = new Matrix(problem.States.Count, Points);
        block = new Matrix(problem.States.Count, Lanes.Count);
        image = new Matrix(problem.States.Count, Lanes.Count);
        readings = new double[trace.Readings.Count];
    }

    public override int Count => Points;

    public override Matrix? LastStates => states;

    public override long LeastWork => (long)stepSizes.Length * states.Rows * trace.Times.Length;

    public override void Score(TrialBatch trials)
    {
        Start(trials);
        double time = problem.Start;
        foreach (int row in trace.Replay)
        {
            for (int j = 0; j < readings.Length; j++)
                readings[j] = trace.Readings[j].Values[row];
            for (int first = 0; first < Points; first += Lanes.Count)
                TakeRow(first, time, trace.Times[row], trials.Latest.AsSpan(first, Lanes.Count));
            time = trace.Times[row];
        }
    }

    void IMotion.Flow(double from, double to)
    {
        try
        {
            flow!.Advance(block, from, to);
        }
        finally
        {
            Spend((long)flow!.Steps * block.Rows);
        }
    }

    void IMotion.Step(double time) => Apply(problem.Dynamics, time);

    void IMotion.Jump(double time, IStateFunction jump) => Apply(jump, time);

    private void Apply(IStateFunction map, double time)
    {
        Spend(block.Rows);
        map.EvaluateLanes(time, block.Values, image.Values);
        image.CopyTo(block);
    }

    private void Start(TrialBatch trials)
    {
        Array.Clear(stepSizes);
        for (int p = 0; p < Points; p++)
        {
            double[] start = problem.StartAt(Deviates(trials, p));
            bool isPossible = starts.IsPossible(start);
            trials.Latest[p] = isPossible ? 0 : double.NegativeInfinity;
            states.WriteColumn(p, isPossible ? start : problem.Prior.Mean);
        }
    }

    /// <summary>If a block fails, its lanes go one at a time, so that only those at fault are ruled out.</summary>
    private void TakeRow(int first, double from, double to, Span<double> scores)
    {
        int living = scores.IndexOfAnyExcept(double.NegativeInfinity);
        if (living < 0)
            return;

        // A lane that is ruled out follows one that is not, so as not to fail again.
        for (int lane = 0; lane < Lanes.Count; lane++)
            Load(lane, first + (double.IsFinite(scores[lane]) ? lane : living));
        if (TryAdvance(from, to, ref stepSizes[first / Lanes.Count]))
        {
            Store(first, to, scores, 0, Lanes.Count);
            return;
        }
        for (int alone = 0; alone < Lanes.Count; alone++)
        {
            double stepSize = 0;
            for (int lane = 0; lane < Lanes.Count; lane++)
                Load(lane, first + alone);
            if (double.IsFinite(scores[alone]) && TryAdvance(from, to, ref stepSize))
                Store(first, to, scores, alone, alone + 1);
            else
                scores[alone] = double.NegativeInfinity;
        }
    }

    private void Load(int lane, int point) => states.CopyColumn(point, block, lane);

    private bool TryAdvance(double from, double to, ref double stepSize)
    {
        flow?.StepSize = stepSize;
        try
        {
            timeline.Advance(from, to);
        }
        catch (ComputationException)
        {
            return false;
        }
        stepSize = flow?.StepSize ?? 0;
        return true;
    }

    private void Store(int first, double time, Span<double> scores, int fromLane, int toLane)
    {
        Span<double> terms = stackalloc double[Lanes.Count];
        density.LogLanes(time, block.Values, readings, terms);
        for (int lane = fromLane; lane < toLane; lane++)
        {
            scores[lane] += terms[lane];
            block.CopyColumn(lane, states, first + lane);
        }
    }
}
