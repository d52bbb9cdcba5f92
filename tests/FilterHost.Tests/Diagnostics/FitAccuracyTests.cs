namespace FilterHost.Tests.Diagnostics;

public class FitAccuracyTests
{
    private const string Keys = "observe: {x: {sd: 0.2}}\nfit: [k]\n";

    [Fact]
    public void A_right_fit_is_judged_by_the_intervals_that_it_reports()
    {
        Finding[] findings =
        [
            .. Enumerable.Range(1, 20).Select(seed => Accuracy($"seed: {seed}\nsimulate: {{until: 5, every: 0.5}}")),
        ];

        Assert.DoesNotContain(findings, finding => finding.Verdict == Verdict.Fail);
        Assert.InRange(findings.Average(finding => finding.Figures["coverage"]), 0.8, 1);
        Assert.InRange(findings.Average(finding => finding.Figures["nees"]), 0.3, 2.3); // χ² with 20 degrees, over 20
    }

    [Fact]
    public void A_fit_of_the_wrong_model_still_fails() =>
        Assert.Equal(Verdict.Fail, Accuracy("simulate: {until: 5, every: 0.5, parameters: {x0: 12}}").Verdict);

    private static Finding Accuracy(string keys) =>
        Lab.Bench.Fit(Lab.Define("x' = -k*x; x = x0; x0 = 8; k = 0.5", Keys + keys), Lab.OneThread).Run.Findings["accuracy"];
}
