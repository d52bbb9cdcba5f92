using System.Globalization;
using System.Xml.Linq;
using FilterHost.Reports.Figures;

namespace FilterHost.Tests.Reporting;

/// <summary>What the figures of a run say.</summary>
public sealed class FigureTests
{
    private const string Oral =
        "absorption: Gut => Body; ka*Gut\nloss: Body => ; ke*Body\nGut = 4; Body = 0; ka = 1.5; ke = 0.3; V = 0.5";
    private const string Readings = "time,conc\n0.5,3.9\n4,3.1\n8,0.8\n12,0.3\n";

    private const string Keys = """
        observe: {conc: {formula: Body/V, sd: 0.5}}
        estimate: {ke: {guess: 0.3, log_sd: 0.3}, ka: {guess: 1.5, log_sd: 0.3, drift: 0.01}}
        process_noise: {variance: {Body: 0.05}}
        derive: {half_life: ln(2)/ke, lag: 1/ka, level: Body/V, excess: Body - Gut}
        filter: ekf
        diagnostics: []
        forecast: 30
        """;

    private static readonly SeriesResult Series = Lab.Define(Oral, Keys, Readings).Run().Series[0];
    private static readonly RunPlots Plots = new(Series);

    [Fact]
    public void A_figure_has_a_size_of_its_own_for_other_documents()
    {
        var root = XElement.Parse(SvgFigure.Draw(Assert.Single(Plots.Readings()), "f", FigureSize.Small));

        Assert.Equal($"0 0 {root.Attribute("width")?.Value} {root.Attribute("height")?.Value}", root.Attribute("viewBox").Value);
    }

    [Fact]
    public void A_line_and_its_band_are_the_curve_and_its_interval_and_the_forecast_joins_on()
    {
        Plot plot = Assert.Single(Plots.Readings());
        PlotSeries line = Named(plot, "fitted curve");
        PlotSeries band = Named(plot, "95% interval");
        PlotSeries forecast = Named(plot, "forecast");
        Estimate curve = Series.Curves.Observables[0];

        Assert.Equal(Series.Curves.Times.Take(line.X.Count), line.X);
        Assert.Equal(line.X, band.X);
        Assert.Equal(line.X.Select((_, k) => curve[k].Value), line.Y);
        Assert.Equal(line.X.Select((_, k) => curve[k].Upper), band.Upper);
        Assert.True(line.Y.Max() > 4.5, "The peak between the first two readings is missing.");
        Assert.Equal((12, line.Y[^1], 30), (forecast.X[0], forecast.Y[0], forecast.X[^1]));
    }

    [Fact]
    public void Without_curves_the_line_is_called_what_it_is_and_borrows_no_band()
    {
        Plot plot = new RunPlots(Lab.Define(Oral, Keys + "\ncurves: 0", Readings).Run().Series[0]).Readings()[0];

        Assert.Equal([0.5, 4, 8, 12], Named(plot, "estimate so far").X);
        Assert.DoesNotContain("95% interval", LegendOf(plot));
    }

    [Theory]
    [InlineData("Body", true)]
    [InlineData("level", true)]
    [InlineData("excess", false)]
    public void Only_what_cannot_be_negative_has_its_band_stop_at_zero(string name, bool stops)
    {
        Plot plot = Plots.Trajectories().Select(planned => planned.Make()).Single(one => one.Title == name);

        Assert.True(Series.Forecast[name].Last.Lower < -0.1);
        Assert.Equal(stops ? 0 : Series.Forecast[name].Last.Lower, Named(plot, "forecast, 95% interval").Y[^1], 0.01);
        Assert.Equal(!stops, Svg(plot).Descendants().Any(text => text.Name.LocalName == "text" && text.Value.StartsWith('-')));
    }

    [Theory]
    [InlineData("x' = r*x*(1 - x/2); x = 0.1; r = 1", "", true)]
    [InlineData("x' = r*x*(1 - x/2); x = 0.1; r = 1", "process_noise: {variance: {x: 0.01}}", false)]
    [InlineData("x' = w - x; w' = -w; x = 0; w = 1", "", true)]
    [InlineData("x' = w - x; w' = -1; x = 0; w = 1", "", false)]
    [InlineData("x' = -x; x = 0", "initial: {x: {sd: 1}}", false)]
    [InlineData("x' = k - x; x = 1; k = 0", "estimate: {k: {sd: 1}}", false)]
    [InlineData("x' = -x; x = 1; at (time > 5): x = -1", "", false)]
    public void The_equations_show_whether_a_variable_can_be_negative(string model, string keys, bool isNonNegative)
    {
        SeriesResult series = Lab.Define(model, $"observe: {{y: {{formula: 2*x, sd: 1}}}}\nfilter: ekf\n{keys}", "time,y\n1,0.5")
            .Run()
            .Series[0];

        var traits = Experiments.Problems.QuantityTraits.Of(series.Problem, series.Trace);

        Assert.Equal(isNonNegative, traits.IsNonNegative(series.Problem.Observables[0].Formula));
    }

    [Fact]
    public void A_negative_reading_is_drawn_and_so_is_the_band_that_holds_it()
    {
        Plot plot = new RunPlots(Lab.Define(Oral, Keys, Readings + "16,-0.4\n").Run().Series[0]).Readings()[0];

        Assert.Equal(-0.4, Named(plot, "readings").Y[^1]);
        Assert.True(Named(plot, "95% of readings").Y.Min() < -0.4);
        Assert.Equal(0, Named(plot, "95% interval").Y.Min());
        Assert.Equal(0, Named(Plots.Readings()[0], "95% of readings").Y.Min());
    }

    [Fact]
    public void Constants_get_no_forecast_but_a_drifting_parameter_does()
    {
        Plot[] constants = [.. Plots.Constants().Select(planned => planned.Make())];
        Plot[] moving = [.. Plots.Trajectories().Select(planned => planned.Make())];

        Assert.Equal(["ke", "half_life"], constants.Select(plot => plot.Title));
        Assert.All(constants.SelectMany(plot => plot.Series), series => Assert.Equal(12, series.X.Max()));
        Assert.Equal(Enumerable.Range(0, 4).Select(row => Series["ke"][row].Value), Named(constants[0], "estimate so far").Y);
        Assert.Equal(
            ["Body", "Gut", "excess", "ka", "lag", "level"],
            moving.Select(plot => plot.Title).Order(StringComparer.Ordinal)
        );
        Assert.All(moving, plot => Assert.Equal(30, Named(plot, "forecast").X[^1]));
    }

    [Fact]
    public void Legend_entries_neither_overlap_nor_leave_the_figure()
    {
        XElement[] entries = [.. LegendEntries(Svg(Plots.Readings()[0]))];
        (double X, double Y, double End)[] boxes = Array.ConvertAll(entries, entry =>
        {
            double[] at = Array.ConvertAll(entry.Attribute("transform").Value[10..^1].Split(' '), Number);

            // Arial's letters average at least 0.42 of the font's size in any of these labels.
            return (at[0], at[1], at[0] + 20 + 0.42 * 11 * entry.Value.Length);
        });

        Assert.Equal(6, boxes.Length);
        Assert.All(boxes, box => Assert.InRange(box.End, 0, FigureSize.Small.Width));
        Assert.All(boxes.Zip(boxes.Skip(1)), pair => Assert.True(pair.Second.Y > pair.First.Y || pair.Second.X > pair.First.End));
    }

    [Fact]
    public void A_vague_start_runs_off_the_figure_and_does_not_flatten_it()
    {
        double[] x = [0, 1, 2, 3, 4];
        var band = new PlotSeries("band", PlotStyle.Band, x, [-1e6, 0, 1, 2, 3]) { Upper = [1e6, 2, 3, 4, 5] };
        var plot = new Plot("", "x", "y", [band, new("line", PlotStyle.Line, x, x)]) { CropsWideBands = true };

        IEnumerable<XElement> ticks = Svg(plot).Descendants().Where(text => text.Attribute("text-anchor")?.Value == "end");

        Assert.InRange(ticks.Max(tick => Number(tick.Value)), 4, 7);
    }

    [Fact]
    public void A_uniform_prior_is_flat_up_to_its_bounds_and_ends_there()
    {
        double[] uniform = [.. Enumerable.Range(0, 1001).Select(k => 2 + k / 1000.0)];

        PlotSeries prior = Named(new SampledUnknown("k", false, [2.4, 2.5, 2.6], uniform).AgainstPrior(), "prior");

        Assert.Equal((2, 3), (prior.X.Min(), prior.X.Max()));
        Assert.All(prior.Y.Skip(1).SkipLast(1), height => Assert.InRange(height, 0.98, 1));
    }

    [Fact]
    public void The_pairs_have_round_ticks()
    {
        double[] even = [.. Enumerable.Range(0, 100).Select(k => k / 99.0)];
        var linear = new SampledUnknown("a", false, [.. even.Select(u => 0.317 + 0.141 * u)], []);
        var log = new SampledUnknown("b", true, [.. even.Select(u => Math.Log(0.07) + 3.3 * u)], []);

        XElement pairs = XElement.Parse(PairsFigure.Draw([linear, log]));
        IEnumerable<string> texts = pairs.Descendants().Where(one => one.Name.LocalName == "text").Select(one => one.Value);

        Assert.Equal(["0.1", "0.3", "0.35", "0.4", "0.45", "1"], texts.Except(["a", "b"]).Order(StringComparer.Ordinal));
    }

    internal static IEnumerable<XElement> LegendEntries(XElement svg) =>
        svg.Descendants().Where(group => group.Attribute("class")?.Value == "legend").Elements();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static PlotSeries Named(Plot plot, string name) => plot.Series.Single(series => series.Name == name);

    private static XElement Svg(Plot plot) => XElement.Parse(SvgFigure.Draw(plot, "f", FigureSize.Small));

    private static IEnumerable<string> LegendOf(Plot plot) => LegendEntries(Svg(plot)).Select(entry => entry.Value);
}
