using FilterHost.Experiments.Problems.Layout;

namespace FilterHost.Experiments.Problems;

/// <summary>What a figure must know of a quantity: whether it is a constant, whether it can be negative, and its longer name.</summary>
internal sealed class QuantityTraits
{
    private readonly CompiledSystem compiled;
    private readonly Vocabulary names;
    private readonly StateLayout layout;
    private readonly Dictionary<string, Expr> formulas = [];
    private readonly HashSet<string> inputs;
    private readonly ILookup<string, Expr> assignments;
    private readonly ILookup<int, (Expr Weight, Expr By)> noise;
    private readonly Func<int, bool> seemsPositive;

    /// <param name="compiled">The system.</param>
    /// <param name="seemsPositive">Whether the numbers put a state's start, or an estimated parameter, above zero.</param>
    public QuantityTraits(CompiledSystem compiled, Func<int, bool> seemsPositive)
    {
        this.compiled = compiled;
        this.seemsPositive = seemsPositive;
        names = compiled.Graph.Names;
        layout = compiled.Graph.Layout;
        inputs = [.. compiled.Keys.Inputs.Select(input => input.Name)];
        assignments = compiled.Model.Events.SelectMany(one => one.Assignments).ToLookup(set => set.Name, set => set.Value);
        noise = compiled
            .Noise.Items.SelectMany(channel => channel.Direction, (channel, move) => (move.State, channel.Weight, move.By))
            .ToLookup(term => term.State, term => (term.Weight, term.By));
        foreach (StateSlot slot in layout.Slots)
            formulas[slot.Name] = Expr.Symbol(slot.Quantity.Name);
        foreach ((string name, Expr formula) in compiled.Derived.Items)
            formulas[name] = formula;
    }

    private HashSet<string> NonNegativeStates => field ??= FindNonNegativeStates();

    private Signs Signs => field ??= new Signs(names, name => SignOf(name, NonNegativeStates));

    /// <summary>A parameter goes by its last interval, and another state by its prior.</summary>
    public static QuantityTraits Of(IProblem problem, Trace trace)
    {
        return new QuantityTraits(((Problem)problem).Compiled, SeemsPositive);

        bool SeemsPositive(int state) =>
            problem.States[state].Role == StateRole.Parameter && trace.Times.Length > 0
                ? trace.States[state].Interval(trace.Times.Length - 1).Lower >= 0
                : problem.Prior.Mean[state] >= Math.Sqrt(problem.Prior.VarianceOf(state));
    }

    /// <summary>The formula of a state or a derived quantity, on its natural scale.</summary>
    public Expr FormulaOf(string estimate) => formulas.GetValueOrDefault(estimate) ?? Expr.Symbol(estimate);

    /// <summary>The model's longer name for a formula that is one quantity; null if it has none.</summary>
    public string? DisplayNameOf(Expr formula) => formula.Op == Op.Symbol ? names.Find(formula.Name)?.DisplayName : null;

    public string? DisplayNameOf(Observable observable) =>
        DisplayNameOf(observable.Formula) ?? names.Find(observable.Name)?.DisplayName;

    /// <summary>Whether its true value is the same at all times. A parameter that drifts is no constant.</summary>
    public bool IsConstant(Expr formula) => names.Reach(formula).All(IsConstant);

    public bool IsNonNegative(Expr formula) => Signs.Of(formula) != Sign.Any;

    private bool IsConstant(string name)
    {
        if (layout.IndexOf(name) is not { } state)
            return name != "" && (!inputs.Contains(name) || compiled.Keys.Covariates.Any(entry => entry.Name == name));
        StateEntry entry = compiled.States[state];
        if (entry is not { IsStill: true, Role: not StateRole.Species } || assignments.Contains(name))
            return false;
        bool mayBeRecorded = entry.Role != StateRole.Parameter && compiled.Keys.Recorded is not null;
        bool isDosed = compiled.Keys.Doses.Any(dose => dose.To?.Text == name || dose.Add.Any(added => added.Name == name));
        return !mayBeRecorded && !isDosed && !HasNoise(state, Signs);
    }

    private bool HasNoise(int state, Signs signs) =>
        !compiled.AdditiveNoise.Pattern.ColumnsOf(state).IsEmpty
        || noise[state].Any(term => signs.Of(term.Weight) != Sign.Zero && signs.Of(term.By) != Sign.Zero);

    /// <summary>Inputs are doses, feeds and weights as a rule. One that is negative shows in the estimates.</summary>
    private Sign? SignOf(string name, HashSet<string> nonNegativeStates)
    {
        if (layout.IndexOf(name) is not null)
            return nonNegativeStates.Contains(name) ? Sign.NotNegative : Sign.Any;
        return inputs.Contains(name) ? Sign.NotNegative : null;
    }

    /// <summary>The largest set of states of which none can cross zero while the others have not.</summary>
    private HashSet<string> FindNonNegativeStates()
    {
        HashSet<string> kept = [.. layout.Slots.Select(slot => slot.Quantity.Name)];
        int[] doubtful = [.. Enumerable.Range(0, compiled.States.Length).Where(IsDoubtful)];
        int before;
        do
        {
            before = kept.Count;
            foreach (int state in doubtful)
            {
                string name = layout.Slots[state].Quantity.Name;
                if (kept.Contains(name) && !StaysNonNegative(state, kept))
                    kept.Remove(name);
            }
        } while (kept.Count < before);
        return kept;

        bool IsDoubtful(int state) =>
            compiled.States[state] is { Role: StateRole.Variable or StateRole.Parameter, IsLog: false, IsPositive: false };
    }

    /// <summary>It starts at or above zero, and at zero neither its rate nor its noise takes it lower.</summary>
    private bool StaysNonNegative(int state, HashSet<string> others)
    {
        StateSlot slot = layout.Slots[state];
        Quantity quantity = slot.Quantity;
        var anywhere = new Signs(names, name => SignOf(name, others));
        var atZero = new Signs(names, name => name == quantity.Name ? Sign.Zero : SignOf(name, others));
        bool hasTrend =
            slot.Estimate?.Trend is not null || compiled.Keys.ProcessNoise.Trend.Any(trend => trend.Name == quantity.Name);
        if (hasTrend || !seemsPositive(state) || HasNoise(state, atZero))
            return false;
        if (quantity.Rate is { } rate && atZero.Of(rate) == Sign.Any)
            return false;
        return assignments[quantity.Name].Append(quantity.Next).OfType<Expr>().All(value => anywhere.Of(value) != Sign.Any);
    }
}
