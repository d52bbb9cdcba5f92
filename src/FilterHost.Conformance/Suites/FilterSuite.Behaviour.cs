using FilterHost.Conformance.Problems;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;
using static FilterHost.Conformance.Problems.LinearProblem;

namespace FilterHost.Conformance.Suites;

/// <summary>How a filter behaves as a part of the host, whatever its numbers.</summary>
internal sealed partial class FilterSuite
{
    private IEnumerable<Promise> Behaviour =>
        [
            new(
                "uses-readings",
                "Higher readings give a higher estimate, and any readings a narrower one than none.",
                "the update is skipped, or has the wrong sign",
                CheckUseOfReadings
            ),
            new(
                "calibration",
                "Over many data sets, the 95% intervals hold the truth 95% of the time.",
                "the intervals do not follow the posterior",
                CheckCalibration
            ),
            new(
                "repeatable",
                "One seed gives one result, on any number of threads.",
                "randomness that does not come from RunContext.Random",
                CheckRepeatable
            ),
            new(
                "independent-runs",
                "Two runs of one filter do not disturb each other.",
                "state in a static field, or in the part and not the run",
                CheckIndependence
            ),
            new(
                "saved-state",
                "A run that is saved and restored goes on with exactly the numbers of an unbroken one.",
                "a step size, a random stream or a buffer is left out of SaveOrRestore",
                CheckSavedState
            ),
            new(
                "cancellation",
                "A very long step can be cancelled.",
                "a long loop that never looks at RunContext.Cancellation",
                CheckCancellation
            ),
        ];

    private static IEnumerable<double> Numbers(RunResult result) =>
        result.Series[0].Trace.States.SelectMany(state => state.Mean.Concat(state.Sd)).Append(result.LogLikelihood ?? 0);

    private static FilterDriver Start(PreparedRun prepared) =>
        new(
            prepared.Runner.Filter,
            prepared.Experiment.FirstProblem(),
            RandomStreams.ForFilter(1, 0, 0),
            new NoticeBoard(),
            OneThread
        );

    private static void RestoreBeforeEachRow(PreparedRun prepared)
    {
        Series series = prepared.Experiment.Data.Series[0];
        FilterDriver unbroken = Start(prepared);
        FilterDriver resumed = Start(prepared);
        for (int row = 0; row < series.Times.Length; row++)
        {
            using var saved = new MemoryStream();
            resumed.SaveOrRestore(new StateArchive(saved, isRestoring: false));
            saved.Position = 0;
            double[] inputs = resumed.Problem.SaveRow();
            resumed = Start(prepared);
            if (row > 0 && resumed.Problem.Compiled.FollowsRows)
                resumed.Problem.RestoreRow(inputs);
            resumed.SaveOrRestore(new StateArchive(saved, isRestoring: true));

            double[] expected = [.. unbroken.Advance(series, row).Posterior.Mean, unbroken.LogLikelihood];
            double[] actual = [.. resumed.Advance(series, row).Posterior.Mean, resumed.LogLikelihood];
            Expect.Same(expected, actual, $"in row {row + 1}");
        }
    }

    private IFilterRun AnyRun()
    {
        IProblem problem = Bench.Compile(AnyProblem().Experiment);
        var context = new RunContext(RandomStreams.ForFilter(1, 0, 0), new NoticeBoard());
        return Instance<IFilter>().Start(problem, context);
    }

    private void CheckSavedState()
    {
        Expect.SkipIf(AnyRun() is not ISavable, "Its run is not ISavable.");

        // A curved flow has step sizes to keep, which a linear one may not.
        Experiment curved = Counts
            .Experiment.With("estimate.scale", "{guess: 1, log_sd: 0.1}")
            .With("parameters.scale", "1")
            .With("observe.X.formula", "scale*X");

        // Under heavy tails, a filter may remember a run of outliers.
        Experiment stepped = ScalarProblems
            .Outlying[0]
            .Experiment.WithData(new Table(("time", [1, 2, 3, 4, 5]), ("y0", [2, 12, 12, 12, 12])));
        Experiment[] experiments =
        [
            AnyProblem().Experiment,
            curved.With("filter.id", Part.Id),
            stepped.With("filter.id", Part.Id),
        ];
        foreach (Experiment experiment in experiments)
        {
            if (WhyNot<IFilter>(experiment) is null)
                RestoreBeforeEachRow(Bench.Prepare(experiment));
        }
    }

    private void CheckUseOfReadings()
    {
        Experiment experiment = AnyProblem().Experiment;
        Interval low = Shifted(0);
        Interval high = Shifted(1);
        Interval blind = Shifted(Missing);
        Expect.That(high.Value > low.Value, $"an estimate above {low.Value:G4}", high.Value);
        Expect.That(low.Sd < blind.Sd, $"an sd below {blind.Sd:G4}", low.Sd);

        Interval Shifted(double by)
        {
            List<(string, double[])> columns = [];
            foreach ((string name, double[] values) in experiment.Data!.Columns)
                columns.Add((name, name == "time" ? values : Array.ConvertAll(values, value => value + by)));
            RunResult result = Bench.Run(experiment.WithData(new Table(columns)), OneThread);
            return result.Series[0].Estimates[0].Last;
        }
    }

    private void CheckCalibration()
    {
        const int DataSets = 100;
        const int Rows = 4;
        RequirePlainReadings();
        LinearProblem problem = WhyNot<IFilter>(Decay.With(WalkRows).Experiment) is null ? Decay : Decay with { IsMap = true };
        PreparedRun prepared = Bench.Prepare(Accepted(problem.With(WalkRows)).Experiment);
        int covered = 0;
        for (int seed = 0; seed < DataSets; seed++)
        {
            (Series series, double[] truth) = problem.Draw(Rows, seed);
            Estimate estimate = prepared.Runner.Run(series, RandomStreams.ForFilter(seed, 0, 0), OneThread).Estimates[0];
            covered += truth.Where((value, row) => estimate[row].Lower <= value && value <= estimate[row].Upper).Count();
        }
        Expect.Near(0.95, (double)covered / (DataSets * Rows), 0.04, "the coverage");
    }

    private void CheckIndependence()
    {
        PreparedRun prepared = Bench.Prepare(AnyProblem().Experiment);
        Series series = prepared.Experiment.Data.Series[0];
        double[] higher = Array.ConvertAll(series.Readings[0], value => value + 1);
        Series other = series with { Readings = [higher] };

        double[] expected = new double[series.Times.Length];
        FilterDriver alone = Start(prepared);
        for (int row = 0; row < expected.Length; row++)
            expected[row] = alone.Advance(series, row).Posterior.Mean[0];

        double[] actual = new double[expected.Length];
        FilterDriver first = Start(prepared);
        FilterDriver second = Start(prepared);
        for (int row = 0; row < actual.Length; row++)
        {
            FilterStep step = first.Advance(series, row);
            second.Advance(other, row);
            actual[row] = step.Posterior.Mean[0];
        }
        Expect.Same(expected, actual, "beside another run");
    }

    private void CheckRepeatable()
    {
        Experiment experiment = AnyProblem().Experiment;
        RunResult onOne = Bench.Run(experiment, OneThread);
        RunResult onThree = Bench.Run(experiment, OneThread with { Threads = 3 });
        Expect.Same(Numbers(onOne), Numbers(onThree), "again");
    }

    private void CheckCancellation()
    {
        Experiment experiment = AnyProblem().Experiment;
        Table far = new(experiment.Data!.Columns.Select(column => (column.Name, new[] { column.Name == "time" ? 1e7 : 1 })));
        Expect.Cancellable(token => Bench.Run(experiment.WithData(far), OneThread with { Cancellation = token }));
    }
}
