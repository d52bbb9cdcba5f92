namespace FilterHost.Experiments;

/// <summary>Filters each series of an experiment.</summary>
internal sealed class RunJob(Plan plan, RunOptions options)
{
    private readonly SeriesRunner runner = new(plan);

    public static void RequireObservables(Plan plan)
    {
        if (plan.Keys.Observe.Length > 0) return;
        throw new InputException("The experiment observes nothing.", plan.Experiment.File is { } file ? new SourceLocation(file.Path) : null,
            "Say what each data column measures, as in `observe: {y: {formula: X, sd: 0.1}}`.");
    }

    /// <summary>The user's data, or else one simulated series.</summary>
    public static IReadOnlyList<Series> DataOf(Plan plan, int replicate, INotices notices, CancellationToken cancellation) =>
        plan.HasData ? plan.Data.Series : [DataSimulation.Run(plan, replicate, notices, includesStart: false, cancellation)];

    public RunResult Run()
    {
        var notices = new NoticeBoard();
        return Run(DataOf(plan, 0, notices, options.Cancellation), notices.Read());
    }

    public RunResult Run(IReadOnlyList<Series> data, IEnumerable<string> notices)
    {
        RunOptions each = Work.ForEach(data.Count, options);
        SeriesResult[] results =
            [.. Work.InOrder(data.Count, options, "filtering", i => runner.Run(data[i], Streams.ForFilter(plan.Keys.Seed, 0, i), each))];
        return new RunResult(Provenance.Of(plan, runner), results)
        {
            IsSimulated = !plan.HasData,
            Notices =
            [
                .. plan.Notices.Concat(plan.Blueprint.Notices).Concat(plan.HasData ? plan.Data.Notices : []).Concat(notices)
                    .Concat(results.SelectMany(result => result.Notices)).Distinct(),
            ],
        };
    }
}
