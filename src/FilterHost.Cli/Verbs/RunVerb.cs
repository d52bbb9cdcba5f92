using System.CommandLine;

namespace FilterHost.Cli;

internal sealed class RunVerb : ExperimentVerb
{
    private readonly Option<string?> output;

    public RunVerb() : base("run", "Filters the data, or data simulated from the model if none are given.", "experiment.yaml --filter ukf") =>
        output = OutFolderFlag();

    public override int Execute(Session session)
    {
        Plan plan = session.Workbench.Plan(Load(session));
        string folder = ResultFolder(session.Get(output), plan);
        RunResult result = session.Work(options => Workbench.Run(plan, options));
        result.Save(folder, session.Cancellation);
        return session.Finish(result.Notices, result.ToJson, printer => printer.Print(result, folder));
    }
}
