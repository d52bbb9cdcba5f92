using System.Diagnostics.CodeAnalysis;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Equations;
using FilterHost.Experiments.Problems.Events;
using FilterHost.Numerics;
using FilterHost.Numerics.Ode;
using FilterHost.Numerics.Problems;

namespace FilterHost.Experiments.Problems;

/// <summary>
/// A compiled system with the parameter values of one run. It is cheap to make, and moves from row to row with that run.
/// </summary>
internal sealed class Problem : IReplayableProblem, IConservingProblem, IProblemWithEvents, ISteadyDosingProblem
{
    // The dynamics see the inputs of the row before, which hold up to this row. The readings see this row's own.
    private readonly Binding during;
    private readonly Binding atRow;
    private readonly double[] coming;
    private readonly double[] arrived;
    private readonly double[] first;
    private readonly bool settles;
    private Schedule schedule;
    private double[] startMean;
    private double[]? steadyState;
    private SteadyDosing? steadyDosing;
    private Gaussian? prior;
    private StartFunction? starts;
    private ProblemFeatures? features;
    private double rowTime;

    /// <param name="compiled">The compiled equations.</param>
    /// <param name="firstRow">The inputs of the first row, which hold from the start, then the doses given at the start.</param>
    /// <param name="tuned">Values for the first of the system's tunable parameters.</param>
    public Problem(CompiledSystem compiled, ReadOnlySpan<double> firstRow, ReadOnlySpan<double> tuned = default)
        : this(compiled, [.. firstRow, .. tuned, .. compiled.Tunables.AsSpan(tuned.Length)], settles: true) { }

    private Problem(CompiledSystem compiled, double[] parameters, bool settles)
    {
        Compiled = compiled;
        this.settles = settles;
        first = parameters;
        coming = [.. parameters];
        arrived = [.. parameters];
        during = new Binding(first.Length);
        atRow = new Binding(first.Length);
        Begin();
    }

    public CompiledSystem Compiled { get; }

    public ModelDefinition Model => Compiled.Model;

    public IReadOnlyList<StateEntry> States => Compiled.States;

    public IReadOnlyList<Observable> Observables => Compiled.Observables;

    public ProblemFeatures Features => features ??= Compiled.Features | (Starts.IsCurved ? ProblemFeatures.CurvedStart : 0);

    public double Start => Compiled.Start;

    public double? TimeStep => Compiled.TimeStep;

    public SolverSettings Solver { get; private set; }

    public int Revision { get; private set; }

    public Gaussian Prior => prior ??= MakePrior();

    public IReadOnlyList<int> UncertainAtStart => Starts.Uncertain;

    private StartFunction Starts => starts ??= new(Compiled, first, [.. StartingJumps], steadyState, Solver);

    public IStateFunction Dynamics => field ??= during.Bind(Compiled.Dynamics);

    public IStateFunction ConservedTotals => field ??= during.Bind(Compiled.ConservedTotals);

    public ProcessNoise Noise => field ??= new(during.Bind(Compiled.Noise), during.Bind(Compiled.AdditiveNoise));

    public Channels Reactions => field ??= during.Bind(Compiled.Reactions);

    public IStateFunction Observation => field ??= atRow.Bind(Compiled.Observation);

    public IMatrixFunction ReadingCovariance => field ??= atRow.Bind(Compiled.ReadingCovariance);

    public IStateFunction ReadingShapes => field ??= atRow.Bind(Compiled.ReadingShapes);

    public IMatrixFunction CrossCovariance => field ??= atRow.Bind(Compiled.CrossCovariance);

    /// <summary>The run-time parameters that hold up to the coming row.</summary>
    public ReadOnlySpan<double> Parameters => during.Values;

    /// <summary>The initial values at the prior mean, or the steady state if the series settles first.</summary>
    public ReadOnlySpan<double> StateBeforeJumps => startMean;

    /// <summary>The doses and timed events at the start.</summary>
    public IEnumerable<CompiledFunction> StartingJumps => schedule.AtStart(HasDose(first));

    /// <summary>The steady state before any state was set anew; null if the series does not settle first.</summary>
    public double[]? SettledState { get; private set; }

    /// <summary>The time of the coming row, if it has a dose; otherwise NaN.</summary>
    public double DoseTime => schedule.DoseTime;

    public EventEquations Events => Compiled.Events;

    public bool[] TriggersBeforeStart { get; private set; }

    /// <summary>While this is set, the problem shows no stops.</summary>
    public bool HidesStops { get; set; }

    /// <summary>The problem that leads to the steady state, from all its parameters.</summary>
    public static Problem Unsettled(CompiledSystem compiled, double[] parameters) => new(compiled, parameters, settles: false);

    /// <summary>Begins again with other values, as if newly made. The functions that it has given out follow.</summary>
    public void Retune(ReadOnlySpan<double> firstRow, ReadOnlySpan<double> tuned)
    {
        firstRow.CopyTo(first);
        Compiled.Tunables.CopyTo(first, firstRow.Length);
        tuned.CopyTo(first.AsSpan(firstRow.Length));
        first.CopyTo(coming, 0);
        first.CopyTo(arrived, 0);
        features = null;
        prior = null;
        starts = null;
        Revision++;
        Begin();
    }

    /// <summary>Makes do with a relative tolerance, if the experiment's is tighter, until the next <see cref="Retune"/>.</summary>
    public void Loosen(double relative) => Solver = Tolerances.For(Compiled, startMean, relative);

    public double NextStop(double time) => HidesStops ? double.PositiveInfinity : schedule.NextStop(time);

    public double NextSwitch(double from, double to, ReadOnlySpan<double> state) => schedule.Switches.Next(from, to, state);

    public double NextSwitch(double from, double to, in Matrix states) => schedule.Switches.Next(from, to, states);

    public IReadOnlyList<IStateFunction> JumpsAt(double stop)
    {
        if (SteadyDoseAt(stop) is not null)
            throw new ComputationException("It cannot give a dose with SS 1, because it does not move by a Timeline.");
        return schedule.JumpsAt(stop);
    }

    /// <summary>The train of doses that comes before the jumps of a stop; null if there is none.</summary>
    public SteadyDosing? SteadyDoseAt(double stop) => steadyDosing is { IsDue: true } && stop == DoseTime ? steadyDosing : null;

    /// <summary>The jumps of a stop, for a caller that has gone through any train of doses before them.</summary>
    public IReadOnlyList<IStateFunction> JumpsAfterTrain(double stop) => schedule.JumpsAt(stop);

    public bool TryPassSteadyDose(double stop, IMotion motion)
    {
        if (SteadyDoseAt(stop) is not { } train)
            return false;
        train.Pass(motion);
        foreach (IStateFunction jump in schedule.JumpsAt(stop))
            motion.Jump(stop, jump);
        return true;
    }

    public bool Defines(string name) => Compiled.Graph.Names.Defines(name);

    public IStateFunction Compile(IEnumerable<Expr> formulas, IReadOnlyList<string>? extraInputs = null) =>
        during.Bind(Compiled.Graph.Compile(formulas, extraInputs));

    public IStateFunction CompileForReadings(IEnumerable<Expr> formulas) => AtRows(Compiled.Graph.Compile(formulas));

    /// <summary>Binds a function that is evaluated between rows.</summary>
    public IStateFunction During(CompiledFunction function) => during.Bind(function);

    /// <summary>Binds a function that is evaluated at rows, and so sees each row's own inputs.</summary>
    public IStateFunction AtRows(CompiledFunction function) => atRow.Bind(function);

    public ComputationException Failure(double time, ReadOnlySpan<double> state, string cause) =>
        new(new FailureAnalysis(Compiled, during.Values, time, state.ToArray(), startMean).Explain(cause));

    /// <summary>Sets the inputs and doses for the step to a row.</summary>
    /// <param name="time">The row's time.</param>
    /// <param name="row">Its inputs, then its doses.</param>
    /// <param name="isFirst">Whether to begin the series again.</param>
    /// <param name="isBetween">Whether the row only stands between two of the data, so that nothing jumps at it.</param>
    public void EnterRow(double time, ReadOnlySpan<double> row, bool isFirst = false, bool isBetween = false)
    {
        if (!Compiled.FollowsRows)
            return;
        int inputs = Compiled.Keys.Inputs.Length;
        (isFirst ? first : atRow.Values).AsSpan(0, inputs).CopyTo(coming);
        row[inputs..].CopyTo(coming.AsSpan(inputs));
        row.CopyTo(arrived);
        Firing[]? firings = Compiled.Jumps.FollowsInputs ? FiringsWithComingInputs(isFirst) : null;
        SetParameters(coming, arrived);
        if (firings is not null)
            schedule.FollowInputs(firings);
        rowTime = time;
        bool hasJump = !isBetween && (HasDose(row) || Compiled.Jumps.Rises is not null);
        schedule.DoseTime = hasJump ? time : double.NaN;
    }

    /// <inheritdoc cref="Schedule.IsRowUnread"/>
    public void SetRowUnread(bool isUnread) => schedule.IsRowUnread = isUnread;

    public double[] SaveRow()
    {
        List<double> saved = [schedule.DoseTime, rowTime, .. during.Values, .. atRow.Values];
        if (Compiled.Jumps.FollowsInputs)
        {
            foreach (Firing firing in schedule.Firings)
                saved.AddRange(firing.Event, firing.Triggered, firing.Due);
        }
        return [.. saved];
    }

    public void RestoreRow(ReadOnlySpan<double> saved)
    {
        int count = first.Length;
        ArgumentOutOfRangeException.ThrowIfLessThan(saved.Length, 2 + 2 * count);
        schedule.DoseTime = saved[0];
        rowTime = saved[1];
        SetParameters(saved.Slice(2, count), saved.Slice(2 + count, count));
        if (!Compiled.Jumps.FollowsInputs)
            return;
        IEnumerable<double[]> firings = saved[(2 + 2 * count)..].ToArray().Chunk(3);
        schedule.FollowInputs([.. firings.Select(firing => new Firing((int)firing[0], firing[1], firing[2]))]);
    }

    /// <summary>A view that lacks some features, for asking a part whether it can serve. It is not for running.</summary>
    public Problem Hiding(ProblemFeatures hidden)
    {
        var view = (Problem)MemberwiseClone();
        view.features = Features & ~hidden;
        return view;
    }

    /// <summary>The state at the start, if every uncertain thing has its prior mean.</summary>
    public double[] StartingState() => AfterStartingJumps([.. startMean]);

    public double[] StartAt(double[] deviates) => Starts.At(deviates);

    /// <exception cref="InputException">There are too many states for matrices of their square.</exception>
    public void RequireRoomForCovariance()
    {
        const int MostStates = 3000;
        if (States.Count > MostStates)
            throw new InputException($"A filter is limited to {MostStates:N0} states, and this problem has {States.Count:N0}.");
    }

    [MemberNotNull(nameof(schedule), nameof(startMean), nameof(Solver), nameof(TriggersBeforeStart))]
    private void Begin()
    {
        during.Set(first);
        atRow.Set(first);

        SettledStart? settled = settles ? Compiled.Equilibration?.Start(Compiled, first) : null;
        steadyState = settled?.State;
        SettledState = settled?.BeforeThen;
        TriggersBeforeStart = settled?.Triggers ?? [.. Compiled.Events.Items.Select(item => item.InitialTrigger)];
        schedule = new Schedule(Compiled.Jumps, during, Start, TriggersBeforeStart)
        {
            DoseTime = HasDose(first) ? Start : double.NaN,
        };
        if (Compiled.Jumps.Records is { Steady: { } steady } records)
            steadyDosing = new SteadyDosing(this, records, steady);
        startMean = steadyState ?? Compiled.Prior.Mean(first);
        Solver = Tolerances.For(Compiled, startMean);
        StartChecks.Run(Compiled, first, startMean);
    }

    private void SetParameters(ReadOnlySpan<double> forDynamics, ReadOnlySpan<double> forReadings)
    {
        bool dynamicsChanged = during.Set(forDynamics);
        bool readingsChanged = atRow.Set(forReadings);
        if (dynamicsChanged || readingsChanged)
            Revision++;
    }

    /// <summary>The timed events to come, once the last row's inputs hold; null if those change nothing.</summary>
    private Firing[]? FiringsWithComingInputs(bool isFirst)
    {
        if (isFirst)
            return Compiled.Events.Firings(first, TriggersBeforeStart);
        int inputs = Compiled.Keys.Inputs.Length;
        if (coming.AsSpan(0, inputs).SequenceEqual(during.Values.AsSpan(0, inputs)))
            return null;

        // In a map, the change first shows in the step after the row.
        double seen = Math.Max(Math.BitIncrement(rowTime), rowTime + (TimeStep ?? 0) / 2);
        return Compiled.Events.FiringsAfterChange(rowTime, seen, during.Values, schedule.Firings, coming);
    }

    private double[] AfterStartingJumps(double[] state)
    {
        foreach (CompiledFunction jump in StartingJumps)
            state = jump.Interpret(first, Start, state);
        return state;
    }

    private bool HasDose(ReadOnlySpan<double> row) =>
        row[Compiled.Keys.Inputs.Length..Compiled.ParameterCount].ContainsAnyExcept(0);

    private Gaussian MakePrior()
    {
        int n = startMean.Length;
        var start = new Gaussian(n);
        if (UncertainAtStart.Count == 0)
        {
            StartingState().CopyTo(start.Mean, 0);
            return start;
        }
        RequireRoomForCovariance();
        Starts.AddCovariance(start.Covariance);
        double[] mean = startMean;
        foreach (CompiledFunction jump in StartingJumps)
        {
            // A jump with the Jacobian J takes the covariance P to J P J′.
            Matrix slope = jump.Jacobian.Interpret(first, Start, mean);
            Matrix product = new(n, n);
            Matrix transposed = new(n, n);
            Dense.Transpose(slope, transposed);
            Dense.Multiply(slope, start.Covariance, product);
            Dense.Multiply(product, transposed, start.Covariance);
            mean = jump.Interpret(first, Start, mean);
        }
        mean.CopyTo(start.Mean, 0);
        return start;
    }
}
