using FilterHost.Data;
using FilterHost.Modeling;

namespace FilterHost.Experiments;

/// <summary>The user's readings, matched by name to the experiment and put in order.</summary>
internal sealed record DataSet(IReadOnlyList<Series> Series, InputFile? File, IReadOnlyList<string> Notices)
{
    public static DataSet Read(Plan plan)
    {
        ExperimentKeys keys = plan.Keys;
        YamlScalar[] wanted =
        [
            keys.Data?.Time ?? YamlScalar.Of("time"),
            .. keys.Observe.Select(entry => new YamlScalar(entry.Name, entry.Location)),
            .. keys.Inputs.Select(entry => entry.Value),
            .. plan.Blueprint.DoseColumns,
        ];
        if (plan.Experiment.Data is { } table)
        {
            int[] found = Match(wanted, [.. table.Columns.Select(column => column.Name)], new SourceLocation("the data"));
            return Arrange(plan, [.. found.Select(column => table.Columns[column].Values)], row => new("the data", row + 1), wanted, null);
        }
        YamlScalar path = keys.Data?.File ?? throw new InputException("No data file is given.", wanted[^1].Location, "Name it with `data:` or --data.");
        InputFile file = InputFile.Read(path.AsPath, path.Location);
        (double[][] columns, int[] lines) = TableReader.Read(file, (header, location) => Match(wanted, header, location));
        return Arrange(plan, columns, row => new(file.Path, row < lines.Length ? lines[row] : 0), wanted, file);
    }

    private static int[] Match(YamlScalar[] wanted, IReadOnlyList<string> header, SourceLocation location) =>
    [
        .. wanted.Select(name => header.Index().Where(column => column.Item == name.Text).ToList() switch
        {
            [var only] => only.Index,
            [] => throw new InputException($"{location} has no column '{name.Text}'.", name.Location, Spelling.Suggest(name.Text, header)),
            _ => throw new InputException($"The column '{name.Text}' appears twice.", location, "Rename one."),
        }),
    ];

    private static DataSet Arrange(Plan plan, double[][] columns, Func<int, SourceLocation> locate, YamlScalar[] names, InputFile? file)
    {
        Blueprint blueprint = plan.Blueprint;
        double[] times = columns[0];
        if (times.Length == 0) throw new InputException("There are no rows of data.", locate(0));
        for (int row = 0; row < times.Length; row++)
            if (SamplingTimes.WhyNot(times[row], blueprint) is var (cause, remedy)) throw new InputException(cause, locate(row), remedy);

        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(row => times[row])];
        double[][] sorted = [.. columns.Select(column => Array.ConvertAll(order, row => column[row]))];
        int firstInput = 1 + blueprint.Observables.Length, firstDose = firstInput + plan.Keys.Inputs.Length;
        for (int i = firstInput; i < firstDose; i++) HoldInputs(sorted[i], names[i]);
        for (int i = firstDose; i < sorted.Length; i++) GatherDoses(sorted[i], sorted[0]);
        return new DataSet([new Series(null, sorted[0], sorted[1..firstInput], sorted[firstInput..])], file, []);
    }

    /// <summary>An empty cell keeps the value before it; the first value holds from the start.</summary>
    private static void HoldInputs(double[] column, YamlScalar name)
    {
        int first = Array.FindIndex(column, value => !double.IsNaN(value));
        if (first < 0) throw new InputException($"The input column '{name.Text}' has no values.", name.Location);
        for (int row = 0; row < column.Length; row++)
            if (double.IsNaN(column[row])) column[row] = column[Math.Max(row - 1, first)];
    }

    /// <summary>All doses at one time are given before its first reading.</summary>
    private static void GatherDoses(double[] column, double[] times)
    {
        for (int row = column.Length - 1; row >= 0; row--)
        {
            if (double.IsNaN(column[row])) column[row] = 0;
            if (row + 1 < column.Length && times[row + 1] == times[row]) (column[row], column[row + 1]) = (column[row] + column[row + 1], 0);
        }
    }
}
