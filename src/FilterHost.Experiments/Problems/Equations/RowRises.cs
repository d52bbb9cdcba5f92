using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>
/// Observables that count what has happened since the last row. Each has two states, which stay still between rows and jump on
/// reaching one. A filter so keeps the correlation between the formula's two values:
/// <code>
/// rise ← f(x) − total        total ← f(x)        and the reading is of the rise
/// </code>
/// </summary>
internal sealed class RowRises
{
    /// <param name="model">The graph.</param>
    /// <param name="counted">The observables as the user wrote them.</param>
    public RowRises(ModelGraph model, Entry<ObserveKeys>[] counted)
    {
        int[] atStart = model.StateNodes();
        int[] atRow = [.. atStart];
        foreach (Entry<ObserveKeys> entry in counted)
        {
            int rise = model.Layout.IndexOf(RiseOf(entry))!.Value;
            int total = model.Layout.IndexOf(TotalOf(entry))!.Value;
            int now = model.Running.Lower(FormulaOf(entry));
            atStart[total] = now;
            atRow[total] = now;
            atRow[rise] = model.Graph.Subtract(now, model.Graph.State(total));
        }
        if (model.ParameterNode(RecordedDosing.Unlisted) is { } isUnlisted)
            atRow = [.. atRow.Select((node, i) => model.Graph.Apply(Op.If, isUnlisted, model.Graph.State(i), node))];
        AtStart = model.Compile(atStart, atStart.Length);
        AtRow = model.Compile(atRow, atRow.Length);
    }

    /// <summary>The jump that begins the count, after all others at the start.</summary>
    public CompiledFunction AtStart { get; }

    /// <summary>The jump on reaching a row, after its doses.</summary>
    public CompiledFunction AtRow { get; }

    public static Entry<ObserveKeys>[] Counted(ProblemKeys keys) =>
        Array.FindAll(keys.Observe, entry => entry.Value.SinceLastRow);

    public static string RiseOf(Entry<ObserveKeys> entry) => $"{entry.Name}_rise";

    /// <summary>Adds the states, and has each such observable read its rise.</summary>
    public static (ModelDefinition, ProblemKeys) Expand(ModelDefinition model, ProblemKeys keys)
    {
        if (Counted(keys) is [])
            return (model, keys);
        List<Quantity> quantities = [.. model.Quantities];
        List<Entry<InitialKeys>> initial = [.. keys.Initial];
        foreach (Entry<ObserveKeys> entry in Counted(keys))
        {
            if (entry.Value.Formula is null && !model.Quantities.Any(quantity => quantity.Name == entry.Name))
                throw new InputException(
                    $"'{entry.Name}' has no formula whose rise it could count.",
                    entry.Location,
                    "Add `formula: ...`."
                );
            foreach (string name in (string[])[RiseOf(entry), TotalOf(entry)])
            {
                if (quantities.Exists(quantity => quantity.Name == name) || keys.Parameters.Any(given => given.Name == name))
                    throw new InputException(
                        $"`since_last_row` needs the name '{name}', which is taken.",
                        entry.Location,
                        "Rename that quantity."
                    );
                quantities.Add(new Quantity(name, QuantityKind.Parameter) { Initial = 0, Location = entry.Location });
                initial.Add(new(name, new InitialKeys(), entry.Location));
            }
        }
        return (
            model with
            {
                Quantities = [.. quantities],
            },
            keys with
            {
                Initial = [.. initial],
                Observe = Array.ConvertAll(keys.Observe, ReadingRise),
            }
        );
    }

    private static string TotalOf(Entry<ObserveKeys> entry) => $"{entry.Name}_total";

    private static Expr FormulaOf(Entry<ObserveKeys> entry) => entry.Value.Formula?.Formula ?? Expr.Symbol(entry.Name);

    private static Entry<ObserveKeys> ReadingRise(Entry<ObserveKeys> entry)
    {
        if (!entry.Value.SinceLastRow)
            return entry;
        var rise = new SourceFormula(Expr.Symbol(RiseOf(entry)), entry.Location);
        return entry with { Value = entry.Value with { Formula = rise } };
    }
}
