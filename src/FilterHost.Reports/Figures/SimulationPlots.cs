using FilterHost.Data;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>A simulated table as plots: replicates as one broken line, and a summary as its mean ± 1 sd.</summary>
internal sealed class SimulationPlots(SimulationResult result)
{
    private const int MostTogether = 6;
    private const int MostPaths = 200;

    private readonly Table table = result.Table;
    private readonly string timeLabel = Wording.WithUnit("time", result.TimeUnit);

    /// <summary>A plot for each column.</summary>
    public Plot[] Apart()
    {
        List<Plot> plots = [];
        foreach (string name in PlottedColumns())
        {
            string quantity = QuantityOf(name);
            string title = Wording.WithDisplayName(quantity, result.Describe(quantity).DisplayName);
            plots.Add(new Plot(title, timeLabel, quantity, Series(name, "")));
        }
        return [.. plots];
    }

    /// <summary>One plot of all the columns.</summary>
    public Plot Together()
    {
        string[] names = PlottedColumns();
        if (names.Length > MostTogether)
            throw new InputException(
                $"One figure holds at most {MostTogether} columns, and there are {names.Length}.",
                null,
                "Use --select, or plot to an .html file."
            );
        string label = names.Length == 1 ? QuantityOf(names[0]) : "value";
        return new Plot("Simulation", timeLabel, label, [.. names.SelectMany(name => Series(name, QuantityOf(name)))]);
    }

    private string[] PlottedColumns()
    {
        IEnumerable<string> names = table.Columns.Select(column => column.Name);
        IEnumerable<string> afterTime = names.SkipWhile(name => name != "time").Skip(1);
        return [.. afterTime.Where(name => Companion(name, "_sd", "_mean") is null)];
    }

    /// <summary>The column whose name has the other ending, as X_sd is to X_mean; null if there is none.</summary>
    private double[]? Companion(string name, string ending, string otherEnding)
    {
        if (!name.EndsWith(ending, StringComparison.Ordinal))
            return null;
        string other = name[..^ending.Length] + otherEnding;
        return table.Columns.FirstOrDefault(column => column.Name == other).Values;
    }

    private string QuantityOf(string column) => Companion(column, "_mean", "_sd") is null ? column : column[..^"_mean".Length];

    /// <param name="column">The column.</param>
    /// <param name="name">What the legend calls it; empty if it is alone in its plot.</param>
    private PlotSeries[] Series(string column, string name)
    {
        double[] times = table["time"];
        double[] values = table[column];
        if (Companion(column, "_mean", "_sd") is not { } sds)
            return [BrokenLine(name, times, values), .. RunPlots.Limits(times, values)];
        var course = new Course(times, row => new(values[row], sds[row], values[row] - sds[row], values[row] + sds[row]));
        bool stopsAtZero = result.Describe(QuantityOf(column)).IsNonNegative && !course.GoesNegative(values);
        string prefix = name == "" ? "" : $"{name}, ";
        return [course.Band($"{prefix}± 1 sd", stopsAtZero), course.Line($"{prefix}mean")];
    }

    /// <summary>Time runs back where a replicate begins, and the line breaks there. More paths would leave each too few points.</summary>
    private static PlotSeries BrokenLine(string name, double[] times, double[] values)
    {
        int[] breaks = [.. Enumerable.Range(0, times.Length).Where(row => row > 0 && times[row] < times[row - 1])];
        int end = times.Length;
        if (breaks.Length >= MostPaths)
        {
            end = breaks[MostPaths - 1];
            string share = $"the first {MostPaths} of {breaks.Length + 1} paths";
            name = name == "" ? share : $"{name}, {share}";
        }
        List<double> x = [];
        List<double> y = [];
        for (int row = 0; row < end; row++)
        {
            if (row > 0 && times[row] < times[row - 1])
            {
                x.Add(double.NaN);
                y.Add(double.NaN);
            }
            x.Add(times[row]);
            y.Add(values[row]);
        }
        return new PlotSeries(name, PlotStyle.Line, x, y);
    }
}
