using FilterHost.Formats.Petab.Files;
using FilterHost.Modeling;

namespace FilterHost.Formats.Petab.Translation;

/// <summary>The parameter table. Nominal values go into the model, and the estimated parameters under <c>fit</c>.</summary>
internal sealed class Parameters
{
    private readonly ModelDraft draft;
    private readonly List<string> withoutValue = [];
    private readonly List<(string Id, Row Row)> notInModel = [];
    private readonly string[] ofModel;
    private readonly int version;
    private readonly bool hasPriors;

    public Parameters(Table[] tables, ModelDraft draft, int version)
    {
        this.draft = draft;
        this.version = version;
        ofModel = [.. draft.Quantities.Where(one => one is { Kind: QuantityKind.Parameter, Rule: null }).Select(one => one.Name)];
        hasPriors = tables.SelectMany(table => table.Rows).Any(row => TruncatedPrior.IsGiven(row) && IsEstimated(row));
        foreach (Table table in tables)
        {
            draft.Notices.AddRange(CheckColumns(table));
            foreach (Row row in table.Rows)
                Add(row);
            if (Array.Find(table.Rows, HasInitializationPrior) is { } first)
            {
                string message = $"{first.Location}: initialization priors are not used. The estimator chooses its own starts.";
                draft.Notices.Add(new Notice("petab-initialization-prior", message));
            }
        }
        if (withoutValue.Count > 0)
        {
            string message = $"With no nominalValue, these start midway in their bounds: {string.Join(", ", withoutValue)}.";
            draft.Notices.Add(new Notice("petab-no-nominal-value", message));
        }
    }

    public HashSet<string> Ids { get; } = [];

    /// <summary>A misspelt id would silently leave the model's own value in place.</summary>
    /// <param name="used">The names in the other tables' formulas and cells.</param>
    public void NoteUnused(IEnumerable<string?> used)
    {
        HashSet<string?> named = [.. used];
        (string Id, Row Row)[] unused = [.. notInModel.Where(one => !named.Contains(one.Id))];
        if (unused.Length == 0)
            return;
        string names = Spelling.List(unused.Select(one => $"'{one.Id}'"));
        string[] unlisted = [.. ofModel.Except(Ids)];
        string suggestion = unlisted.Length > 0 ? Spelling.Suggest(unused[0].Id, unlisted) : "";
        string message = $"Neither the model nor another table uses {names} ({unused[0].Row.Location}). {suggestion}";
        draft.Notices.Add(new Notice("petab-unused-parameter", message.TrimEnd()));
    }

    private static bool HasInitializationPrior(Row row) =>
        row["initializationPriorType"] != "" || row["initializationPriorParameters"] != "";

    private Notice[] CheckColumns(Table table)
    {
        string[] common = ["parameterName", "lowerBound", "upperBound", "nominalValue"];
        if (version == 2)
        {
            table.RefuseVersion1Column("objectivePriorType", "priorDistribution");
            return table.CheckColumns(["parameterId", "estimate"], [.. common, "priorDistribution", "priorParameters"]);
        }
        string[] priors =
        [
            "initializationPriorType",
            "initializationPriorParameters",
            "objectivePriorType",
            "objectivePriorParameters",
        ];
        return table.CheckColumns(["parameterId", "parameterScale", "estimate"], [.. common, .. priors]);
    }

    private bool IsEstimated(Row row)
    {
        if (version == 2)
        {
            return bool.TryParse(row.Text("estimate"), out bool isEstimated)
                ? isEstimated
                : throw row.Error($"The estimate of '{row["parameterId"]}' must be true or false.");
        }
        return row.Number("estimate") switch
        {
            0 => false,
            1 => true,
            _ => throw row.Error($"The estimate of '{row["parameterId"]}' must be 0 or 1."),
        };
    }

    /// <summary>Version 2 leaves the scale of the search to the tool.</summary>
    private string ScaleOf(Row row)
    {
        if (version == 2)
            return row.OptionalNumber("lowerBound") > 0 && row.OptionalNumber("nominalValue") is null or > 0 ? "log" : "lin";
        row.Text("parameterScale"); // refuses an empty cell, for which Word would give a default
        return row.Word("parameterScale", "lin", "log", "log10");
    }

    private Prior? PriorOf(Row row, Expr x, string scale, double min, double max)
    {
        if (version == 1)
            return Prior.Read(row, x, scale, min, max);
        return hasPriors ? TruncatedPrior.Read(row, x, min, max) : null;
    }

    private void Add(Row row)
    {
        string id = draft.NameOf(row.Id("parameterId"));
        if (!Ids.Add(id))
            throw row.Error($"The parameter '{id}' is listed twice.");
        Quantity quantity = draft.Find(id) ?? new Quantity(id, QuantityKind.Parameter);
        if (quantity.Rule is not null)
            throw row.Error($"'{id}' has an assignment rule, so it has no value of its own.", "Remove the row, or the rule.");
        if (quantity.Kind != QuantityKind.Parameter || (draft.Find(id) is null && draft.Defines(id)))
            throw row.Error($"In the model, '{id}' is not a parameter.", "Set species and compartments in the condition table.");

        if (draft.Find(id) is null)
            notInModel.Add((id, row));

        string scale = ScaleOf(row);
        double value = IsEstimated(row) ? Estimate(row, id, scale) : row.Number("nominalValue");
        if (!double.IsFinite(value))
            throw row.Error($"'{id}' needs a finite nominalValue.");
        draft.Set(
            quantity with
            {
                Initial = value,
                DisplayName = row["parameterName"] != "" ? row["parameterName"] : quantity.DisplayName,
                Location = row.Location,
            }
        );
    }

    /// <returns>The value to start from.</returns>
    private double Estimate(Row row, string id, string scale)
    {
        bool isLog = scale != "lin";
        double min = row.Number("lowerBound");
        double max = row.Number("upperBound");
        if (min > max)
            throw row.Error($"The lowerBound of '{id}' is above its upperBound.");
        if (min == max)
        {
            string message = $"{row.Location}: the bounds of '{id}' are equal, so it is held at that value.";
            draft.Notices.Add(new Notice("petab-equal-bounds", message));
            return min;
        }

        Prior? prior = PriorOf(row, Expr.Symbol(id), scale, min, max);
        if (prior is not null)
        {
            min = Math.Max(min, prior.Min);
            max = Math.Min(max, prior.Max);
        }
        if (min >= max)
            throw row.Error($"The prior of '{id}' allows no value between its bounds.");

        double? nominal = row.OptionalNumber("nominalValue");
        if (nominal is null)
            withoutValue.Add(id);
        double midway = isLog ? Math.Sqrt(min * max) : (min + max) / 2;
        double value = nominal ?? midway;
        if (isLog && (min < 0 || Math.Max(min, value) <= 0))
            throw row.Error($"'{id}' is on the {scale} scale, so it must be above 0.", "Give its numbers on the linear scale.");

        List<string> keys = [$"scale: {(isLog ? "log" : "linear")}"];
        if (double.IsFinite(min))
            keys.Add($"min: {Formula.Format(min)}");
        if (double.IsFinite(max))
            keys.Add($"max: {Formula.Format(max)}");
        if (prior is not null)
            keys.Add($"log_prior: {ModelDraft.Quoted(prior.LogDensity)}");
        if (prior is { IsOfLog: true })
            keys.Add("prior_scale: log");
        draft.Write("fit", id, $"{{{string.Join(", ", keys)}}}");
        return value;
    }
}
