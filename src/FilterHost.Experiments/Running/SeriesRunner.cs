using FilterHost.Hosting;

namespace FilterHost.Experiments;

/// <summary>A plan's filter and diagnostics, checked against its problem and ready for any number of series.</summary>
internal sealed class SeriesRunner
{
    private readonly Plan plan;

    public SeriesRunner(Plan plan)
    {
        this.plan = plan;
        RunJob.RequireObservables(plan);
        Problem problem = plan.FirstProblem();
        Filter = plan.Parts.Serving<IFilter>(plan.Keys.Filter, problem);
        Diagnostics = plan.Keys.Diagnostics is { } named
            ? [.. named.Select(choice => plan.Parts.Create<IDiagnostic>(choice, plan.Blueprint.Graph.Constant)).DistinctBy(part => part.Info)]
            : [.. plan.Parts.Defaults(PartKind.Diagnostic).Select(info => plan.Parts.Create<IDiagnostic>(info, YamlMap.Empty))
                .Where(part => PartFactory.WhyNot(part, problem) is null && !(plan.HasData && part.Instance.Traits.NeedsTruth))];
    }

    public Plan Plan => plan;

    public Part<IFilter> Filter { get; }

    public Part<IDiagnostic>[] Diagnostics { get; }

    public SeriesResult Run(Series series, IRandomStream random, RunOptions options, bool diagnoses = true)
    {
        const int ProgressReports = 200;
        Problem problem = series.NewProblem(plan.Blueprint);
        var notices = new NoticeBoard();
        var driver = new FilterDriver(Filter, problem, random, notices, options);
        var recorder = new TraceRecorder(problem, series);
        var derived = new DerivedRecorder(problem, series);
        int rows = series.Times.Length;
        for (int row = 0; row < rows; row++)
        {
            FilterStep step = driver.Advance(series, row);
            recorder.Record(row, step);
            derived.Record(row, series.Times[row], step.Posterior, notices);
            if (row % (1 + rows / ProgressReports) == 0) options.Progress?.Report(new WorkProgress("filtering", (row + 1.0) / rows));
        }

        Trace trace = recorder.Finish(driver);
        return new SeriesResult(series.Name, problem, trace)
        {
            Estimates = [.. problem.States.Zip(trace.States, (entry, state) => new Estimate(entry.Name, entry, state)).Where(estimate => estimate.Entry!.Role != StateRole.Lag), .. derived.Estimates],
            Findings = Diagnostics.Where(_ => diagnoses).ToDictionary(part => part.Info.Id, part => Examine(part, problem, trace)),
            Notices = [.. notices.Read()],
        };
    }

    /// <summary>A diagnostic that cannot compute its answer must not cost the user the estimates.</summary>
    private static Finding Examine(Part<IDiagnostic> part, Problem problem, Trace trace)
    {
        if (PartFactory.WhyNot(part, problem) is { } reason) return new Finding(Verdict.NotApplicable, $"It does not apply here: {reason}.");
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
