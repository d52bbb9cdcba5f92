using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Problems;

/// <summary>Finds out, after a failure, which formula or state is at fault, and what the user could do about it.</summary>
internal sealed class FailureAnalysis(CompiledSystem compiled, double[] parameters, double time, double[] state, double[] start)
{
    private const int MostValues = 8;

    private Vocabulary Names => compiled.Graph.Names;

    public string Explain(string cause)
    {
        string opening = $"At t = {time:G6}, {cause}.";
        if (FindNotFinite() is { } culprit)
            return $"{opening} {culprit}";
        return state.Length == 0 ? opening : $"{opening} {Fastest()}";
    }

    private string GrowthRemedy =>
        compiled.States.Any(entry => entry.Role == StateRole.Parameter)
            ? "Check the model for growth without limit, and narrow the priors of the estimated parameters."
            : "Check the model for growth without limit, and its parameter values.";

    private static int FirstNotFinite(double[] values) => Array.FindIndex(values, value => !double.IsFinite(value));

    /// <summary>Names the first state, formula or derivative that is not finite; null if all are.</summary>
    private string? FindNotFinite()
    {
        int broken = FirstNotFinite(state);
        if (broken >= 0)
        {
            StateEntry entry = compiled.States[broken];
            if (entry.IsLog && double.IsNegativeInfinity(state[broken]))
                return $"'{entry.Name}' has become 0, which the log scale cannot hold. Give it an `sd` in place of `log_sd`.";
            return $"'{entry.Name}' is {state[broken]}. {GrowthRemedy}";
        }

        (string Owner, Expr Formula)[] suspects = [.. Suspects()];
        CompiledFunction formulas = compiled.Graph.Compile(suspects.Select(suspect => suspect.Formula));
        double[] values = formulas.Interpret(parameters, time, state);
        int guilty = FirstNotFinite(values);
        if (guilty >= 0)
            return $"{suspects[guilty].Owner} is {values[guilty]}{Circumstances(suspects[guilty].Formula)}";

        CompiledMatrix slopes = formulas.Jacobian;
        int slope = FirstNotFinite(slopes.Entries.Interpret(parameters, time, state));
        if (slope < 0)
            return null;
        int row = slopes.Pattern.RowStarts.ToArray().Count(first => first <= slope) - 1;
        string by = compiled.States[slopes.Pattern.EntryColumns[slope]].Name;
        return $"{suspects[row].Owner} has no finite derivative by '{by}'{Circumstances(suspects[row].Formula)}";
    }

    private IEnumerable<(string Owner, Expr Formula)> Suspects() =>
        [
            .. compiled.Model.Reactions.Select(reaction =>
                ($"The rate of the reaction '{reaction.Name}'{Where(reaction.Location)}, {Short(reaction.Rate)},", reaction.Rate)
            ),
            .. compiled.States.Select(entry => ($"The equation of '{entry.Name}', {Short(entry.Equation)},", entry.Equation)),
            .. compiled.Noise.Items.Select(channel => ($"The noise '{channel.Name}'", channel.Weight)),
            .. compiled.Observables.Select(observable =>
                ($"The observable '{observable.Name}', {Short(observable.Formula)},", observable.Formula)
            ),
        ];

    private static string Where(SourceLocation? location) => location is null ? "" : $" ({location})";

    private static string Short(Expr formula)
    {
        const int MostCharacters = 120;
        string text = Formula.Format(formula);
        return text.Length <= MostCharacters ? text : text[..MostCharacters] + "...";
    }

    /// <summary>The end of a sentence about a formula, with the values that it was given, and then a remedy.</summary>
    private string Circumstances(Expr formula)
    {
        string[] used = [.. Names.Reach(formula).Where(name => Names.Find(name) is { Rule: null })];
        double[] values = compiled.Graph.Compile(used.Select(Expr.Symbol)).Interpret(parameters, time, state);
        IEnumerable<Argument> unsorted = used.Zip(values, (name, value) => new Argument(name, value, SlotOf(name)));
        List<Argument> arguments = [.. unsorted.OrderBy(item => item.Slot is null).ThenBy(item => item.Value > 0)];

        string shown = string.Join(", ", arguments.Take(MostValues).Select(item => $"{item.Name} = {item.Value:G6}"));
        string ending = arguments.Count == 0 ? "." : $" at {shown}.";
        return $"{ending} {Remedy(arguments)}";
    }

    private string Remedy(List<Argument> arguments)
    {
        // A parameter may be negative by right, as an exponent is, so a state that has fallen to zero is the first suspect.
        List<Argument> notPositive = arguments.FindAll(item => item.Value <= 0);
        if (notPositive.Find(item => StartedAboveZero(item.Name)) is { } fallen)
            return ZeroRemedy(fallen.Name);
        if (notPositive.Find(item => item.Slot is { Role: StateRole.Parameter, IsLog: false }) is { } parameter)
            return $"Estimate '{parameter.Name}' on the log scale (`log_sd` in place of `sd`), which keeps it positive.";
        if (notPositive.Find(item => item.Value < 0 && compiled.Keys.Covariates.Any(entry => entry.Name == item.Name)) is { } odd)
            return $"Check the covariate '{odd.Name}' in the data, where a code for a missing value counts as a number.";
        if (notPositive.Find(item => item.Slot is { IsLog: false }) is { } species)
            return ZeroRemedy(species.Name);
        bool isHuge = arguments.Exists(item => Math.Abs(item.Value) > 1e50);
        return isHuge ? GrowthRemedy : "Guard the formula against these values.";
    }

    private static string ZeroRemedy(string name) =>
        $"'{name}' has reached zero or below, where the formula does not hold. "
        + $"Write max({name}, 1e-12) there, or use a narrower prior or less noise.";

    private bool StartedAboveZero(string name) =>
        compiled.Graph.Layout.IndexOf(name) is { } index
        && compiled.States[index].Role != StateRole.Parameter
        && start[index] > 0;

    private StateSlot? SlotOf(string name) =>
        compiled.Graph.Layout.IndexOf(name) is { } index ? compiled.Graph.Layout.Slots[index] : null;

    /// <summary>The state that changes fastest for its size.</summary>
    private string Fastest()
    {
        double[] rates = compiled.Dynamics.Interpret(parameters, time, state);
        int fastest = Enumerable.Range(0, state.Length).MaxBy(RelativeRate);
        string name = compiled.States[fastest].Name;
        string change = compiled.TimeStep is null ? "changing at" : "next";
        bool isVanishing = Math.Abs(state[fastest]) < 1e-3 * Math.Abs(start[fastest]);
        string remedy = isVanishing
            ? "It is reaching zero: check that the equations hold there, or use a narrower prior or less noise."
            : GrowthRemedy;
        return $"The state that moves most is '{name}' = {state[fastest]:G6}, {change} {rates[fastest]:G6}. {remedy}";

        double RelativeRate(int i)
        {
            double size = Math.Max(Math.Abs(state[i]), 1e-12 * Math.Abs(start[i]));
            return rates[i] == 0 ? 0 : Math.Abs(rates[i]) / size;
        }
    }

    /// <summary>A name that a formula uses, with its value, and its entry of the state if it has one.</summary>
    private sealed record Argument(string Name, double Value, StateSlot? Slot);
}
