namespace FilterHost.Experiments;

/// <summary>The events of one path, with SBML's meaning: which triggers are true, and which assignments are waiting.</summary>
internal sealed class EventQueue
{
    private const int MostAtOneTime = 10_000, MostWaiting = 100_000;

    private readonly Problem problem;
    private readonly IReadOnlyList<ModelEvent> events;
    private readonly IStateFunction triggers, delays, priorities;
    private readonly (IStateFunction Values, IStateFunction Assign)[] actions;
    private readonly double[] wasTrue, results;
    private readonly List<Waiting> waiting = [];

    public EventQueue(Problem problem)
    {
        EventEquations equations = problem.Blueprint.Events;
        (this.problem, events) = (problem, equations.Items);
        (triggers, delays, priorities) =
            (problem.During(equations.Triggers), problem.During(equations.Delays), problem.During(equations.Priorities));
        actions =
            [.. events.Select((_, e) => (problem.During(equations.ValuesOf(e)), problem.During(equations.AssignmentOf(e))))];
        (wasTrue, results) = (new double[events.Count], new double[events.Count]);
    }

    /// <summary>When the next waiting event is due.</summary>
    public double NextDue => waiting.Count == 0 ? double.PositiveInfinity : waiting.Min(item => item.Due);

    /// <summary>
    /// Takes up a path's memory: the triggers, then (event, due time, values) for each that waits. Null is the start.
    /// </summary>
    public void Load(double[]? memory)
    {
        waiting.Clear();
        for (int e = 0; e < events.Count; e++) wasTrue[e] = memory?[e] ?? (events[e].InitialTrigger ? 1 : 0);
        for (int at = events.Count; at < memory?.Length; at += 2 + waiting[^1].Values.Length)
            waiting.Add(new((int)memory[at], memory[at + 1], memory[(at + 2)..(at + 2 + actions[(int)memory[at]].Values.Count)]));
    }

    public double[] Save() =>
        [.. wasTrue, .. waiting.SelectMany(IEnumerable<double> (item) => [item.Event, item.Due, .. item.Values])];

    /// <summary>Makes every assignment that is due, highest priority first. Each can trigger or cancel others.</summary>
    /// <returns>Whether any was made.</returns>
    public bool Fire(double time, double[] state)
    {
        for (int fired = 0; ; fired++)
        {
            LookAtTriggers(time, state);
            if (NextDue > time) return fired > 0;
            priorities.Evaluate(time, state, results);
            Waiting next = waiting.Where(item => item.Due <= time).MaxBy(item => results[item.Event])!;
            if (fired == MostAtOneTime)
                throw Endless(time, next.Event, $"more than the limit of {MostAtOneTime:N0} events set each other off at once");

            waiting.Remove(next);
            if (!events[next.Event].UsesValuesFromTriggerTime) actions[next.Event].Values.Evaluate(time, state, next.Values);
            actions[next.Event].Assign.Evaluate(time, [.. state, .. next.Values], state);
        }
    }

    private void LookAtTriggers(double time, double[] state)
    {
        triggers.Evaluate(time, state, results);
        for (int e = 0; e < events.Count; e++)
        {
            double isTrue = results[e] != 0 ? 1 : 0;
            if (isTrue > wasTrue[e]) Schedule(e, time, state);
            if (isTrue < wasTrue[e] && !events[e].IsPersistent) Cancel(e);
            wasTrue[e] = isTrue;
        }
    }

    private void Cancel(int e) => waiting.RemoveAll(item => item.Event == e);

    private void Schedule(int e, double time, double[] state)
    {
        double[] delay = new double[events.Count], values = new double[actions[e].Values.Count];
        delays.Evaluate(time, state, delay);
        actions[e].Values.Evaluate(time, state, values);
        if (!(delay[e] >= 0))
            throw new ComputationException($"At t = {time:G6}, the delay of the event '{events[e].Name}' is {delay[e]}. "
                + "Keep it at 0 or more.");
        if (waiting.Count == MostWaiting) throw Endless(time, e, $"more than the limit of {MostWaiting:N0} events are waiting");
        waiting.Add(new(e, time + delay[e], values));
    }

    private ComputationException Endless(double time, int e, string cause) =>
        new($"At t = {time:G6}, {cause}, among them '{events[e].Name}' ({events[e].Location?.ToString() ?? problem.Model.Name}). "
            + "Check their triggers for a loop.");

    private sealed record Waiting(int Event, double Due, double[] Values);
}
