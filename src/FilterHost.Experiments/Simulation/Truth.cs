using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Problems;
using FilterHost.Numerics;

namespace FilterHost.Experiments.Simulation;

/// <summary>The second problem, from which data are simulated.</summary>
/// <param name="compiled">Its equations.</param>
/// <param name="keys">How to simulate it.</param>
/// <param name="measured">The user's series, which give the inputs, the doses and the default times.</param>
/// <param name="chooseSimulator">Gives the simulator for its problem.</param>
internal sealed class Truth(
    CompiledSystem compiled,
    SimulateKeys keys,
    Func<IReadOnlyList<Series>> measured,
    Func<Problem, Part<ISimulator>> chooseSimulator
)
{
    public CompiledSystem Compiled => compiled;

    public SimulateKeys Keys => keys;

    /// <summary>Whether the user has given data.</summary>
    public bool HasData { get; init; }

    /// <summary>Whether each path has its own start and estimated parameters, drawn from the prior.</summary>
    public bool DrawsFromPrior { get; init; }

    /// <summary>The population, whose parameters are the first of the system's tunable ones.</summary>
    public IReadOnlyList<RandomEffect> Effects { get; init; } = [];

    public bool IsPopulation => Effects.Count > 0;

    public Part<ISimulator> Simulator => LazyInitializer.EnsureInitialized(ref field, () => chooseSimulator(FirstProblem()));

    public Problem FirstProblem() =>
        Compiled.ParameterCount == 0 ? new Problem(Compiled, []) : measured()[0].NewProblem(Compiled);

    public string? WhyNot(Part<ISimulator> simulator)
    {
        if (Suitability.WhyNot(simulator, FirstProblem()) is { } reason)
            return reason;
        if (Keys.Reactions is not null && simulator.Instance.Traits.Noise != SimulatedNoise.Reactions)
            return "it cannot stop after each reaction";
        return null;
    }

    /// <summary>The series of one replicate. A population has those of the data, again from the first if it is to have more.</summary>
    /// <param name="withoutData">How many a population has if nothing says so.</param>
    public Subject[] Subjects(int withoutData)
    {
        if (!IsPopulation && Keys.Series > 1)
            throw new InputException(
                "`simulate.series` is the size of a population, and there is none.",
                null,
                "Say what differs between the series, as in `population: {k: {log_sd: 0.3}}`, or use --replicates."
            );
        if (!IsPopulation)
            return [new Subject(null, null)];
        IReadOnlyList<Series> data = HasData ? measured() : [];
        if (HasData && Keys.Series is null)
            return [.. data.Select(series => new Subject(series.Name, series))];
        int count = Keys.Series ?? withoutData;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Subject(count > 1 ? $"{i + 1}" : null, HasData ? data[i % data.Count] : null)),
        ];
    }

    /// <summary>The randomness of one subject of a replicate.</summary>
    public IRandomStream RandomFor(long seed, int replicate, int subject) =>
        IsPopulation ? RandomStreams.ForSubject(seed, replicate, subject) : RandomStreams.ForData(seed, replicate);

    /// <summary>One subject's own values: θ exp(η) or θ + η, with independent η ~ N(0, ω²).</summary>
    public double[] DrawValues(IRandomStream random) =>
        [.. Effects.Select(effect => effect.ValueAt(effect.Spread * random.NextNormal()))];

    /// <summary>The rows to step through: those to report, and those at which the data change an input or give a dose.</summary>
    public (Series Rows, bool[] IsReported) Rows(Subject subject, bool includesStart)
    {
        double[]? times = SamplingTimes.From(Keys, Compiled, includesStart);
        if (times is not null || subject.Design is not { } design)
            return RowsAt(times ?? MeasuredTimes(), subject.Design);
        Series rows = design with { Readings = [], Parameters = design.Parameters[..Compiled.ParameterCount] };
        return (rows, Array.ConvertAll(rows.Times, _ => true));
    }

    /// <summary>The same for given times, and the inputs and doses of a series; by default, those of the first.</summary>
    public (Series Rows, bool[] IsReported) RowsAt(double[] times, Series? design)
    {
        if (Compiled.ParameterCount == 0)
            return (new Series(null, times, [], []), [.. times.Select(_ => true)]);

        Series data = (design ?? measured()[0]).WithPlanned(Compiled.Keys.Inputs.Length);
        double[] reported = Array.ConvertAll(times, time => AfterFirstRow(time, data));
        (Series rows, bool[] isReported) = data.Insert(reported, Compiled.Keys.Inputs.Length);
        int count = Array.LastIndexOf(isReported, true) + 1;
        double[][] parameters = Array.ConvertAll(rows.Parameters, column => column[..count]);
        return (new Series(null, rows.Times[..count], [], parameters) { LateInputs = data.LateInputs }, isReported[..count]);
    }

    /// <summary>A block of states at the start.</summary>
    public StateBlock Begin(Problem problem, int count, IRandomStream random)
    {
        int n = problem.States.Count;
        var block = new StateBlock(n, count, random);
        block.Fill(problem.StartingState());
        if (!DrawsFromPrior)
        {
            foreach (int i in Compiled.Keys.Disturbances.Select(entry => Compiled.Graph.Layout.IndexOf(entry.Name)!.Value))
                for (int lane = 0; lane < count; lane++)
                    block.States[i, lane] += Math.Sqrt(problem.Prior.Covariance[i, i]) * random.NextNormal();
            return block;
        }

        if (problem.Features.HasFlag(ProblemFeatures.CurvedStart))
        {
            var starts = new StartDistribution(problem);
            for (int lane = 0; lane < count; lane++)
                block.Write(lane, starts.Draw(random, new double[n]));
            return block;
        }

        if (problem.UncertainAtStart.Count == 0)
        {
            // An sd of 0 takes its draw too, so that the later draws do not depend on which sds are 0.
            for (int draw = 0; draw < count * n; draw++)
                random.NextNormal();
            return block;
        }

        var root = new Matrix(n, n);
        SquareRoot.Factor(problem.Prior.Covariance, root);
        for (int lane = 0; lane < count; lane++)
        {
            double[] state = [.. problem.Prior.Mean];
            SquareRoot.AddDraw(root, random, state);
            block.Write(lane, state);
        }
        return block;
    }

    private double[] MeasuredTimes()
    {
        if (!HasData)
            throw new InputException(
                "Nothing says how long to simulate.",
                null,
                "Give --until, or `simulate: {until: 10, every: 0.1}`, or data to filter."
            );
        return measured()[0].Times;
    }

    /// <summary>A steady state at the start is given an instant after it, and what is reported then must see it.</summary>
    private static double AfterFirstRow(double time, Series data) =>
        data.Times is [double first, ..] && data.AsWritten(first) == time ? first : time;
}
