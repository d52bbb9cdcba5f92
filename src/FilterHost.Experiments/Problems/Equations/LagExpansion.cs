using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>Writes each dosing record that has a lag as one of the `doses`, whose times and amount are inputs.</summary>
internal static class LagExpansion
{
    public static ProblemKeys Expand(ModelDefinition model, ProblemKeys keys)
    {
        if (keys.Recorded is not { } dosing)
            return keys;
        DoseKeys[] lags = Array.FindAll(keys.Doses, dose => dose.DelaysRecords);
        Check(lags, keys.Doses, dosing);
        if (lags.Length == 0 && dosing.Lagged.Length == 0)
            return keys;

        var names = new Vocabulary(model, keys);
        List<DoseKeys> doses = [.. keys.Doses.Where(dose => !dose.DelaysRecords)];
        foreach (LaggedRecord record in dosing.Lagged)
        {
            SourceWord compartment = record.Compartment;
            Expr gain = RecordExpansion.InUnitOf(compartment, Expr.Symbol(record.Amount), names);
            doses.Add(
                new DoseKeys
                {
                    Time = [Input(record.Time)],
                    Add = [new(compartment.Text, new SourceFormula(gain, compartment.Location), compartment.Location)],
                    Every = Input(record.Every),
                    Count = Input(record.Count),
                    Lag = Array.Find(lags, lag => lag.To!.Text == compartment.Text)?.Lag,
                }
            );
        }
        IEnumerable<Entry<SourceFormula>> idle = dosing.Lagged.SelectMany(record => Idle(record, keys.Start?.Formula ?? 0));
        return keys with { Doses = [.. doses], Parameters = [.. keys.Parameters, .. idle] };
    }

    /// <summary>What the inputs hold until a subject gives them values. Together these give no dose.</summary>
    private static Entry<SourceFormula>[] Idle(LaggedRecord record, Expr start) =>
        [Constant(record.Time, start), Constant(record.Amount, 0), Constant(record.Every, 1), Constant(record.Count, 0)];

    private static Entry<SourceFormula> Constant(string name, Expr value) =>
        new(name, new SourceFormula(value, SourceWord.Generated), SourceWord.Generated);

    private static SourceFormula Input(string name) => new(Expr.Symbol(name), SourceWord.Generated);

    private static void Check(DoseKeys[] lags, DoseKeys[] doses, RecordedDosing dosing)
    {
        if (Array.Find(doses, dose => dose.Column is not null && !dose.DelaysRecords) is { } other)
            throw new InputException(
                "With `layout: nonmem`, AMT gives the rows' doses.",
                other.Column!.Location,
                "Remove this dose, or give the records a lag, as in {column: AMT, to: Gut, lag: tlag}."
            );
        HashSet<string> seen = [];
        foreach (SourceWord compartment in lags.Select(lag => lag.To!))
        {
            if (!seen.Add(compartment.Text))
                throw new InputException($"'{compartment.Text}' has two lags.", compartment.Location, "Remove one.");

            // A simulated truth reads the series as the experiment has laid them out.
            if (dosing.Boluses.Any(dosed => dosed.Text == compartment.Text) && !dosing.IsLagged(compartment))
                throw new InputException(
                    $"The records for '{compartment.Text}' have a lag only under `simulate`.",
                    compartment.Location,
                    "Give them one under `doses` too. It may be 0."
                );
        }
    }
}
