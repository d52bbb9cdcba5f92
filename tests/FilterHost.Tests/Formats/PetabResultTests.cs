using FilterHost.Reports;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Text;
using static FilterHost.Tests.Formats.PetabProblem;

namespace FilterHost.Tests.Formats;

/// <summary>What the result of a problem shows: dose responses, steady states, and very many curves.</summary>
public class PetabResultTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Doses = [3, 0.03, 0.3, 30];

    [Theory]
    [InlineData(Infinity, "y at the steady state")]
    [InlineData(2.0, "y at t = 2")]
    public void A_dose_response_is_drawn_against_the_dose(double time, string title)
    {
        Plot plot = Assert.Single(EndpointPlots.Of(DoseResponse(time, error: 0.01).Evaluate().Run));
        PlotSeries model = plot.Series.Single(series => series.Style == PlotStyle.Line);
        PlotSeries readings = plot.Series.Single(series => series.Style == PlotStyle.Points);

        Assert.Equal(title, plot.Title);
        Assert.True(plot.IsLogX);
        Assert.Equal(Doses.Order(), model.X);
        foreach ((int k, double dose) in model.X.Index())
        {
            Lab.Near(A(time, k1: dose), model.Y[k], 1e-5, 1e-8, "model");
            Lab.Near(A(time, k1: dose) + 0.01, readings.Y[k], 1e-9, 1e-12, "reading");
        }
    }

    [Fact]
    public void Series_that_differ_in_two_inputs_are_drawn_against_the_model()
    {
        PetabProblem problem = DoseResponse(Infinity, 0) with { Conditions = "conditionId|k1|A\nd0|1|1\nd1|2|1\nd2|3|2\nd3|4|2" };

        Plot plot = Assert.Single(EndpointPlots.Of(problem.Evaluate().Run));

        Assert.Equal("the model's value", plot.XLabel);
        double[] rising = [A(Infinity, k1: 2), A(Infinity, a: 2, k1: 4), A(Infinity, a: 2, k1: 3), A(Infinity, k1: 1)];
        foreach ((int k, double expected) in rising.Index())
            Lab.Near(expected, plot.Series.Single(series => series.Name == "readings").X[k], 1e-5, 1e-8, "model");
    }

    [Fact]
    public void Each_replicate_at_a_steady_state_has_its_own_scale()
    {
        var problem = new PetabProblem
        {
            Observables = $"{ObservableHeadings}\ny|observableParameter1_y*A|0.5",
            Measurements = $"{MeasurementHeadings}|observableParameters\ny|c|1|1|1\ny|c|inf|1|2\ny|c|inf|1|5",
        };

        PlotSeries readings = Assert
            .Single(EndpointPlots.Of(problem.Evaluate().Run))
            .Series.Single(one => one.Name == "readings");

        Lab.Near(2 * A(Infinity), readings.X[0], 1e-5, 1e-8, "first");
        Lab.Near(5 * A(Infinity), readings.X[1], 1e-5, 1e-8, "second");
    }

    [Fact]
    public void A_page_of_steady_states_has_no_empty_time_course()
    {
        using var scratch = new Scratch();

        DoseResponse(Infinity, 0.01).Evaluate().Save(scratch.PathOf("out"));

        string figure = Assert.Single(Directory.GetFiles(scratch.PathOf("out/figures")));
        Assert.EndsWith("y-at-the-steady-state.svg", figure);
    }

    [Theory]
    [InlineData(0.01, Verdict.Pass, "1 times")]
    [InlineData(0.02, Verdict.Warn, "2 times")]
    [InlineData(0.03, Verdict.Fail, "3 times")]
    public void Series_of_one_reading_are_checked_together(double error, Verdict verdict, string size)
    {
        RunResult run = DoseResponse(2, error).Evaluate().Run;

        Assert.Equal(verdict, run.Findings["consistency"].Verdict);
        Assert.Contains(size, run.Findings["consistency"].Message);
        Assert.Equal(verdict, VerdictSentence.Of(run).Level);
    }

    [Fact]
    public void A_time_course_that_fits_does_not_hide_a_dose_response_that_does_not()
    {
        PetabProblem doses = DoseResponse(Infinity, 0.05);
        IEnumerable<string> course = ((double[])[1, 2, 3]).Select(time => $"\ny|c|{time}|{A(time) + 0.01}");
        var both = doses with
        {
            Conditions = doses.Conditions + "\nc|0.8",
            Measurements = doses.Measurements + string.Concat(course),
        };

        string sentence = VerdictSentence.Of(both.Evaluate().Run).Text;

        Assert.StartsWith("Do not trust these results as they stand: taken together, the 4 series", sentence);
    }

    [Fact]
    public void The_residuals_of_an_ordinary_fit_are_not_blamed_on_a_filter()
    {
        IEnumerable<string> rows = Enumerable.Range(1, 20).Select(time => $"\ny|c|{time}|{(time == 20 ? 9 : time / 10.0)}");
        RunResult outlying = new PetabProblem { Measurements = MeasurementHeadings + string.Concat(rows) }
            .Evaluate()
            .Run;
        RunResult drifting = new PetabProblem { Measurements = MeasurementHeadings + string.Concat(rows.Take(19)) }
            .Evaluate()
            .Run;

        Assert.Contains("sd from its prediction. Check that reading", outlying.Findings["consistency"].Message);
        Assert.Contains("misses the shape of the data", drifting.Findings["whiteness"].Message);
    }

    [Theory]
    [InlineData("A -> ; k2*A\nB -> ; B*B\nA = 100; B = 1; k2 = 1", false)] // its rounding swings about zero
    [InlineData("A -> ; 9*k2\nA = 100; k2 = 1", true)]
    public void Only_a_species_that_truly_goes_negative_gets_a_notice(string model, bool isNoted)
    {
        IEnumerable<string> rows = Enumerable.Range(1, 20).Select(k => $"\ny|c|{100 * k}|0");
        var problem = new PetabProblem { Model = model, Measurements = MeasurementHeadings + string.Concat(rows) };

        RunResult run = problem.Evaluate().Run;

        Assert.True(run["A"].Trace.Mean.Min() < 0);
        Assert.Equal(isNoted, run.Notices.Any(notice => notice.StartsWith("The model takes 'A' below zero")));
    }

    [Fact]
    public void A_parameter_that_nothing_uses_is_named_with_the_one_that_was_meant()
    {
        var problem = new PetabProblem
        {
            Parameters = $"{ParameterHeadings}\nk_2|lin|0|9|3|1\nfast|lin|0|9|3|1\nnoise|lin|0|9|3|1\ngain|lin|0|9|3|1",
            Conditions = "conditionId|k1\nc|0.8\nunmeasured|fast",
            Observables = $"{ObservableHeadings}\ny|observableParameter1_y*A|2*noise",
            Measurements = $"{MeasurementHeadings}|observableParameters\ny|c|1|0.7|gain",
        };

        Notice notice = Assert.Single(problem.Evaluate().Run.CodedNotices, one => one.Code == "petab-unused-parameter");

        Assert.Contains("uses 'k_2' (", notice.Message);
        Assert.Contains("Did you mean 'k2'?", notice.Message);
    }

    [Fact]
    public void Very_many_curves_have_the_fewest_times_and_list_only_what_was_read()
    {
        int[] all = [.. Enumerable.Range(0, 70)];
        var problem = new PetabProblem
        {
            Conditions = "conditionId" + string.Concat(all.Select(i => $"\nc{i}")),
            Observables = ObservableHeadings + string.Concat(all.Select(i => $"\ny{i}|A|0.5")),
            Measurements = MeasurementHeadings + string.Concat(all.Select(i => $"\ny{i}|c{i}|1|0.7")),
        };
        using var scratch = new Scratch();

        problem.Evaluate().Save(scratch.PathOf("out"));

        string[] lines = [.. File.ReadLines(scratch.PathOf("out/observables.csv")).Where(line => line.StartsWith("c0,"))];
        string[] last = lines[^1].Split(',');
        Assert.InRange(lines.Length, 100, 110);
        Lab.Near(A(1), double.Parse(last[2]), 1e-5, 1e-8, "y0");
        Assert.All(last[8..], cell => Assert.Equal("", cell));
    }

    /// <summary>One reading for each dose, each too high by the same error. Their sd is 0.01.</summary>
    private static PetabProblem DoseResponse(double time, double error)
    {
        string when = double.IsInfinity(time) ? "inf" : $"{time}";
        return new PetabProblem
        {
            Conditions = "conditionId|k1" + string.Concat(Doses.Select((dose, i) => $"\nd{i}|{dose}")),
            Observables = $"{ObservableHeadings}\ny|A|0.01",
            Measurements =
                MeasurementHeadings + string.Concat(Doses.Select((dose, i) => $"\ny|d{i}|{when}|{A(time, k1: dose) + error}")),
        };
    }
}
