using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace FilterHost.Tests.Manual;

/// <summary>
/// A code block marked <c>from=PATH</c> shows lines of that file. One marked <c>output</c> shows lines that the command above it
/// prints. Either may leave lines out, cut a line short, and round a number. With <c>output within=5%</c> a number may also be that
/// far off. An image whose title is a path under <c>results/</c> is a copy of that figure, which FILTERHOST_RENEW=1 makes afresh.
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
    public void Every_output_and_figure_that_is_shown_is_made(string page)
    {
        CheckOutputs(page);
        CheckFigures(page);
    }

    [Theory]
    [InlineData("docs/tutorials/plate.md")]
    [InlineData("docs/tutorials/population.md")]
    [InlineData("docs/tutorials/hidden-species.md")]
    public void A_tutorial_is_checked_with_its_files_outputs_and_figures(string page)
    {
        Assert.Contains(page, ManualTests.Pages.Cast<object[]>().Select(row => (string)row[0]));
        Assert.NotEqual(0, CheckFiles(page));
        Assert.Contains(Blocks(page), IsOutput);
        Assert.NotEmpty(Figures(page));
    }

    [Theory]
    [InlineData("ka 1.80", true)]
    [InlineData("ka 1.85", false)]
    public void A_tolerance_is_a_share_of_the_number(string actual, bool isShown) =>
        Assert.Equal(isShown, Shows("ka 1.74", actual, share: 0.05));

    [Theory]
    [InlineData("ka  1.74", "ka 1.7412  0.26", true)]
    [InlineData("ka  1.74", "ka 1.75", false)]
    [InlineData("ka  1.74", "ke 1.74", false)]
    [InlineData("ka  1.74  0.26", "ka 1.74", false)]
    [InlineData("2.5e-5", "2.47E-05", true)]
    [InlineData("2.5e-5", "2.4E-05", false)]
    public void A_shown_line_may_be_shortened_but_not_changed(string shown, string actual, bool isShown) =>
        Assert.Equal(isShown, Shows(shown, actual, share: 0));

    private static int CheckFiles(string page)
    {
        Block[] excerpts = [.. Blocks(page).Where(block => block.Mark.StartsWith("from=", StringComparison.Ordinal))];
        foreach (Block excerpt in excerpts)
            AssertShows(excerpt.Text, File.ReadAllText(Repository.PathOf(excerpt.Mark["from=".Length..])), share: 0);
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
            if (!IsOutput(block))
                continue;
            Assert.True(command is not null, $"No command stands above: {block.Text}");
            Group percent = Regex.Match(block.Mark, @"within=(\d+)%").Groups[1];
            AssertShows(block.Text, Print(command), percent.Success ? Parse(percent) / 100 : 0);
            count++;
        }
        return count;
    }

    /// <summary>Notices and errors come first, as they do in a terminal.</summary>
    private string Print(Match command)
    {
        MatchCollection words = Regex.Matches(command.Groups[1].Value, @"'(?<word>[^']*)'|(?<word>\S+)");
        List<string> arguments = [.. words.Select(word => Placed(word.Groups["word"].Value))];
        if (arguments[0] is "run" or "fit" or "compare" && !arguments.Contains("--out"))
            arguments.AddRange(["--out", scratch.PathOf("out")]);
        string input = command.Groups[2].Success ? File.ReadAllText(Repository.PathOf(command.Groups[2].Value)) : "";

        Outcome outcome = Shell.Pipe(input, [.. arguments]).Succeeds();
        return outcome.Errors + outcome.Output;
    }

    /// <summary>Samples are read in place. Results go to the scratch folder, where the page's later commands find them.</summary>
    private string Placed(string word)
    {
        if (Regex.IsMatch(word, "^(samples|tests)/"))
            return Repository.PathOf(word);
        return word.StartsWith("results/", StringComparison.Ordinal) ? scratch.PathOf(word) : word;
    }

    private void CheckFigures(string page)
    {
        foreach (Match figure in Figures(page))
        {
            string copy = Repository.PathOf(Path.Combine(Path.GetDirectoryName(page), figure.Groups["copy"].Value));
            string source = Placed(figure.Groups["source"].Value);
            string[] matches = Directory.GetFiles(Path.GetDirectoryName(source), Path.GetFileName(source));
            Assert.True(matches.Length == 1, $"{matches.Length} figures match {figure.Groups["source"]}.");
            string made = matches[0];
            if (Environment.GetEnvironmentVariable("FILTERHOST_RENEW") == "1")
                File.Copy(made, copy, overwrite: true);
            Assert.True(Labels(made).SetEquals(Labels(copy)), $"{copy} is out of date. See docs/contributing.md.");
        }
    }

    /// <summary>The words of a figure. Its numbers and coordinates may differ a little between processors.</summary>
    private static HashSet<string> Labels(string svg) =>
        [
            .. from text in XDocument.Load(svg).Descendants()
            where text.Name.LocalName == "text"
            from word in Regex.Matches(text.Value, @"\p{L}{2,}")
            select word.Value,
        ];

    private static MatchCollection Figures(string page) =>
        Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\((?<copy>\S+) ""(?<source>results/[^""]+)""\)");

    private static bool IsOutput(Block block) => block.Mark.Split(' ')[0] == "output";

    private static void AssertShows(string shown, string actual, double share)
    {
        string[] lines = actual.Split('\n');
        int next = 0;
        foreach (string line in shown.Split('\n').Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            int found = Array.FindIndex(lines, next, candidate => Shows(line, candidate, share));
            Assert.True(found >= 0, $"The page shows\n{line}\nwhich is not in its place in\n{actual}");
            next = found + 1;
        }
    }

    private static bool Shows(string shown, string actual, double share)
    {
        MatchCollection wanted = Regex.Matches(shown, $@"(?<number>{Number})|\S");
        MatchCollection found = Regex.Matches(actual, $@"(?<number>{Number})|\S");
        return wanted.Count <= found.Count && wanted.Zip(found).All(pair => Agree(pair.First, pair.Second, share));
    }

    private static bool Agree(Match shown, Match actual, double share)
    {
        if (!shown.Groups["number"].Success || !actual.Groups["number"].Success)
            return shown.Value == actual.Value;
        double exponent = shown.Groups["exponent"].Success ? Parse(shown.Groups["exponent"]) : 0;
        double lastDigit = Math.Pow(10, exponent - shown.Groups["decimals"].Length);
        return Math.Abs(Parse(shown) - Parse(actual)) <= 0.501 * lastDigit + share * Math.Abs(Parse(shown));
    }

    private static double Parse(Capture number) => double.Parse(number.Value, CultureInfo.InvariantCulture);

    private static IEnumerable<Block> Blocks(string page) =>
        from match in Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"(?ms)^```(\w*) ?([^\n]*)\n(.*?)^```")
        select new Block(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value);

    private sealed record Block(string Language, string Mark, string Text);
}
