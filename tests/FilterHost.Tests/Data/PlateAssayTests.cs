using System.Net;
using MathNet.Numerics.Distributions;

namespace FilterHost.Tests.Data;

/// <summary>A plate from its draft to its groups, with the faults that real plates have.</summary>
public sealed class PlateAssayTests : IDisposable
{
    private const string Strains = "strain,1,2,3\nA,ko,ko,ko\nB,wt,wt,wt\nC,blank,blank,blank";
    private const string Blanked = "blank: {strain: blank}";
    private const string EachWell = "fit: {k: {per_series: true}}";

    private readonly Scratch scratch = new();

    public PlateAssayTests() => scratch.Write("model.ant", "x' = k*S0; x = 0; k = 2; S0 = 1");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0, 0, 0.5, "The blank C3 drifts")]
    [InlineData(0.5, 0, 0.4, "The blanks C1 and C3 drift")]
    public void A_blank_that_grows_is_named_in_the_verdict(double first, double second, double third, string expected)
    {
        WritePlate([1, 1, 1, 1, 1, 1, first, second, third]);

        Shell.Run("run", Write(Strains, Blanked), "--out", scratch.PathOf("out"));

        Assert.Contains($"as they stand: t{expected[1..]}", File.ReadAllText(scratch.PathOf("out/report.html")));
    }

    [Fact]
    public void Sound_plates_get_no_notice_though_their_background_drifts()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            WritePlate([1, 1, 1, 2, 2, 2, 0.5, 0.5, 0.5], noise: seed % 2 == 0 ? 0.01 : 2, seed);

            Assert.Empty(Notices(Write(Strains, $"{Blanked}, series: [strain]")));
        }
    }

    [Fact]
    public void Joined_wells_that_differ_beyond_their_noise_are_pointed_out()
    {
        WritePlate([1, 1, 1, 1.9, 2, 2.1, 0, 0, 0]);

        Notice notice = Assert.Single(Notices(Write(Strains, $"{Blanked}, series: [strain]")));

        Assert.Equal("replicates-differ", notice.Code);
        Assert.StartsWith("The wells of 'wt' differ", notice.Message);
        Assert.Empty(Notices(Write(Strains, $"{Blanked}, series: [strain, well]")));
    }

    [Theory]
    [InlineData(Strains, "")]
    [InlineData(Strains, ", series: [strain, well]")]
    [InlineData(Strains + "\n\nReplicate,1,2,3\nA,1,2,3\nB,1,2,3\n\nid,1,2,3\nA,a,b,c\nB,d,e,f", "")]
    public void Groups_are_compared_by_the_scatter_of_their_wells(string map, string series)
    {
        WritePlate([1, 2, 3, 4, 6, 8, 0, 0, 0], noise: 0);

        string output = Shell
            .Run("fit", Write(map, Blanked + series, EachWell), "--out", scratch.PathOf("out"))
            .Succeeds()
            .Output;

        // t(2) = 4.303 with the sds 2 and 1. The difference has the variance 5/3, and t(50/17) = 3.219.
        Assert.Matches(@"k +wt +3 +6 +1\.032 +10\.97\s", output);
        Assert.Matches(@"k +ko +3 +2 +-0\.4841 +4\.484 +-4 +-8\.155 +0\.155", output);
        Assert.Contains("The groups of wells", File.ReadAllText(scratch.PathOf("out/report.html")));
    }

    [Fact]
    public void A_report_of_many_values_has_a_row_for_each_well_and_keeps_the_shared_ones()
    {
        WritePlate([1, 2, 3, 4, 6, 8, 1, 1, 1], noise: 0, background: 5);
        scratch.Write("model.ant", "x' = k + a*time + b*time^2; x = c; k = 2; a = 0; b = 0; c = 1");
        const string Fit = "fit: {k: {per_series: true}, a: {per_series: true}, b: {per_series: true}, c: {}}";

        Shell.Run("fit", Write(Strains, "", Fit), "--starts", "1", "--out", scratch.PathOf("out")).Succeeds();

        string page = File.ReadAllText(scratch.PathOf("out/report.html"));
        string open = WebUtility.HtmlDecode(page[..page.IndexOf("The fitted values in full", StringComparison.Ordinal)]);
        Assert.Matches(@"<td>B2</td><td>wt</td><td[^>]*>6 \(5\.99\d\sto\s6\.00\d\)</td>", open);
        Assert.Matches("<td>c</td><td[^>]*>5</td>", open);
    }

    [Fact]
    public void Wells_with_different_doses_are_no_replicates()
    {
        WritePlate([1, 2, 3, 4, 6, 8, 0, 0, 0], noise: 0);

        string file = Write($"{Strains}\n\ndose,1,2,3\nA,1,2,3\nB,4,5,6", Blanked, EachWell);

        Assert.DoesNotContain("each group", Shell.Run("fit", file, "--out", scratch.PathOf("out")).Succeeds().Output);
    }

    [Fact]
    public void A_group_of_one_well_has_no_interval()
    {
        WritePlate([1, 2, 3, 4, 6, 8, 0, 0, 0], noise: 0);

        string file = Write("strain,1,2,3\nA,ko,,\nB,wt,wt,wt", "", EachWell);

        Assert.Matches(@"k +ko +1 +1 +-5 *\n", Shell.Run("fit", file, "--out", scratch.PathOf("out")).Succeeds().Output);
    }

    [Fact]
    public void A_label_that_is_named_as_a_constant_is_not_passed_over()
    {
        const string Map = "S0 (uM),1,2,3\nA,1,2,4";
        WritePlate([1, 2, 4, 0, 0, 0, 0, 0, 0]);

        Notice notice = Assert.Single(Notices(Write(Map, "")), one => one.Code == "map-label-unused");

        string remedy = notice.Message.Split('`')[1];
        Assert.DoesNotContain(Notices(Write(Map, "", remedy)), one => one.Code == "map-label-unused");
    }

    [Fact]
    public void The_draft_takes_blanks_and_constants_from_the_map_and_its_fit_finds_the_shared_rate()
    {
        WritePlate([3, 6, 12, 3, 6, 12, 0, 0, 0], background: 5);
        string map = scratch.Write("map.csv", "S0 (uM),1,2,3\nA,1,2,4\nB,1,2,4\nC,blank,Blank,blank");
        string[] flags =
        [
            "--model",
            scratch.PathOf("model.ant"),
            "--data",
            scratch.PathOf("data.csv"),
            "--set",
            $"data.map={map}",
        ];

        string draft = Shell.Run(["init", .. flags]).Succeeds().Output;
        string offered = draft[draft.IndexOf("# fit:", StringComparison.Ordinal)..].Split("\n\n")[0];
        string file = scratch.Write("draft.yaml", draft.Replace(offered, offered.Replace("# ", "")));
        var fit = Shell.Run("fit", file, "--json", "--out", scratch.PathOf("out")).Succeeds().Json.GetProperty("fit");

        Lab.Near(3, fit.GetProperty("k").GetProperty("estimate").GetDouble(), 1e-3);
        Assert.DoesNotContain("S0", offered);
    }

    [Fact]
    public void A_map_that_is_given_as_data_is_recognised() =>
        Assert.Contains(
            "This is a plate map of 9 wells, with 'strain' (ko, wt",
            Shell.Run("describe", scratch.Write("map.csv", Strains)).Errors
        );

    [Fact]
    public void A_fault_in_the_map_shows_no_lines_of_the_data()
    {
        WritePlate([1, 2, 4, 0, 0, 0, 0, 0, 0]);

        InputException refusal = Assert.Throws<InputException>(() =>
            Notices(Write("S0,1,2\nA,5 uM,10 uM", "", "covariates: {S0: S0}"))
        );

        Assert.Contains("'5 uM', is not a number", refusal.Cause);
        Assert.Empty(refusal.Excerpt);
    }

    [Fact]
    public void Wells_that_were_not_read_and_the_next_tables_cycles_are_no_loss()
    {
        const string Block = "Cycle Nr.,1,2,3\nTime [s],0,60,120\nA1,1,2,3\nA2,2,3,4\nA3,,,\nA4,1,1,1\n";
        scratch.Write("data.csv", $"OD600\n{Block}\nGFP\n{Block}");

        Notice[] notices = Notices(Write("strain,1,2\nA,wt,ko", "table: OD600"));

        Assert.EndsWith("left out: A4.", Assert.Single(notices, notice => notice.Code == "wells-unmapped").Message);
        Assert.DoesNotContain(notices, notice => notice.Code == "layout-skipped");
    }

    private static Notice[] Notices(string file) => [.. Lab.Bench.Resolve(Experiment.Load(file)).Notices];

    /// <summary>Straight lines in the wells A1 to C3.</summary>
    private void WritePlate(double[] slopes, double noise = 0.01, int seed = 1, double background = 0)
    {
        var random = new Random(seed);
        IEnumerable<string> rows = Enumerable
            .Range(0, 20)
            .Select(t => $"{t},{string.Join(',', slopes.Select(k => background + k * t + Normal.Sample(random, 0, noise)))}");
        scratch.Write("data.csv", $"time,A1,A2,A3,B1,B2,B3,C1,C2,C3\n{string.Join('\n', rows)}");
    }

    private string Write(string map, string keys, string more = "")
    {
        scratch.Write("map.csv", map);
        return scratch.Write(
            "experiment.yaml",
            $$$"""
            model: model.ant
            data: {file: data.csv, map: map.csv, {{{keys}}} }
            observe: {y: {formula: x, sd: 0.01}}
            {{{more}}}
            """
        );
    }
}
