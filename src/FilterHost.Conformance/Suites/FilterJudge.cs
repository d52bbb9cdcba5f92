using FilterHost.Conformance.Problems;
using MathNet.Numerics.Statistics;

namespace FilterHost.Conformance.Suites;

/// <summary>Runs a filter on a known problem, and holds it to the accuracy that its method promises.</summary>
internal sealed class FilterJudge
{
    private const int Seeds = 8;
    private readonly KnownProblem problem;
    private readonly Trace[] traces;
    private readonly double allowance;

    public FilterJudge(Workbench bench, KnownProblem problem, FilterMethod method)
    {
        this.problem = problem;
        allowance = problem.Slack + ToleranceOf(method);
        traces = new Trace[method == FilterMethod.Sampling ? Seeds : 1];
        for (int i = 0; i < traces.Length; i++)
            traces[i] = Run(bench, problem.Experiment.With("seed", $"{i + 1}"), problem.IsOfCurves);
    }

    public FilterJudge Posterior()
    {
        foreach ((int row, ExactRow exact) in problem.Rows.Index())
        {
            for (int i = 0; i < exact.Mean.Length; i++)
            {
                // A state that is known exactly is measured against its size.
                double scale = exact.Sd[i] == 0 ? 1e-2 * Math.Abs(exact.Mean[i]) : exact.Sd[i];
                Compare(exact.Mean[i], trace => trace.States[i].Mean[row], scale, $"the mean of state {i} {At(row)}");
                Compare(exact.Sd[i], trace => trace.States[i].Sd[row], scale, $"the sd of state {i} {At(row)}");
            }
        }
        return this;
    }

    public FilterJudge Predictions()
    {
        foreach ((int row, ExactRow exact) in problem.Rows.Index())
        {
            foreach ((int j, double sd) in exact.PredictedSd.Index())
            {
                Compare(exact.Predicted[j], trace => trace.Readings[j].Predicted[row], sd, $"predicted reading {j} {At(row)}");
                Compare(sd, trace => trace.Readings[j].PredictedSd[row], sd, $"the sd of predicted reading {j} {At(row)}");
                double innovation = traces[0].Readings[j].Values[row] - exact.Predicted[j];
                if (!double.IsNaN(innovation))
                    Compare(innovation, trace => trace.Readings[j].Innovations[row], sd, $"innovation {j} {At(row)}");
            }
        }
        return this;
    }

    public FilterJudge Likelihood()
    {
        if (traces[0].Filter.Likelihood != LikelihoodKind.Predictive)
            return this;
        double exact = problem.Rows.Sum(row => row.LogLikelihood);
        Compare(exact, trace => trace.LogLikelihood ?? double.NaN, scale: 2, "the log-likelihood");
        return this;
    }

    /// <summary>In sds of the exact answer.</summary>
    private static double ToleranceOf(FilterMethod method) =>
        method switch
        {
            FilterMethod.Gaussian => 1e-4,
            FilterMethod.Exact => 0.02,
            _ => 0.03,
        };

    /// <summary>The trace, with the smoothed states if the experiment asks for them, or with the curves at its rows.</summary>
    private static Trace Run(Workbench bench, Experiment experiment, bool isOfCurves)
    {
        SeriesResult result = bench.Run(experiment, Suite.OneThread with { SkipsCurves = !isOfCurves }).Series[0];
        if (isOfCurves)
            return result.Trace with { States = CurvesAtRows(result) };
        if (result.Smoothed is null)
            return result.Trace;
        return result.Trace with { States = [.. result.Smoothed.Select(estimate => estimate.Trace)] };
    }

    private static StateTrace[] CurvesAtRows(SeriesResult result)
    {
        Curves curves = result.Curves!;
        Expect.That(curves.Inserted is not null, "times between the rows", string.Join(" ", result.Notices));
        int[] places = Array.ConvertAll(result.Trace.Times, curves.Times.ToList().IndexOf);
        return [.. curves.Estimates.Select(curve => new StateTrace(AtRows(curve.Trace.Mean), AtRows(curve.Trace.Sd)))];

        double[] AtRows(double[] column) => Array.ConvertAll(places, place => column[place]);
    }

    private string At(int row) => $"at t = {traces[0].Times[row]} (row {row + 1})";

    /// <summary>
    /// A sampling filter's average over seeds gets five standard errors more, up to a limit, so that noise cannot hide a fault.
    /// </summary>
    private void Compare(double exact, Func<Trace, double> value, double scale, string what)
    {
        double[] values = Array.ConvertAll(traces, trace => value(trace));
        double monteCarlo =
            values.Length == 1 ? 0 : Math.Min(5 * values.StandardDeviation() / Math.Sqrt(values.Length), 0.3 * scale);
        Expect.Near(exact, values.Average(), allowance * scale + monteCarlo, what);
    }
}
