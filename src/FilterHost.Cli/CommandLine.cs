using System.CommandLine;
using System.CommandLine.Parsing;
using FilterHost.Modeling;

namespace FilterHost.Cli;

/// <summary>Parses the arguments, runs a command, and turns whatever stops it into a message and an exit code.</summary>
internal static class CommandLine
{
    public const int Done = 0, Failed = 1, BadInput = 2, Interrupted = 130;

    public static async Task<int> Run(string[] arguments, Terminal terminal)
    {
        var flags = new GlobalFlags();
        var root = new RootCommand("Estimates hidden species and rate constants from noisy measurements, and says whether to trust them.");
        flags.AddTo(root);
        Verb[] verbs = [new InitVerb(), new RunVerb(), new CompareVerb(), new FitVerb(), new SimulateVerb(), new ListVerb(), new DescribeVerb(), new VerifyVerb()];
        foreach (Verb verb in verbs)
        {
            // On Ctrl-C the library cancels the token, and gives up on a command that has not ended two seconds later.
            verb.SetAction((parsed, cancellation) => Task.Run(() => Execute(verb, new Session(parsed, flags, terminal, cancellation)), CancellationToken.None));
            root.Subcommands.Add(verb);
        }

        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (Mistake(parsed) is { } mistake)
        {
            terminal.Error(mistake);
            return BadInput;
        }
        int code = await parsed.InvokeAsync(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Errors, EnableDefaultExceptionHandler = false });
        return Finish(terminal, code);
    }

    private static int Execute(Verb verb, Session session)
    {
        try
        {
            return verb.Execute(session);
        }
        catch (Exception thrown)
        {
            Exception error = thrown is AggregateException several ? several.GetBaseException() : thrown;
            (int code, string message) = error switch
            {
                InputException => (BadInput, error.Message),
                ComputationException or IOException => (Failed, error.Message),
                OperationCanceledException => (Interrupted, "Interrupted. No result was written."),
                OutOfMemoryException => (Failed, "There is not enough memory. Use fewer rows, states or samples."),
                _ => (Failed, $"FilterHost has a fault ({error.GetType().Name}: {error.Message}). Please report it; set FILTERHOST_DEBUG=1 to see where it is."),
            };
            session.Terminal.Error(message);
            if (Environment.GetEnvironmentVariable("FILTERHOST_DEBUG") == "1") session.Terminal.Errors.WriteLine(thrown);
            return code;
        }
    }

    private static int Finish(Terminal terminal, int code)
    {
        try
        {
            terminal.Output.Flush();
            return code;
        }
        catch (IOException error)
        {
            terminal.Error($"The output cannot be written: {error.Message}");
            return Failed;
        }
    }

    /// <summary>An unknown flag would otherwise be taken for a file's name.</summary>
    private static string? Mistake(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string? unknown = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens).FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        if (unknown is not null)
            return $"There is no flag '{unknown}'. {Spelling.Suggest(unknown, command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name))}";
        if (parsed.Errors.Count == 0) return null;
        return command is RootCommand && parsed.UnmatchedTokens is [var word, ..]
            ? $"There is no command '{word}'. {Spelling.Suggest(word, command.Subcommands.Select(known => known.Name))}"
            : $"{parsed.Errors[0].Message} See `filterhost {(command is RootCommand ? "" : command.Name + " ")}--help`.";
    }
}
