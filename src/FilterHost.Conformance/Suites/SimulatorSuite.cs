using FilterHost.Conformance.Problems;
using static FilterHost.Conformance.Problems.ReactionProblems;

namespace FilterHost.Conformance.Suites;

/// <summary>A simulator's paths and moments, against known solutions.</summary>
internal sealed partial class SimulatorSuite(Workbench bench, PartInfo part) : Suite(bench, part)
{
    private const int Replicates = 4000;
    private static readonly double[][] Unread =
    [
        [1, LinearProblem.Missing, LinearProblem.Missing],
        [3, LinearProblem.Missing, LinearProblem.Missing],
    ];

    public override IEnumerable<Promise> Promises =>
        [
            Serves(() => AnyProblem()),
            new(
                "known-solution",
                "Without noise it follows the solution, in any units.",
                "a wrong or too long step, or an absolute tolerance",
                CheckSolution
            ),
            new(
                "gaussian-moments",
                "Additive, correlated noise gives the exact mean and variance.",
                "noise scaled by dt in place of √dt, or only the diagonal of Q",
                CheckGaussianMoments
            ),
            new(
                "reaction-moments",
                "Birth and death have the mean and variance of the master equation.",
                "wrong propensities or waiting times",
                () => CheckMoments(BirthAndDeath, "X", points: 2, until: 2, MomentsAt(2))
            ),
            new(
                "output-grid",
                "The rows that are asked for do not change the answer.",
                "one step is taken for each row, or time is lost at a row",
                () => CheckMoments(BirthAndDeath, "X", points: 201, until: 2, MomentsAt(2))
            ),
            new(
                "time-dependence",
                "A rate that depends on time is followed between rows.",
                "the rate is held at its value at the last event or row",
                CheckTimeDependence
            ),
            new("doses", "A dose between two rows is given at its own time.", "time is advanced without Timeline", CheckDoses),
            new(
                "conservation",
                "A total that no reaction changes stays as it is.",
                "each species gets noise of its own",
                CheckConservation
            ),
            new(
                "own-lanes",
                "Each lane of a block keeps its own state and parameters.",
                "the first lane is copied to the others",
                CheckLanes
            ),
            new(
                "seeds",
                "One seed gives one result on any number of threads, and another seed another.",
                "randomness that does not come from StateBlock.Random",
                CheckSeeds
            ),
            .. Features,
        ];

    private SimulatedNoise Noise => Instance<ISimulator>().Traits.Noise;

    private Experiment AnyProblem() =>
        Served<ISimulator>(
            BirthAndDeath,
            BirthAndDeath.With("process_noise", "none"),
            (LinearProblem.Pair with { IsMap = true }).With(Unread).Experiment
        );

    private Table Simulate(Experiment experiment, int points, double until, SimulationRequest? request = null, int threads = 1)
    {
        Experiment chosen = experiment
            .With("simulate.simulator.id", Part.Id)
            .With("simulate.until", $"{until}")
            .With("simulate.points", $"{points}");
        return Bench.Simulate(chosen, request, new RunOptions { Threads = threads }).Table;
    }

    private void CheckSolution()
    {
        Expect.SkipIf(Noise == SimulatedNoise.Reactions, "It always fires reactions at random.");
        CheckLinear(LinearProblem.Pair with { Sd = [0, 0], Q = new double[2, 2] });
        if (!Instance<ISimulator>().Traits.Handles.HasFlag(ProblemFeatures.ContinuousTime | ProblemFeatures.Nonlinear))
            return;
        double[] units = [1, 2.5e-14];
        double tolerance = Noise == SimulatedNoise.None ? 1e-4 : 3e-3;
        foreach (double unit in units)
        {
            Experiment pairing = Network("", model =>
                model.Reaction("loss", "X ->", Formula.Pow(model.Species("X", unit), 2) / unit)
            );
            double last = Simulate(pairing, points: 2, until: 3)["X"][1];
            Expect.Near(0.25 * unit, last, tolerance * unit, "X(3) of X' = −X²");
        }
    }

    private void CheckDoses()
    {
        if (Noise != SimulatedNoise.Reactions)
        {
            CheckLinear(LinearProblem.Pair with { Sd = [0, 0], Q = new double[2, 2], Dose = (2, 3) });
            return;
        }

        // The dose's survivors are binomial, and independent of the rest.
        (double mean, double variance) = MomentsAt(2);
        double survival = Math.Exp(-0.5);
        mean += 50 * survival;
        variance += 50 * survival * (1 - survival);
        Experiment dosed = BirthAndDeath.With("doses", "[{time: 1, add: {X: 50}}]");
        CheckMoments(dosed, "X", points: 2, until: 2, (mean, variance));
    }

    private void CheckLinear(LinearProblem problem) => CheckFirstServed(problem, problem with { IsMap = true });

    private void CheckFirstServed(params LinearProblem[] candidates)
    {
        KnownProblem[] kinds = Array.ConvertAll(candidates, candidate => candidate.With(Unread));
        Experiment served = Served<ISimulator>(kinds.Select(kind => kind.Experiment));
        ExactRow exact = kinds.First(kind => kind.Experiment == served).Rows[^1];
        for (int i = 0; i < 2; i++)
            CheckMoments(served, $"x{i}", points: 2, until: 3, (exact.Mean[i], exact.Sd[i] * exact.Sd[i]));
    }

    /// <summary>Within 4.5 standard errors, and a little more for the bias of a finite step.</summary>
    private void CheckMoments(Experiment experiment, string name, int points, double until, (double Mean, double Variance) exact)
    {
        double sd = Noise == SimulatedNoise.None ? 0 : Math.Sqrt(exact.Variance);
        double bias = Noise == SimulatedNoise.Gaussian ? 0.01 : 1e-4;
        var request = new SimulationRequest { Replicates = sd == 0 ? 2 : Replicates, Summary = true };
        Table summary = Simulate(Served<ISimulator>(experiment), points, until, request);
        double meanTolerance = 4.5 * sd / Math.Sqrt(Replicates) + bias * Math.Abs(exact.Mean);
        double sdTolerance = sd * (4.5 / Math.Sqrt(2 * Replicates) + bias) + 1e-9;
        Expect.Near(exact.Mean, summary[$"{name}_mean"][^1], meanTolerance, $"the mean of {name} at t = {until}");
        Expect.Near(sd, summary[$"{name}_sd"][^1], sdTolerance, $"the sd of {name} at t = {until}");
    }

    private void CheckLanes()
    {
        const string Keys = "estimate: {k: {log_sd: 0.5}}\nsimulate: {initial: prior}";
        Experiment flow = Network(Keys, model =>
            model.Reaction("birth", "-> X", model.Parameter("k", 1e4) + 0 * model.Species("X", 0))
        );
        Experiment served = Served<ISimulator>(flow, flow.With("process_noise", "langevin"), flow.With("euler_step", "1"));
        Table table = Simulate(served, points: 2, until: 1, new SimulationRequest { Replicates = 8 });

        // Each lane has two rows, at t = 0 and t = 1.
        for (int lane = 0; lane < table.Rows / 2; lane++)
        {
            double k = table["k"][2 * lane];
            double grown = table["X"][2 * lane + 1];
            Expect.Near(k, grown, 6 * Math.Sqrt(k), $"X(1) in lane {lane}, which grows at its own k,");
        }
    }

    private void CheckSeeds()
    {
        double[] first = Path(seed: 1, threads: 1);
        Expect.Same(first, Path(seed: 1, threads: 3), "again");
        if (Noise == SimulatedNoise.None)
            return;
        Expect.That(!first.SequenceEqual(Path(seed: 2, threads: 1)), "other paths from another seed", "the same");
        int different = first.Chunk(4).DistinctBy(path => string.Join(' ', path)).Count();
        Expect.That(different > 20, "24 different replicates", "repeats");

        double[] Path(int seed, int threads)
        {
            Experiment seeded = AnyProblem().With("seed", $"{seed}");
            Table table = Simulate(seeded, points: 4, until: 3, new SimulationRequest { Replicates = 24 }, threads);
            return table.Columns[2].Values;
        }
    }

    private void CheckGaussianMoments()
    {
        Expect.SkipIf(Noise != SimulatedNoise.Gaussian, "It does not draw Gaussian noise.");
        CheckLinear(LinearProblem.Pair with { Sd = [0, 0], Q = LinearProblem.MatrixOf([0.5, 0.35], [0.35, 0.3]) });
    }

    private void CheckTimeDependence()
    {
        Experiment ramp = Network("process_noise: langevin", model =>
            model.Reaction("birth", "-> X", 2 * Expr.Time + 0 * model.Species("X", 0))
        );

        // Births at the rate 2t are Poisson, with mean and variance t².
        CheckMoments(ramp, "X", points: 2, until: 10, (100, 100));
        CheckMoments(ramp, "X", points: 200, until: 10, (100, 100));
    }

    private void CheckConservation()
    {
        var request = new SimulationRequest { Select = ["A+B"], Replicates = 8 };
        Table table = Simulate(Served<ISimulator>(Exchange), points: 6, until: 5, request);
        foreach (double total in table["A+B"])
            Expect.Near(100, total, 1e-6, "A + B");
    }
}
