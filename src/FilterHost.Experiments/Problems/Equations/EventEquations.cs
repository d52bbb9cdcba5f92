using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Events;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>One firing of a timed event: when its trigger turns true, and when its assignments are made.</summary>
internal readonly record struct Firing(int Event, double Triggered, double Due);

/// <summary>
/// A model's events as graph nodes. If their times can all be known before a run, they become jumps that every filter handles.
/// Otherwise they are triggered, and <see cref="EventStepper"/> watches for them.
/// </summary>
internal sealed class EventEquations
{
    private readonly ModelGraph model;
    private readonly Graph graph;
    private readonly int[] triggers;
    private readonly int[] delays;
    private readonly int[] priorities;
    private readonly int[][] values;

    public EventEquations(ModelGraph model, IReadOnlyList<ModelEvent> events)
    {
        this.model = model;
        graph = model.Graph;
        Items = events;
        triggers = [.. events.Select(e => model.Running.Lower(e.Trigger))];
        delays = [.. events.Select(e => model.Running.Lower(e.Delay ?? 0))];
        priorities = [.. events.Select(e => model.Running.Lower(e.Priority ?? double.NegativeInfinity))];
        values = [.. events.Select(e => e.Assignments.Select(set => model.Running.Lower(set.Value)).ToArray())];
        Triggered = events.Where((_, i) => !IsTimed(i)).FirstOrDefault();
        Triggers = Compile([.. triggers.Select(graph.Truth)]);
        Delays = Compile(delays);
        Priorities = Compile(priorities);
    }

    public IReadOnlyList<ModelEvent> Items { get; }

    /// <summary>The first event whose time depends on the run; null if there is none.</summary>
    public ModelEvent? Triggered { get; }

    /// <summary>1 for each trigger that is true, and 0 for the others.</summary>
    public CompiledFunction Triggers { get; }

    public CompiledFunction Delays { get; }

    public CompiledFunction Priorities { get; }

    /// <summary>
    /// Left side minus right side, for each comparison in a trigger. A trigger can turn when one of these changes sign.
    /// </summary>
    public CompiledFunction Gaps => field ??= Locked(() => Compile([.. Comparisons(triggers).Select(Gap).Distinct()]));

    /// <summary>The jump of each timed event alone.</summary>
    public IEnumerable<CompiledFunction> TimedJumps => Triggered is null ? Items.Select((_, i) => Together([i])) : [];

    private int States => model.Layout.Slots.Count;

    public CompiledFunction ValuesOf(int e) => Compile(values[e]);

    /// <summary>The state after an event, as a function of the state and then of the values to assign.</summary>
    public CompiledFunction AssignmentOf(int e)
    {
        lock (model.Gate)
        {
            int[] state = model.StateNodes();
            int[] assigned = [.. values[e].Select((_, k) => graph.State(States + k))];
            return model.Compile(Assign(e, state, assigned), States + assigned.Length);
        }
    }

    /// <summary>The triggers that are watched along the path.</summary>
    public IEnumerable<int> WatchedTriggers => Triggered is null ? [] : triggers;

    /// <summary>All that decides when the timed events happen.</summary>
    public IEnumerable<int> Timing => Triggered is null ? [.. triggers, .. delays, .. priorities] : [];

    /// <summary>Every time at which a timed event could be due.</summary>
    public IEnumerable<int> DueTimes()
    {
        for (int e = 0; e < Items.Count && Triggered is null; e++)
        {
            foreach (int time in model.SwitchTimes([triggers[e]]).Append(graph.Constant(model.Start)))
                yield return graph.Add(time, delays[e]);
        }
    }

    /// <summary>The firings of the timed events from the start on, while the parameters keep these values.</summary>
    public Firing[] Firings(double[] parameters, bool[] triggersBeforeStart) =>
        Triggered is null ? FiringsFrom(model.Start, triggersBeforeStart, parameters) : [];

    /// <summary>The firings to come after the inputs change. A change can itself turn a trigger.</summary>
    /// <param name="time">When they change.</param>
    /// <param name="seen">When the triggers first see that.</param>
    /// <param name="before">The parameters until then.</param>
    /// <param name="planned">The firings under those parameters.</param>
    /// <param name="after">The parameters from then on.</param>
    public Firing[] FiringsAfterChange(double time, double seen, double[] before, Firing[] planned, double[] after)
    {
        if (Triggered is not null)
            return [];
        bool[] wasTrue = [.. Triggers.Interpret(before, time, []).Select(value => value != 0)];
        IEnumerable<Firing> waiting = planned.Where(firing => firing.Triggered <= time && firing.Due > time);
        return [.. waiting, .. FiringsFrom(seen, wasTrue, after)];
    }

    /// <summary>The times and jumps of some firings. Those due together make one jump, highest priority first.</summary>
    public IEnumerable<(double Time, CompiledFunction? Jump)> Stops(double[] parameters, Firing[] firings)
    {
        if (firings.Length == 0)
            return [];
        double[] priority = Priorities.Interpret(parameters, model.Start, []);
        IEnumerable<Firing> ordered = firings.OrderByDescending(firing => priority[firing.Event]);
        var byTime = ordered.GroupBy(firing => firing.Due, firing => firing.Event);
        return [.. byTime.Select(same => (same.Key, Together([.. same])))];
    }

    private Firing[] FiringsFrom(double first, bool[] wasTrue, double[] parameters)
    {
        if (Items.Count == 0)
            return [];
        double[] delay = Delays.Interpret(parameters, model.Start, []);
        int wrong = Array.FindIndex(delay, value => !(value >= 0));
        if (wrong >= 0)
            throw new InputException(
                $"The delay of the event '{Items[wrong].Name}' is {delay[wrong]}.",
                Items[wrong].Location,
                "It must be 0 or more."
            );
        var firings = new List<Firing>();
        for (int e = 0; e < Items.Count; e++)
        {
            foreach (double time in TurnsTrue(e, first, wasTrue[e], parameters))
                firings.Add(new Firing(e, time, time + delay[e]));
        }
        return [.. firings];
    }

    /// <summary>The trigger is looked at, and just after, each of its switches, which honours &gt; against ≥.</summary>
    private IEnumerable<double> TurnsTrue(int e, double first, bool wasTrue, double[] parameters)
    {
        double[] switches = Locked(() => Compile([.. model.SwitchTimes([triggers[e]])])).Interpret(parameters, model.Start, []);
        CompiledFunction trigger = Compile([triggers[e]]);
        foreach (double time in switches.Where(time => time > first && double.IsFinite(time)).Append(first).Distinct().Order())
        {
            bool isTrueAt = IsTrue(time);
            if (isTrueAt && !wasTrue)
                yield return time;
            bool isTrueAfter = IsTrue(time + 1e-13 * Math.Abs(time) + 1e-200);
            if (isTrueAfter && !isTrueAt)
                yield return Math.BitIncrement(time);
            wasTrue = isTrueAfter;
        }

        bool IsTrue(double time) => trigger.Interpret(parameters, time, [])[0] != 0;
    }

    private bool IsTimed(int e)
    {
        bool keepsVaryingValues = Items[e].UsesValuesFromTriggerTime && values[e].Any(Varies);
        bool needsMemory = delays[e] != graph.Zero && (!Items[e].IsPersistent || keepsVaryingValues);
        if (needsMemory || Varies(delays[e]) || Varies(priorities[e]) || graph.Depends(triggers[e], Dependence.State))
            return false;

        // Time may enter the trigger only through comparisons whose switching times are known.
        return !graph.InOrder([triggers[e]], IsKnownSwitch).Contains(graph.Time);

        bool IsKnownSwitch(int node) => model.SwitchTime(node) is not null && graph[node].Op is not (Op.Min or Op.Max);

        bool Varies(int node) => graph.Depends(node, Dependence.Varying);
    }

    /// <summary>Events at one time, in order. Values from the trigger time are those before any of them.</summary>
    private CompiledFunction Together(int[] events)
    {
        lock (model.Gate)
        {
            int[] state = model.StateNodes();
            foreach (int e in events)
            {
                int[] assigned = Items[e].UsesValuesFromTriggerTime
                    ? values[e]
                    : [.. values[e].Select(value => At(value, state))];
                state = Assign(e, state, assigned);
            }
            return Compile(state);
        }
    }

    private int[] Assign(int e, int[] state, int[] assigned)
    {
        int[] next = [.. state];
        foreach ((Assignment set, int value) in Items[e].Assignments.Zip(assigned))
        {
            int i = model.Layout.IndexOf(set.Name)!.Value;
            StateSlot slot = model.Layout.Slots[i];
            if (slot.IsLog)
                next[i] = graph.Apply(Op.Log, value);
            else if (slot.HoldsAmount)
                next[i] = graph.Multiply(value, SizeOf(slot, state));
            else
                next[i] = value;
        }

        // When a compartment changes its size, the amounts in it stay.
        foreach ((int i, StateSlot slot) in model.Layout.Slots.Index().Where(slot => slot.Item.IsConcentration))
            if (SizeOf(slot, next) != SizeOf(slot, state))
                next[i] = graph.Divide(graph.Multiply(next[i], SizeOf(slot, state)), SizeOf(slot, next));
        return next;
    }

    private int SizeOf(StateSlot slot, int[] state) => At(model.Running.Lower(slot.Size), state);

    private int At(int node, int[] state) => graph.Substitute(node, i => state[i], graph.Time);

    private IEnumerable<int> Comparisons(int[] roots) =>
        graph
            .InOrder(roots, node => !graph.Depends(node, Dependence.Varying))
            .Where(node =>
                graph.Depends(node, Dependence.Varying)
                && graph[node] is { Kind: NodeKind.Operation, Op: >= Op.Less and <= Op.NotEqual }
            );

    private int Gap(int comparison) => graph.Subtract(graph[comparison].A, graph[comparison].B);

    private CompiledFunction Compile(int[] nodes) => model.Compile(nodes, States);

    private T Locked<T>(Func<T> grow)
    {
        lock (model.Gate)
            return grow();
    }
}
