using FilterHost.Conformance.Problems;
using FilterHost.Experiments.Values;
using static FilterHost.Conformance.Problems.LinearProblem;

namespace FilterHost.Conformance.Suites;

/// <summary>
/// A filter's numbers, against exact answers. Each check adds one difficulty, so that the first failure points at the fault.
/// </summary>
internal sealed partial class FilterSuite(Workbench bench, PartInfo part) : FilterSuiteBase(bench, part)
{
    private static readonly double[][] PairRows =
    [
        [1, 1.5, 0.5],
        [2, 0.2, 2.5],
        [3, 2, 1],
        [4, 1.2, 4],
    ];
    private static readonly double[][] WalkRows =
    [
        .. new[] { 1, 0.3, 1.8, 2.1, 0.9, 1.5, 2.8, 2.2, 3, 2.4 }.Select((y, k) => new[] { k + 1, y }),
    ];
    private static readonly LinearProblem Decay = Walk with { A = Scalar(-0.5), B = [1], Mean = [1] };

    public override IEnumerable<Promise> Promises =>
        [
            Serves(() => AnyProblem()),
            new(
                "update",
                "A row at the start conditions the prior exactly.",
                "a transposed gain, or a wrong covariance update",
                () => Judge(Pair, [0, 2, -0.5]).Posterior()
            ),
            new(
                "prediction",
                "Empty rows move the mean and the covariance along the dynamics.",
                "a wrong or transposed Jacobian",
                () => Judge(Pair with { Q = new double[2, 2] }, [1, Missing, Missing], [2, Missing, Missing]).Posterior()
            ),
            new(
                "process-noise",
                "Process noise is in the prediction that a row updates.",
                "Q left out, or added after the update",
                () => Judge(Walk, [1, 1]).Posterior()
            ),
            new(
                "linear-gaussian",
                "On a linear-Gaussian problem it is the Kalman filter.",
                "noise that is not carried along the flow",
                () => Judge(Pair, PairRows).Posterior()
            ),
            new(
                "uneven-times",
                "Rows may be any time apart, or share a time.",
                "the time step is ignored, or taken to be constant",
                () => Judge(Decay.With([0.1, 1.4], [2, 2.5], [2.1, 1.9], [2.1, 2.6], [10, 1])).Posterior()
            ),
            new(
                "discrete-time",
                "A map takes all its steps between two rows, each with its noise.",
                "one step is taken for each row",
                () => Judge((Decay with { IsMap = true }).With([1, 1], [4, 0], [6, 2])).Posterior()
            ),
            new(
                "likelihood",
                "The log-likelihood is that of the joint Gaussian, with its constant.",
                "a missing 2π term or determinant, or outputs taken as independent",
                CheckLikelihood
            ),
            new(
                "empty-cells",
                "An empty cell loses its own reading and nothing else.",
                "the whole row is dropped, or NaN is read as 0",
                () => Judge(Pair, [0, 2, Missing], [1, Missing, 1], [2, Missing, Missing], [3, 1, 2]).Posterior().Likelihood()
            ),
            new(
                "innovations",
                "Predicted readings and innovations are those before the update.",
                "they are taken after it, or lack R",
                () => Judge(Pair, PairRows).Predictions()
            ),
            new("correlated-readings", "A full reading covariance is honoured.", "only the diagonal of R is used", () =>
                Judge(Pair with { R = MatrixOf([0.8, 0.9], [0.9, 2]) }, PairRows[..2]).Posterior().Likelihood()
            ),
            new("doses", "A dose between two rows moves the state at its own time.", "time is advanced without Timeline", () =>
                Judge(Decay with { Dose = (2, 3) }, [1, 1], [3, 3.5]).Posterior()
            ),
            new(
                "inputs",
                "An input holds from its row to the next.",
                "values are cached beyond a change of IProblem.Revision",
                () => Judge(Decay with { Input = [1, 4, -2] }, [1, 1], [2, 2], [3, 4.5]).Posterior()
            ),
            new("badly-scaled", "Units do not matter, from 1e-9 to 1e6.", "an absolute jitter, floor or tolerance", () =>
                Judge(Pair with { Units = [1e-9, 1e6] }, PairRows[..2]).Posterior().Likelihood()
            ),
            new(
                "singular-covariance",
                "A conserved total stays exact over a long run.",
                "a Cholesky factorisation that needs P > 0, or jitter",
                CheckConservedTotal
            ),
            new(
                "exact-readings",
                "A reading without noise fixes the state, and the run goes on.",
                "R or P is inverted; refuse sd 0 in WhyNot if need be",
                () => Judge(Decay with { R = new double[1, 1] }, [1, 2], [2, 1], [3, 3]).Posterior()
            ),
            new(
                "nonlinear",
                "A slightly curved observable gives the posterior that quadrature does.",
                "the observable's Jacobian is wrong or stale",
                () => Judge(ScalarProblems.Cubed).Posterior().Likelihood()
            ),
            new(
                "curvature",
                "The forecast of a square has moments between those of its tangent and about the true ones.",
                "a sigma point's weight or spread, or a second-order term, has the wrong sign or size",
                CheckCurvature
            ),
            new(
                "state-dependent-noise",
                "Reading noise that follows the state is taken where the state is now.",
                "R is evaluated once, or at the prior",
                () => Judge(ScalarProblems.Proportional).Posterior().Likelihood()
            ),
            new(
                "reading-distributions",
                "A count, or an outlier under heavy tails, gives about the exact posterior.",
                "NonGaussianReadings is declared, and the readings are taken as normal",
                CheckReadingDistributions
            ),
            new(
                "positive",
                "A positive state and its interval stay above zero.",
                "PositiveStates is declared and ignored",
                CheckPositive
            ),
            new(
                "curved-start",
                "A start that is a curved function of an estimated parameter has its true mean and sd.",
                "CurvedStart is declared, and the run begins at IProblem.Prior and not at StartAt",
                CheckCurvedStart
            ),
            new(
                "censored-readings",
                "A reading beyond a limit gives the posterior of its side of that limit.",
                "CensoredReadings is declared, and such a reading is taken as missing, or as equal to its limit",
                CheckCensoredReadings
            ),
            new(
                "reaction-noise",
                "Reaction noise gives the moments of the master equation.",
                "Q is frozen, or does not follow the propensities",
                () => Judge(ReactionProblems.Counted((0.5, Missing), (3, Missing))).Posterior()
            ),
            new(
                "counts",
                "On molecule counts it is close to the exact jump filter.",
                "the reactions' noise or the likelihood is wrong",
                () => Judge(Counts with { Slack = 0.1 }).Posterior().Likelihood()
            ),
            new(
                "changing-counts",
                "It is as close from a late start, through a sensor whose gain and noise grow with time.",
                "time is counted from 0, or the observable or its noise is taken at another time",
                () => Judge(ReactionProblems.LateAndAmplified(Counts) with { Slack = 0.1 }).Posterior()
            ),
            new(
                "option-extremes",
                "A sampling filter's likelihood is right at both ends of each option that runs from 0 to 1.",
                "weights are dropped at a step that does not resample",
                CheckOptionExtremes
            ),
            new(
                "smoothing",
                "Smoothed rows are those of the joint Gaussian, across uneven steps, empty rows, inputs and doses.",
                "the backward pass uses another step's transition or noise, or forgets a jump",
                CheckSmoothing
            ),
            new(
                "retracing",
                "Retraced among further empty rows, the rows are those of the joint Gaussian.",
                "Retrace follows the run's own problem or rows, and not those that it is given",
                CheckRetracing
            ),
            .. OnGeneratedProblems,
            .. Behaviour,
        ];

    private static KnownProblem Counts => ReactionProblems.Counted((0.4, 35), (0.5, Missing), (2, 33), (2, 41), (4.5, 44));

    /// <summary>The problem as a flow, then as the map with the same linear terms.</summary>
    private static KnownProblem[] BothKinds(LinearProblem problem, params double[][] rows)
    {
        var map = (double[,])problem.A.Clone();
        for (int i = 0; i < problem.Mean.Length; i++)
            map[i, i] += 1;
        return [problem.With(rows), (problem with { A = map, IsMap = true }).With(rows)];
    }

    private KnownProblem AnyProblem() =>
        Accepted([.. BothKinds(Decay, WalkRows), .. BothKinds(Decay with { Q = new double[1, 1] }, WalkRows), Counts]);

    private FilterJudge Judge(LinearProblem problem, params double[][] rows) => Judge(BothKinds(problem, rows));

    private FilterJudge Judge(params KnownProblem[] candidates)
    {
        KnownProblem problem = Accepted(candidates);
        bool hasReadings = problem.Rows.Any(row => Math.Abs(row.LogLikelihood) > 1e-9);
        Expect.SkipIf(hasReadings && ReadsOwnWay, $"It reads the data differently: {Traits.ReadsDataAs?.TrimEnd('.')}.");
        return new FilterJudge(Bench, problem, Traits.Method);
    }

    private void CheckLikelihood()
    {
        Expect.SkipIf(Traits.Likelihood != LikelihoodKind.Predictive, "It declares no likelihood that can be compared.");
        LinearProblem readTwice = Walk with { H = MatrixOf([1], [1]), R = MatrixOf([1, 0], [0, 1]) };
        Judge(readTwice, [0, 1, 0]).Likelihood();
        Judge(Walk, WalkRows).Likelihood();
    }

    private void CheckSmoothing()
    {
        Expect.SkipIf(AnyRun() is not ISmoothingRun, "Its run is not an ISmoothingRun.");
        double[][] uneven =
        [
            [0, 1.4],
            [0.1, 0.6],
            [2, 2.5],
            [2.1, 1.9],
            [10, 1],
        ];
        Judge(Decay.Smoothed(uneven), ReactionProblems.SmoothedCounts()).Posterior();
        if (WhyNot<IFilter>(Decay.Smoothed(uneven).Experiment) is not null)
            return;

        // A sampling filter cannot be asked to hit a near-exact reading three sds out.
        double reading = IsGaussian ? 10 : 4;
        LinearProblem bridge = Walk with { Sd = [0], R = Scalar(IsGaussian ? 1e-8 : 1) };
        Judge(bridge.Smoothed([1, Missing], [4, Missing], [10, reading])).Posterior();
        if (Traits.Handles.HasFlag(ProblemFeatures.Jumps))
            Judge((Decay with { Dose = (1.5, 3), Input = [1, 4, -2] }).Smoothed([1, 1], [2, 5], [3, 7])).Posterior();
    }

    private void CheckRetracing()
    {
        Expect.SkipIf(AnyRun() is not IRetracingRun, "Its run is not an IRetracingRun.");
        LinearProblem problem = Traits.Handles.HasFlag(ProblemFeatures.Jumps)
            ? Decay with
            {
                Dose = (1.5, 3),
                Input = [1, 4, -2],
            }
            : Decay;
        KnownProblem known = problem.Smoothed([1, 1], [2, 5], [3, 7]);
        Judge(known with { Experiment = known.Experiment.With("smooth", "false"), IsOfCurves = true }).Posterior();
    }

    private void CheckOptionExtremes()
    {
        IEnumerable<OptionInfo> options = Part.OptionsType is null ? [] : OptionInfo.Of(Part.OptionsType);
        OptionInfo[] shares = [.. options.Where(option => option.Declaration is { Min: 0, Max: 1 })];
        Expect.SkipIf(!IsSampler || shares.Length == 0, "It is not a sampling filter with such an option.");
        KnownProblem problem = Accepted(BothKinds(Walk, WalkRows));
        foreach (OptionInfo option in shares)
        {
            CheckWith(option, "0");
            CheckWith(option, "1");
        }

        void CheckWith(OptionInfo option, string value)
        {
            Experiment experiment = problem.Experiment.With($"filter.{option.Key}", value);
            new FilterJudge(Bench, problem with { Experiment = experiment }, Traits.Method).Likelihood();
        }
    }

    private void CheckConservedTotal()
    {
        int rows = IsGaussian ? 1000 : 60;
        double[] times = [.. Enumerable.Range(1, rows).Select(k => k / 10.0)];
        double[] readings = Array.ConvertAll(times, t => 50 + 20 * Math.Exp(-2 * t) + 4 * Math.Sin(7 * t));
        Experiment experiment = ReactionProblems
            .Exchange.With("observe.A.sd", "5")
            .With("derive.total", "A + B")
            .WithData(new Table(("time", times), ("A", readings)));
        Interval total = Bench.Run(Served<IFilter>(experiment).With("filter.id", Part.Id), OneThread)["total"].Last;
        Expect.Near(100, total.Value, 1e-6, "A + B");
        Expect.Near(0, total.Sd, 1e-4, "the sd of A + B");
    }

    /// <summary>
    /// For x ~ N(m, P), x² has mean m² + P and variance 4 m² P + 2 P², where the tangent has m² and 4 m² P. Sigma points give
    /// from 0 to about 4 P² for the last term. The square is taken once by a map, and once by an observable.
    /// </summary>
    private void CheckCurvature()
    {
        const double Centre = 1;
        const double Variance = 0.25;
        double slack = IsSampler ? 0.25 : 0.01;
        Experiment squared = ReactionProblems.Network("observe: {y: {formula: x^2, variance: 1}}", model =>
            model.Rate(model.Parameter("x", Centre), 0)
        );
        Experiment mapped = ReactionProblems.Network("euler_step: 1\nobserve: {y: {formula: x, variance: 1}}", model =>
        {
            Expr x = model.Parameter("x", Centre);
            model.Rate(x, x * x - x);
        });
        Table empty = new(("time", [1]), ("y", [Missing]));
        Experiment[] experiments =
        [
            .. new[] { mapped, squared }.Select(one => one.With("initial.x.variance", Variance).WithData(empty)),
        ];
        RequirePlainReadings();
        Served<IFilter>(experiments);
        foreach (Experiment experiment in experiments.Where(one => WhyNot<IFilter>(one) is null))
        {
            ReadingTrace[] runs = [.. Enumerable.Range(1, IsSampler ? 8 : 1).Select(ReadingOf)];
            double mean = runs.Average(run => run.Predicted[0]);
            double variance = runs.Average(run => run.PredictedSd[0] * run.PredictedSd[0]) - 1;
            double square = Variance * Variance;
            Expect.Near(Centre * Centre + Variance / 2, mean, Variance / 2 + slack, "the mean of the square");
            Expect.Near(4 * Centre * Centre * Variance + 2 * square, variance, 2 * square + slack, "the variance of the square");

            ReadingTrace ReadingOf(int seed) =>
                Bench.Run(experiment.With("filter.id", Part.Id).With("seed", seed), OneThread).Series[0].Trace.Readings[0];
        }
    }

    private void CheckReadingDistributions()
    {
        Judge(ScalarProblems.Counted).Posterior();
        Judge(ScalarProblems.Outlying).Posterior();
    }

    private void CheckCensoredReadings()
    {
        Require(ProblemFeatures.CensoredReadings);
        Judge(ScalarProblems.BelowLimit).Posterior();
        Judge(ScalarProblems.AboveLimit).Posterior();
    }

    private void CheckPositive()
    {
        Experiment experiment = Served<IFilter>(Walk.With([0, -1], [1, -1]).Experiment.With("positive", "x0"));
        Interval last = Bench.Run(experiment.With("filter.id", Part.Id), OneThread)["x0"].Last;
        Expect.That(last is { Value: >= 0, Lower: >= 0 }, "no negative estimate or interval", last);
    }

    private void CheckCurvedStart()
    {
        Require(ProblemFeatures.CurvedStart);
        Judge(StartProblems.Diluted).Posterior();
    }
}
