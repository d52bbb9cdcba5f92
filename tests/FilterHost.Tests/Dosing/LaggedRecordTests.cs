using FilterHost.Reports;

namespace FilterHost.Tests.Dosing;

/// <summary>Dosing records whose doses take effect after a lag, against the sum of the closed forms.</summary>
public sealed class LaggedRecordTests : IDisposable
{
    private const string Keys =
        "data: {layout: nonmem, compartments: [Gut, Central]}\nobserve: {DV: {formula: Central, sd: 0.1}}\n";

    private const string Lag = "doses: [{column: AMT, to: Gut, lag: tlag}]\n";

    // The subjects differ in their numbers of records, and the last has no tablet.
    private static readonly Dose[][] Subjects =
    [
        [new(0, 60, Every: 2, Further: 5)],
        [new(1, 30), new(1.5, 20, IsOral: false), new(2, 45), new(2, 5), new(6, 10, Every: 3, Further: 2)],
        [new(0, 25, IsOral: false)],
    ];

    private static readonly double[] Times = [0.3, 0.9, 1.7, 2.2, 3.1, 4.9, 7.3, 9.4];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(0.9)]
    [InlineData(4.5)]
    public void Each_tablet_waits_for_the_lag_even_past_later_ones(double lag)
    {
        RunResult run = Define($"parameters: {{tlag: {lag}}}\nforecast: 16\n", lag).Run();
        foreach ((SeriesResult series, Dose[] doses) in run.Series.Zip(Subjects))
        {
            foreach ((int row, double time) in series.Trace.Times.Index().Where(row => Times.Contains(row.Item)))
                Lab.Near(Level(doses, lag, time), series.Trace.Readings[0].Predicted[row], 1e-5, 1e-6);
        }
        run.Save(scratch.PathOf("out"));
        var forecast = Lab.CsvFile(scratch.PathOf("out/forecast.csv"));
        foreach ((int row, double time) in forecast["time"].Index())
            Lab.Near(Level(Subjects[(int)forecast["series"][row]], lag, time), forecast["Central"][row], 1e-5);
    }

    [Theory]
    [InlineData("{id: particle, particles: 16}")]
    [InlineData("{id: ibis, particles: 64}")]
    public void A_lag_under_estimate_gives_the_same_doses(string filter)
    {
        const string Estimated = "parameters: {tlag: 1}\nestimate: {tlag: {guess: 0.413, log_sd: 1e-6}}\n";
        RunResult run = Define(Estimated + $"filter: {filter}", lag: 0.413).Run();
        foreach ((SeriesResult series, Dose[] doses) in run.Series.Zip(Subjects))
        {
            foreach ((int row, double time) in series.Trace.Times.Index())
                Lab.Near(Level(doses, 0.413, time), series.Trace.Readings[0].Predicted[row], 1e-4, 1e-4);
        }
    }

    [Fact]
    public void A_concentration_gains_the_amount_over_its_volume_before_a_reading_of_that_time()
    {
        const string Model = "compartment body = 4; species Central in body; Central = 0; Central' = 0; tlag = 1";
        const string Lagged = "data: {layout: nonmem, compartments: [Central]}\ndoses: [{column: amt, to: Central, lag: tlag}]\n";
        RunResult run = Lab.Define(Model, Lagged + "observe: {DV: {formula: Central, sd: 1}}")
            .With("data.file", scratch.Write("pk.csv", "TIME,DV,AMT\n0,.,60\n0.5,0,.\n1,15,."))
            .Run();
        Assert.Equal([0, 0, 15], run.Series[0].Trace.Readings[0].Predicted);
    }

    [Fact]
    public void A_fit_finds_the_lag()
    {
        FitResult fit = Lab.Bench.Fit(Define("parameters: {tlag: 0.25}\nfit: {tlag: {max: 1}, ka: 2}\n", lag: 0.6));
        Lab.Near(0.6, fit["tlag"].Value, 1e-3);
    }

    [Theory]
    [InlineData("SS", "2,.,5,1,12,1", "SS 1")]
    [InlineData("RATE", "2,.,5,1,.,3", "RATE")]
    [InlineData("X", "2,.,5,4,.,.", "A reset")]
    public void What_cannot_have_a_lag_is_refused_with_its_line(string column, string row, string phrase)
    {
        string file = scratch.Write("pk.csv", $"TIME,DV,AMT,EVID,II,{column}\n0,.,60,1,.,.\n{row}\n3,20,.,0,.,.");
        Experiment experiment = Lab.Define(Superposition.Model, Keys + Lag + "parameters: {tlag: 1}").With("data.file", file);
        InputException error = Assert.Throws<InputException>(() => experiment.Run());
        Assert.Contains($"{phrase} is not supported together with the lag", error.Message);
        Assert.Equal(3, error.Location!.Line);
    }

    private static double Level(Dose[] doses, double lag, double time) =>
        doses.Sum(dose =>
            Enumerable
                .Range(0, dose.Further + 1)
                .Select(k => time - dose.Time - k * dose.Every - (dose.IsOral ? lag : 0))
                .Sum(elapsed => Superposition.Left(dose.Amount, 0, dose.IsOral, elapsed))
        );

    private Experiment Define(string keys, double lag)
    {
        List<string> lines = ["ID,TIME,DV,AMT,CMT,II,ADDL"];
        foreach ((int id, Dose[] doses) in Subjects.Index())
        {
            List<(double Time, string Items)> rows = [];
            rows.AddRange(
                doses.Select(dose => (dose.Time, $".,{dose.Amount},{(dose.IsOral ? 1 : 2)},{dose.Every},{dose.Further}"))
            );
            rows.AddRange(Times.Select(time => (time, $"{Level(doses, lag, time)},.,2,.,.")));
            lines.AddRange(rows.OrderBy(row => row.Time).Select(row => $"{id},{row.Time},{row.Items}"));
        }
        string file = scratch.Write("pk.csv", string.Join('\n', lines));
        return Lab.Define(Superposition.Model, Keys + Lag + keys).With("data.file", file);
    }

    private sealed record Dose(double Time, double Amount, double Every = 0, int Further = 0, bool IsOral = true);
}
