using FilterHost.Modeling;
using FilterHost.Numerics;

namespace FilterHost.Experiments;

/// <summary>A start from the steady state under other parameter values, with some states then set anew.</summary>
internal sealed class Equilibration
{
    private readonly CompiledFunction when, values, then;
    private readonly int[] changed;

    public Equilibration(ModelGraph model, EquilibrateKeys keys)
    {
        when = model.Compile([model.Nominal.Lower(keys.When?.Formula ?? 1)], 0);
        values = model.Compile([.. keys.With.Select(entry => model.Nominal.Lower(entry.Value.Formula))], 0);
        changed = [.. keys.With.Select(entry => model.Graph[model.ParameterNode(entry.Name)!.Value].Index)];

        Expr[] after = [.. model.Layout.Slots.Select(slot => slot.Symbol)];
        foreach ((string name, Written value, SourceLocation location) in keys.Then)
        {
            int index = model.Layout.IndexOf(name) ?? throw new InputException(
                $"There is no state '{name}'.", location,
                    Spelling.Suggest(name, model.Layout.Slots.Select(slot => slot.Quantity.Name)));
            after[index] = model.Layout.Slots[index].OnOwnScale(value.Formula);
        }
        then = model.Compile(after);
    }

    /// <returns>The mean at the start; null if this series does not settle first.</returns>
    public double[]? Start(Blueprint blueprint, double[] parameters)
    {
        if (when.Interpret(parameters, blueprint.Start, [])[0] == 0) return null;
        if (blueprint.TimeStep is not null) throw new InputException("`equilibrate` needs continuous time.");
        double[] before = [.. parameters];
        foreach ((int index, double value) in changed.Zip(values.Interpret(parameters, blueprint.Start, [])))
            before[index] = value;

        Problem settling = Problem.Unsettled(blueprint, before);
        double[] state = blueprint.Prior.Mean(before);
        new PathFlow(settling).Advance(state, blueprint.Start, double.PositiveInfinity);
        return then.Interpret(parameters, blueprint.Start, state);
    }
}
