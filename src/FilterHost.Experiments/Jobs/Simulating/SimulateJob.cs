using FilterHost.Data;
using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Resolving;
using FilterHost.Experiments.Simulation;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Jobs.Simulating;

/// <summary>Runs replicates in parallel and gathers them in order, so the table does not depend on the threads.</summary>
internal sealed class SimulateJob(ResolvedExperiment experiment, SimulationRequest request, RunOptions options)
{
    private const long MostCells = 200_000_000;

    private readonly NoticeBoard notices = new();

    private Subject[] Subjects => field ??= experiment.Truth.Subjects(withoutData: 1);

    private (string Name, Expr Formula)[] Selected => field ??= Items();

    private QuantityTraits Traits => field ??= new QuantityTraits(experiment.Truth.Compiled, seemsPositive: _ => false);

    /// <summary>One for each subject of each replicate.</summary>
    private int Runs => request.Replicates * Subjects.Length;

    public SimulationResult Run()
    {
        if ((long)request.Replicates * Subjects.Length > int.MaxValue)
            throw TooManyCells();
        if (request.Summary && Runs < 2)
            throw new InputException("There must be at least 2 replicates for a summary.", null, "Give --replicates.");
        if (request.Replicates < 1)
            throw new InputException("There must be at least 1 replicate.", null, "Give --replicates.");
        if (request.Observe && request.Select.Count > 0)
            throw new InputException("--select and --observe exclude each other.");

        bool followsReactions = experiment.Truth.Keys is { Reactions: not null, Until: null, Times: null };
        if (request.Observe)
        {
            experiment.RequireObservables();
            string[] observables = [.. experiment.Keys.Observe.Select(entry => entry.Name)];

            // Censored readings have no mean, so a summary is of the readings before any limit.
            if (request.Summary)
                return Gather(observables, FromData(series => series.Readings));
            return Gather(observables, FromData(series => experiment.Censor(series).Readings));
        }

        (string Name, Expr Formula)[] items = Selected;
        string[] names = [.. items.Select(item => item.Name)];
        Expr[] formulas = [.. items.Select(item => item.Formula)];
        if (followsReactions)
            return Gather(names, FromData(series => [.. series.Truth!.Evaluate(formulas).OfType<double[]>()]));
        return Gather(names, Trajectories(formulas));
    }

    private static InputException TooManyCells() =>
        new(
            $"The table would have more than the limit of {MostCells:N0} cells.",
            null,
            "Ask for fewer rows or columns, or use --summary."
        );

    /// <summary>The formulas that were selected, or else the states and the values that a population gives each series.</summary>
    private (string Name, Expr Formula)[] Items()
    {
        ModelGraph model = experiment.Truth.Compiled.Graph;
        var location = new SourceLocation("--select");
        var items = new List<(string Name, Expr Formula)>();
        foreach (string text in request.Select)
            items.Add((text, Own(text) ?? Formula.Parse(text, location, new() { Name = Own })));
        if (items.Count == 0)
        {
            foreach (StateSlot slot in model.Layout.Slots.Where(slot => slot.Role != StateRole.Lag))
                items.Add((slot.Quantity.Name, Expr.Symbol(slot.Quantity.Name)));
            foreach (RandomEffect effect in experiment.Truth.Effects)
                items.Add((effect.Name, Expr.Symbol(effect.Name)));
        }

        foreach ((_, Expr formula) in items)
            model.Names.Check(formula, location);
        model.Compile(items.Select(item => item.Formula));
        model.RefuseMissing();
        return [.. items];

        // A model may call something `pi` or `time`, and it must still be possible to select it.
        Expr? Own(string name) => model.Names.Defines(name) ? Expr.Symbol(name) : null;
    }

    /// <summary>Replicates whose rows come from simulating data: readings, or states at times that the reactions decide.</summary>
    private IEnumerable<Replicate> FromData(Func<Series, double[][]> columnsOf)
    {
        return WorkUnits.InOrder(Runs, options, "simulating", RunOne);

        Replicate RunOne(int index)
        {
            (int replicate, int subject) = Math.DivRem(index, Subjects.Length);
            IRandomStream random = experiment.Truth.RandomFor(experiment.Keys.Seed, replicate, subject);
            Series series = DataSimulation.Run(
                experiment.Truth,
                Subjects[subject],
                experiment.Keys.Observe,
                random,
                notices,
                request.IncludesStart,
                options.Cancellation
            );
            return new Replicate(series.Times, columnsOf(series));
        }
    }

    /// <summary>Replicates at given times, which run side by side in blocks unless each has parameters of its own.</summary>
    private IEnumerable<Replicate> Trajectories(Expr[] formulas)
    {
        Truth truth = experiment.Truth;
        int lanes = truth.IsPopulation ? 1 : StateBlock.Lanes;
        CompiledFunction selected = truth.Compiled.Graph.Compile(formulas);
        (Series Rows, bool[] IsReported)[] designs = Array.ConvertAll(Subjects, subject =>
            truth.Rows(subject, includesStart: true)
        );
        double[][] reportedTimes = Array.ConvertAll(designs, design =>
            design.Rows.Times.Where((_, row) => design.IsReported[row]).ToArray()
        );
        int keptAtOnce = request.Summary ? lanes : request.Replicates;
        if (reportedTimes.Sum(times => (double)times.Length) * formulas.Length * keptAtOnce > MostCells)
            throw TooManyCells();
        int blocks = (Runs + lanes - 1) / lanes;
        return WorkUnits.InOrder(blocks, options, "simulating", RunBlock).SelectMany(runs => runs);

        Replicate[] RunBlock(int index)
        {
            (int replicate, int subject) = Math.DivRem(index, Subjects.Length);
            IRandomStream random = truth.RandomFor(experiment.Keys.Seed, replicate, subject);
            Series rows = designs[subject].Rows with { Tuned = truth.DrawValues(random.Fork(3)) };
            bool[] isReported = designs[subject].IsReported;
            double[] times = reportedTimes[subject];
            Problem problem = rows.NewProblem(truth.Compiled);
            var context = new RunContext(random.Fork(0), notices) { Cancellation = options.Cancellation };
            var stepper = new GuardedStepper(truth.Simulator, problem, context);
            int count = Math.Min(lanes, Runs - index * lanes);
            StateBlock block = truth.Begin(problem, count, random.Fork(2));
            IStateFunction function = problem.AtRows(selected);
            var runs = new Replicate[count];
            for (int lane = 0; lane < count; lane++)
                runs[lane] = new Replicate(times, Array.ConvertAll(formulas, _ => new double[times.Length]));

            double[] state = new double[problem.States.Count];
            double[] values = new double[formulas.Length];
            double now = problem.Start;
            int reported = 0;
            foreach (int row in rows.Replay(problem))
            {
                now = stepper.Advance(block, now, rows.Times[row]);
                if (!isReported[row])
                    continue;
                for (int lane = 0; lane < count; lane++)
                {
                    block.Read(lane, state);
                    function.Evaluate(now, state, values);
                    double[][] columns = runs[lane].Columns;
                    for (int i = 0; i < values.Length; i++)
                        columns[i][reported] = values[i];
                }
                reported++;
            }
            return runs;
        }
    }

    private Replicate WithTimesAsWritten(Replicate run, int index)
    {
        Series design = Subjects[index % Subjects.Length].Design ?? experiment.Data.Series[0];
        return run with { Times = Array.ConvertAll(run.Times, design.AsWritten) };
    }

    private SimulationResult Gather(string[] names, IEnumerable<Replicate> runs)
    {
        bool usesData = experiment.Truth.Compiled.ParameterCount > 0;
        if (usesData)
            runs = runs.Select(WithTimesAsWritten);
        Table table = request.Summary
            ? ReplicateTables.Summarise(names, runs)
            : ReplicateTables.Stack(names, [.. runs], SubjectColumns.Of(experiment, Subjects));
        foreach ((string name, _) in table.Columns.Where(column => !request.Observe && column.Values.Any(double.IsNaN)))
            notices.Add(new Notice("column-not-a-number", $"'{name}' is not a number in some rows."));

        IReadOnlyList<Notice> ofData = usesData ? experiment.Data.Notices : [];
        Notice[] all = [.. experiment.KeyNotices, .. experiment.Truth.Compiled.Notices, .. ofData, .. notices.Read()];
        return new SimulationResult(table, [.. all.Select(notice => notice.ToString())])
        {
            CodedNotices = all,
            TimeUnit = experiment.Compiled.Model.TimeUnit,
            ModelName = experiment.Truth.Compiled.Model.Name,
            Seed = experiment.Keys.Seed,
            Describe = Describe,
        };
    }

    /// <summary>Noise can make any reading negative.</summary>
    private (string? DisplayName, bool IsNonNegative) Describe(string name)
    {
        if (request.Observe || Array.Find(Selected, item => item.Name == name).Formula is not { } formula)
            return (Traits.DisplayNameOf(Expr.Symbol(name)), false);
        return (Traits.DisplayNameOf(formula), Traits.IsNonNegative(formula));
    }
}
