using FilterHost.Formats.Petab.Files;
using FilterHost.Modeling;

namespace FilterHost.Formats.Petab.Translation;

/// <summary>The conditions of one simulation: that of its pre-equilibration, if it has one, and its own. In version 2, its experiment.</summary>
internal sealed record Course(string? Before, string During)
{
    public string Label => Before is null ? During : $"{Before}+{During}";
}

/// <summary>One row of the measurement table, with the values that it gives its observable's placeholders.</summary>
internal sealed record Measurement(
    string Observable,
    Course Course,
    double Time,
    double Value,
    Dictionary<string, Cell> Overrides
)
{
    public static readonly string[] RequiredColumns = ["observableId", "time", "measurement"];
    public static readonly string[] OptionalColumns = ["observableParameters", "noiseParameters", "datasetId", "replicateId"];

    public static Measurement[] ReadAll(Table[] tables, IDesign design, Observables observables, ModelDraft draft)
    {
        draft.Notices.AddRange(tables.SelectMany(design.CheckColumns));
        IEnumerable<Row> rows = tables.SelectMany(table => table.Rows);
        Measurement[] all = [.. rows.Select(row => Read(row, observables.NamedIn(row), design, draft))];
        return all.Length > 0 ? all : throw new InputException("The problem has no measurements.", tables[0].Location);
    }

    private static Measurement Read(Row row, ObservableRow observable, IDesign design, ModelDraft draft)
    {
        double time = row.Number("time");
        double value = row.Number("measurement");
        Course course = design.CourseOf(row);
        double start = design.StartOf(course);
        if (time < start)
            throw row.Error($"The time {row["time"]} is before the simulation starts, at {Formula.Format(start)}.");
        if (!double.IsFinite(value))
            throw row.Error("The measurement must be finite.", "Correct it, or remove the row.");
        if (value <= 0 && observable.Transformation != "lin")
        {
            throw row.Error(
                $"The measurement of '{observable.Id}' must be above 0 for its {observable.Transformation} scale.",
                "Give it on the linear scale, or remove the row."
            );
        }

        Dictionary<string, Cell> overrides = [];
        foreach ((string column, string[] names) in observable.Placeholders)
        {
            string[] given = row.List(column);
            if (given.Length != names.Length)
                throw row.Error(
                    $"The row has {given.Length} {column}, and the formulas of '{observable.Id}' take {names.Length}."
                );
            foreach ((string name, string text) in names.Zip(given))
                overrides[name] = draft.Value(text, column, row);
        }
        if (overrides.TryGetValue(observable.Noise.Name, out Cell noise) && noise is { Name: null, Number: <= 0 })
            throw row.Error($"The noise of '{observable.Id}' must be above 0.");

        return new(observable.Id, course, time, value, overrides);
    }
}
