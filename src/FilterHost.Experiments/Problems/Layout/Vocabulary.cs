using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Problems.Layout;

/// <summary>
/// The names of a model and its experiment: the quantities, with the experiment's values in place, and the reactions.
/// </summary>
internal sealed class Vocabulary
{
    private readonly OrderedDictionary<string, Quantity> quantities = [];
    private readonly Dictionary<string, Reaction> reactions = [];

    public Vocabulary(ModelDefinition model, ProblemKeys keys)
    {
        foreach (Quantity quantity in model.Quantities)
            if (!quantities.TryAdd(quantity.Name, quantity))
                throw new InputException($"'{quantity.Name}' is declared twice.", quantity.Location);
        foreach (Reaction reaction in model.Reactions)
            if (quantities.ContainsKey(reaction.Name) || !reactions.TryAdd(reaction.Name, reaction))
                throw new InputException($"The name '{reaction.Name}' is used twice.", reaction.Location, "Rename the reaction.");
        foreach ((string name, SourceFormula value, SourceLocation location) in keys.Parameters)
        {
            if (!Defines(name))
                quantities[name] = new Quantity(name, QuantityKind.Parameter);
            quantities[name] = Settable(name, location) with { Initial = value.Formula, Location = value.Location };
        }
        foreach (Entry<SourceWord> covariate in keys.Covariates.Where(entry => !Defines(entry.Name)))
            quantities[covariate.Name] = new Quantity(covariate.Name, QuantityKind.Parameter) { Location = covariate.Location };
        foreach (SourceWord column in keys.NoiseColumns.Select(found => found.Column))
            quantities[column.Text] = new Quantity(column.Text, QuantityKind.Parameter) { Location = column.Location };
        foreach ((string name, InitialKeys initial, SourceLocation location) in keys.Initial.Where(entry => !IsLag(entry.Name)))
        {
            Quantity quantity = Settable(name, location);
            if (initial.Mean is { } mean)
                quantities[name] = quantity with { Initial = mean.Formula, Location = mean.Location };
        }
        foreach ((Expr formula, SourceLocation? location) in FormulasOf(model, Quantities))
            Check(formula, location);
    }

    public IEnumerable<Quantity> Quantities => quantities.Values;

    public static bool IsLag(string name) => name.StartsWith("lag(", StringComparison.Ordinal);

    public static IEnumerable<(Expr Formula, SourceLocation? Location)> FormulasOf(
        ModelDefinition model,
        IEnumerable<Quantity> quantities
    )
    {
        var formulas = new List<(Expr Formula, SourceLocation? Location)>();
        foreach (Quantity quantity in quantities)
        {
            Expr? compartment = quantity.Compartment is null ? null : Expr.Symbol(quantity.Compartment);
            Add([quantity.Initial, quantity.Rule, quantity.Rate, quantity.Next, compartment], quantity.Location);
        }
        foreach (Reaction reaction in model.Reactions)
            Add([.. Parts(reaction.Changes), reaction.Rate], reaction.Location);
        foreach (var term in model.Noise)
            Add([.. Parts(term.Changes), term.Variance], null);
        foreach (ModelEvent item in model.Events)
        {
            foreach (Assignment assignment in item.Assignments)
                Add([Expr.Symbol(assignment.Name), assignment.Value], item.Location);
            Add([item.Trigger, item.Delay, item.Priority], item.Location);
        }
        return formulas;

        void Add(Expr?[] candidates, SourceLocation? location)
        {
            foreach (Expr formula in candidates.OfType<Expr>())
                formulas.Add((formula, location));
        }

        static IEnumerable<Expr?> Parts(IEnumerable<Change> changes) =>
            changes.SelectMany(change => new[] { Expr.Symbol(change.Name), change.By });
    }

    public bool Defines(string name) => quantities.ContainsKey(name) || reactions.ContainsKey(name);

    public Quantity? Find(string name) => quantities.GetValueOrDefault(name);

    /// <summary>The formula that a name stands for at all times: a rule, or a reaction's rate.</summary>
    public Expr? Definition(string name) => Find(name)?.Rule ?? reactions.GetValueOrDefault(name)?.Rate;

    public SourceLocation? LocationOf(string name) => Find(name)?.Location ?? reactions.GetValueOrDefault(name)?.Location;

    /// <summary>A quantity that has a value of its own.</summary>
    public Quantity Settable(string name, SourceLocation? location)
    {
        if (!Defines(name))
            throw Unknown(name, location);
        if (Definition(name) is not { } formula)
            return quantities[name];
        throw new InputException(
            $"'{name}' has no value of its own: the model defines it as {Formula.Format(formula)}.",
            location,
            "Use the names in that formula."
        );
    }

    public void Check(Expr formula, SourceLocation? location)
    {
        if (formula.Op == Op.Constant)
            return;
        foreach (string name in formula.Names())
            if (!Defines(name))
                throw Unknown(name, location);
    }

    /// <summary>The names that a formula uses, directly or through definitions. Time is the empty name.</summary>
    public HashSet<string> Reach(Expr formula)
    {
        var reached = new HashSet<string>();
        var pending = new Stack<Expr>([formula]);
        while (pending.TryPop(out Expr? next))
        {
            foreach (Expr node in next.Nodes().Where(node => node.Op is Op.Symbol or Op.Time))
            {
                bool isNew = reached.Add(node.Name);
                if (isNew && Definition(node.Name) is { } definition)
                    pending.Push(definition);
            }
        }
        return reached;
    }

    public InputException Unknown(string name, SourceLocation? location) =>
        new(
            $"There is no species or parameter '{name}'.",
            location,
            Quantities.FirstOrDefault(known => name.Equals(known.DisplayName, StringComparison.OrdinalIgnoreCase)) is { } shown
                ? $"That is the display name of '{shown.Name}', and formulas take the id."
                : Spelling.Suggest(name, quantities.Keys) + " A new constant goes under `parameters`."
        );
}
