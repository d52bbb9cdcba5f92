using FilterHost.Conformance.Problems;
using FilterHost.Numerics;
using static FilterHost.Conformance.Problems.LinearProblem;

namespace FilterHost.Conformance.Suites;

/// <summary>
/// What a filter may give beside its moments. The posterior here is normal, or nearly so, and so each must agree with the filter's
/// own mean and sd, which the other checks hold to the exact answer.
/// </summary>
internal sealed class FilterOutputSuite(Workbench bench, PartInfo part) : FilterSuiteBase(bench, part)
{
    private static readonly double[][] PairRows =
    [
        [1, 1.5, 0.5],
        [2, 0.2, 2.5],
        [3, 2, 1],
        [4, 1.2, 4],
        [5, Missing, Missing],
        [6, 0.5, 1],
    ];

    public override IEnumerable<Promise> Promises =>
        [
            new(
                "own-intervals",
                "Its own intervals are the central 95% of each state's posterior.",
                "another level, another state's interval, or intervals from before the update",
                () => CheckIntervals(step => step.Intervals, step => step.Posterior, "state")
            ),
            new(
                "predicted-intervals",
                "Its own intervals of the readings are the central 95% of their prediction.",
                "they lack the reading noise, or are taken after the update",
                () => CheckIntervals(step => step.PredictedIntervals, step => step.Predicted, "reading")
            ),
            new(
                "marginals",
                "Each marginal is a copy of that state's posterior, in rising points whose masses sum to 1.",
                "densities in place of masses, another state's marginal, or a buffer that is used again",
                CheckMarginals
            ),
            new(
                "sample",
                "Its weighted draws have the posterior's means and covariances.",
                "weights that are stale or do not sum to 1, or states that are drawn one by one",
                CheckSample
            ),
            new(
                "effective-size",
                "The effective size is at least 1, and no more than its weights allow.",
                "a share in place of a number, or the number of draws whatever their weights",
                CheckEffectiveSize
            ),
            new(
                "conclusion",
                "Concluding a run, and reading its draws and marginals, change nothing.",
                "they draw from the run's random stream, or change its state",
                CheckConclusion
            ),
        ];

    private static double SdOf(Gaussian moments, int i) => Math.Sqrt(moments.VarianceOf(i));

    private static double EffectiveSizeOf(IStateSample sample) => 1 / Dense.Dot(sample.Weights, sample.Weights);

    private static void CheckMarginal(Marginal marginal, Gaussian posterior, int state)
    {
        (double[] points, double[] masses) = marginal;
        Expect.That(points.Length == masses.Length, $"{points.Length} masses", masses.Length);
        Expect.That(points.SequenceEqual(points.Order()), "rising points", "points out of order");
        Expect.That(masses.All(mass => mass >= 0), "no negative mass", masses.Min());
        Expect.Near(1, masses.Sum(), 1e-4, "the sum of the masses");
        double mean = Dense.Dot(points, masses);
        double sd = Math.Sqrt(points.Zip(masses, (point, mass) => mass * Math.Pow(point - mean, 2)).Sum());
        double own = SdOf(posterior, state);
        Expect.Near(posterior.Mean[state], mean, 0.15 * own, $"the mean of the marginal of state {state}");
        Expect.Near(own, sd, 0.15 * own, $"the sd of the marginal of state {state}");
    }

    /// <summary>A filter may draw its sample afresh from its posterior, so five standard errors are allowed.</summary>
    private static void CheckDraws(IStateSample sample, Gaussian posterior)
    {
        double[] weights = [.. sample.Weights];
        Expect.That(weights.All(weight => weight >= 0), "no negative weight", weights.Min());
        Expect.Near(1, weights.Sum(), 1e-6, "the sum of the weights");
        List<(double Weight, double[] Errors)> draws = [];
        foreach ((int draw, double weight) in weights.Index().Where(entry => entry.Item > 0))
        {
            var state = new double[posterior.Mean.Length];
            sample.Read(draw, state);
            draws.Add((weight, [.. state.Select((value, i) => (value - posterior.Mean[i]) / SdOf(posterior, i))]));
        }
        double allowance = 0.02 + 5 / Math.Sqrt(EffectiveSizeOf(sample));
        for (int i = 0; i < posterior.Mean.Length; i++)
        {
            Expect.Near(0, draws.Sum(draw => draw.Weight * draw.Errors[i]), allowance, $"the draws' bias in state {i}, in sds,");
            for (int j = 0; j <= i; j++)
            {
                double correlation = posterior.Covariance[i, j] / (SdOf(posterior, i) * SdOf(posterior, j));
                double drawn = draws.Sum(draw => draw.Weight * draw.Errors[i] * draw.Errors[j]);
                double within = allowance * double.Hypot(1, correlation);
                Expect.Near(correlation, drawn, within, $"the draws' scaled covariance of states {i} and {j}");
            }
        }
    }

    private Experiment AnyProblem()
    {
        LinearProblem flow = Pair with { Q = MatrixOf([0.5, 0.35], [0.35, 0.3]), R = MatrixOf([3, 0], [0, 6]) };
        LinearProblem map = flow with { A = MatrixOf([0.2, 0.1], [0.7, 0.7]), IsMap = true };
        return Served<IFilter>(Candidates());

        IEnumerable<Experiment> Candidates()
        {
            yield return flow.With(PairRows).Experiment;
            yield return map.With(PairRows).Experiment;
            yield return Walk.With([.. PairRows.Select(row => row[..2])]).Experiment;
            yield return (flow with { Q = new double[2, 2] }).With(PairRows).Experiment;
            Table counts = new(("time", [1, 2, 3, 4, 5, 6]), ("X", [38, 33, 41, 44, Missing, 36]));
            yield return ReactionProblems.BirthAndDeath.With("observe.X.sd", "5").WithData(counts);
        }
    }

    private IEnumerable<(IFilterRun Run, FilterStep Step)> Rows(int seed)
    {
        Experiment experiment = AnyProblem();
        IProblem problem = Bench.Compile(experiment);
        IFilterRun run = Instance<IFilter>().Start(problem, ContextFor(seed));
        Table data = experiment.Data!;
        for (int row = 0; row < (IsSampler ? data.Rows : 2); row++)
        {
            double[] readings = [.. problem.Observables.Select(observable => data[observable.Name][row])];
            yield return (run, run.Advance(data["time"][row], readings));
        }
    }

    /// <summary>The steps that have an output. If none has, the check is skipped.</summary>
    private IEnumerable<FilterStep> StepsWith(Func<FilterStep, object?> output, int seed = 1)
    {
        bool hasAny = false;
        foreach ((_, FilterStep step) in Rows(seed).Where(row => output(row.Step) is not null))
        {
            hasAny = true;
            yield return step;
        }
        Expect.SkipIf(!hasAny, "It gives none.");
    }

    /// <summary>
    /// An end from 100 effective draws has a standard error of 0.27 sds, and its average over 18 rows one of 0.06. The 90% interval
    /// is 0.32 off.
    /// </summary>
    private void CheckIntervals(
        Func<FilterStep, (double Lower, double Upper)[]?> intervals,
        Func<FilterStep, Gaussian> moments,
        string entry
    )
    {
        int seeds = IsSampler ? 3 : 1;
        List<(int Entry, double Lower, double Upper)> ends = [];
        foreach (FilterStep step in Enumerable.Range(1, seeds).SelectMany(seed => StepsWith(intervals, seed)))
        {
            Gaussian own = moments(step);
            foreach ((int i, (double lower, double upper)) in intervals(step)!.Index())
                ends.Add((i, (lower - own.Mean[i]) / SdOf(own, i), (upper - own.Mean[i]) / SdOf(own, i)));
        }
        foreach (var one in ends.GroupBy(end => end.Entry))
        {
            string what = $"of {entry} {one.Key}, in sds from its mean,";
            Expect.Near(-Gaussian.Z95, one.Average(end => end.Lower), 0.25, $"the average lower end {what}");
            Expect.Near(Gaussian.Z95, one.Average(end => end.Upper), 0.25, $"the average upper end {what}");
            foreach ((_, double lower, double upper) in one)
                Expect.Near(0, (lower + upper) / 2, 0.9, $"the middle of each interval {what}");
        }
    }

    private void CheckMarginals()
    {
        List<(Marginal Given, double[] Numbers)> kept = [];
        foreach (FilterStep step in StepsWith(step => step.Marginals))
        {
            for (int state = 0; state < step.Posterior.Mean.Length; state++)
            {
                Marginal marginal = step.Marginals!.Of(state);
                CheckMarginal(marginal, step.Posterior, state);
                kept.Add((marginal, [.. marginal.Points, .. marginal.Masses]));
            }
        }
        foreach ((Marginal given, double[] numbers) in kept)
            Expect.Same(numbers, [.. given.Points, .. given.Masses], "in an earlier row's marginal");
    }

    private void CheckSample()
    {
        foreach (FilterStep step in StepsWith(step => step.Sample))
            CheckDraws(step.Sample!, step.Posterior);
    }

    private void CheckEffectiveSize()
    {
        foreach (FilterStep step in StepsWith(step => step.EffectiveSize))
        {
            double most = step.Sample is { } sample ? 1.01 * EffectiveSizeOf(sample) : double.MaxValue;
            Expect.That(step.EffectiveSize >= 0.999, "an effective size of at least 1", step.EffectiveSize);
            Expect.That(step.EffectiveSize <= most, $"an effective size of at most {most:G4}", step.EffectiveSize);
        }
    }

    private void CheckConclusion()
    {
        double[] undisturbed = [.. Rows(seed: 1).SelectMany(row => row.Step.Posterior.Mean)];
        List<double> means = [];
        foreach ((IFilterRun run, FilterStep step) in Rows(seed: 1))
        {
            means.AddRange(step.Posterior.Mean);
            step.Sample?.Read(0, new double[step.Posterior.Mean.Length]);
            step.Marginals?.Of(0);
            run.Conclude();
        }
        Expect.Same(undisturbed, means, "as in a run that is left alone");
    }
}
