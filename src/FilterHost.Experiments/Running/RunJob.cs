namespace FilterHost.Experiments;

/// <summary>Filters each series of an experiment.</summary>
internal sealed class RunJob(Plan plan, RunOptions options)
{
    public static void RequireObservables(Plan plan)
    {
        if (plan.Keys.Observe.Length > 0) return;
        throw new InputException("The experiment observes nothing.", plan.Experiment.File is { } file ? new SourceLocation(file.Path) : null,
            "Say what each data column measures, as in `observe: {y: {formula: X, sd: 0.1}}`.");
    }

    public RunResult Run()
    {
        var runner = new SeriesRunner(plan);
        var simulation = new NoticeBoard();
        IReadOnlyList<Series> data = plan.HasData ? plan.Data.Series : [DataSimulation.Run(plan, 0, simulation, includesStart: false, options.Cancellation)];
        RunOptions each = Work.ForEach(data.Count, options);
        SeriesResult[] results = [.. Work.InOrder(data.Count, options, "filtering", i => runner.Run(data[i], Streams.ForFilter(plan.Keys.Seed, 0, i), each))];
        return new RunResult(Provenance.Of(plan, runner), results)
        {
            IsSimulated = !plan.HasData,
            Notices = [.. plan.Notices.Concat(plan.Blueprint.Notices).Concat(plan.HasData ? plan.Data.Notices : simulation.Read())
                .Concat(results.SelectMany(result => result.Notices)).Distinct()],
        };
    }
}
