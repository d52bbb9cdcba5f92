using System.CommandLine;
using FilterHost.Cli.Sessions;

namespace FilterHost.Cli.Verbs;

/// <summary>What the Python package's <c>save</c> runs, so that one piece of code keeps the rules of result folders.</summary>
internal sealed class CopyVerb : Verb
{
    private readonly Argument<string?> source;
    private readonly Argument<string?> target;

    public CopyVerb()
        : base("copy", "Saves a result in another folder.", "results/decay kept")
    {
        Hidden = true;
        source = Operand("result", "A result folder.", isRequired: true);
        target = Operand("folder", "Where it goes.", isRequired: true);
    }

    public override int Execute(Session session)
    {
        Saving.Copy(session.Get(source)!, session.Get(target)!, session.Cancellation);
        return ExitCode.Done;
    }
}
