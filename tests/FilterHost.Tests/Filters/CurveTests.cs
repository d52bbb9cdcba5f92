using FilterHost.Reports;

namespace FilterHost.Tests.Filters;

public class CurveTests
{
    private const string Oral = "Gut => Body; ka*Gut\nBody => ; ke*Body\nGut = 10; Body = 0; ka = 3; ke = 0.4";
    private const string AroundThePeak = "time,Body\n0.05,1.4\n4,2.3\n8,0.5\n";

    private const string Brownian = """
        process_noise: {variance: {X: 1}}
        observe: {X: {sd: 0.5}}
        """;

    private static double Body(double t, double ka = 3, double ke = 0.4) =>
        10 * ka / (ka - ke) * (Math.Exp(-ke * t) - Math.Exp(-ka * t));

    private static Estimate Named(Curves curves, string name) => curves.Estimates.Single(estimate => estimate.Name == name);

    private static Table Saved(Experiment experiment, string file)
    {
        using var scratch = new Scratch();
        experiment.Run().Save(scratch.PathOf("out"));
        return Lab.CsvFile(scratch.PathOf($"out/{file}"));
    }

    [Theory, InlineData("ekf", 200), InlineData("ukf", 200), InlineData("particle", 100)]
    public void A_peak_between_two_rows_is_on_the_curve_which_runs_on_into_the_forecast(string filter, int pieces)
    {
        Experiment experiment = Lab.Define(
            Oral,
            $"filter: {filter}\nforecast: 12\nobserve: {{Body: {{sd: 0.2}}}}",
            AroundThePeak
        );

        Table curves = Saved(experiment, "curves.csv");

        double[] times = [.. curves["time"]];
        Assert.Equal(Saved(experiment, "estimates.csv").Columns.Select(one => one.Name), curves.Columns.Select(one => one.Name));
        Assert.InRange(times.Length, pieces, 2 * pieces);
        Assert.Equal([0, 12], [times[0], times[^1]]);
        Assert.All(times.Zip(times.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 1e-9, 1.1 * 12 / pieces));
        Assert.All(times.Index(), row => Lab.Near(Body(row.Item), curves["Body"][row.Index], 1e-4, 1e-6));
    }

    /// <summary>Given X(0) = 0 and a reading y of X(T) with variance r, X(t) has the mean y t / (T + r) and the variance t − t² / (T + r).</summary>
    [Theory, InlineData("kf", 1e-6), InlineData("ukf", 1e-6), InlineData("particle", 0.25)]
    public void Between_rows_the_curve_is_the_Brownian_bridge(string filter, double tolerance)
    {
        Curves curves = Lab.Define("X' = 0; X = 0", $"filter: {filter}\n{Brownian}", "time,X\n4,2\n").Run().Series[0].Curves!;

        Assert.True(curves.IsSmoothed);
        foreach ((int k, double t) in curves.Times.Index())
        {
            double variance = t - t * t / 4.25;
            Lab.Near(2 * t / 4.25, curves.Estimates[0][k].Value, 0, tolerance);
            Lab.Near(Math.Sqrt(variance), curves.Observables[0][k].Sd, 0, tolerance);
            Lab.Near(Math.Sqrt(variance + 0.25), curves.Readings[0][k].Sd, 0, tolerance);
        }
    }

    [Fact]
    public void A_filter_that_cannot_smooth_gives_the_estimate_so_far()
    {
        Curves curves = Lab.Define("X' = 0; X = 0", $"filter: exact\n{Brownian}", "time,X\n4,2\n").Run().Series[0].Curves!;

        Assert.False(curves.IsSmoothed);
        int before = curves.Times.Count - 2;
        Lab.Near(0, curves.Estimates[0][before].Value, 0, 0.01);
        Lab.Near(Math.Sqrt(curves.Times[before]), curves.Estimates[0][before].Sd, 0.01);
        Lab.Near(2 * 4 / 4.25, curves.Estimates[0].Last.Value, 0.01);
    }

    [Fact]
    public void A_continuous_signal_is_the_same_signal_between_the_rows()
    {
        SeriesResult result = Lab.Define("X' = -0.2*X; X = 0", $"filter: robust-ekf\n{Brownian}", "time,X\n1,2\n3,1\n4,\n5,3\n")
            .Run()
            .Series[0];

        Assert.True(result.Curves!.Times.Count >= 100);
        foreach ((int row, double time) in result.Trace.Times.Index())
            Lab.Near(result["X"][row].Value, result.Curves.Estimates[0][result.Curves.Times.ToList().IndexOf(time)].Value, 1e-4);
    }

    [Theory, InlineData("ibis"), InlineData("ekf"), InlineData("ukf"), InlineData("particle"), InlineData("enkf")]
    public void Curves_change_no_other_number(string filter)
    {
        Experiment experiment = Experiment
            .Load(Repository.PathOf("samples/theophylline/experiment.yaml"))
            .With("filter", filter)
            .With("forecast", "36");

        SeriesResult with = experiment.Run().Series[0];
        SeriesResult without = experiment.With("curves", "0").Run().Series[0];

        Assert.Null(without.Curves);
        Assert.True(with.Curves!.Times.Count >= 100);
        Assert.Equal(without.Trace.LogLikelihood, with.Trace.LogLikelihood);
        Assert.Equal(Numbers(without), Numbers(with));

        static IEnumerable<Interval> Numbers(SeriesResult result) =>
            result
                .Estimates.Concat(result.Forecast!.Estimates)
                .SelectMany(estimate => Enumerable.Range(0, estimate.Count).Select(row => estimate[row]));
    }

    [Fact]
    public void The_posterior_of_a_constant_gives_the_band_between_rows()
    {
        const string Keys = "filter: ibis\nestimate: {ke: {guess: 0.5, log_sd: 0.5}}\nobserve: {Body: {sd: 0.2}}";
        SeriesResult result = Lab.Define(Oral, Keys, AroundThePeak).Run().Series[0];

        // Body falls as ke rises, so its quantiles are those of ke, turned round.
        Interval ke = result["ke"].Last;
        Curves curves = result.Curves!;
        Assert.True(curves.IsSmoothed);
        foreach ((int k, double t) in curves.Times.Index())
        {
            Lab.Near(ke.Value, Named(curves, "ke")[k].Value, 1e-9);
            Lab.Near(Body(t, ke: ke.Upper), Named(curves, "Body")[k].Lower, 0.01, 1e-6);
            Lab.Near(Body(t, ke: ke.Lower), curves.Observables[0][k].Upper, 0.01, 1e-6);
        }
    }

    [Theory]
    [InlineData("doses: [{time: 3, add: {X: 5}}]", "time,X\n1,0\n6,1\n")]
    [InlineData("doses: [{column: given, to: X}]", "time,X,given\n1,0,\n3,,5\n6,1,\n")]
    [InlineData("doses: [{column: given, to: X}]", "time,X,given\n3,0,\n3,,5\n6,1,\n")]
    public void A_dose_is_an_upright_jump(string doses, string data)
    {
        Table curves = Saved(Lab.Define("X => ; 0.5*X\nX = 0", $"{doses}\nobserve: {{X: {{sd: 1}}}}", data), "curves.csv");

        int dosed = curves["time"].ToList().IndexOf(3);
        Assert.InRange(curves["time"][dosed - 1], 2.999, 3 - 1e-9);
        foreach ((int k, double t) in curves["time"].Index())
            Lab.Near(t < 3 ? 0 : 5 * Math.Exp(-0.5 * (t - 3)), curves["X"][k], 1e-5, 1e-9);
    }

    [Fact]
    public void In_the_file_an_amount_stops_at_zero_and_a_quantity_with_a_sign_does_not()
    {
        const string Keys = "filter: kf\nprocess_noise: {variance: {X: 0.1, V: 0.1}}\nobserve: {X: {sd: 1}}";
        Table curves = Saved(Lab.Define("X => ; X\nV' = -X\nX = 3; V = 0", Keys, "time,X\n1,1\n6,0.3\n"), "curves.csv");

        Assert.InRange(curves["X"][^1], 0, curves["X_sd"][^1]);
        Assert.Equal(0, curves["X_lo"].Min());
        Lab.Near(curves["V"][^1] - Gaussian.Z95 * curves["V_sd"][^1], curves["V_lo"][^1], 1e-12);
    }

    [Fact]
    public void Retraced_curves_are_the_same_on_any_number_of_threads()
    {
        const string Keys = """
            filter: {id: ibis, particles: 256}
            estimate: {ke: {guess: 0.5, log_sd: 0.5}}
            process_noise: {variance: {Body: 0.01}}
            doses: [{time: 1, add: {Gut: 2}, over: 0.5, every: 2, count: 3}]
            observe: {Body: {sd: 0.5}}
            """;
        Experiment experiment = Lab.Define(Oral, Keys, AroundThePeak);

        Assert.Equal(Means(threads: 1), Means(threads: 4));

        double[] Means(int threads) =>
            Named(Lab.Bench.Run(experiment, new RunOptions { Threads = threads }).Series[0].Curves!, "Body").Trace.Mean;
    }

    [Fact]
    public void An_input_holds_between_the_rows()
    {
        const string Keys = "inputs: {F: feed}\nobserve: {X: {sd: 1}}";
        Table curves = Saved(Lab.Define("X' = F; X = 0; F = 0", Keys, "time,X,feed\n1,1,2\n2,1,-1\n4,1,7\n"), "curves.csv");

        foreach ((int k, double t) in curves["time"].Index())
            Lab.Near(t < 2 ? 2 * t : 4 - (t - 2), curves["X"][k], 1e-6, 1e-9);
    }

    [Fact]
    public void Times_between_rows_end_no_count_since_the_last_row()
    {
        const string Keys = """
            filter: ekf
            smooth: true
            initial: {R: {mean: 1, sd: 1}}
            observe: {cases: {formula: N, since_last_row: true, sd: 0.1}}
            """;
        SeriesResult result = Lab.Define("N' = R; R' = 0; N = 0; R = 1", Keys, "time,cases\n2,6\n3,3\n7,12\n").Run().Series[0];

        Curves curves = result.Curves!;
        double rate = result["R"].Last.Value;
        Lab.Near(3, rate, 1e-3);
        Assert.All(curves.Times.Index(), row => Lab.Near(rate * row.Item, Named(curves, "N")[row.Index].Value, 1e-5, 1e-9));
        Lab.Near(4 * rate, curves.Observables[0].Last.Value, 1e-5);
    }

    [Fact]
    public void A_map_has_a_value_at_each_step_and_none_between()
    {
        const string Keys = "euler_step: 0.5\nobserve: {X: {sd: 1}}";
        Table curves = Saved(Lab.Define("X' = -X; X = 8", Keys, "time,X\n1,2\n3,0\n"), "curves.csv");

        Assert.Equal([0, 0.5, 1, 1.5, 2, 2.5, 3], curves["time"]);
        Assert.Equal([8, 4, 2, 1, 0.5, 0.25, 0.125], curves["X"]);
    }

    [Theory, InlineData(2_000, "", true), InlineData(100_000, "", false), InlineData(100_000, "curves: 100", true)]
    public void A_long_series_lists_few_times_and_is_smoothed_only_if_that_is_cheap_or_asked_for(
        int rows,
        string key,
        bool smooths
    )
    {
        double[] times = [.. Enumerable.Range(1, rows).Select(row => (double)row)];
        RunResult result = Lab.Define("X' = -0.1*X; X = 0", $"filter: kf\nforecast: 10\n{key}\n{Brownian}")
            .WithData(new Table(("time", times), ("X", [.. times.Select(Math.Sin)])))
            .Run();

        Curves curves = result.Series[0].Curves!;
        Assert.Equal(smooths, curves.IsSmoothed);
        Assert.InRange(curves.Listed.Length, 100, 500);
        Assert.Equal(rows, curves.Times[curves.FirstForecast]);
        Assert.Equal(rows + 10, curves.Listed[^1].Time);
        Lab.Near(result["X"].Last.Sd, curves.Observables[0][curves.FirstForecast].Sd, 1e-9);
    }

    /// <summary>X = a t with readings of sd 1 gives a the sd 1 / √Σt², and X(t) t times that.</summary>
    [Theory, InlineData("likelihood", 0.01), InlineData("posterior", 0.15)]
    public void After_a_fit_the_curves_carry_its_uncertainty(string estimator, double tolerance)
    {
        string keys = $"estimator: {estimator}\nfit: {{a: {{min: -20, max: 20}}}}\nobserve: {{X: {{sd: 1}}}}";
        FitResult fit = Lab.Bench.Fit(Lab.Define("X' = a; X = 0; a = 1", keys, "time,X\n3,6\n4,8\n"), Lab.OneThread);

        Curves total = fit.Total!.Series[0].Curves!;
        Assert.True(total.Times.Count >= 100);
        Assert.Equal(0, fit.Run.Series[0].Curves!.Estimates[0].Last.Sd);
        foreach ((int k, double t) in total.Times.Index())
        {
            Lab.Near(t / 5, total.Estimates[0][k].Sd, tolerance, 1e-9);
            Lab.Near(double.Hypot(t / 5, 1), total.Readings[0][k].Sd, tolerance);
        }
    }

    [Fact]
    public void A_fitted_lag_puts_no_spike_in_the_band_at_its_jump()
    {
        const string Keys = """
            parameters: {lag: 1}
            doses: [{time: 0, add: {Gut: 10}, lag: lag}]
            fit: {lag: {min: 0.1, max: 1.9}}
            observe: {Body: {sd: 0.2}}
            """;
        string data = "time,Body\n" + string.Concat(new[] { 2.0, 3, 5 }.Select(t => $"{t},{Body(t - 1.2)}\n"));

        FitResult fit = Lab.Bench.Fit(Lab.Define(Oral.Replace("Gut = 10", "Gut = 0"), Keys, data), Lab.OneThread);

        // Just after the dose, Gut falls at the rate 30, so that is its slope in the lag.
        double sdOfLag = (fit["lag"].Upper!.Value - fit["lag"].Lower!.Value) / (2 * Gaussian.Z95);
        Lab.Near(30 * sdOfLag, Named(fit.Total!.Series[0].Curves!, "Gut").Trace.Sd.Max(), 0.2);
    }
}
