using FilterHost.Reports.Figures;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>Where the series are wells: a plate for each quantity that differs between them, and one for how well each fits.</summary>
internal static class PlateSection
{
    private const int MostQuantities = 8;
    private const int MostWellsDrawn = 5000;

    /// <param name="page">The page.</param>
    /// <param name="run">The run over the wells.</param>
    /// <param name="fitted">The values that a fit gave each well.</param>
    public static void Write(Page page, RunResult run, IReadOnlyList<WellValues> fitted)
    {
        Plate[] plates = Plate.Of([.. run.Series.Select(series => series.Name), .. run.Failures.Keys]);
        if (plates.Length == 0)
            return;
        int wells = plates.Sum(plate => plate.Format.Rows * plate.Format.Columns);
        int room = Math.Clamp(MostWellsDrawn / wells - 1, 1, MostQuantities);
        WellValues[] quantities = [.. fitted, .. LastEstimates(run, hasOthers: fitted.Count > 0)];
        WellValues misfit = Across(run, "Errors (sd)", series => series.Misfit) with { OnScale = [1, 2] };

        List<(string Caption, string Svg)> drawings = [];
        foreach (WellValues values in quantities.Take(room).Append(misfit))
        {
            foreach (Plate plate in plates)
                drawings.Add((plate.Name == "" ? values.Name : $"{plate.Name}: {values.Name}", PlateFigure.Draw(plate, values)));
        }
        page.Heading(plates.Length == 1 ? "The plate" : "The plates");
        page.Drawings(drawings);
        string rest = quantities.Length > room ? $" {quantities.Length - room} more quantities are in the CSV files." : "";
        if (quantities.Take(room).Any(values => values.Undetermined.Length > 0))
            rest = $" A grey well's value has no interval, and is left off the scale.{rest}";
        page.Note($"The errors are the root mean square of a well's prediction errors, which is near 1 if it fits.{rest}");
    }

    /// <summary>The unknowns that a fit has for each series.</summary>
    public static IEnumerable<WellValues> PerSeries(FitResult result)
    {
        foreach ((string name, IReadOnlyDictionary<string, ParameterEstimate> own) in OwnEstimates.Of(result))
        {
            // Values that were only scored, or a fit that was cut short, have no intervals at all.
            string[] open = [.. own.Keys.Where(well => own[well] is { Lower: null, Upper: null })];
            WellValues values = Across(result.Run, name, series => own[series.Name!].Value);
            yield return open.Length < own.Count ? values with { Undetermined = open } : values;
        }
    }

    /// <summary>The parameters and the derived quantities; the states only if there is nothing else to show.</summary>
    private static IEnumerable<WellValues> LastEstimates(RunResult run, bool hasOthers)
    {
        Estimate[] all = [.. run.Series[0].Estimates.Where(estimate => estimate.Entry?.Role != StateRole.Lag)];
        Estimate[] shown = Array.FindAll(all, estimate => estimate.Entry is null or { Role: StateRole.Parameter });
        if (shown.Length == 0 && !hasOthers)
            shown = all;
        foreach (Estimate estimate in shown)
        {
            string name = Wording.WithUnit(estimate.Name, estimate.Unit);
            string caption = estimate.Entry?.Role == StateRole.Parameter ? name : $"{name}, at the last row";
            yield return Across(run, caption, series => series[estimate.Name].Last.Value);
        }
    }

    private static WellValues Across(RunResult run, string name, Func<SeriesResult, double> value) =>
        new(name, run.Series.ToDictionary(series => series.Name!, value));
}
