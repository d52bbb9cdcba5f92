using FilterHost.Data;
using FilterHost.Modeling;

namespace FilterHost.Experiments;

/// <summary>The user's readings, matched by name to the experiment, split into series and put in order.</summary>
internal sealed record DataSet(IReadOnlyList<Series> Series, InputFile? File, IReadOnlyList<string> Notices)
{
    /// <summary>The observables, then the inputs, then the doses.</summary>
    public static YamlScalar[] WantedColumns(Plan plan) =>
    [
        .. plan.Keys.Observe.Select(entry => new YamlScalar(entry.Name, entry.Location)),
        .. plan.Keys.Inputs.Select(entry => entry.Value),
        .. plan.Blueprint.DoseColumns,
    ];

    public static DataSet Read(Plan plan)
    {
        YamlScalar[] wanted = WantedColumns(plan);
        (FoundTable table, DataKeys keys, InputFile? file) = DataSource.Open(plan, wanted);
        var notices = new List<string>();
        ColumnPlan columns = ColumnPlan.For(table, keys, wanted, notices);
        int[] used = [.. columns.Groups.SelectMany(group => group.Columns).Where(column => column >= 0).Distinct()];
        TableContent content = new TableReader(table, keys, notices).Read(used, columns.Labels, plan.Blueprint.Model.TimeUnit);
        foreach ((int row, double time) in content.Times.Index())
            if (SamplingTimes.WhyNot(time, plan.Blueprint) is var (cause, remedy))
                throw new InputException(cause, table.Sheet.At(content.Lines[row]), remedy);

        var rowsByLabel = Enumerable.Range(0, content.Times.Length).GroupBy(row => content.Labels.ElementAtOrDefault(row))
            .Select(rows => (Label: rows.Key, Rows: rows.OrderBy(row => content.Times[row]).ToArray())).ToList();
        Series[] all = [.. from wide in columns.Groups from labelled in rowsByLabel select Arrange(
            wide.Name ?? labelled.Label, wide.Columns, labelled.Rows)];

        // A plate has wells that were not used.
        ILookup<bool, Series> isEmpty = all.ToLookup(
            series => all.Length > 1 && series.Readings.Length > 0 && series.Readings.All(column => column.All(double.IsNaN)));
        if (!isEmpty[false].Any()) throw new InputException("No series has any readings.", table.Location);
        if (isEmpty[true].Any())
            notices.Add("These series have no readings, and are left out: "
                + $"{Spelling.List(isEmpty[true].Select(series => series.Name!))}.");
        string[] unread = [.. plan.Keys.Observe.Where((_, j) => all.All(series => series.Readings[j].All(double.IsNaN)))
            .Select(entry => $"'{entry.Name}'")];
        if (unread.Length > 0) notices.Add($"The data have no readings of {Spelling.List(unread)}.");
        return new DataSet([.. isEmpty[false].Select(series => Complete(series, plan, wanted))], file, notices);

        Series Arrange(string? name, int[] sources, int[] rows)
        {
            double[][] values = [.. sources.Select((column, i) =>
            {
                double[]? source = column < 0 ? null : content.Values[Array.IndexOf(used, column)];
                double constant = source is null ? ConstantOf(keys, wanted[i].Text, name) : 0;
                return Array.ConvertAll(rows, row => source?[row] ?? constant);
            })];
            int readings = plan.Keys.Observe.Length;
            return new Series(name, Array.ConvertAll(rows, row => content.Times[row]), values[..readings], values[readings..])
            {
                Locate = row => table.Sheet.At(content.Lines[rows[row]]),
            };
        }
    }

    private static double ConstantOf(DataKeys keys, string column, string? series) =>
        keys.PerSeries.First(entry => entry.Name == column).Value.FirstOrDefault(entry => entry.Name == series)?.Value
            ?? double.NaN;

    private static Series Complete(Series series, Plan plan, YamlScalar[] wanted)
    {
        foreach ((int i, double[] column) in series.Parameters.Index())
        {
            if (i < plan.Keys.Inputs.Length) HoldInputs(column, wanted[series.Readings.Length + i], series.Name);
            else GatherDoses(column, series.Times);
        }
        return series;
    }

    /// <summary>An empty cell keeps the value before it; the first value holds from the start.</summary>
    private static void HoldInputs(double[] column, YamlScalar name, string? series)
    {
        int first = Array.FindIndex(column, value => !double.IsNaN(value));
        if (first < 0)
            throw new InputException($"The input '{name.Text}' has no "
                + $"values{(series is null ? "" : $" in the series '{series}'")}.", name.Location);
        for (int row = 0; row < column.Length; row++)
            if (double.IsNaN(column[row])) column[row] = column[Math.Max(row - 1, first)];
    }

    /// <summary>All doses at one time are given before its first reading.</summary>
    private static void GatherDoses(double[] column, double[] times)
    {
        for (int row = column.Length - 1; row >= 0; row--)
        {
            if (double.IsNaN(column[row])) column[row] = 0;
            if (row + 1 < column.Length && times[row + 1] == times[row])
                (column[row], column[row + 1]) = (column[row] + column[row + 1], 0);
        }
    }
}
