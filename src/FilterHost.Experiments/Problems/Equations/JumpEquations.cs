using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling.Forcing;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>
/// The stops that are known before a run, and the jumps at them: doses, timed events, and the times at which a formula switches.
/// </summary>
internal sealed class JumpEquations
{
    private readonly ModelGraph model;
    private readonly List<CompiledFunction?> jumps = [];
    private readonly List<DoseTrain> trains = [];
    private readonly CompiledFunction times;

    /// <param name="model">The graph.</param>
    /// <param name="keys">The experiment.</param>
    /// <param name="events">The model's events.</param>
    /// <param name="continuous">The formulas that are integrated.</param>
    /// <param name="firstDoseParameter">The parameter that holds the first column's dose.</param>
    public JumpEquations(
        ModelGraph model,
        ProblemKeys keys,
        EventEquations events,
        IEnumerable<Expr> continuous,
        int firstDoseParameter
    )
    {
        this.model = model;
        Events = events;
        var stops = new List<int>();
        var columnDoses = new List<(string Target, int Amount)>();
        foreach (DoseKeys dose in keys.Doses)
        {
            if (dose is { Column: not null, To: { } target, Time: [], Add: [] })
            {
                columnDoses.Add((target.Text, model.Graph.Parameter(firstDoseParameter + columnDoses.Count)));
                continue;
            }
            if (dose is not { Column: null, To: null, Time: [_, ..], Add: [_, ..] })
            {
                throw new InputException(
                    "A dose is written as {time: 5, add: {X: 10}} or as {column: amount, to: X}.",
                    (dose.Column ?? dose.To)?.Location
                        ?? dose.Time.FirstOrDefault()?.Location
                        ?? dose.Add.FirstOrDefault()?.Location
                );
            }
            CompiledFunction jump = Adding(dose.Add.Select(entry => (entry.Name, model.Running.Lower(entry.Value.Formula))));
            if (dose.IsInEquations || (dose.Lag ?? dose.Every) is not null)
            {
                trains.AddRange(dose.Time.Select(time => new DoseTrain(model, dose, time, dose.IsInEquations ? null : jump)));
                continue;
            }
            foreach (SourceFormula time in dose.Time)
            {
                stops.Add(TimeOf(time));
                jumps.Add(jump);
            }
        }
        DoseTimes = [.. stops];
        if (columnDoses.Count > 0)
            ColumnDoses = Adding(columnDoses);
        if (keys.Recorded is { } recorded)
        {
            Records = new RecordEquations(model, recorded);
            ColumnDoses = Records.AtRow;
        }

        int[] integrated = [.. continuous.Select(model.Running.Lower)];
        if (integrated.Length > 0)
            integrated = [.. integrated, .. events.WatchedTriggers];
        stops.AddRange(model.SwitchTimes(integrated));

        // A switch of the form a + b·time is among those stops already, in closed form.
        var terms = new ForcingTerms(model.Graph, model.Derivatives, i =>
            model.Running.Lower(model.Rates[i]) == model.Graph.Zero
        );
        Forcing = [.. terms.In(integrated).Where(found => model.SwitchTime(found.Node) is null).Select(found => found.Term)];
        FollowsInputs = firstDoseParameter > 0 && AnyStopUsesParametersBelow(firstDoseParameter, stops);
        jumps.AddRange(Enumerable.Repeat<CompiledFunction?>(null, stops.Count - jumps.Count));
        times = model.Compile([.. stops], 0);
    }

    public EventEquations Events { get; }

    /// <summary>The nodes of the times of the doses that no row gives.</summary>
    public int[] DoseTimes { get; }

    /// <summary>For each train of boluses, the node of how many it has given.</summary>
    public IEnumerable<int> DosesBegun => Boluses.Select(train => train.Begun);

    /// <summary>The jumps of dosing records; null if the data are none.</summary>
    public RecordEquations? Records { get; }

    /// <summary>The parts of the formulas whose stops are found as the run goes on.</summary>
    public ForcingTerm[] Forcing { get; }

    /// <summary>Whether the time of any stop depends on an input, which a row can change.</summary>
    public bool FollowsInputs { get; }

    /// <summary>The jump that gives a row's doses.</summary>
    public CompiledFunction? ColumnDoses { get; }

    /// <summary>The jumps of observables that count since the last row; null if there are none.</summary>
    public RowRises? Rises { get; init; }

    public IEnumerable<CompiledFunction> All =>
        jumps
            .Concat(Boluses.Select(train => train.Jump))
            .Concat([ColumnDoses, Rises?.AtRow])
            .OfType<CompiledFunction>()
            .Concat(Events.TimedJumps);

    private IEnumerable<DoseTrain> Boluses => trains.Where(train => train.Jump is not null);

    /// <summary>The stops in order of time. A stop without a jump only restarts the integration.</summary>
    public IEnumerable<(double Time, CompiledFunction? Jump)> Stops(double[] parameters, Firing[] firings)
    {
        double[] known = times.Interpret(parameters, model.Start, []);
        IEnumerable<(double Time, CompiledFunction? Jump)> stops = known
            .Zip(jumps)
            .Concat(trains.SelectMany(train => train.Stops(parameters)))
            .Concat(Events.Stops(parameters, firings));
        return stops.Where(stop => stop.Time >= model.Start).OrderBy(stop => stop.Time);
    }

    private bool AnyStopUsesParametersBelow(int count, List<int> stops) =>
        Forcing.Any(term => term.UsesParametersBelow(count))
        || model.UsesParametersBelow(count, [.. stops, .. Boluses.SelectMany(train => train.Timing), .. Events.Timing]);

    private int TimeOf(SourceFormula time)
    {
        int node = model.Running.Lower(time.Formula);
        if (model.Graph.Depends(node, Dependence.Varying))
            throw new InputException("A dose's time cannot depend on states, estimated parameters or time.", time.Location);
        if (model.Graph[node] is { Kind: NodeKind.Constant } constant && constant.Value < model.Start)
            throw new InputException(
                $"The dose at {constant.Value} comes before the start, {model.Start}.",
                time.Location,
                "Set `start` to an earlier time."
            );
        return node;
    }

    private CompiledFunction Adding(IEnumerable<(string Target, int Amount)> doses)
    {
        Graph graph = model.Graph;
        int[] next = model.StateNodes();
        foreach ((string target, int amount) in doses)
        {
            int index = model.Layout.IndexOf(target)!.Value;
            StateSlot slot = model.Layout.Slots[index];
            if (slot.IsLog)
            {
                int value = graph.Apply(Op.Exp, next[index]);
                next[index] = graph.Apply(Op.Log, graph.Add(value, amount));
            }
            else
            {
                int changePerUnit = model.Running.Lower(slot.ChangeFor(1));
                next[index] = graph.Add(next[index], graph.Multiply(amount, changePerUnit));
            }
        }
        return model.Compile(next, next.Length);
    }
}
