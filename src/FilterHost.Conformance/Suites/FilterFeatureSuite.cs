using FilterHost.Conformance.Problems;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;
using static FilterHost.Conformance.Problems.LinearProblem;

namespace FilterHost.Conformance.Suites;

/// <summary>What a filter declares beyond the textbook's features, each on a problem where ignoring it shows.</summary>
internal sealed class FilterFeatureSuite(Workbench bench, PartInfo part) : FilterSuiteBase(bench, part)
{
    public override IEnumerable<Promise> Promises =>
        [
            new(
                "triggered-events",
                "An event that the state triggers happens on every path, each time that its trigger turns true.",
                "TriggeredEvents is declared, and the states are not moved by a simulator from ISimulatorProvider",
                CheckTriggeredEvents
            ),
            new(
                "correlated-noise",
                "A row's innovation corrects the noise of the one step that follows it.",
                "CorrelatedNoise is declared, and IProblem.CrossCovariance is ignored, transposed or used again after a gap",
                CheckCorrelatedNoise
            ),
            new(
                "censored-rows",
                "A censored cell beside a number gives the posterior and the likelihood of both.",
                "the chance of the limit's side is left out of the likelihood, or the rest of the row is dropped",
                CheckCensoredRows
            ),
            new(
                "curved-covariance",
                "A curved start has its true covariance with the parameter that it follows.",
                "each entry's moments are taken from StartAt, and their covariances are not",
                CheckCurvedCovariance
            ),
            new(
                "certain-path",
                "Where nothing is uncertain, the filter itself gives the one path and the readings' density about it.",
                "FollowsCertainPath is declared by a filter that adds noise of its own",
                CheckCertainPath
            ),
            new(
                "constants",
                "A filter that samples or is exact gives the skewed posterior of an unknown rate.",
                "a linear update or a kernel without MayDistortConstants, or a Method that claims too much",
                CheckConstants
            ),
            new(
                "noise-bounds",
                "On a dense signal its variance settles at that of the Kalman-Bucy filter for the declared densities.",
                "NoiseBounds differs from the densities that the filter uses",
                CheckNoiseBounds
            ),
            new(
                "offers",
                "An offer has a reason and a counted cost, and its answer is no worse than the default filter's.",
                "a cost from a clock, or an offer for problems that the method does not suit",
                CheckOffers
            ),
        ];

    private static FilterOffer? OfferFor(IFilter filter, ResolvedExperiment resolved, int rows)
    {
        double[] times = [.. Enumerable.Range(1, rows).Select(row => (double)row)];
        Series given = resolved.Data.Series[0];
        double[][] readings = Array.ConvertAll(given.Readings, column => Array.ConvertAll(times, _ => column[^1]));
        Series series = given with { Times = times, Readings = readings };
        return filter.Offer(series.Bind(series.NewProblem(resolved.Compiled)));
    }

    private FilterJudge Judge(params KnownProblem[] candidates) => new(Bench, Accepted(candidates), Traits.Method);

    private Trace TraceOf(Experiment experiment) => Bench.Run(experiment, OneThread).Series[0].Trace;

    private void CheckTriggeredEvents()
    {
        Require(ProblemFeatures.TriggeredEvents);
        bool hasReadings = !ReadsOwnWay;
        KnownProblem quiet = FeatureProblems.Sawtooth(hasNoise: false, hasReadings);
        KnownProblem noisy = FeatureProblems.Sawtooth(hasNoise: true, hasReadings);
        JudgeOnce(Accepted(quiet, noisy));
        if (WhyNot<IFilter>(noisy.Experiment) is null)
            JudgeOnce(Accepted(noisy));

        // Events make a sampler slow, and a missed one is 20 sds off. So one seed will do, with five standard errors of 100 draws.
        void JudgeOnce(KnownProblem problem)
        {
            double slack = IsSampler ? 0.5 : 0.04;
            new FilterJudge(Bench, problem with { Slack = slack }, FilterMethod.Gaussian).Posterior().Likelihood();
        }
    }

    private void CheckCorrelatedNoise()
    {
        Require(ProblemFeatures.CorrelatedNoise);
        KnownProblem problem = Accepted(FeatureProblems.Correlated());
        if (!ReadsOwnWay)
        {
            Judge(problem).Posterior().Likelihood();
            return;
        }

        // Whatever it takes a row for, the correlation must move its answer the way that it moves the exact one. The first
        // innovation of y0 is well above zero, so the next step's noise of x0 is too.
        double with = TraceOf(problem.Experiment).States[0].Mean[1];
        double without = TraceOf(problem.Experiment.With("cross_covariance", "null")).States[0].Mean[1];
        Expect.That(with > without, $"a mean in row 2 above the {without:G4} of uncorrelated noise", $"{with:G4}");
    }

    private void CheckCensoredRows()
    {
        Require(ProblemFeatures.CensoredReadings);
        RequirePlainReadings();
        Judge(FeatureProblems.PartlyCensored).Posterior().Likelihood();
    }

    /// <summary>For X = c/V and a normal log V, Cov(X, log V) = −E X · Var log V (Stein's lemma).</summary>
    private void CheckCurvedCovariance()
    {
        Require(ProblemFeatures.CurvedStart);
        KnownProblem problem = Accepted(StartProblems.Diluted);
        ExactRow exact = problem.Rows[0];
        Gaussian start = TraceOf(problem.Experiment).Last;
        double correlation = start.Covariance[0, 1] / Math.Sqrt(start.VarianceOf(0) * start.VarianceOf(1));
        Expect.Near(-exact.Mean[0] * exact.Sd[1] / exact.Sd[0], correlation, 0.15, "the correlation of X and log V");
    }

    /// <summary>The host would follow the path in the filter's place, so the filter is started here.</summary>
    private void CheckCertainPath()
    {
        Expect.SkipIf(!Traits.FollowsCertainPath, "It does not declare FollowsCertainPath.");
        double[][] rows =
        [
            [1, 1.5, 0.5],
            [2, Missing, 2.5],
            [5, 4, -3],
            [6, 0, 3],
        ];
        LinearProblem flow = Pair with { Sd = [0, 0], Q = new double[2, 2] };
        KnownProblem known = Accepted(flow.With(rows), (flow with { IsMap = true }).With(rows));
        IFilterRun run = Instance<IFilter>().Start(Bench.Compile(known.Experiment), ContextFor(1));
        foreach ((double[] row, ExactRow exact) in rows.Zip(known.Rows))
        {
            FilterStep step = run.Advance(row[0], row.AsSpan(1));
            for (int i = 0; i < exact.Mean.Length; i++)
            {
                Expect.Near(exact.Mean[i], step.Posterior.Mean[i], 1e-4, $"state {i} at t = {row[0]}");
                Expect.Near(0, step.Posterior.VarianceOf(i), 1e-8, $"the variance of state {i} at t = {row[0]}");
            }
            if (Traits.Likelihood != LikelihoodKind.None)
                Expect.Near(exact.LogLikelihood, step.LogLikelihood, 1e-3, $"the log-likelihood at t = {row[0]}");
        }
    }

    private void CheckConstants()
    {
        Expect.SkipIf(
            IsGaussian || Traits.MayDistortConstants,
            "It declares that its posterior of constants is approximate, so diagnostics check it in each run."
        );
        RequirePlainReadings();
        Judge(FeatureProblems.UnknownRate).Posterior();
    }

    /// <summary>For dx = a x dt and y = x, with densities q and r, the steady variance is r (a + √(a² + q/r)).</summary>
    private void CheckNoiseBounds()
    {
        Expect.SkipIf(Traits.NoiseBounds is null, "It declares no NoiseBounds.");
        const double Slope = -0.5;
        NoiseBounds bounds = Traits.NoiseBounds!;
        double[][] rows = [.. Enumerable.Range(1, 400).Select(k => new[] { k / 50.0, Math.Sin(k / 50.0) })];
        Trace trace = TraceOf(Accepted((Walk with { A = Scalar(Slope), Q = Scalar(2) }).With(rows)).Experiment);
        double q = bounds.ProcessScale * 2 + bounds.StateRadius;
        double r = 1 + bounds.ReadingRadius;
        double steady = r * (Slope + Math.Sqrt(Slope * Slope + q / r));
        Expect.Near(steady, trace.Last.VarianceOf(0), 0.05 * steady, "the steady variance");
    }

    private void CheckOffers()
    {
        KnownProblem[] candidates =
        [
            .. FeatureProblems.UnknownRate,
            Walk.With([1, 1], [2, 0.3]),
            ReactionProblems.Counted((0.5, 35)),
            .. ScalarProblems.Outlying,
        ];
        IFilter filter = Instance<IFilter>();
        bool hasOffered = false;
        foreach (KnownProblem candidate in candidates.Where(candidate => WhyNot<IFilter>(candidate.Experiment) is null))
        {
            ResolvedExperiment resolved = Bench.Resolve(candidate.Experiment);
            OfferFor(filter, resolved, rows: 0);
            if (OfferFor(filter, resolved, candidate.Rows.Length) is not { } offer)
                continue;
            Expect.That(!string.IsNullOrWhiteSpace(offer.Reason), "a reason", "none");
            Expect.That(offer.Seconds is >= 0 and < double.PositiveInfinity, "a cost in seconds", offer.Seconds);
            FilterOffer? again = OfferFor(filter, resolved, candidate.Rows.Length);
            Expect.That(offer == again, $"{offer} again", again);
            if (OfferFor(filter, resolved, rows: 200) is { } longer)
                Expect.That(longer.Seconds > offer.Seconds, $"200 rows to cost more than {offer.Seconds:G3} s", longer.Seconds);
            CompareWithDefault(candidate);
            hasOffered = true;
        }
        Expect.SkipIf(!hasOffered, "It makes no offer for the kit's problems.");
    }

    private void CompareWithDefault(KnownProblem problem)
    {
        const double MonteCarlo = 0.25;
        PartInfo? usual = Bench.Parts.Defaults(PartKind.Filter).FirstOrDefault(filter => filter != Part);
        if (usual is null || !Bench.Parts.CanServe<IFilter>(usual, Bench.Compile(problem.Experiment)))
            return;
        double allowed = ErrorOf(usual) + MonteCarlo;
        double own = ErrorOf(Part);
        Expect.That(own <= allowed, $"a last posterior within {allowed:F2} sds of the exact one", $"{own:F2} sds");

        double ErrorOf(PartInfo filter)
        {
            Trace trace = TraceOf(problem.Experiment.With("filter.id", filter.Id));
            ExactRow exact = problem.Rows[^1];
            return exact
                .Sd.Select((sd, i) => double.Hypot(trace.States[i].Mean[^1] - exact.Mean[i], trace.States[i].Sd[^1] - sd) / sd)
                .Max();
        }
    }
}
