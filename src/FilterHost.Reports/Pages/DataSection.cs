using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Figures;

namespace FilterHost.Reports.Pages;

/// <summary>The data with the fitted curves: full figures for a few series, and a small panel each for many.</summary>
internal static class DataSection
{
    private const int MostSeriesInFull = 6;
    private const int MostSeriesInDetail = 12;
    private const int MostOpenFigures = 9;
    private const int MostOpenDrawings = 3;
    private const int MostFigures = 30;
    private const int PanelsInAFigure = 24;
    private const int MostSeriesInRows = 96;
    private const int MostWells = 384;
    private const int MostPanels = 1000;

    /// <summary>Whether the series are so many that they open the page as panels, without their bands.</summary>
    public static bool HasPanels(RunResult run) => run.Series.Count(HasTimes) > MostSeriesInFull;

    public static void Write(Page page, RunResult run)
    {
        var plots = new RunPlots(run.Series[0]);
        page.Heading($"The data and the {plots.CurveName}");
        WriteEndpoints(page, run);
        if (!run.Series.Any(HasTimes))
            return;
        if (!HasPanels(run))
        {
            WriteFigures(page, run.Series, MostOpenFigures);
            page.Note(Explanation(run.Series[0]));
            return;
        }
        bool fitsOnPlates = run.Series.Count <= MostWells && Plate.Of(run.Series.Select(series => series.Name)).Length > 0;
        HashSet<string?> drawn = [.. run.WorstFirst.Take(fitsOnPlates ? MostWells : MostSeriesInRows).Select(one => one.Name)];
        SeriesCurves[] curves = [.. run.Series.Where(series => drawn.Contains(series.Name)).Select(CurvesOf)];
        var names = new CurveNames(plots.CurveName, run.Series[0].Forecast is null ? null : "forecast");
        WritePanels(page, run, curves, names, ["The worst-fitting series are drawn with their intervals further down."]);
    }

    /// <summary>The worst-fitting series with their bands, for a page that opens with panels.</summary>
    public static void WriteWorst(Page page, RunResult run)
    {
        page.Heading("Series with their intervals, the worst-fitting first");
        WriteFigures(page, [.. run.WorstFirst.Where(HasTimes).Take(MostSeriesInDetail)], MostSeriesInFull);
        int others = run.Series.Count(HasTimes) - MostSeriesInDetail;
        page.Note(Explanation(run.Series[0]) + (others > 0 ? $" The other {others} series are not drawn here." : ""));
    }

    /// <summary>For each observable, a panel for each series that reads it: on their plate, or else in rows.</summary>
    public static void WritePanels(Page page, RunResult run, SeriesCurves[] curves, CurveNames names, List<string> notes)
    {
        IReadOnlyList<Observable> observables = run.Series[0].Problem.Observables;
        bool isWhole = curves.Length == run.Series.Count;
        Plate[] plates = isWhole ? Plate.Of(curves.Select(one => one.Series.Name)) : [];
        List<(string Name, string Svg)> figures = [];
        List<(string Name, string Svg)> folded = [];
        int panels = 0;
        int drawn = 0;
        for (; drawn < observables.Count && (drawn == 0 || panels + curves.Length <= MostPanels); drawn++)
        {
            int j = drawn;
            SeriesCurves[] read = Array.FindAll(curves, one => EndpointPlots.IsReadInTime(one.Series, j));
            IEnumerable<string> drawings =
                plates.Length > 0
                    ? plates.Select(plate => CurvePanels.OnPlate(curves, plate, j, names))
                    : read.Chunk(PanelsInAFigure).Select(some => CurvePanels.InRows(some, j, names));
            foreach ((int index, string svg) in drawings.Index())
                (index == 0 && figures.Count < MostOpenDrawings ? figures : folded).Add(
                    ($"Curves of {observables[j].Name}", svg)
                );
            panels += plates.Length > 0 ? curves.Length : read.Length;
        }
        page.Drawings(figures);
        if (folded.Count > 0)
            page.Details("The other curves", () => page.Drawings(folded));

        if (run.Series.Any(series => series.Data.HasCensoredReadings))
            notes.Add("A triangle is a censored reading, at its limit.");
        if (!isWhole)
            notes.Add($"These are the {curves.Length} worst-fitting of the {run.Series.Count} series.");
        if (drawn < observables.Count)
            notes.Add($"{observables.Count - drawn} more observables are left out, to keep the page small.");
        page.Note(string.Join(' ', notes));
    }

    /// <summary>False for a series that is read only at its steady state, and so has no course to draw.</summary>
    public static bool HasTimes(SeriesResult series) => series.Trace.Times is not [double.PositiveInfinity, ..];

    private static void WriteEndpoints(Page page, RunResult run)
    {
        Plot[] plots = EndpointPlots.Of(run);
        if (plots.Length == 0)
            return;
        int open = Math.Min(MostSeriesInFull, plots.Length);
        page.Figures(plots[..open], open, FigureSize.Small, FigureKind.Endpoints);
        if (plots.Length > open)
            page.Details("The other readings at one time", () =>
                page.Figures(plots[open..], MostFigures - open, FigureSize.Small, FigureKind.Endpoints)
            );
        page.Note("Each point is a reading of one series at that time. Straight lines join the model's values for those series.");
    }

    private static void WriteFigures(Page page, IEnumerable<SeriesResult> all, int mostOpen)
    {
        List<Plot> plots = [];
        foreach (SeriesResult series in all.TakeWhile(_ => plots.Count <= MostFigures))
        {
            string prefix = series.Name is null ? "" : $"{series.Name}: ";
            plots.AddRange(new RunPlots(series).Readings().Select(plot => plot with { Title = prefix + plot.Title }));
        }
        page.Figures(plots[..Math.Min(mostOpen, plots.Count)], mostOpen, FigureSize.For(plots.Count), FigureKind.Readings);
        if (plots.Count > mostOpen)
            page.Details("The other curves", () =>
                page.Figures(plots[mostOpen..], MostFigures - mostOpen, FigureSize.Small, FigureKind.Readings)
            );
    }

    private static string Explanation(SeriesResult series)
    {
        if (series.Curves is not { } curves)
            return "The line joins the estimates after each row, which use the data up to that row.";
        string line = curves.Inserted is null ? "The line joins the estimates at the rows" : "The line follows the model";
        if (series.Problem is Problem { Compiled.IsCertain: true } && !curves.Observables.Any(HasInterval))
            return $"{line}. The grey band is where 95% of readings would fall.";
        string given = curves.IsSmoothed ? "all the data" : "the data up to each time, so it jumps where a reading corrects it";
        return $"{line}, given {given}. A 95% interval is for the true value; the grey band adds the noise of a reading.";

        static bool HasInterval(Estimate curve) => Array.Exists(curve.Trace.Sd, sd => sd > 0);
    }

    /// <summary>The past and the forecast on one list of times, each with NaN where the other runs.</summary>
    private static SeriesCurves CurvesOf(SeriesResult series)
    {
        var courses = new SeriesCourses(series);
        (Course Past, Course Ahead)[] all = [.. series.Problem.Observables.Select((_, j) => courses.OfObservable(j))];
        double[] beforeForecast = [.. all[0].Past.Times.Select(_ => double.NaN)];
        double[] afterPast = [.. all[0].Ahead.Times.Select(_ => double.NaN)];
        return new SeriesCurves(
            series,
            [.. all[0].Past.Times, .. all[0].Ahead.Times],
            Array.ConvertAll(all, one => (double[])[.. one.Past.Values, .. afterPast]),
            Array.ConvertAll(all, one => (double[])[.. beforeForecast, .. one.Ahead.Values])
        );
    }
}
