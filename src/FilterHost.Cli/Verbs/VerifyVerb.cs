using System.CommandLine;
using System.Text.Json;
using FilterHost.Cli.Printing;
using FilterHost.Cli.Sessions;
using FilterHost.Conformance;

namespace FilterHost.Cli.Verbs;

internal sealed class VerifyVerb : Verb
{
    private readonly Argument<string?> subject;
    private readonly Option<string[]> settings;

    public VerifyVerb()
        : base("verify", "Runs the conformance checks on a plugin or a part.", "bin/Release/net10.0/Mine.dll")
    {
        subject = Operand("dll|folder|id", "A plugin's DLL or folder, a folder of plugins, or a part's id.", isRequired: true);
        settings = Flag<string[]>("--set", "Checks the part with this option, and not its default. Repeatable.", "OPTION=VALUE");
    }

    public override int Execute(Session session)
    {
        string[] written = session.Get(settings) ?? [];
        var verification = new Verification(session.Get(subject)!)
        {
            PluginFolders = session.PluginFolders(),
            Settings = [.. written.Select(text => ParseSetting(text, "--set"))],
        };
        IReadOnlyList<CheckReport> checks = session.Work(verification.Run);
        if (session.WantsJson)
            session.PrintJson(json => Write(json, checks));
        else
            Print(session.Terminal, checks);
        return Count(checks, CheckOutcome.Failed) > 0 ? ExitCode.Failed : ExitCode.Done;
    }

    private static int Count(IReadOnlyList<CheckReport> checks, CheckOutcome outcome) =>
        checks.Count(check => check.Result.Outcome == outcome);

    private static void Write(Utf8JsonWriter json, IReadOnlyList<CheckReport> checks) =>
        json.WriteObjects("checks", checks, check =>
        {
            json.WriteString("part", check.Subject);
            json.WriteString("check", check.Name);
            json.WriteString("outcome", Words.Of(check.Result.Outcome));
            json.WriteString("message", check.Result.Message);
        });

    private static void Print(Terminal terminal, IReadOnlyList<CheckReport> checks)
    {
        foreach (IGrouping<string, CheckReport> part in checks.GroupBy(check => check.Subject))
        {
            terminal.Line(part.Key);
            foreach (CheckReport check in part.Where(check => check.Result.Outcome != CheckOutcome.Skipped))
                Print(terminal, check);
            PrintSkipped(terminal, [.. part]);
            terminal.Line("");
        }
        int failed = Count(checks, CheckOutcome.Failed);
        if (failed > 1)
            terminal.Line("Each check adds one difficulty, so mend a part's first failure before the others.");
        terminal.Line(
            $"{Count(checks, CheckOutcome.Passed)} passed, {failed} failed, {Count(checks, CheckOutcome.Skipped)} skipped"
        );
    }

    /// <summary>They come last and together, so that a column of passes cannot hide them.</summary>
    private static void PrintSkipped(Terminal terminal, CheckReport[] checks)
    {
        CheckReport[] skipped = Array.FindAll(checks, check => check.Result.Outcome == CheckOutcome.Skipped);
        if (skipped.Length == 0)
            return;
        terminal.Line($"\nNOT CHECKED: {skipped.Length} of the {checks.Length} promises of the {checks[0].Subject}");
        foreach (CheckReport check in skipped)
            Print(terminal, check);
    }

    private static void Print(Terminal terminal, CheckReport check)
    {
        (string word, Verdict verdict) = check.Result.Outcome switch
        {
            CheckOutcome.Passed => ("pass", Verdict.Pass),
            CheckOutcome.Failed => ("FAIL", Verdict.Fail),
            _ => ("skip", Verdict.Warn),
        };
        string message = check.Result.Message;
        terminal.Status(word, verdict, message == "" ? check.Name : $"{check.Name}: {message}");
    }
}
