namespace FilterHost.Reports.Figures;

/// <summary>What is drawn of a series over time: its curves, or else its rows. A forecast begins where the past ends.</summary>
internal sealed class SeriesCourses(SeriesResult series)
{
    private readonly double[] rows = series.Trace.Times;

    public bool StatesUseAllData => series.Curves?.IsSmoothed ?? series.Smoothed is not null;

    public (Course Past, Course Ahead) OfEstimate(int index)
    {
        if (series.Curves is { } curves)
            return Split(curves, curves.Estimates[index]);
        Estimate estimate = (series.Smoothed ?? series.Estimates)[index];
        var past = new Course(rows, row => estimate[row]);
        return (past, After(past, (forecast, row) => forecast.Estimates[index][row]));
    }

    /// <summary>Its value without the readings' noise. The rows alone have no interval for that.</summary>
    public (Course Past, Course Ahead) OfObservable(int j)
    {
        if (series.Curves is { } curves)
            return Split(curves, curves.Observables[j]);
        var past = new Course(rows, row => Fitted(series, row));
        return (past, After(past, Fitted));

        Interval Fitted(SeriesResult source, int row) =>
            new(Natural(j, source.Trace.Readings[j].Fitted[row]), double.NaN, double.NaN, double.NaN);
    }

    /// <summary>Where a reading would fall.</summary>
    public Course OfReadings(int j)
    {
        if (series.Curves is { } curves)
            return new Course(curves.Times, row => curves.Readings[j][row]);
        return series.Forecast is { } forecast ? Predictions(forecast, j) : Course.None;
    }

    /// <summary>Where each reading was expected, given the rows before it.</summary>
    public Course Predictions(int j) => Predictions(series, j);

    private (Course Past, Course Ahead) Split(Curves curves, Estimate estimate)
    {
        int last = curves.Times.Count - 1;
        if (series.Forecast is null)
            return (Between(0, last), Course.None);
        return (Between(0, Math.Min(curves.FirstForecast, last)), Between(curves.FirstForecast, last));

        Course Between(int first, int end) =>
            new(new Computed(end - first + 1, row => curves.Times[first + row]), row => estimate[first + row]);
    }

    private Course Predictions(SeriesResult source, int j)
    {
        ReadingTrace trace = source.Trace.Readings[j];
        return new Course(source.Trace.Times, row =>
        {
            (double lower, double upper) = trace.PredictedInterval(row);
            return new(Natural(j, trace.Predicted[row]), double.NaN, Natural(j, lower), Natural(j, upper));
        });
    }

    private double Natural(int j, double value) => series.Problem.Observables[j].IsLog ? Math.Exp(value) : value;

    private Course After(Course past, Func<SeriesResult, int, Interval> at)
    {
        if (series.Forecast is not { } forecast)
            return Course.None;
        if (rows.Length == 0)
            return new Course(forecast.Trace.Times, row => at(forecast, row));
        double[] times = [rows[^1], .. forecast.Trace.Times];
        return new Course(times, row => row == 0 ? past.At(rows.Length - 1) : at(forecast, row - 1));
    }
}
