using FilterHost.Experiments.Problems;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>The plots of one series. In each, a line and its band are the same thing.</summary>
internal sealed class RunPlots(SeriesResult series)
{
    private const double OutlierSds = 3.5;
    private const int FewRows = 40;
    private const string SoFar = "estimate so far";

    private readonly double[] times = series.Trace.Times;
    private readonly string timeLabel = series.Problem.Model.TimeLabel;
    private readonly SeriesCourses courses = new(series);
    private readonly QuantityTraits traits = QuantityTraits.Of(series.Problem, series.Trace);

    /// <summary>A column's censored readings, each at its limit.</summary>
    public static PlotSeries[] Limits(IReadOnlyList<double> times, IReadOnlyList<double> readings)
    {
        if (!readings.Any(Censored.Is))
            return [];
        return
        [
            new("below limit", PlotStyle.Below, times, new Computed(times.Count, row => Censored.LimitBelow(readings[row]))),
            new("above limit", PlotStyle.Above, times, new Computed(times.Count, row => Censored.LimitAbove(readings[row]))),
        ];
    }

    /// <summary>What the line of an observable is called. One without any uncertainty owes nothing to the filter.</summary>
    public string CurveName
    {
        get
        {
            if (series.Curves is not { IsSmoothed: true } curves)
                return SoFar;
            bool isUncertain = curves.Observables.Any(curve => Array.Exists(curve.Trace.Sd, sd => sd > 0));
            return isUncertain ? "fitted curve" : "model's curve";
        }
    }

    public bool IsConstant(Estimate estimate) => traits.IsConstant(traits.FormulaOf(estimate.Name));

    /// <summary>Each observable's readings with its curve. One of several series leaves out those that it never reads.</summary>
    public Plot[] Readings() => [.. Observables().Select(Reading)];

    /// <summary>Each observable's readings with what the filter expected of them.</summary>
    public Plot[] Predictions() => [.. Observables().Select(Prediction)];

    /// <summary>The quantities that change with time.</summary>
    public PlannedPlot[] Trajectories() => Planned(estimate => !IsConstant(estimate), Trajectory);

    /// <summary>How each constant's estimate moved as the rows came in. One that never moved has no plot.</summary>
    public PlannedPlot[] Constants() =>
        Planned(estimate => IsConstant(estimate) && WasLearnt(estimate), index => Learning(series.Estimates[index]));

    public Plot[] Densities()
    {
        if (series.Trace.Filter.Method != FilterMethod.Exact)
            return [];
        List<Plot> plots = [];
        foreach (Estimate estimate in series.Estimates)
        {
            if (DensityShading.Of(estimate.Trace.Marginals, times) is not { } density)
                continue;
            List<PlotSeries> content = [density];
            if (estimate.Trace.Truth is { } truth)
                content.Add(new("truth", PlotStyle.Reference, times, truth));
            string label = estimate.IsLog ? $"ln {estimate.Name}" : Label(estimate);
            plots.Add(new Plot($"Density of {Title(estimate)}", timeLabel, label, content));
        }
        return [.. plots];
    }

    public Plot[] EffectiveSize() =>
        series.Trace.EffectiveSizes is { } sizes
            ? [new Plot("Effective sample size", timeLabel, "samples or nodes", [new("", PlotStyle.Line, times, sizes)])]
            : [];

    private static string Label(Estimate estimate)
    {
        string? unit = estimate.Unit;
        if (estimate.Entry?.Role == StateRole.Species)
            unit ??= Wording.Quantity(estimate.Entry);
        return Wording.WithUnit(estimate.Name, unit);
    }

    private static bool WasLearnt(Estimate constant)
    {
        Interval last = constant.Count > 0 ? constant.Last : default;
        double rounding = 1e-9 * Math.Abs(last.Value);
        return constant.Entry is { Role: StateRole.Parameter } || Enumerable.Range(0, constant.Count).Any(Differs);

        bool Differs(int row) => Math.Abs(constant[row].Value - last.Value) + Math.Abs(constant[row].Sd - last.Sd) > rounding;
    }

    private static PlotSeries[] WithForecast(string name, Course past, Course ahead, bool stopsAtZero) =>
        [
            past.Band(Course.IntervalLabel, stopsAtZero),
            past.Line(name),
            ahead.Band($"forecast, {Course.IntervalLabel}", stopsAtZero),
            ahead.Line("forecast"),
        ];

    private PlannedPlot[] Planned(Func<Estimate, bool> isWanted, Func<int, Plot> make) =>
        [
            .. series
                .Estimates.Index()
                .Where(one => isWanted(one.Item))
                .Select(one => new PlannedPlot(one.Index, () => make(one.Index))),
        ];

    private IEnumerable<int> Observables() =>
        Enumerable
            .Range(0, series.Problem.Observables.Count)
            .Where(j =>
                EndpointPlots.IsReadInTime(series, j) || (series.Name is null && Censored.AreAllMissing(series.Data.Readings[j]))
            );

    private string Title(Estimate estimate) =>
        Wording.WithDisplayName(estimate.Name, traits.DisplayNameOf(traits.FormulaOf(estimate.Name)));

    private Plot Reading(int j)
    {
        Observable observable = series.Problem.Observables[j];
        (Course past, Course ahead) = courses.OfObservable(j);
        bool stopsAtZero = traits.IsNonNegative(observable.Formula) && !past.GoesNegative();
        PlotSeries scatter = courses.OfReadings(j).Band("95% of readings", ReadingsStopAtZero(j));
        string title = Wording.WithDisplayName(observable.Name, traits.DisplayNameOf(observable));
        return OfObservable(title, j, [scatter, .. WithForecast(CurveName, past, ahead, stopsAtZero)]);
    }

    private Plot Prediction(int j)
    {
        Course predicted = courses.Predictions(j);
        PlotSeries[] content = [predicted.Band("95% of readings", ReadingsStopAtZero(j)), predicted.Line("prediction")];
        return OfObservable($"{series.Problem.Observables[j].Name}, predicted from the rows before", j, content);
    }

    /// <summary>Noise can make a reading of an amount negative. Where it has, the band of readings goes below zero too.</summary>
    private bool ReadingsStopAtZero(int j) =>
        traits.IsNonNegative(series.Problem.Observables[j].Formula)
        && !Array.Exists(series.Data.Readings[j], reading => Censored.Limit(reading) < 0);

    private Plot OfObservable(string title, int j, PlotSeries[] behind)
    {
        Observable observable = series.Problem.Observables[j];
        ReadingTrace trace = series.Trace.Readings[j];
        double[] readings = series.Data.Readings[j];
        PlotSeries[] content =
        [
            .. behind,
            new(
                "readings",
                PlotStyle.Points,
                times,
                new Computed(times.Length, row => IsOutlier(row) ? double.NaN : readings[row])
            ),
            new(
                "outliers",
                PlotStyle.Points,
                times,
                new Computed(times.Length, row => IsOutlier(row) ? readings[row] : double.NaN)
            ),
            .. Limits(times, readings),
        ];
        return new Plot(title, timeLabel, Wording.WithUnit(observable.Name, observable.Unit), content) { CropsWideBands = true };

        bool IsOutlier(int row) => Math.Abs(trace.Innovations[row]) > OutlierSds * trace.PredictedSd[row];
    }

    private Plot Trajectory(int index)
    {
        Estimate estimate = series.Estimates[index];
        (Course past, Course ahead) = courses.OfEstimate(index);
        string name = courses.StatesUseAllData ? "estimate" : SoFar;
        return OfEstimate(estimate, WithForecast(name, past, ahead, StopsAtZero(estimate, past)));
    }

    private Plot Learning(Estimate constant)
    {
        var course = new Course(times, row => constant[row]);
        return OfEstimate(constant, [course.Band(Course.IntervalLabel, StopsAtZero(constant, course)), course.Line(SoFar)]);
    }

    /// <summary>A parameter on the linear scale may have been negative for all that the early rows knew.</summary>
    private bool StopsAtZero(Estimate estimate, Course course) =>
        estimate.Entry?.Role != StateRole.Parameter
        && traits.IsNonNegative(traits.FormulaOf(estimate.Name))
        && !course.GoesNegative(estimate.IsLog ? null : estimate.Trace.Truth);

    private Plot OfEstimate(Estimate estimate, PlotSeries[] estimated)
    {
        List<PlotSeries> content = [.. estimated];

        // The truth is known only at the rows, and lines between a few of them would cut its corners.
        PlotStyle style = times.Length < FewRows && !IsConstant(estimate) ? PlotStyle.Points : PlotStyle.Reference;
        if (estimate.Trace.Truth is not null)
            content.Add(new("truth", style, times, new Computed(times.Length, row => estimate.Truth(row)!.Value)));
        if (estimate.Entry is { Role: StateRole.Parameter } entry && times.Length > 0)
        {
            int position = series.Problem.States.Index().First(state => state.Item == entry).Index;
            double priorMean = series.Problem.Prior.Mean[position];
            double prior = entry.IsLog ? Math.Exp(priorMean) : priorMean;
            content.Add(new("guess", PlotStyle.Reference, [times[0], times.LastOrDefault(double.IsFinite)], [prior, prior]));
        }
        return new Plot(Title(estimate), timeLabel, Label(estimate), content) { CropsWideBands = true };
    }
}
