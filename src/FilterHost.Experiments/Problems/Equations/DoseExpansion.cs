using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>
/// Writes the `doses` that are no jumps at known times as what the host has already: an infusion as a formula of time, and a bolus
/// whose time follows an estimated parameter as an event. With n(t) doses begun by the time t, an infusion adds
/// <code>
/// amount/over × (n(t) − n(t − over))
/// </code>
/// </summary>
internal static class DoseExpansion
{
    public static (ModelDefinition, ProblemKeys) Expand(ModelDefinition model, ProblemKeys keys)
    {
        if (keys.Doses.All(dose => dose is { Over: null, Every: null, Count: null, Lag: null }))
            return (model, keys);
        var names = new Vocabulary(model, keys);
        List<ModelEvent> events = [.. model.Events];
        List<DoseKeys> doses = [];
        foreach (DoseKeys given in keys.Doses)
        {
            Check(given);
            DoseKeys dose = given.Over?.Formula is { Op: Op.Constant, Value: 0 } ? given with { Over = null } : given;
            bool isEstimated = dose.Timing.Any(source => FollowsEstimate(source.Formula, names, keys));
            if (dose.Over is { } over)
            {
                Expr running = Formula.Sum(dose.Time.Select(time => Running(dose, time.Formula, over.Formula)));
                foreach ((string name, SourceFormula amount, SourceLocation location) in dose.Add)
                    keys = WithInflow(keys, name, amount.Formula / over.Formula * running, location);
            }
            else if (isEstimated)
            {
                events.AddRange(dose.Time.Select((time, k) => AsEvent(dose, time, $"dose_{doses.Count + 1}_{k + 1}")));
            }
            doses.Add(dose with { IsInEquations = dose.Over is not null || isEstimated });
        }
        return (model with { Events = events }, keys with { Doses = [.. doses] });
    }

    /// <summary>Adds to a state's rate of change.</summary>
    public static ProblemKeys WithInflow(ProblemKeys keys, string state, Expr rate, SourceLocation location)
    {
        Entry<SourceFormula>[] trends = keys.ProcessNoise.Trend;
        if (Array.Find(trends, entry => entry.Name == state) is { } earlier)
            rate = earlier.Value.Formula + rate;
        var trend = new Entry<SourceFormula>(state, new SourceFormula(rate, location), location);
        return keys with
        {
            ProcessNoise = keys.ProcessNoise with { Trend = [.. trends.Where(entry => entry.Name != state), trend] },
        };
    }

    /// <summary>When the first dose of a train is given.</summary>
    public static Expr First(DoseKeys dose, Expr time) => dose.Lag is { } lag ? time + lag.Formula : time;

    /// <summary>n(t). The limits stand inside the rounding, so that it has no jumps before the first dose or after the last.</summary>
    public static Expr Begun(DoseKeys dose, Expr first)
    {
        if (dose is not { Every: { } every, Count: { } count })
            return Expr.Apply(Op.LessOrEqual, first, Expr.Time);
        Expr intervals = (Expr.Time - first) / every.Formula;
        Expr rounded = Expr.Apply(Op.Floor, count.Formula + 0.5);
        return Expr.Apply(Op.Floor, Formula.Min(Formula.Max(intervals, -0.5), rounded - 0.5)) + 1;
    }

    private static Expr Running(DoseKeys dose, Expr time, Expr over) =>
        Begun(dose, First(dose, time)) - Begun(dose, First(dose, time) + over);

    private static void Check(DoseKeys dose)
    {
        if (dose.Column is { } column && (dose.Over ?? dose.Every ?? dose.Count ?? dose.Lag) is not null)
            throw new InputException(
                "A column's doses cannot have `over`, `every`, `count` or `lag`.",
                column.Location,
                "Give the dose a `time`, or use `data.layout: nonmem`, whose AMT may have a lag, RATE, ADDL and II."
            );
        if (dose is { Every: { } every, Count: null })
            throw new InputException("A dose with `every` needs a `count`.", every.Location, "Give the number of doses in all.");
        if (dose is { Every: null, Count: { } count })
            throw new InputException("A dose with a `count` needs `every`.", count.Location, "Give the time between the doses.");
        if (dose.Count is { Formula: { Op: Op.Constant } number } && !double.IsInteger(number.Value))
            throw new InputException($"The `count` of doses is {number.Value}.", dose.Count.Location, "Give a whole number.");
    }

    /// <summary>A constant that is defined from an estimated parameter follows it.</summary>
    private static bool FollowsEstimate(Expr formula, Vocabulary names, ProblemKeys keys)
    {
        HashSet<string> reached = [];
        var pending = new Stack<string>(formula.Names());
        while (pending.TryPop(out string? name))
        {
            if (!reached.Add(name) || (names.Definition(name) ?? names.Find(name)?.Initial) is not { } definition)
                continue;
            foreach (string inner in definition.Names())
                pending.Push(inner);
        }
        return keys.Estimate.Any(entry => reached.Contains(entry.Name));
    }

    /// <summary>The trigger of a train is true in the first half of each interval.</summary>
    private static ModelEvent AsEvent(DoseKeys dose, SourceFormula time, string name)
    {
        Expr first = First(dose, time.Formula);
        Expr trigger = Begun(dose, first);
        if (dose.Every is { } every)
            trigger = Expr.Apply(Op.Less, Begun(dose, first + every.Formula / 2), trigger);
        Assignment[] additions = [.. dose.Add.Select(add => new Assignment(add.Name, Expr.Symbol(add.Name) + add.Value.Formula))];
        return new ModelEvent(name, trigger, additions)
        {
            InitialTrigger = false,
            UsesValuesFromTriggerTime = false,
            Location = time.Location,
        };
    }
}
