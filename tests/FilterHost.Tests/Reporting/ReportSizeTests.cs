using FilterHost.Modeling;
using FilterHost.Reports;
using FilterHost.Reports.Figures;

namespace FilterHost.Tests.Reporting;

public sealed class ReportSizeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Thinning_keeps_a_single_spike()
    {
        double[] x = [.. Enumerable.Range(0, 1_000_000).Select(i => (double)i)],
            y = [.. x.Select(i => i == 654_321 ? 9 : Math.Sin(i))];

        int[] kept = [.. Thinning.Keep(new PlotSeries("", PlotStyle.Line, x, y))];

        Assert.Contains(654_321, kept);
        Assert.InRange(kept.Length, 100, 500);
    }

    [Fact]
    public void Thinning_keeps_the_ends_and_the_peak_of_each_replicate()
    {
        const int Period = 400;
        int[] positions = [.. Enumerable.Range(0, 1000 * Period)];
        double[] x = Array.ConvertAll(positions, i => i % Period == Period - 1 ? double.NaN : i % Period);
        double[] y = Array.ConvertAll(x, time => time == 3 ? 9 : Math.Sin(time));

        int[] kept = [.. Thinning.Keep(new PlotSeries("", PlotStyle.Line, x, y))];

        Assert.Empty(positions.Where(i => i % Period is 0 or 3 or >= Period - 2).Except(kept));
        Assert.Equal(kept.Order(), kept);
        Assert.InRange(kept.Length, 0, 25_000);
    }

    [Theory]
    [InlineData(1, 100_000, "thinned")]
    [InlineData(500, 3, "more figures are left out")]
    public void A_large_run_has_a_small_page_that_says_what_it_left_out(int species, int rows, string note)
    {
        var model = new ModelBuilder("decays");
        for (int i = 0; i < species; i++)
            model.Reaction($"loss{i}", $"x{i} ->", model.Species($"x{i}", 1));

        Lab.Define(model.Build(), $"observe: {{x0: {{sd: 0.1}}}}\nsimulate: {{until: 1, points: {rows}}}\nfilter: kf")
            .Run()
            .Save(scratch.PathOf("out"));

        Assert.InRange(new FileInfo(scratch.PathOf("out/report.html")).Length, 1, 3_000_000);
        Assert.Contains(note, File.ReadAllText(scratch.PathOf("out/report.html")));
    }

    [Fact]
    public void A_figure_says_how_many_of_the_paths_it_has()
    {
        string model = scratch.Write("decay.ant", "X -> ; X; X = 1");
        string figure = scratch.PathOf("paths.html");
        Shell.Run("simulate", "--model", model, "--until", "1", "--replicates", "201", "--plot", figure).Succeeds();

        Assert.Contains("the first 200 of 201 paths", File.ReadAllText(figure));
    }

    [Fact]
    public void Simulate_can_plot()
    {
        Shell.Run("simulate", "--model", "signalling", "--replicates", "3", "--plot", scratch.PathOf("paths.svg")).Succeeds();
        Shell.Run("simulate", "--model", "nfkb", "--plot", scratch.PathOf("paths.html")).Succeeds();

        Assert.Equal("svg", System.Xml.Linq.XDocument.Load(scratch.PathOf("paths.svg")).Root.Name.LocalName);
        Assert.Equal(24, File.ReadAllText(scratch.PathOf("paths.html")).Split("<figure>").Length - 1);
    }
}
