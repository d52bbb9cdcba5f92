using FilterHost.Experiments.Results;

namespace FilterHost.Tests.Diagnostics;

public class PooledFindingTests
{
    [Fact]
    public void The_example_has_the_commonest_code_however_it_is_worded()
    {
        Finding pooled = Pool(
            new(Verdict.Fail, "Too high. Look again.") { Code = "high" },
            new(Verdict.Warn, "Low. Look again.") { Code = "low" },
            new(Verdict.Fail, "Very low. Add 3 rows.") { Code = "low" }
        );

        Assert.Equal("Of 3 series, 0 pass, 1 warn and 2 fail. 's2', like 1 more: Very low. Add 3 rows.", pooled.Message);
        Assert.Equal("low", pooled.Code);
    }

    [Fact]
    public void Of_equally_common_causes_the_graver_is_the_example()
    {
        Finding pooled = Pool(new(Verdict.Warn, "Low.") { Code = "low" }, new(Verdict.Fail, "Too high.") { Code = "high" });

        Assert.EndsWith("'s1': Too high.", pooled.Message);
    }

    [Fact]
    public void Advice_on_another_subject_is_another_cause()
    {
        var ofX = new Finding(Verdict.Warn, "Raise the sd of x.") { Code = "narrow", Subject = "x" };
        var ofY = new Finding(Verdict.Warn, "Raise the sd of y.") { Code = "narrow", Subject = "y" };

        Finding pooled = Pool(ofX, ofY, ofY);

        Assert.EndsWith("'s1', like 1 more: Raise the sd of y.", pooled.Message);
        Assert.Equal("y", pooled.Subject);
    }

    [Fact]
    public void Findings_without_a_code_go_by_their_verdict()
    {
        Finding pooled = Pool(new(Verdict.Fail, "Bad."), new(Verdict.Warn, "Odd."), new(Verdict.Warn, "Strange."));

        Assert.EndsWith("'s1', like 1 more: Odd.", pooled.Message);
        Assert.Null(pooled.Code);
    }

    [Fact]
    public void A_warning_by_chance_leaves_a_pass_without_a_cause()
    {
        Finding[] passes = [.. Enumerable.Repeat(new Finding(Verdict.Pass, "Fine."), 10)];

        Finding pooled = Pool([.. passes, new(Verdict.Warn, "Low.") { Code = "low" }]);

        Assert.Equal(Verdict.Pass, pooled.Verdict);
        Assert.Null(pooled.Code);
    }

    private static Finding Pool(params Finding[] findings)
    {
        SeriesResult any = Lab.Define("x' = 0; x = 4", "observe: {x: {sd: 1}}", "time,x\n1,5\n").Run().Series[0];
        return PooledFinding.Of([.. findings.Select(SeriesWith)], "test");

        SeriesResult SeriesWith(Finding finding, int index) =>
            new(any.Data with { Name = $"s{index}" }, any.Problem, any.Trace)
            {
                Findings = new Dictionary<string, Finding> { ["test"] = finding },
            };
    }
}
