using FilterHost.Experiments.Problems;

namespace FilterHost.Conformance.Suites;

/// <summary>A model's equations, at its start and along its own path.</summary>
internal sealed class ModelSuite(Workbench bench, PartInfo part) : Suite(bench, part)
{
    public override IEnumerable<Promise> Promises =>
        [
            new(
                "default-experiment",
                "The model runs with nothing else given.",
                "the default experiment lacks `observe` or `simulate`, or diverges",
                () => Expect.That(Bench.Run(Default, OneThread).Series[0].Trace.Times.Length > 0, "some rows", "none")
            ),
            new(
                "repeatable",
                "It defines the same equations every time.",
                "a counter, a clock or a random number in Define",
                CheckRepeatable
            ),
            new(
                "derivatives",
                "The Jacobian equals differences of the equations.",
                "C# code that is not smooth, or keeps state between calls",
                CheckDerivatives
            ),
            new(
                "lanes",
                "Eight states at once give what each gives alone.",
                "C# code that keeps state between calls",
                CheckLanes
            ),
            new(
                "conservation",
                "Totals that no reaction changes stay as they are.",
                "a noise term that moves one side of a reaction alone",
                CheckConservation
            ),
            new(
                "non-negative",
                "Without noise, no species falls below zero.",
                "a rate that does not vanish with its reactant",
                CheckSigns
            ),
        ];

    private Experiment Default => Experiment.Parse($"model: {Part.Id}");

    private static double[] Rates(IProblem problem, (double Time, double[] State) point)
    {
        var rates = new double[point.State.Length];
        problem.Dynamics.Evaluate(point.Time, point.State, rates);
        return rates;
    }

    /// <summary>Eight estimates spread over the default run.</summary>
    private (double Time, double[] State)[] Points()
    {
        Trace trace = Bench.Run(Default.With("diagnostics", "none"), OneThread).Series[0].Trace;
        var points = new (double Time, double[] State)[StateBlock.Lanes];
        for (int lane = 0; lane < points.Length; lane++)
        {
            int row = lane * trace.Times.Length / StateBlock.Lanes;
            double[] means = [.. trace.States.Select(state => state.Mean[row])];
            points[lane] = (trace.Times[row], means);
        }
        return points;
    }

    private void CheckRepeatable()
    {
        double[] first = Rates(Bench.Compile(Default), Points()[0]);
        double[] second = Rates(Bench.Compile(Default), Points()[0]);
        Expect.Same(first, second, "from a second definition");
    }

    private void CheckDerivatives()
    {
        IProblem problem = Bench.Compile(Default);
        var jacobian = new Matrix(problem.States.Count, problem.States.Count);
        foreach ((double time, double[] state) in Points())
        {
            problem.Dynamics.Jacobian.Evaluate(time, state, jacobian);
            foreach ((int j, double value) in state.Index().Where(entry => entry.Item != 0))
            {
                double step = 1e-5 * Math.Abs(value);
                double[] above = Rates(problem, (time, [.. state[..j], value + step, .. state[(j + 1)..]]));
                double[] below = Rates(problem, (time, [.. state[..j], value - step, .. state[(j + 1)..]]));
                for (int i = 0; i < state.Length; i++)
                {
                    // Rounding goes by the size of the equation's terms, which may cancel.
                    double terms = Math.Abs(above[i]) + state.Select((entry, k) => Math.Abs(jacobian[i, k] * entry)).Sum();
                    double difference = (above[i] - below[i]) / (2 * step);
                    double tolerance = 1e-4 * Math.Abs(jacobian[i, j]) + 1e-13 * terms / step;
                    Expect.Near(
                        difference,
                        jacobian[i, j],
                        tolerance,
                        $"the slope of '{problem.States[i].Name}' by '{problem.States[j].Name}' at t = {time:G4}"
                    );
                }
            }
        }
    }

    private void CheckLanes()
    {
        IProblem problem = Bench.Compile(Default);
        (double Time, double[] State)[] points = Points();
        Matrix states = new(problem.States.Count, StateBlock.Lanes);
        Matrix results = states.Clone();
        for (int lane = 0; lane < points.Length; lane++)
            states.WriteColumn(lane, points[lane].State);
        problem.Dynamics.EvaluateLanes(points[0].Time, states.Values, results.Values);

        double[][] alone = [.. points.Select(point => Rates(problem, (points[0].Time, point.State)))];
        for (int lane = 0; lane < alone.Length; lane++)
        {
            for (int i = 0; i < problem.States.Count; i++)
            {
                double largest = alone.Max(rates => Math.Abs(rates[i]));
                string what = $"the equation of '{problem.States[i].Name}' in lane {lane}";
                Expect.Near(alone[lane][i], results[i, lane], 1e-8 * largest, what);
            }
        }
    }

    /// <summary>The model's own noise stays, unless it is to be left out too.</summary>
    private Table Path(IEnumerable<Expr> formulas, bool keepsNoise)
    {
        ModelDefinition model = Instance<IModel>().Define();
        Experiment experiment = Experiment
            .Empty.WithModel(keepsNoise ? model : model with { Noise = [] })
            .With("simulate.process_noise", "none")
            .With("simulate.estimate", "none")
            .With("simulate.simulator", "null")
            .With("simulate.doses", "none");
        if (Bench.Resolve(experiment).Keys.Simulate.Reactions is not null)
            experiment = experiment.With("simulate.reactions", "null").With("simulate.until", Formula.Format(Points()[^1].Time));
        return Bench.Simulate(experiment, new() { Select = [.. formulas.Select(Formula.Format)] }, OneThread).Table;
    }

    private void CheckConservation()
    {
        CompiledSystem compiled = Bench.Resolve(Default).Compiled;
        Expr[] totals = [.. ConservationLaws.Of(compiled)];
        Expect.SkipIf(totals.Length == 0 || compiled.Model.Events.Count > 0, "It has no conserved total.");
        foreach ((string name, double[] values) in Path(totals, keepsNoise: true).Columns.Skip(1))
        {
            foreach (double value in values)
                Expect.Near(values[0], value, 1e-6 * Math.Abs(values[0]) + 1e-12, name);
        }
    }

    private void CheckSigns()
    {
        IProblem problem = Bench.Compile(Default);
        Expr[] species = [.. problem.States.Where(state => state.Role == StateRole.Species).Select(state => state.Symbol)];
        Expect.SkipIf(species.Length == 0 || problem.Model.Reactions.Count == 0, "It has no reactions.");
        foreach ((string name, double[] values) in Path(species, keepsNoise: false).Columns.Skip(1))
            Expect.That(values.Min() >= -1e-6 * values.Max(), $"{name} ≥ 0", values.Min());
    }
}
