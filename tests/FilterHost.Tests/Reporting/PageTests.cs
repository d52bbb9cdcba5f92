using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using FilterHost.Cli.Printing;
using FilterHost.Reports.Text;

namespace FilterHost.Tests.Reporting;

/// <summary>What a report says, and in which order.</summary>
public sealed class PageTests : IDisposable
{
    private const string Decay = "model decay()\n  loss: X => ; k*X\n  X = 10; k = 0.5\n  X is \"<b>drug</b>\"\nend";
    private const string Data = "time,y\n0.5,7.9\n1,5.9\n2,3.8\n3,2.1\n4,1.5\n5,0.7\n6,0.6\n";
    private const string Observed = "model: m.ant\ndata: d.csv\nobserve: {y: {formula: X, sd: 0.15}}\n";
    private const string Tracked = Observed + "estimate: {k: {guess: 0.5, log_sd: 0.1}}\nfilter: ekf\n";

    private const string Population = """
        model: m.ant
        observe: {y: {formula: X, sd: 0.2}}
        population: {k: {log_sd: 0.3}}
        simulate: {series: 8, times: [1, 2, 4]}
        fit: [k]
        """;

    private readonly Scratch scratch = new();

    public PageTests()
    {
        scratch.Write("m.ant", Decay);
        scratch.Write("d.csv", Data);
    }

    private string[] Figures => [.. Directory.GetFiles(scratch.PathOf("out/figures")).Order()];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("run", Tracked, "Constants", "Diagnostics")]
    [InlineData("fit", Observed + "fit: [k]", "Fitted values", "The search")]
    public void A_page_opens_with_the_verdict_the_data_and_the_constants(string verb, string keys, string constants, string later)
    {
        string page = Report(verb, keys);
        string[] headings = Texts(page, "h2");

        Assert.Matches("</h1>\n<p class=\"verdict pass\">Nothing speaks against these results: [^.<]*\\.</p>", page);
        Assert.Equal(["The data and the fitted curve", constants, "Checks", "States"], headings[..4]);
        Assert.Contains(later, headings[4..]);
    }

    [Theory]
    [InlineData("diagnostics: []", "No check was made of these results, so nothing here says that the model fits.")]
    [InlineData("diagnostics: [accuracy]", "No check was made of these results, so nothing here says that the model fits.")]
    [InlineData("diagnostics: [consistency]\ninitial: {X: {mean: 30}}", "Do not trust these results as they stand: the ")]
    public void The_verdict_is_one_honest_sentence(string keys, string beginning)
    {
        string verdict = Texts(Report("run", Tracked + keys), "p")[0];

        Assert.StartsWith(beginning, verdict);
        Assert.Single(Regex.Matches(verdict, @"\.(\s|$)"));
    }

    [Fact]
    public void A_serious_notice_spoils_the_verdict_though_the_checks_pass() =>
        Assert.Equal(
            "Use these results with care: at a bound: k.",
            Texts(
                Report("fit", Observed + "fit: {k: {min: 0.1, max: 0.5}}\nparameters: {k: 0.3}\ninitial: {X: {mean: 10.2}}"),
                "p"
            )[0]
        );

    [Fact]
    public void Every_serious_notice_is_one_that_exists()
    {
        string listed = File.ReadAllText(Repository.PathOf("docs/notices.md"));
        Assert.All(VerdictSentence.SeriousNotices, code => Assert.Contains($"| `{code}` |", listed));
    }

    [Fact]
    public void A_check_that_does_not_apply_is_folded_away()
    {
        string page = Report("run", Tracked + "diagnostics: [accuracy, consistency]");

        Assert.Contains("accuracy: It needs the true states", page);
        Assert.DoesNotContain("needs the true states", Regex.Replace(page, "(?s)<details>.*?</details>", ""));
    }

    [Theory]
    [InlineData("trial-7.yaml", Decay, "trial-7")]
    [InlineData("fit.yaml", Decay, "decay")]
    [InlineData("experiment.yaml", Decay, "decay")]
    [InlineData("experiment.yaml", "model main()\n  loss: X => ; k*X\n  X = 10; k = 0.5\nend", "liver")]
    public void A_fit_is_named_for_its_experiment(string file, string model, string title)
    {
        Directory.CreateDirectory(scratch.PathOf("liver"));
        scratch.Write("liver/m.ant", model);
        scratch.Write("liver/d.csv", Data);

        string page = Report("fit", Observed + "fit: [k]", $"liver/{file}");

        Assert.Equal([title], Texts(page, "h1"));
        Assert.Equal($"{title} · FilterHost", Texts(page, "title")[0]);
    }

    [Theory]
    [InlineData(Observed + "fit: [k]", "AIC")]
    [InlineData(Observed + "fit: {k: {min: 0.1, max: 2}}\nestimator: posterior", "log evidence")]
    [InlineData(Population, "sd of ln k")]
    public void A_fit_shows_no_raw_keys(string keys, string words)
    {
        string page = Report("fit", keys);
        string text = Regex.Replace(page, "(?s)<style>.*?</style>|<pre>.*?</pre>|<[^>]*>", " ");

        Assert.Contains(words, text);
        Assert.Empty(Regex.Matches(text, @"\w+_\w+|\b(aic|bic|chi2|nis)\b").Select(match => match.Value));
        AssertBandsAreLabelled();
    }

    [Theory]
    [InlineData("run", Tracked + "forecast: 9\nsmooth: true")]
    [InlineData("run", Population)]
    [InlineData("compare", "model: enantiomer\nfilters: [ekf, ukf]\nreplicates: 3\nvary: {observe.S.sd: [0.001, 0.002]}")]
    public void Every_band_is_in_its_legend(string verb, string keys)
    {
        Report(verb, keys);
        AssertBandsAreLabelled();
    }

    [Theory]
    [InlineData("data: d.csv", false)]
    [InlineData("simulate: {times: [0.5, 1, 2, 4]}", true)]
    public void A_comparison_on_one_data_set_overlays_the_filters(string data, bool hasTruth)
    {
        Report("compare", Tracked.Replace("data: d.csv", data).Replace("filter: ekf", "filters: [ekf, ukf]"));
        XElement[] figures = Array.ConvertAll(Figures, XElement.Load);
        string[] estimated = ["ekf", "ekf, 95% interval", "ukf", "ukf, 95% interval", .. hasTruth ? ["truth"] : (string[])[]];

        Assert.Equal(["y (<b>drug</b>)", "k", "X (<b>drug</b>)"], figures.Select(figure => figure.Elements().First().Value));
        Assert.Equal(["ekf", "ukf", "readings"], FigureTests.LegendEntries(figures[0]).Select(entry => entry.Value));
        Assert.All(figures[1..], figure =>
            Assert.Equal(estimated, FigureTests.LegendEntries(figure).Select(entry => entry.Value))
        );
    }

    [Fact]
    public void A_models_own_names_stand_beside_the_short_ones_as_text()
    {
        string page = Report("run", Tracked);

        Assert.Contains("X (<b>drug</b>)", Texts(page, "td"));
        Assert.Contains("X (<b>drug</b>)", Texts(page, "figcaption"));
        Assert.DoesNotContain("<b>", page);
    }

    [Fact]
    public void The_species_of_nfkb_have_their_biological_names()
    {
        string page = Report("run", "model: nfkb\nsimulate: {until: 360}\ndiagnostics: []");
        string described = Shell.Run("describe", "nfkb").Succeeds().Output;

        Assert.Equal(24, Texts(page, "td").Count(cell => Regex.IsMatch(cell, @"^y\d+ \(.*(IKK|κB).*\)$")));
        Assert.Contains("y9 (nuclear NF-κB)", Texts(page, "figcaption"));
        Assert.Contains("y13 (IκBα mRNA)", Texts(page, "figcaption"));
        Assert.Matches("y24 .*nuclear IκBε:NF-κB", described);
        Assert.StartsWith("time,y1,y1_sd,", File.ReadAllText(scratch.PathOf("out/estimates.csv")));
    }

    [Fact]
    public void The_band_of_a_simulation_is_labelled_and_stops_at_zero()
    {
        string file = scratch.Write("e.yaml", "model: m.ant\nsimulate: {simulator: gillespie, until: 12}");
        Shell.Run("simulate", file, "--replicates", "50", "--summary", "--plot", scratch.PathOf("p.svg")).Succeeds();
        XElement figure = XElement.Load(scratch.PathOf("p.svg"));

        // The drawing's y runs downwards, and the band's lowest edge is the tick at 0.
        XElement zero = figure.Descendants().Single(one => one.Attribute("text-anchor")?.Value == "end" && one.Value == "0");
        double level = double.Parse(zero.Attribute("transform").Value.Split(',', ')')[1]);
        IEnumerable<string> corners = Bands(figure).Single().Attribute("points").Value.Split(' ');

        Assert.Equal(["X, mean", "X, ± 1 sd"], FigureTests.LegendEntries(figure).Select(entry => entry.Value));
        Assert.Equal(level, corners.Max(corner => double.Parse(corner.Split(',')[1])), 0.1);
    }

    [Fact]
    public void The_time_left_goes_by_the_pace_of_its_own_stage()
    {
        var left = new TimeLeft();
        left.After(new WorkProgress("searching", 0.9), 50);
        Assert.Null(left.After(new WorkProgress("filtering", 0.01), 60));

        double? estimate = null;
        for (int second = 1; second <= 9; second++)
            estimate = left.After(new WorkProgress("filtering", 0.01 + 0.01 * second), 60 + second);

        Assert.Equal(90, estimate.Value, 1e-6);
    }

    private static string[] Texts(string page, string tag) =>
        [
            .. Regex
                .Matches(page, $"<{tag}(?: [^>]*)?>(.*?)</{tag}>")
                .Select(match => WebUtility.HtmlDecode(match.Groups[1].Value)),
        ];

    private static IEnumerable<XElement> Bands(XElement figure) =>
        figure
            .Descendants()
            .Where(one => one.Name.LocalName == "polygon" && one.Attribute("style").Value.Contains("fill-opacity"));

    /// <summary>A legend has a shaded box in the colour of each band.</summary>
    private void AssertBandsAreLabelled()
    {
        XElement[] figures = Array.ConvertAll(Figures, XElement.Load);
        Assert.Contains(figures, figure => Bands(figure).Any());
        foreach (XElement figure in figures)
        {
            IEnumerable<XElement> boxes = FigureTests
                .LegendEntries(figure)
                .Elements()
                .Where(one => one.Attribute("fill-opacity") is not null);
            IEnumerable<string> drawn = Bands(figure)
                .Select(band => Regex.Match(band.Attribute("style").Value, @"rgb\(.*?\)").Value);
            Assert.Equal(drawn.Order(), boxes.Select(box => box.Attribute("fill").Value).Order());
        }
    }

    private string Report(string verb, string keys, string file = "e.yaml")
    {
        Shell.Run(verb, scratch.Write(file, keys), "--out", scratch.PathOf("out")).Succeeds();
        return File.ReadAllText(scratch.PathOf("out/report.html"));
    }
}
