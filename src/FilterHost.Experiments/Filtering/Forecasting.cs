using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Values;
using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments.Filtering;

/// <summary>A forecast is further rows with no readings, spaced as the data are. Inputs keep their last values, and planned doses are given.</summary>
internal static class Forecasting
{
    private const int MostRows = 1000;
    private const int RowsWithoutASpacing = 20;

    public static SeriesResult Run(FilterDriver driver, Series series, double horizon, NoticeBoard notices, bool forCurves)
    {
        Problem problem = driver.Problem;
        double last = series.AsWritten(series.Times.LastOrDefault(problem.Start));
        double end = horizon > last ? horizon : last + horizon;
        if (!(end > last))
            throw new InputException(
                $"A forecast to {horizon} is not after the last row, at {last}.",
                null,
                "Give a later time."
            );
        notices.Time = double.NaN;
        if (end != horizon)
        {
            string message = $"The forecast's time, {horizon}, is not after the last row, so it counts from there.";
            notices.Add(new Notice("forecast-from-last-row", message));
        }

        double[] times = Times(Array.ConvertAll(series.Times, series.AsWritten), last, end, problem.TimeStep);
        Series ahead = OnFilesClock(series, times, problem.Compiled.Keys.Inputs.Length);
        var recorder = new TraceRecorder(problem, ahead, forCurves);
        for (int row = 0; row < ahead.Times.Length; row++)
            recorder.Record(row, driver.Advance(ahead, row), notices);
        return new SeriesResult(ahead, problem, recorder.Finish(driver))
        {
            Estimates = recorder.Estimates.Estimates,
            Curves = recorder.Estimates.Curves,
        };
    }

    /// <summary>The times are the file's, which a reset may have set back.</summary>
    private static Series OnFilesClock(Series series, double[] times, int inputs)
    {
        if (series.ClockShift == 0)
            return series.Ahead(times, inputs);
        var written = new Dictionary<double, double>(series.Postponed);
        foreach (double time in times)
            written[time + series.ClockShift] = time;
        return series.Ahead(Array.ConvertAll(times, time => time + series.ClockShift), inputs) with { Postponed = written };
    }

    private static double[] Times(double[] rows, double last, double end, double? step)
    {
        IEnumerable<double> gaps = rows.Zip(rows.Skip(1), (earlier, later) => later - earlier).Where(gap => gap > 0);
        double usual = gaps.DefaultIfEmpty((end - last) / RowsWithoutASpacing).Median();
        double spacing = Math.Max(usual, (end - last) / MostRows);
        if (step is { } size)
        {
            spacing = size * Math.Ceiling(spacing / size - 1e-6);
            end = last + size * Math.Ceiling((end - last) / size - 1e-6);
        }
        int count = Math.Max(1, (int)Math.Ceiling((end - last) / spacing - 1e-6));
        return [.. Enumerable.Range(1, count).Select(k => RoundTime.Of(k == count ? end : last + k * spacing))];
    }
}
