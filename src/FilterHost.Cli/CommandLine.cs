using System.CommandLine;
using System.CommandLine.Parsing;
using FilterHost.Cli.Printing;
using FilterHost.Cli.Sessions;
using FilterHost.Cli.Verbs;
using FilterHost.Modeling;

namespace FilterHost.Cli;

/// <summary>Parses the arguments, runs a command, and turns whatever stops it into a message and an exit code.</summary>
internal static class CommandLine
{
    public static async Task<int> Run(string[] arguments, Terminal terminal, CancellationToken stop = default)
    {
        var flags = new GlobalFlags();
        ParseResult parsed = Parse(arguments.Length == 0 ? ["--help"] : arguments, flags, terminal);
        if (Mistake(parsed) is { } mistake)
        {
            terminal.Error(mistake);
            return ExitCode.BadInput;
        }

        // On Ctrl-C the library cancels the token, and waits this long for jobs to be cancelled or a best fit to be saved.
        var patience = TimeSpan.FromSeconds(parsed.CommandResult.Command is StudyVerb ? 15 : 2);
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Errors,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = patience,
        };
        int code = await parsed.InvokeAsync(configuration, stop);
        return Finish(terminal, code);
    }

    /// <summary>Runs the command that sent a Slurm job, as one of the job's tasks.</summary>
    private static int Repeat(SlurmTask task, Session outer)
    {
        var flags = new GlobalFlags();
        ParseResult parsed = Parse(task.Arguments, flags, outer.Terminal);
        var session = new Session(parsed, flags, outer.Terminal, outer.Cancellation) { SlurmTask = task };
        return Execute((Verb)parsed.CommandResult.Command, session);
    }

    private static ParseResult Parse(IReadOnlyList<string> arguments, GlobalFlags flags, Terminal terminal)
    {
        var root = new RootCommand(
            "Estimates hidden species and rate constants from noisy measurements, and says whether to trust them."
        );
        flags.AddTo(root);
        Verb[] verbs =
        [
            new InitVerb(),
            new RunVerb(),
            new FitVerb(),
            new CompareVerb(),
            new StreamVerb(),
            new SimulateVerb(),
            new ListVerb(),
            new DescribeVerb(),
            new VerifyVerb(),
            new SchemaVerb(),
            new CopyVerb(),
            new WorkVerb(Repeat),
        ];
        foreach (Verb verb in verbs)
        {
            verb.SetAction((parsed, cancellation) => Start(verb, new Session(parsed, flags, terminal, cancellation)));
            root.Subcommands.Add(verb);
        }
        return root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static Task<int> Start(Verb verb, Session session) => Task.Run(() => Execute(verb, session), CancellationToken.None);

    private static int Execute(Verb verb, Session session)
    {
        try
        {
            return verb.Execute(session);
        }
        catch (Exception thrown)
        {
            Exception error = thrown is AggregateException several ? several.GetBaseException() : thrown;
            (int code, string message) = Explain(error, verb);
            session.Terminal.Error(message);
            if (Environment.GetEnvironmentVariable("FILTERHOST_DEBUG") == "1")
                session.Terminal.Errors.WriteLine(thrown);
            return code;
        }
    }

    private static (int Code, string Message) Explain(Exception error, Verb verb) =>
        error switch
        {
            InputException input => (ExitCode.BadInput, string.Join('\n', input.Excerpt.Prepend(input.Message))),
            ComputationException => (ExitCode.Failed, error.Message),
            IOException or UnauthorizedAccessException => (ExitCode.Failed, $"The output cannot be written: {error.Message}"),
            OperationCanceledException when verb is CompareVerb or FitVerb => (
                ExitCode.Interrupted,
                "Interrupted. No result was written. The same command resumes from the units that are finished."
            ),
            OperationCanceledException => (ExitCode.Interrupted, "Interrupted. No result was written."),
            OutOfMemoryException => (ExitCode.Failed, "There is not enough memory. Use fewer rows, states or samples."),
            _ => (
                ExitCode.Failed,
                $"FilterHost has a fault ({error.GetType().Name}: {error.Message}). Please report it; "
                    + "set FILTERHOST_DEBUG=1 to see where it is."
            ),
        };

    private static int Finish(Terminal terminal, int code)
    {
        try
        {
            terminal.Output.Flush();
            return code;
        }
        catch (IOException error)
        {
            if (code != ExitCode.Failed)
                terminal.Error($"The output cannot be written: {error.Message}");
            return ExitCode.Failed;
        }
    }

    /// <summary>An unknown flag would otherwise be taken for a file's name.</summary>
    private static string? Mistake(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        List<string> words = [];
        foreach (ArgumentResult argument in parsed.CommandResult.Children.OfType<ArgumentResult>())
            words.AddRange(argument.Tokens.Select(token => token.Value));
        words.AddRange(parsed.UnmatchedTokens);
        string? unknown = words.Find(word => word.StartsWith("--", StringComparison.Ordinal));
        if (unknown is not null)
            return $"There is no flag '{unknown}'. {NearestFlag(unknown, parsed)}";
        if (parsed.Errors.Count == 0)
            return null;
        if (command is not RootCommand)
            return $"{parsed.Errors[0].Message} See `filterhost {command.Name} --help`.";
        if (parsed.UnmatchedTokens.Count == 0)
            return $"{parsed.Errors[0].Message} See `filterhost --help`.";
        string name = parsed.UnmatchedTokens[0];
        return $"There is no command '{name}'. {Spelling.Suggest(name, command.Subcommands.Select(known => known.Name))}";
    }

    private static string NearestFlag(string unknown, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string key = "data." + unknown[2..].Replace('-', '_');
        if (command is ExperimentVerb && Experiment.IsKey(key))
            return $"Write --set {key}=VALUE.";
        IEnumerable<Option> flags = command.Options.Concat(parsed.RootCommandResult.Command.Options);
        return Spelling.Suggest(unknown, flags.Select(flag => flag.Name));
    }
}
