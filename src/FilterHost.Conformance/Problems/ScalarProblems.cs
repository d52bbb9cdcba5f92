using MathNet.Numerics.Distributions;

namespace FilterHost.Conformance.Problems;

/// <summary>
/// One reading of one state, solved by quadrature. The state has doubled since the start, so whatever a filter worked out at
/// the prior is stale by then.
/// </summary>
internal static class ScalarProblems
{
    public static KnownProblem[] Cubed =>
        Of(2, 0.01, "{formula: x0^3, sd: 0.1}", 8.15, x => Normal.PDF(x * x * x, 0.1, 8.15), slack: 0.03);

    public static KnownProblem[] Proportional =>
        Of(2, 0.01, "{formula: x0, sd: 0.005*x0}", 2.01, x => Normal.PDF(x, 0.005 * x, 2.01), slack: 0.03);

    public static KnownProblem[] Counted =>
        Of(40, 4, "{formula: x0, distribution: poisson}", 46, x => Poisson.PMF(x, 46), slack: 0.15);

    public static KnownProblem[] Outlying =>
        Of(2, 1, "{formula: x0, sd: 1, distribution: student, df: 3}", 22, x => StudentT.PDF(x, 1, 3, 22), slack: 0.3);

    public static KnownProblem[] BelowLimit =>
        Of(2, 1, "{formula: x0, sd: 1, below: 1.5}", 0, x => Normal.CDF(x, 1, 1.5), slack: 0.03);

    public static KnownProblem[] AboveLimit =>
        Of(2, 1, "{formula: x0, sd: 1, above: 3}", 9, x => Normal.CDF(3, 1, x), slack: 0.03);

    /// <summary>As a flow and as a map.</summary>
    private static KnownProblem[] Of(
        double centre,
        double spread,
        string observable,
        double reading,
        Func<double, double> likelihood,
        double slack
    )
    {
        ExactRow exact = Quadrature.Solve(NormalLaw.Of(centre, spread), likelihood, x => x);
        LinearProblem flow = LinearProblem.Walk with
        {
            B = [centre / 2],
            Q = new double[1, 1],
            Mean = [centre / 2],
            Sd = [spread],
        };
        LinearProblem map = flow with { A = LinearProblem.Scalar(1), IsMap = true };
        return [Observed(flow), Observed(map)];

        KnownProblem Observed(LinearProblem problem)
        {
            Experiment linear = problem.With([1, reading]).Experiment;
            Experiment experiment = linear.With("reading_covariance", "null").With("observe.y0", observable);
            return new KnownProblem(experiment, [exact]) { Slack = slack };
        }
    }
}
