using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>
/// Writes what dosing records need as keys. An infusion is a trend whose rate is an input. The way to a steady state is gone
/// through at times before the start, so a comparison of the time with the start tells it from the series itself.
/// </summary>
internal sealed class RecordExpansion(ModelDefinition model, ProblemKeys keys, RecordedDosing dosing)
{
    private readonly Vocabulary names = new(model, keys);

    private Expr Start => keys.Start?.Formula ?? 0;

    private Expr IsInSeries => dosing.FirstSteadyState is null ? 1 : Expr.Apply(Op.LessOrEqual, Start, Expr.Time);

    public static ProblemKeys Expand(ModelDefinition model, ProblemKeys keys) =>
        keys.Recorded is { } dosing ? new RecordExpansion(model, keys, dosing).Expand() : keys;

    /// <summary>The still state that holds an uncertain initial value for after a reset, independent of the first.</summary>
    public static string AfterReset(string state, int reset) => $"{state}_after_reset_{reset}";

    /// <summary>AMT and RATE are amounts, which a concentration's compartment divides.</summary>
    public static Expr InUnitOf(SourceWord compartment, Expr amount, Vocabulary names) =>
        names.Find(compartment.Text) is { Compartment: { } size, IsAmount: false } ? amount / Expr.Symbol(size) : amount;

    private static SourceFormula Generated(Expr formula) => new(formula, SourceWord.Generated);

    private static bool UsesTime(Expr formula) => formula.Nodes().Any(node => node.Op == Op.Time);

    private ProblemKeys Expand()
    {
        bool usesTime = RefuseWhatCannotBeCombined();
        string[] inputs = dosing.Inputs;
        IEnumerable<Entry<SourceFormula>> zeros = inputs
            .Except(dosing.Lagged.SelectMany(record => record.Inputs))
            .Concat(dosing.Doses)
            .Select(name => new Entry<SourceFormula>(name, Generated(0), SourceWord.Generated));
        IEnumerable<Entry<SourceWord>> columns = inputs.Select(name => new Entry<SourceWord>(
            name,
            new SourceWord(name, SourceWord.Generated),
            SourceWord.Generated
        ));
        ProblemKeys expanded = WithSpareStarts(dosing.FirstSteadyState is null ? keys : WithoutDriftBeforeStart());
        foreach (SourceWord compartment in dosing.Infusions)
            expanded = DoseExpansion.WithInflow(expanded, compartment.Text, InflowInto(compartment), compartment.Location);
        return expanded with
        {
            Parameters = [.. expanded.Parameters, .. zeros],
            Inputs = [.. keys.Inputs, .. columns],
            FollowsFilesClock = usesTime && dosing.FirstClockChange is not null,
        };
    }

    /// <returns>Whether any formula uses the time.</returns>
    private bool RefuseWhatCannotBeCombined()
    {
        foreach (SourceWord compartment in dosing.Boluses.Concat(dosing.Infusions))
            names.Settable(compartment.Text, compartment.Location);
        if (dosing.FirstReset is { } reset && keys.Equilibrate is not null)
            throw new InputException(
                "A reset is not supported together with `equilibrate`.",
                reset,
                "Give the baseline as a formula under `initial`."
            );
        if (dosing.FirstClockChange is { } change && keys.Doses.Length > 0)
            throw new InputException(
                "A reset that sets the clock back is not supported together with `doses`.",
                change,
                "List those doses among the records."
            );

        bool movesWithTime =
            Vocabulary.FormulasOf(model, names.Quantities).Any(item => UsesTime(item.Formula))
            || SourceFormula.AllIn(keys.ProcessNoise).Exists(source => UsesTime(source.Formula));
        bool usesTime = movesWithTime || SourceFormula.AllIn(keys).Exists(source => UsesTime(source.Formula));
        bool hasNoSteadyState = movesWithTime || model.Events.Count > 0 || (usesTime && dosing.FirstClockChange is not null);
        if (dosing.FirstSteadyState is { } steady && hasNoSteadyState)
            throw new InputException(
                "SS 1 is not supported with events, or with equations that use the time.",
                steady,
                "List the earlier doses with ADDL."
            );
        return usesTime;
    }

    private Expr InflowInto(SourceWord compartment)
    {
        Expr rate = Expr.Symbol(RecordedDosing.RateInto(compartment));
        if (dosing.SteadyInfusions.Any(steady => steady.Text == compartment.Text))
        {
            Expr throughout = Expr.Symbol(RecordedDosing.Overlap) * (1 - IsInSeries);
            Expr oneMore = Expr.Apply(Op.Less, Expr.Time, Expr.Symbol(RecordedDosing.Until));
            rate = rate * IsInSeries + Expr.Symbol(RecordedDosing.SteadyRateInto(compartment)) * (throughout + oneMore);
        }
        else
        {
            rate *= IsInSeries;
        }
        return InUnitOf(compartment, rate, names);
    }

    /// <summary>A random walk has no steady state, so it stands still on the way to one.</summary>
    private ProblemKeys WithoutDriftBeforeStart()
    {
        HashSet<string> reacting = [.. model.Reactions.SelectMany(reaction => reaction.Changes, (_, change) => change.Name)];
        NoiseKeys noise = keys.ProcessNoise with { Variance = Array.ConvertAll(keys.ProcessNoise.Variance, HoldIfStill) };
        return keys with { Estimate = Array.ConvertAll(keys.Estimate, Hold), ProcessNoise = noise };

        Entry<SourceFormula> HoldIfStill(Entry<SourceFormula> entry)
        {
            bool isStill = names.Find(entry.Name) is { Rate: null, Next: null } && !reacting.Contains(entry.Name);
            return isStill ? entry with { Value = Held(entry.Value)! } : entry;
        }

        Entry<EstimateKeys> Hold(Entry<EstimateKeys> entry) =>
            entry with
            {
                Value = entry.Value with { Drift = Held(entry.Value.Drift), Trend = Held(entry.Value.Trend) },
            };

        SourceFormula? Held(SourceFormula? source) =>
            source is null ? null : source with { Formula = source.Formula * IsInSeries };
    }

    /// <summary>A jump brings no noise, so the prior that a reset returns to waits in the state from the start.</summary>
    private ProblemKeys WithSpareStarts(ProblemKeys given)
    {
        Entry<InitialKeys>[] uncertain = Array.FindAll(keys.Initial, entry =>
            (entry.Value.Sd ?? entry.Value.Variance) is not null && !Vocabulary.IsLag(entry.Name)
        );
        List<Entry<SourceFormula>> parameters = [.. given.Parameters];
        List<Entry<InitialKeys>> initial = [.. given.Initial];
        for (int reset = 1; reset <= dosing.Resets; reset++)
        {
            foreach ((string name, InitialKeys prior, SourceLocation location) in uncertain)
            {
                Expr mean = (names.Find(name)!.Initial ?? Expr.Symbol(name)).Replace(node => Spare(node, reset));
                parameters.Add(new(AfterReset(name, reset), new SourceFormula(mean, location), location));
                initial.Add(new(AfterReset(name, reset), prior with { Mean = null }, location));
            }
        }
        return given with { Parameters = [.. parameters], Initial = [.. initial] };

        Expr? Spare(Expr node, int reset)
        {
            bool isUncertain = node.Op == Op.Symbol && uncertain.Any(entry => entry.Name == node.Name);
            return isUncertain ? Expr.Symbol(AfterReset(node.Name, reset)) : null;
        }
    }
}
