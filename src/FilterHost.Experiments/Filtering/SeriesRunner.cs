using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Problems;

namespace FilterHost.Experiments.Filtering;

/// <summary>A filter and its diagnostics, ready for any number of series of one system.</summary>
internal sealed record SeriesRunner(CompiledSystem Compiled, Part<IFilter> Filter)
{
    private const int ProgressReports = 200;

    public Part<IDiagnostic>[] Diagnostics { get; init; } = [];

    public bool Smooths { get; init; }

    /// <summary>How far to forecast; null for not at all.</summary>
    public double? Horizon { get; init; }

    /// <summary>How to follow the model between the rows; null for not at all.</summary>
    public CurvePlan? Curves { get; init; }

    /// <summary>Starts the filter on a series, for a caller that advances it itself.</summary>
    public FilterDriver Begin(Series series, IRandomStream random, NoticeBoard notices, RunOptions options) =>
        new(Filter, series.NewProblem(Compiled), random, notices, options);

    /// <summary>Only filters.</summary>
    public SeriesResult FilterOnly(Series series, IRandomStream random, RunOptions options)
    {
        var notices = new NoticeBoard();
        return Follow(Begin(series, random, notices, options), series, notices, options, forCurves: false);
    }

    /// <summary>Filters, smooths, forecasts, diagnoses, and traces the curves.</summary>
    public SeriesResult Run(Series series, IRandomStream random, RunOptions options)
    {
        Problem problem = series.NewProblem(Compiled);
        var notices = new NoticeBoard();
        var driver = new FilterDriver(Filter, problem, random, notices, options, keepsHistory: Smooths);
        LinearisedStart.Warn(driver.Traits, problem, notices);
        bool forCurves = Curves is not null;
        SeriesResult result = Follow(driver, series, notices, options, forCurves);
        driver.Conclude();
        if (Smooths)
        {
            var recorder = EstimateRecorder.AtRows(series.NewProblem(Compiled), series, forCurves);
            recorder.RecordBackwards(driver.Smooth(), notices);
            result = result with { Smoothed = recorder.Estimates, Curves = recorder.Curves };
        }
        NoteNegativeSpecies([.. result.Estimates, .. result.Smoothed ?? []], problem, series.Times, notices);

        // The forecast goes on from the last row's inputs, so it comes before the diagnostics replay earlier ones.
        if (Horizon is { } horizon)
            result = result with { Forecast = Forecasting.Run(driver, series, horizon, notices, forCurves) };
        var findings = Diagnostics.ToDictionary(part => part.Info.Id, part => Examine(part, problem, result.Trace));
        if (Curves is { } plan)
        {
            Curves curves = new CurveTracer(Filter, driver, plan, options).Trace(
                result,
                RandomStreams.ForCurves(random),
                notices
            );
            result = result with
            {
                Curves = curves,
                Forecast = result.Forecast is { } ahead ? ahead with { Curves = null } : null,
            };
        }
        return result with { Findings = findings, Notices = notices.Read() };
    }

    /// <summary>The id of a diagnostic that judges this result, but would not if the other filter had given it.</summary>
    public string? DiagnosticThatRefuses(Part<IFilter> other, SeriesResult result)
    {
        Trace asOther = result.Trace with { Filter = other.Info.Guard(() => other.Instance.Traits) };
        return Array.Find(Diagnostics, part => !Judges(part, asOther) && Judges(part, result.Trace))?.Info.Id;

        bool Judges(Part<IDiagnostic> part, Trace trace) =>
            Examine(part, (Problem)result.Problem, trace).Verdict != Verdict.NotApplicable;
    }

    /// <summary>The result's findings, with those that need the truth made afresh from this trace.</summary>
    public Dictionary<string, Finding> JudgedAgainstTruth(SeriesResult result, Trace trace)
    {
        var findings = new Dictionary<string, Finding>(result.Findings);
        foreach (Part<IDiagnostic> part in Diagnostics.Where(part => part.Instance.Traits.NeedsTruth))
            findings[part.Info.Id] = Examine(part, (Problem)result.Problem, trace);
        return findings;
    }

    private static SeriesResult Follow(
        FilterDriver driver,
        Series series,
        NoticeBoard notices,
        RunOptions options,
        bool forCurves
    )
    {
        var recorder = new TraceRecorder(driver.Problem, series.SeenBy(driver.Traits), forCurves);
        int rows = series.Times.Length;
        for (int row = 0; row < rows; row++)
        {
            recorder.Record(row, driver.Advance(series, row), notices);
            if (row % (1 + rows / ProgressReports) == 0)
                options.Progress?.Report(new WorkProgress("filtering", (row + 1.0) / rows));
        }
        return new SeriesResult(series, driver.Problem, recorder.Finish(driver))
        {
            Estimates = recorder.Estimates.Estimates,
            Curves = recorder.Estimates.Curves,
            Draws = recorder.Draws,
        };
    }

    /// <summary>What reactions make cannot be negative, so an interval that is wholly so is wrong.</summary>
    private void NoteNegativeSpecies(Estimate[] estimates, Problem problem, double[] times, NoticeBoard notices)
    {
        HashSet<string> reacting =
        [
            .. Compiled.Model.Reactions.SelectMany(reaction => reaction.Changes, (_, change) => change.Name),
        ];
        foreach (Estimate species in estimates.Where(estimate => reacting.Contains(estimate.Name) && estimate.Count > 0))
        {
            double rounding = 1e-3 * species.Trace.Mean.Max(Math.Abs);
            int row = Enumerable.Range(0, times.Length).FirstOrDefault(k => species[k].Upper < -rounding, -1);
            if (row < 0 || HasRunOut(species, problem))
                continue;
            notices.Time = times[row];
            string message = Compiled.IsCertain
                ? $"The model takes '{species.Name}' below zero. Check its initial value, and the rates that use it up."
                : $"The whole interval of '{species.Name}' is below zero, so the filter has gone astray. "
                    + "Set `positive: true`, narrow the priors, or use a particle filter.";
            notices.Add(new Notice("species-negative", message));
            return;
        }
    }

    /// <summary>Of a species that is gone before the first row, the rows hold only the solver's rounding, of either sign.</summary>
    private bool HasRunOut(Estimate species, Problem problem)
    {
        int position = Array.IndexOf(Compiled.States, species.Entry);
        return position >= 0 && species.Trace.Mean.Max(Math.Abs) < 1e-6 * problem.Prior.Mean[position];
    }

    /// <summary>A diagnostic that cannot compute its answer must not cost the user the estimates.</summary>
    private static Finding Examine(Part<IDiagnostic> part, Problem problem, Trace trace)
    {
        if (Suitability.WhyNot(part, problem) is { } reason)
            return new Finding(Verdict.NotApplicable, $"It does not apply here: {reason}.");
        if (part.Instance.Traits.NeedsTruth && trace.NormalisedErrors is null)
            return new Finding(Verdict.NotApplicable, "It needs the true states, which only simulated data have.");
        return part.Info.Guard(() =>
        {
            try
            {
                return part.Instance.Examine(problem, trace);
            }
            catch (ComputationException error)
            {
                return new Finding(Verdict.NotApplicable, $"It could not be computed. {error.Message}");
            }
        });
    }
}
