using System.Globalization;
using System.Text.RegularExpressions;

namespace FilterHost.Tests.Manual;

/// <summary>
/// A code block marked <c>from=PATH</c> shows lines of that file. One marked <c>output</c> shows lines that the command above it
/// prints. Either may leave lines out, cut a line short, and round a number.
/// </summary>
public sealed class ShownExampleTests : IDisposable
{
    private const string Number = @"-?\d+(?:\.(?<decimals>\d+))?(?:[eE](?<exponent>[-+]?\d+))?";
    private const string Command = @"(?m)^(?:filterhost|dotnet run .*FilterHost\.Cli --) ([^<\n]*)(?:< (\S+))?$";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_readme_shows_its_sample_and_what_that_prints()
    {
        Assert.Equal(2, CheckFiles("README.md"));
        Assert.Equal(1, CheckOutputs("README.md"));
    }

    [Theory, MemberData(nameof(ManualTests.Pages), MemberType = typeof(ManualTests))]
    public void Every_file_that_is_shown_is_the_sample(string page) => CheckFiles(page);

    [FullTheory, MemberData(nameof(ManualTests.Pages), MemberType = typeof(ManualTests))]
    public void Every_output_that_is_shown_is_printed(string page) => CheckOutputs(page);

    [Theory]
    [InlineData("ka  1.74", "ka 1.7412  0.26", true)]
    [InlineData("ka  1.74", "ka 1.75", false)]
    [InlineData("ka  1.74", "ke 1.74", false)]
    [InlineData("ka  1.74  0.26", "ka 1.74", false)]
    [InlineData("2.5e-5", "2.47E-05", true)]
    [InlineData("2.5e-5", "2.4E-05", false)]
    public void A_shown_line_may_be_shortened_but_not_changed(string shown, string actual, bool isShown) =>
        Assert.Equal(isShown, Shows(shown, actual));

    private static int CheckFiles(string page)
    {
        Block[] excerpts = [.. Blocks(page).Where(block => block.Mark.StartsWith("from=", StringComparison.Ordinal))];
        foreach (Block excerpt in excerpts)
            AssertShows(excerpt.Text, File.ReadAllText(Repository.PathOf(excerpt.Mark["from=".Length..])));
        return excerpts.Length;
    }

    private int CheckOutputs(string page)
    {
        int count = 0;
        Match command = null;
        foreach (Block block in Blocks(page))
        {
            if (block.Language == "sh")
                command = Regex.Matches(block.Text, Command).LastOrDefault();
            if (block.Mark != "output")
                continue;
            Assert.True(command is not null, $"No command stands above: {block.Text}");
            AssertShows(block.Text, Print(command));
            count++;
        }
        return count;
    }

    /// <summary>Notices and errors come first, as they do in a terminal.</summary>
    private string Print(Match command)
    {
        string[] words = command.Groups[1].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        List<string> arguments =
        [
            .. words.Select(word => Regex.IsMatch(word, "^(samples|tests)/") ? Repository.PathOf(word) : word),
        ];
        if (words[0] is "run" or "fit" or "compare")
            arguments.AddRange(["--out", scratch.PathOf("out")]);
        string input = command.Groups[2].Success ? File.ReadAllText(Repository.PathOf(command.Groups[2].Value)) : "";

        Outcome outcome = Shell.Pipe(input, [.. arguments]).Succeeds();
        return outcome.Errors + outcome.Output;
    }

    private static void AssertShows(string shown, string actual)
    {
        string[] lines = actual.Split('\n');
        int next = 0;
        foreach (string line in shown.Split('\n').Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            int found = Array.FindIndex(lines, next, candidate => Shows(line, candidate));
            Assert.True(found >= 0, $"The page shows\n{line}\nwhich is not in its place in\n{actual}");
            next = found + 1;
        }
    }

    private static bool Shows(string shown, string actual)
    {
        MatchCollection wanted = Regex.Matches(shown, $@"(?<number>{Number})|\S");
        MatchCollection found = Regex.Matches(actual, $@"(?<number>{Number})|\S");
        return wanted.Count <= found.Count && wanted.Zip(found).All(pair => Agree(pair.First, pair.Second));
    }

    private static bool Agree(Match shown, Match actual)
    {
        if (!shown.Groups["number"].Success || !actual.Groups["number"].Success)
            return shown.Value == actual.Value;
        double exponent = shown.Groups["exponent"].Success ? Parse(shown.Groups["exponent"]) : 0;
        double lastDigit = Math.Pow(10, exponent - shown.Groups["decimals"].Length);
        return Math.Abs(Parse(shown) - Parse(actual)) <= 0.501 * lastDigit;
    }

    private static double Parse(Capture number) => double.Parse(number.Value, CultureInfo.InvariantCulture);

    private static IEnumerable<Block> Blocks(string page) =>
        from match in Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"(?ms)^```(\w*) ?([^\n]*)\n(.*?)^```")
        select new Block(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value);

    private sealed record Block(string Language, string Mark, string Text);
}
