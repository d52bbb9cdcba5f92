using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// Follows the model between the rows of a series that has been filtered. It goes through the series again, with empty rows put in
/// between, and looks back if the filter can. That pass is apart from the first, so it changes none of its numbers.
/// </summary>
/// <param name="filter">The filter.</param>
/// <param name="first">The first pass, at its end.</param>
/// <param name="plan">How finely, and at what cost.</param>
/// <param name="options">The threads and the cancellation.</param>
internal sealed class CurveTracer(Part<IFilter> filter, FilterDriver first, CurvePlan plan, RunOptions options)
{
    /// <summary>A smoother keeps a few matrices for each row, which must fit in memory.</summary>
    private const double MostMatrixEntries = 1e7;

    private const int MostRetracedRows = 20_000;

    private readonly CompiledSystem compiled = first.Problem.Compiled;
    private readonly NoticeBoard unheard = new();

    /// <summary>A filter that reads rows in a way of its own would take an empty one for something else.</summary>
    private bool TakesEmptyRows => first.Traits.ReadsDataAs is null || first.Traits.NoiseBounds is not null;

    /// <param name="result">The first pass' result, whose curves are its rows.</param>
    /// <param name="random">For the second pass.</param>
    /// <param name="notices">The series' notices.</param>
    public Curves Trace(SeriesResult result, IRandomStream random, NoticeBoard notices)
    {
        Series rows = result.Forecast is { } forecast ? result.Data.Then(forecast.Data) : result.Data;
        notices.Time = double.NaN;
        try
        {
            if (IsWorthAPass(result, rows))
                return Pass(result, rows, random, notices);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            string message = $"The curves only join the rows, since the times between them failed. {error.Message}";
            notices.Add(new Notice("curves-at-rows", message));
        }
        Curves atRows = result.Forecast is null ? result.Curves! : result.Curves!.Then(result.Forecast.Curves!);
        return atRows with
        {
            IsSmoothed = result.Smoothed is not null || compiled.IsCertain,
            Listed = CurveRows.Listed(atRows, rows, plan.Times),
        };
    }

    private bool IsWorthAPass(SeriesResult result, Series rows)
    {
        if (!TakesEmptyRows || rows.Times.Length == 0)
            return false;
        if (first.Retraces && rows.Times.Length <= MostRetracedRows && plan.Pattern is null)
            return true;
        int states = compiled.States.Length;
        if (first.FollowsPath)
            return plan.AllowsPass(rows.Times, states, covariances: 0, samples: 1);
        const int AssumedSamples = 200;
        bool isGaussian = first.Traits.Method == FilterMethod.Gaussian;
        double samples = isGaussian ? 0 : result.Trace.EffectiveSizes?.Max() ?? AssumedSamples;
        return plan.AllowsPass(rows.Times, states, covariances: 1, samples);
    }

    private Curves Pass(SeriesResult result, Series given, IRandomStream random, NoticeBoard notices)
    {
        Problem problem = given.NewProblem(compiled);
        double[] inserted = plan.Pattern?.Inserted ?? CurveTimes.Between(given, problem, plan.TimesFor(first.Traits.Method));
        Series rows = given.WithTimesBetween(inserted, compiled.Keys.Inputs.Length);
        if (first.Traits.NoiseBounds is not null)
            rows = rows.WithReadingsHeldBack();
        double lastTime = result.Data.Times.LastOrDefault(double.NegativeInfinity);
        int lastRow = Math.Max(0, result.Data.Times.Length - 1 + inserted.Count(time => time < lastTime));

        Curves curves = first.Retraces
            ? LookBack(first.Retrace(rows.SeenBy(first.Traits).Bind(problem)), rows)
            : FilterAgain(problem, rows, random);
        curves = curves with { FirstForecast = lastRow, Inserted = inserted };
        if (result.Data.Times.Length > 0 && Disagreement(result, curves) is { } name)
        {
            string message =
                $"With times between the rows, the filter ends over one sd from its estimate of '{name}'. "
                + "So both the estimates and the curves are rough: use more particles, or another filter.";
            notices.Add(new Notice("curves-differ", message));
        }
        return curves with { Listed = CurveRows.Listed(curves, rows, plan.Times) };
    }

    private Curves FilterAgain(Problem problem, Series rows, IRandomStream random)
    {
        double entries = rows.Times.Length * Math.Pow(compiled.States.Length, 2);
        bool looksBack = first.CanSmooth && !compiled.IsCertain && entries <= MostMatrixEntries;
        var driver = new FilterDriver(filter, problem, random, unheard, options, keepsHistory: looksBack, hasCloseRows: true);
        if (looksBack)
        {
            for (int row = 0; row < rows.Times.Length; row++)
                driver.Advance(rows, row);
            return LookBack(driver.Smooth(), rows);
        }
        var recorder = new EstimateRecorder(problem, rows, keepsMarginals: false) { Observed = new(problem, rows) };
        for (int row = 0; row < rows.Times.Length; row++)
            recorder.Record(row, rows.Times[row], driver.Advance(rows, row), unheard);
        return recorder.Curves! with { IsSmoothed = compiled.IsCertain };
    }

    private Curves LookBack(IEnumerable<FilterStep> steps, Series rows)
    {
        Problem problem = rows.NewProblem(compiled);
        var recorder = new EstimateRecorder(problem, rows, keepsMarginals: false) { Observed = new(problem, rows) };
        recorder.RecordBackwards(steps, unheard);
        return recorder.Curves! with { IsSmoothed = true };
    }

    /// <summary>At the last row both passes have seen the same data, so only the filter's own errors can part them.</summary>
    private static string? Disagreement(SeriesResult result, Curves curves)
    {
        const double Rounding = 1e-3;
        foreach ((Estimate one, Estimate other) in result.Estimates.Zip(curves.Estimates))
        {
            if (one.Entry is null || one.Trace.Sd[^1] == 0)
                continue;
            double sd = Math.Max(one.Trace.Sd[^1], other.Trace.Sd[curves.FirstForecast]);
            double difference = Math.Abs(one.Trace.Mean[^1] - other.Trace.Mean[curves.FirstForecast]);
            if (difference > sd + Rounding * other.Trace.Mean.Max(Math.Abs))
                return one.Name;
        }
        return null;
    }
}
