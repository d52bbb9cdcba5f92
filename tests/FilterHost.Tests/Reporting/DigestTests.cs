using FilterHost.Reports;

namespace FilterHost.Tests.Reporting;

public class DigestTests
{
    private const string Decay = "x' = -k*x; x = 8; k = 0.5";

    [Fact]
    public void A_lone_series_with_a_name_gets_its_intervals()
    {
        RunResult result = Lab.Define(Decay, "data: {series: who}\nobserve: {x: {sd: 1}}", "who,time,x\n7,1,5\n").Run();

        Passage last = result.Digest()[^1];

        Assert.Equal("Series '7', at t = 1:", last.Text);
        Assert.Contains("95% from", last.Table.Rows[0]);
    }

    [Fact]
    public void A_forecast_is_printed_without_the_constants()
    {
        const string Keys = "observe: {x: {sd: 1}}\nestimate: {k: {guess: 0.5, log_sd: 0.001}}\nfilter: ekf\nforecast: 4";

        Passage last = Lab.Define(Decay, Keys, "time,x\n1,5\n").Run().Digest()[^1];

        Assert.Equal("Forecast for t = 4:", last.Text);
        var row = Assert.Single(last.Table.Rows.Skip(1));
        Assert.Equal("x", row[0]);
        Lab.Near(8 * Math.Exp(-2), double.Parse(row[1], System.Globalization.CultureInfo.InvariantCulture), 1e-3);
    }
}
