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
        session.Finish(result.Notices, result.ToJson, printer => printer.Print(result, folder));
        if (result.Failures.Count == 0) return CommandLine.Done;
        session.Terminal.Error($"{result.Failures.Count} series failed: {Words.List([.. result.Failures.Keys])}. The results of the others are saved.");
        return CommandLine.Failed;
    }
}
