namespace FilterHost.Tests.Fitting;

public class PropagationTests
{
    private const string Ramp = "x' = b; x = 0; b = 1";
    private const string Wells = "time,A1,A2\n1,1.1,2.9\n2,1.9,6.2\n3,3.2,8.8\n4,3.9,12.1";

    private static Experiment Plate(string fit) =>
        Lab.Define(
            Ramp,
            $$"""
            data: {series: "*"}
            observe: {y: {formula: x, sd: 0.2} }
            derive: {twice: 2*b}
            forecast: 10
            fit: {{fit}}
            """,
            Wells
        );

    [Fact]
    public void The_partner_of_a_value_without_an_interval_does_not_move_alone()
    {
        // Far below K only V/K counts. Twenty readings fix the curve better than one does.
        const string Keys = "observe: {x: {sd: 0.2}}\nsimulate: {until: 10, every: 0.5}\nfit: {V: 10, K: {start: 30, max: 50}}";

        FitResult fit = Lab.Define("x' = -V*x/(K + x); x = 10; V = 20; K = 60", Keys).Fit(profile: true);

        Assert.Equal([true, false], fit.Estimation.Parameters.Select(found => found.Upper is not null));
        Assert.InRange(fit.Total["x"].Trace.Sd.Max(), 0.01, 0.2);
    }

    [Fact]
    public void A_profile_along_a_flat_direction_does_not_widen_the_bands()
    {
        // Only a b counts, so the bounds of b are what gives a its interval.
        const string Keys = "observe: {x: {sd: 0.2}}\nsimulate: {until: 10, every: 1}\nfit: {a: 1, b: {min: 0.5, max: 2}, c: 3}";

        FitResult fit = Lab.Define("x' = a*b; x = c; a = 1; b = 1; c = 3", Keys).Fit(profile: true);

        Assert.NotNull(fit.Estimation.Parameters[0].Upper);
        Assert.InRange(fit.Total["x"].Trace.Sd.Max(), 0.01, 0.2);
        Assert.Contains(fit.Run.Notices, notice => notice.Contains("only part of the uncertainty of a and b"));

        // The readings are a straight line in time, whose variance at a row is σ² (1/n + (t − t̄)² / Σ (t − t̄)²).
        double[] times = fit.Total.Series[0].Trace.Times;
        double middle = times.Average();
        double squares = times.Sum(time => Math.Pow(time - middle, 2));
        foreach ((int row, double time) in times.Index())
            Lab.Near(0.2 * Math.Sqrt(1.0 / times.Length + Math.Pow(time - middle, 2) / squares), fit.Total["x"][row].Sd, 0.02);
    }

    [Fact]
    public void States_derived_values_and_forecasts_carry_the_uncertainty_of_the_fit()
    {
        // For y = b t, the sd of b is σ/√Σt².
        double sd = 0.2 / Math.Sqrt(30);

        FitResult fit = Lab.Bench.Fit(Plate("{b: {scale: linear, per_series: true}}"));

        Assert.Equal(0, fit.Run["x"].Last.Sd);
        Assert.All(fit.Total.Series, well =>
        {
            Lab.Near(4 * sd, well["x"].Last.Sd, 1e-3);
            Lab.Near(2 * sd, well["twice"].Last.Sd, 1e-3);
            Lab.Near(10 * sd, well.Forecast["x"].Last.Sd, 1e-3);
        });
    }

    [Fact]
    public void Series_that_share_nothing_get_the_joint_fit_one_by_one()
    {
        FitResult apart = Lab.Bench.Fit(Plate("{b: {per_series: true}}"));

        Lab.Near((1.1 + 3.8 + 9.6 + 15.6) / 30, apart["b.A1"].Value, 1e-5);
        Lab.Near((2.9 + 12.4 + 26.4 + 48.4) / 30, apart["b.A2"].Value, 1e-5);
        Lab.Near(apart.Run.LogLikelihood.Value, apart.Estimation.Figures["log_likelihood"], 1e-9);
    }

    [Fact]
    public void A_formula_of_an_undetermined_value_gets_no_interval()
    {
        FitResult fit = Lab.Bench.Fit(Plate("[b, c]").With("parameters.c", 1).With("derive.idle", "3*c"));

        Assert.Equal(double.NaN, fit.Total["idle"].Last.Sd);
        Assert.Contains(fit.Run.Notices, notice => notice.Contains("take c as exact"));
    }
}
