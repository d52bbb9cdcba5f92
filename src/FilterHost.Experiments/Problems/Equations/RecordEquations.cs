using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>The jumps of dosing records: a row's reset and boluses, and those that begin and end the way to a steady state.</summary>
internal sealed class RecordEquations
{
    private readonly ModelGraph model;
    private readonly Graph graph;
    private readonly RecordedDosing dosing;
    private readonly int[] unchanged;

    public RecordEquations(ModelGraph model, RecordedDosing dosing)
    {
        this.model = model;
        this.dosing = dosing;
        graph = model.Graph;
        unchanged = model.StateNodes();
        AtRow = dosing.Doses.Length == 0 ? null : Compile(WithBoluses(AfterAnyReset()));
        if (dosing.FirstSteadyState is null)
            return;

        int[] moving = [.. Enumerable.Range(0, unchanged.Length).Where(Moves)];
        HashSet<int> causes = [.. moving.SelectMany(Causes)];
        int[] totals = Array.FindAll(moving, i =>
            !causes.Contains(i) && !IsDosed(i) && model.Layout.Slots[i].Quantity.Next is null
        );
        var start = new StartScope(model, (_, quantity, lag) => IsAmong(moving, quantity, lag) ? null : Present(quantity));
        Steady = new SteadyEquations(
            Compile(Restarted(start, moving)),
            Compile(Restarted(start, totals)),
            [.. moving.Except(totals)],
            dosing.FirstSteadyState
        );
    }

    /// <summary>The reset, then the boluses; null if the file has neither.</summary>
    public CompiledFunction? AtRow { get; }

    /// <summary>Null if the file has no steady states.</summary>
    public SteadyEquations? Steady { get; }

    /// <summary>The place of a row's value among the run-time parameters; null if the file has no use for it.</summary>
    public int? PlaceOf(string name) => model.PlaceOfParameter(name);

    private int[] AfterAnyReset()
    {
        int[] next = [.. unchanged];
        HashSet<string> spares = [];
        for (int reset = 1; reset <= dosing.Resets; reset++)
            spares.UnionWith(model.Layout.Slots.Select(slot => RecordExpansion.AfterReset(slot.Quantity.Name, reset)));
        int[] states =
        [
            .. Enumerable.Range(0, next.Length).Where(i => IsOfModel(i) && !spares.Contains(model.Layout.Slots[i].Name)),
        ];
        foreach (int reset in Enumerable.Range(1, dosing.Resets))
        {
            var start = new StartScope(model, (_, quantity, lag) => ValueAfter(reset, quantity, lag));
            int[] restarted = Restarted(start, states);
            int isThis = graph.Apply(Op.Equal, model.Running.Named(RecordedDosing.Reset), graph.Constant(reset));
            foreach (int i in states)
                next[i] = graph.Apply(Op.If, isThis, restarted[i], next[i]);
        }
        return next;

        int? ValueAfter(int reset, Quantity quantity, int lag)
        {
            string spare = RecordExpansion.AfterReset(quantity.Name, reset);
            if (lag == 0 && model.Layout.IndexOf(spare) is not null)
                return model.Running.Named(spare);
            return IsAmong(states, quantity, lag) ? null : Present(quantity);
        }
    }

    /// <summary>AMT is an amount, which a concentration's compartment divides.</summary>
    private int[] WithBoluses(int[] state)
    {
        int[] next = [.. state];
        foreach (SourceWord compartment in dosing.Boluses.Where(compartment => !dosing.IsLagged(compartment)))
        {
            int i = model.Layout.IndexOf(compartment.Text)!.Value;
            StateSlot slot = model.Layout.Slots[i];
            if (slot.Estimate is not null)
                throw new InputException($"'{slot.Name}' is an estimated parameter, and no compartment.", compartment.Location);
            int change = model.Running.Lower(slot.ChangeForAmount(Expr.Symbol(RecordedDosing.BolusInto(compartment))));
            next[i] = graph.Add(next[i], graph.Substitute(change, entry => state[entry], graph.Time));
        }
        return next;
    }

    private int[] Restarted(StartScope start, int[] states)
    {
        int[] next = [.. unchanged];
        foreach (int i in states)
            next[i] = start.Lower(model.Layout.Slots[i].Symbol);
        return next;
    }

    private int? Present(Quantity quantity) =>
        model.Layout.IndexOf(quantity.Name) is null ? null : model.Running.Named(quantity.Name);

    private bool IsAmong(int[] states, Quantity quantity, int lag) =>
        lag > 0 || (model.Layout.IndexOf(quantity.Name) is { } i && states.Contains(i));

    private bool IsOfModel(int i) => model.Layout.Slots[i].Role != StateRole.Parameter;

    private bool IsDosed(int i) =>
        dosing.Boluses.Concat(dosing.Infusions).Any(compartment => model.Layout.IndexOf(compartment.Text) == i);

    private bool Moves(int i)
    {
        StateSlot slot = model.Layout.Slots[i];
        bool hasEquation = slot.Lag > 0 || slot.Quantity.Next is not null || model.Running.Lower(model.Rates[i]) != graph.Zero;
        return IsOfModel(i) && (hasEquation || IsDosed(i));
    }

    /// <summary>The states that one's equation uses.</summary>
    private IEnumerable<int> Causes(int i)
    {
        Expr equation = model.Layout.Slots[i].Quantity.Next ?? model.Rates[i];
        List<int> nodes = graph.InOrder([model.Running.Lower(equation)], node => !graph.Depends(node, Dependence.State));
        return nodes.Where(node => graph[node].Kind == NodeKind.State).Select(node => graph[node].Index);
    }

    private CompiledFunction Compile(int[] next) => model.Compile(next, next.Length);
}

/// <param name="Clear">Gives the moving states their initial values.</param>
/// <param name="ClearTotals">The same for those that only add up, such as an area under a curve, and so never settle.</param>
/// <param name="Settling">The states that must settle.</param>
/// <param name="Location">The first record that asks for a steady state.</param>
internal sealed record SteadyEquations(
    CompiledFunction Clear,
    CompiledFunction ClearTotals,
    int[] Settling,
    SourceLocation Location
);
