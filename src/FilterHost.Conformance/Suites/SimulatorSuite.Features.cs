using FilterHost.Conformance.Problems;
using FilterHost.Numerics;
using MathNet.Numerics.Distributions;
using static FilterHost.Conformance.Problems.ReactionProblems;

namespace FilterHost.Conformance.Suites;

/// <summary>What a simulator declares, and what its stepper offers beside <see cref="IStepper.Advance"/>.</summary>
internal sealed partial class SimulatorSuite
{
    private IEnumerable<Promise> Features =>
        [
            new(
                "maps",
                "A map takes all its steps between two rows, each with its noise.",
                "DiscreteTime is declared, and the map is taken for a rate of change",
                CheckMaps
            ),
            new(
                "few-molecules",
                "A simulator that fires reactions gives whole molecules, with the exact chance of each count.",
                "SimulatedNoise.Reactions is declared, and the noise is Gaussian",
                CheckFewMolecules
            ),
            new(
                "one-reaction",
                "AdvanceOneReaction fires one reaction after an exponential wait, or stops at the limit.",
                "the mean wait in place of a random one, or a reaction that is fired beyond the limit",
                CheckOneReaction
            ),
            new(
                "together",
                "AdvanceTogether gives each lane what Advance gives it.",
                "lanes share a step that suits only one of them, or jumps are left out",
                CheckTogether
            ),
            new(
                "blocks-take-turns",
                "A block's path does not depend on the other blocks of its stepper.",
                "a step size, a time or a random stream is kept in the stepper, and not in the block",
                CheckTurns
            ),
        ];

    private static StateBlock BlockAt(IProblem problem, int seed, int count = StateBlock.Lanes)
    {
        var block = new StateBlock(problem.States.Count, count, new RandomStream(seed));
        block.Fill(problem.Prior.Mean);
        return block;
    }

    private IStepper StepperFor(IProblem problem) => Instance<ISimulator>().Start(problem, ContextFor(0));

    private void CheckMaps()
    {
        LinearProblem map = LinearProblem.Pair with { Sd = [0, 0], IsMap = true, Dose = (2, 3) };
        CheckFirstServed(map, map with { Dose = null }, map with { Dose = null, Q = new double[2, 2] });
    }

    /// <summary>Births at the rate 1 are Poisson. Each share gets 4.5 standard errors.</summary>
    private void CheckFewMolecules()
    {
        Expect.SkipIf(Noise != SimulatedNoise.Reactions, "It does not fire reactions.");
        Experiment births = Network("process_noise: langevin", model =>
            model.Reaction("birth", "-> X", 1 + 0 * model.Species("X", 0))
        );
        Table table = Simulate(
            Served<ISimulator>(births),
            points: 2,
            until: 1,
            new SimulationRequest { Replicates = Replicates }
        );
        double[] counts = [.. table["X"].Where((_, row) => row % 2 == 1)];
        for (int count = 0; count <= 3; count++)
        {
            double chance = Poisson.PMF(1, count);
            double share = counts.Average(drawn => Math.Abs(drawn - count) < 1e-9 ? 1 : 0);
            Expect.Near(
                chance,
                share,
                4.5 * Math.Sqrt(chance * (1 - chance) / Replicates),
                $"the share of paths with X = {count}"
            );
        }
    }

    private void CheckOneReaction()
    {
        const int Waits = 1000;
        Expect.SkipIf(StepperFor(Bench.Compile(AnyProblem())) is not IReactionStepper, "Its stepper is not an IReactionStepper.");
        IProblem problem = Bench.Compile(Served<ISimulator>(BirthAndDeath));
        var stepper = (IReactionStepper)StepperFor(problem);
        StateBlock block = BlockAt(problem, seed: 1, count: 1);
        var propensities = new double[problem.Reactions.Items.Count];
        var ranks = new double[Waits];
        double now = 0;
        for (int k = 0; k < Waits; k++)
        {
            double before = block.States[0, 0];
            problem.Reactions.Weights.Evaluate(now, [before], propensities);
            double reached = stepper.AdvanceOneReaction(block, now, now + 100);
            Expect.Near(1, Math.Abs(block.States[0, 0] - before), 1e-9, "the change of X in one reaction");
            ranks[k] = 1 - Math.Exp(-propensities.Sum() * (reached - now));
            now = reached;
        }
        Calibration.ExpectUniform(ranks, "the waiting times");

        double last = block.States[0, 0];
        double limit = now + 1e-9;
        Expect.Near(limit, stepper.AdvanceOneReaction(block, now, limit), 0, "the time at a limit that comes first");
        Expect.Near(last, block.States[0, 0], 0, "X at a limit that comes first");
    }

    /// <summary>The lanes start far apart, so that no one step size is natural to all.</summary>
    private void CheckTogether()
    {
        LinearProblem flow = LinearProblem.Pair with { Sd = [0, 0], Q = new double[2, 2], Dose = (2, 3) };
        Experiment pairing = Network("doses: [{time: 2, add: {X: 3}}]", model =>
            model.Reaction("loss", "X ->", Formula.Pow(model.Species("X", 1), 2))
        );
        Expect.SkipIf(Noise == SimulatedNoise.Reactions, "It always fires reactions at random.");
        Experiment[] linear =
        [
            .. new[] { flow, flow with { IsMap = true }, flow with { Dose = null } }.Select(kind => kind.With(Unread).Experiment),
        ];
        IProblem problem = Bench.Compile(Served<ISimulator>([pairing, .. linear]));
        StateBlock alone = BlockAt(problem, seed: 1);
        StateBlock together = BlockAt(problem, seed: 1);
        for (int lane = 0; lane < StateBlock.Lanes; lane++)
        {
            alone.States[0, lane] = 0.1 + lane;
            together.States[0, lane] = 0.1 + lane;
        }
        StepperFor(problem).Advance(alone, 0, 3);
        StepperFor(problem).AdvanceTogether(together, 0, 3);
        for (int lane = 0; lane < StateBlock.Lanes; lane++)
        {
            double expected = alone.States[0, lane];
            Expect.Near(expected, together.States[0, lane], 3e-3 * Math.Abs(expected), $"the first state in lane {lane}");
        }
    }

    private void CheckTurns()
    {
        IProblem problem = Bench.Compile(AnyProblem());
        Expect.Same(Path(hasCompany: false), Path(hasCompany: true), "beside another block");

        double[] Path(bool hasCompany)
        {
            IStepper stepper = StepperFor(problem);
            StateBlock block = BlockAt(problem, seed: 1);
            StateBlock other = BlockAt(problem, seed: 2);
            other.States.Row(0).Fill(500);
            for (int time = 0; time < 3; time++)
            {
                if (hasCompany)
                    stepper.Advance(other, time, time + 1);
                stepper.Advance(block, time, time + 1);
            }
            return [.. block.States.Row(0)];
        }
    }
}
