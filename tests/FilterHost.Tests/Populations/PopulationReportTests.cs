using System.Xml.Linq;
using FilterHost.Experiments.Jobs.Fitting.Views;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Results;
using FilterHost.Reports;
using MathNet.Numerics.Distributions;

namespace FilterHost.Tests.Populations;

public class PopulationReportTests
{
    private const string Decay = "model m()\n  J: X => ; k*X\n  X = dose; dose = 10; k = 0.5\nend";

    [Fact]
    public void The_curves_have_each_series_own_values_and_covariates_and_its_name_stays_text()
    {
        using var scratch = new Scratch();
        scratch.Write("m.ant", Decay);
        scratch.Write("d.csv", "id,mg,time,y\n<b>&,10,1,6\n<b>&,10,3,2.2\nb,20,1,15\nb,20,2,11\nc,30,1,13\nc,30,4,1.2\n");
        string file = scratch.Write(
            "e.yaml",
            """
            model: m.ant
            data: {file: d.csv, series: id}
            covariates: {dose: mg}
            observe: {y: {formula: X, sd: 0.2}}
            population: {k: {log_sd: 0.3}}
            fit: [k]
            """
        );
        FitResult fit = Lab.Bench.Fit(Experiment.Load(file));
        PopulationEstimate population = fit.Estimation.Population;
        PopulationView view = fit.ViewPopulation(default);

        Assert.Equal(3, view.Curves.Length);
        foreach ((int i, SeriesCurves curves) in view.Curves.Index())
        {
            double own = population.Effects[0].ValueAt(population.Individuals[i].Effects[0]);
            Assert.True(curves.Times.Length > 50);
            foreach ((int row, double time) in curves.Times.Index())
            {
                Lab.Near(10 * (i + 1) * Math.Exp(-own * time), curves.Own[0][row], 1e-3);
                Lab.Near(10 * (i + 1) * Math.Exp(-fit["k"].Value * time), curves.Typical[0][row], 1e-3);
            }
        }

        fit.Save(scratch.PathOf("out"));
        string page = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.DoesNotContain("<b>", page);
        Assert.Contains("k against dose, r = ", page);
        Assert.Contains("Predictive check of y", page);
        Assert.Contains("k: sd of its log ", page);
        Assert.Contains("<b>&", XElement.Load(Directory.GetFiles(scratch.PathOf("out/figures"), "*-curves-of-y.svg")[0]).Value);
    }

    /// <summary>With y = base + η + noise, the readings are normal with the variance ω² + σ².</summary>
    [Fact]
    public void The_bands_of_a_check_are_those_of_normal_percentiles_and_miss_a_wrong_model()
    {
        const int Count = 100;
        const string Keys = """
            observe: {y: {formula: X + base, sd: 0.6}}
            population: {base: {sd: 0.8, fixed: true}}
            fit: [base]
            simulate: {times: [1, 2], series: 100, observe: {y: {formula: X + base + 2*time, sd: 0.6}}}
            """;
        FitResult fit = Lab.Bench.Fit(Lab.Define("model m()\n  X' = 0; X = 0; base = 5\nend", Keys));
        PredictiveCheck check = Assert.Single(fit.ViewPopulation(default).Checks);

        Assert.Equal([1, 2], check.Times);
        foreach (PercentileBand band in check.Percentiles)
        {
            // A sample's percentile has the standard error √(p (1 − p) / n) / φ(z). From 40 studies, an edge is known to 0.4 of it.
            double z = Normal.InvCDF(0, 1, band.Level);
            double error = Math.Sqrt(band.Level * (1 - band.Level) / Count) / Normal.PDF(0, 1, z);
            double centre = fit["base"].Value + z;
            Assert.All(band.Lower, edge => Assert.Equal(centre - 1.96 * error, edge, 1.5 * error));
            Assert.All(band.Upper, edge => Assert.Equal(centre + 1.96 * error, edge, 1.5 * error));
            Assert.True(band.Observed[0] < band.Lower[0] && band.Observed[1] > band.Upper[1]);
        }
    }

    [Fact]
    public void A_percentile_among_censored_readings_is_unknown_and_the_others_count_them()
    {
        double[] readings = [.. Enumerable.Range(1, 21).Select(k => k < 6 ? Censored.Below(6) : k), double.NaN];
        var series = new Series(null, Array.ConvertAll(readings, _ => 1.0), [readings], []);
        double[] percentiles = Assert.Single(new PredictiveChecks([series], 0).Percentiles([series]));

        Assert.True(double.IsNaN(percentiles[0]));
        Assert.Equal(11, percentiles[1], 1e-9);
        Assert.InRange(percentiles[2], 19, 20);
    }

    [Theory]
    [InlineData(14, 11, 13, 12)]
    [InlineData(12, 12, 24, 12, 24)]
    public void Samples_that_were_meant_for_one_time_share_a_bin(params int[] counts)
    {
        double[] times = [.. counts.SelectMany((count, visit) => Enumerable.Range(0, count).Select(k => visit + 0.005 * k))];
        Assert.Equal(counts, TimeBins.Of(times).Select(bin => times[bin].Length));
    }
}
