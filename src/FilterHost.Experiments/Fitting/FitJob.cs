namespace FilterHost.Experiments;

/// <summary>Runs an estimator, and then the experiment that it has fitted, on the same data.</summary>
internal sealed class FitJob(Plan plan, RunOptions options) : IEstimationContext
{
    private readonly NoticeBoard notices = new();

    public IProblem Problem => field ??= plan.FirstProblem();

    public RunContext Run =>
        field ??= new RunContext(Streams.ForEstimator(plan.Keys.Seed), notices) { Threads = options.Threads, Cancellation = options.Cancellation };

    private IReadOnlyList<Series> Data => field ??= RunJob.DataOf(plan, 0, notices, options.Cancellation);

    public FitResult Fit()
    {
        var runner = new SeriesRunner(plan);
        Part<IEstimator> estimator = plan.Parts.Serving<IEstimator>(plan.Keys.Estimator, (Problem)Problem);
        Estimation estimation = estimator.Info.Guard(() => estimator.Instance.Estimate(this));

        Plan fitted = Changed(estimation.Changes);
        RunResult run = new RunJob(fitted, options).Run(fitted.Adopt(Data, plan), notices.Read());
        Provenance origin = Provenance.Of(plan, runner);
        return new FitResult(estimator.Info.Title, estimation, run with
        {
            Provenance = run.Provenance with
            {
                Command = "fit",
                Parts = [.. run.Provenance.Parts, estimator.Info],
                Origin = origin.Resolved.With("estimator", estimator.ToYaml()),
            },
        });
    }

    public (IProblem Problem, Trace Trace) Filter(params IEnumerable<Setting> changes)
    {
        if (Data.Count > 1) throw new InputException("This estimator takes one series, and the data hold several.", null, "Remove `data.series`.");
        Plan changed = Changed(changes);
        SeriesResult result = new SeriesRunner(changed)
            .Run(changed.Adopt(Data, plan)[0], Streams.ForFilter(plan.Keys.Seed, 0, 0), options with { Progress = null }, isWhole: false);
        return (result.Problem, result.Trace);
    }

    private Plan Changed(IEnumerable<Setting> changes) => plan.With([.. changes.Select(change => Edit.Of(change, "the estimator's"))]);
}
