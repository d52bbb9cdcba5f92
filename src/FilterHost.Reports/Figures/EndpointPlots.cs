using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Values;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>
/// Readings that a time axis cannot show: those at a steady state, and those of series that are all read at one time, as in a dose
/// response. They are drawn against the input that tells their series apart, or else against the model's values.
/// </summary>
internal static class EndpointPlots
{
    private const int FewestSeries = 3;

    /// <summary>Doses that span this factor get a logarithmic axis.</summary>
    private const double WideSpan = 30;

    /// <summary>A plot for each observable and time that has such readings, the strongest response first.</summary>
    public static Plot[] Of(RunResult run)
    {
        List<Plot> plots = [];
        for (int j = 0; j < run.Series[0].Problem.Observables.Count; j++)
        {
            IEnumerable<Endpoint> all = run.Series.SelectMany(series => EndpointsOf(series, j));
            foreach (IGrouping<double, Endpoint> moment in all.GroupBy(point => point.Time).OrderBy(same => same.Key))
            {
                if (double.IsInfinity(moment.Key) || SeriesAmong(moment) >= FewestSeries)
                    plots.Add(Draw([.. moment], j));
            }
        }
        return [.. plots.OrderByDescending(Response)];
    }

    /// <summary>Whether a series has a reading of this observable that a time axis can show.</summary>
    public static bool IsReadInTime(SeriesResult series, int j) =>
        RowsRead(series, j).Any(row => double.IsFinite(series.Trace.Times[row]));

    private static IEnumerable<int> RowsRead(SeriesResult series, int j)
    {
        double[] readings = series.Data.Readings[j];
        return Enumerable.Range(0, readings.Length).Where(row => !double.IsNaN(readings[row]) || Censored.Is(readings[row]));
    }

    private static int SeriesAmong(IEnumerable<Endpoint> points) => points.DistinctBy(point => point.Series.Name).Count();

    private static IEnumerable<Endpoint> EndpointsOf(SeriesResult series, int j)
    {
        double[] times = series.Trace.Times;
        bool isReadOnce = !RowsRead(series, j).Select(row => times[row]).Distinct().Skip(1).Any();
        foreach (int row in RowsRead(series, j).Where(row => isReadOnce || double.IsInfinity(times[row])))
            yield return new Endpoint(series, row, series.TimeOf(row));
    }

    private static Plot Draw(Endpoint[] points, int j)
    {
        SeriesResult first = points[0].Series;
        Observable observable = first.Problem.Observables[j];
        string when = double.IsInfinity(points[0].Time) ? "the steady state" : $"t = {Wording.Number(points[0].Time, 6)}";
        string title = $"{observable.Name} at {when}";
        string label = Wording.WithUnit(observable.Name, observable.Unit);
        CompiledSystem compiled = ((Problem)first.Problem).Compiled;
        if (DoseAmong(points, compiled) is not { } input)
        {
            Endpoint[] rising = [.. points.OrderBy(point => point.Expected(j).Value)];
            double[] expected = [.. rising.Select(point => point.Expected(j).Value)];
            return new Plot(title, "the model's value", label, Content(expected, rising, j));
        }

        Endpoint[] ordered = [.. points.OrderBy(point => point.Input(input))];
        double[] doses = [.. ordered.Select(point => point.Input(input))];
        string doseLabel = compiled.Keys.Inputs[input].Name;
        double least = doses.FirstOrDefault(dose => dose > 0);
        bool isLog = doses[0] >= 0 && doses[^1] >= WideSpan * least;
        if (isLog && doses[0] == 0)
        {
            doses = Array.ConvertAll(doses, dose => dose == 0 ? least / 10 : dose);
            doseLabel += $" (0 is at {Wording.Number(least / 10, 3)})";
        }
        return new Plot(title, doseLabel, label, Content(doses, ordered, j)) { IsLogX = isLog };
    }

    private static PlotSeries[] Content(double[] places, Endpoint[] points, int j)
    {
        Interval[] expected = Array.ConvertAll(points, point => point.Expected(j));
        Interval[] scatter = Array.ConvertAll(points, point => point.Scatter(j));
        double[] readings = Array.ConvertAll(points, point => point.Reading(j));
        var model = new Course(places, k => expected[k]);
        return
        [
            new Course(places, k => scatter[k]).Band("95% of readings", stopsAtZero: false),
            model.Band(Course.IntervalLabel, stopsAtZero: false),
            model.Line("model"),
            new("readings", PlotStyle.Points, places, readings),
            .. RunPlots.Limits(places, readings),
        ];
    }

    /// <summary>How many widths of the band of readings the model's values span.</summary>
    private static double Response(Plot plot)
    {
        PlotSeries band = plot.Series[0];
        IReadOnlyList<double> model = plot.Series.First(series => series.Style == PlotStyle.Line).Y;
        double width = band.Upper!.Zip(band.Y, (upper, lower) => upper - lower).Average();
        return (model.Max() - model.Min()) / width;
    }

    /// <summary>
    /// The one input that differs between the series. Those that only scale a reading or give its noise do not count. If several
    /// differ, a line against any of them would pass the others' effects off as its own.
    /// </summary>
    private static int? DoseAmong(Endpoint[] points, CompiledSystem compiled)
    {
        HashSet<string> ofReadings = NamesOfReadings(compiled);
        int[] differing =
        [
            .. Enumerable
                .Range(0, compiled.Keys.Inputs.Length)
                .Where(i => !ofReadings.Contains(compiled.Keys.Inputs[i].Name) && Levels(i) > 1),
        ];
        if (differing is not [int dose] || !points.All(point => double.IsFinite(point.Input(dose))))
            return null;
        return Levels(dose) >= FewestSeries ? dose : null;

        int Levels(int input) => points.DistinctBy(point => point.Input(input)).Count();
    }

    private static HashSet<string> NamesOfReadings(CompiledSystem compiled)
    {
        IEnumerable<SourceFormula> formulas = compiled.Keys.Observe.SelectMany(entry => SourceFormula.AllIn(entry.Value));
        return [.. formulas.SelectMany(written => compiled.Graph.Names.Reach(written.Formula))];
    }

    /// <summary>One reading, by its row.</summary>
    private sealed record Endpoint(SeriesResult Series, int Row, double Time)
    {
        public double Reading(int j) => Series.Data.Readings[j][Row];

        public double Input(int i) => Series.Data.Parameters[i][Row];

        public Interval Expected(int j) => At(new SeriesCourses(Series).OfObservable(j).Past);

        public Interval Scatter(int j)
        {
            var courses = new SeriesCourses(Series);
            return At(Series.Curves is null ? courses.Predictions(j) : courses.OfReadings(j));
        }

        /// <summary>A course has each row's time as often as the series has.</summary>
        private Interval At(Course course)
        {
            double time = Series.Trace.Times[Row];
            int replicate = Row - Array.IndexOf(Series.Trace.Times, time);
            return course.At(course.Times.Count(earlier => earlier < time) + replicate);
        }
    }
}
