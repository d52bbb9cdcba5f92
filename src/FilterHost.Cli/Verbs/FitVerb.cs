using System.CommandLine;

namespace FilterHost.Cli;

internal sealed class FitVerb : ExperimentVerb
{
    private readonly Option<string?> output, estimator;

    public FitVerb() : base("fit", "Estimates constants by running a filter many times.", "--model deactivation --estimator second-pass")
    {
        output = OutFolderFlag();
        estimator = Flag<string?>("--estimator", "The estimator.", "ID");
    }

    public override int Execute(Session session)
    {
        Plan plan = session.Workbench.Plan(Load(session));
        string folder = ResultFolder(session.Get(output), plan, "-fit");
        FitResult result = session.Work(options => new FitJob(plan, options).Fit());
        result.Save(folder);
        return session.Finish(result.Run.Notices, result.ToJson, printer => printer.Print(result, folder));
    }

    protected override IEnumerable<Edit> OwnEdits(Session session)
    {
        foreach (Edit edit in base.OwnEdits(session)) yield return edit;
        if (session.Get(estimator) is { } id) yield return Choose("estimator", id, "--estimator");
    }
}
