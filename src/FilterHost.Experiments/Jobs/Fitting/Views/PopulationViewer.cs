using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Resolving;
using FilterHost.Experiments.Results;
using FilterHost.Experiments.Simulation;

namespace FilterHost.Experiments.Jobs.Fitting.Views;

/// <summary>Computes the curves and the predictive checks of a fitted population. Only a report asks for them.</summary>
internal sealed class PopulationViewer
{
    private const int MostCurves = 384;
    private const int PointsOfAllCurves = 6000;
    private const int LeastCurvePoints = 50;
    private const int MostCurvePoints = 150;
    private const int SimulatedSeries = 4000;
    private const int LeastReplicates = 40;
    private const int MostReplicates = 100;

    /// <summary>A picture needs fewer digits than a search.</summary>
    private const double Tolerance = 1e-5;

    private readonly Series[] data;
    private readonly RunResult run;
    private readonly PopulationEstimate population;
    private readonly RunOptions options;
    private readonly Truth truth;
    private readonly long seed;

    /// <param name="fitted">The experiment at the population's values.</param>
    /// <param name="data">The series, as it reads them.</param>
    /// <param name="resolver">Its resolver.</param>
    /// <param name="run">The run of each series at its own values.</param>
    /// <param name="population">The estimates.</param>
    /// <param name="options">The threads and the cancellation.</param>
    public PopulationViewer(
        ResolvedExperiment fitted,
        IReadOnlyList<Series> data,
        Resolver resolver,
        RunResult run,
        PopulationEstimate population,
        RunOptions options
    )
    {
        this.data = [.. data];
        this.run = run;
        this.population = population;
        this.options = options;
        seed = fitted.Keys.Seed;
        string[] names = [.. population.Effects.Select(effect => effect.Name)];
        CompiledSystem compiled = resolver.Change(fitted, ForPictures, tunables: names).Compiled;
        truth = new Truth(compiled, new SimulateKeys(), () => data, problem => resolver.Parts.Simulator(null, problem))
        {
            HasData = true,
            DrawsFromPrior = true,
            Effects = population.Effects,
        };
    }

    public PopulationView View()
    {
        HashSet<string?> drawn = [.. run.WorstFirst.Take(MostCurves).Select(series => series.Name)];
        int[] places = [.. Enumerable.Range(0, run.Series.Count).Where(i => drawn.Contains(run.Series[i].Name))];
        SeriesCurves[] curves = [.. WorkUnits.InOrder(places.Length, options, "drawing", k => CurvesOf(places[k]))];

        Subject[] subjects = truth.Subjects(withoutData: 0);
        PredictiveChecks[] checks =
        [
            .. truth.Compiled.Observables.Select((_, j) => new PredictiveChecks(data, j)).Where(check => check.HasReadings),
        ];
        int replicates = Math.Clamp(SimulatedSeries / subjects.Length, LeastReplicates, MostReplicates);
        Study[] studies = [.. WorkUnits.InOrder(replicates, options, "checking", k => Simulate(subjects, k, checks))];
        PredictiveCheck[] compared =
        [
            .. checks.Select((check, j) => check.Compare([.. studies.Select(study => study.Percentiles[j])])),
        ];
        return new PopulationView(curves, compared, replicates, studies.Sum(study => study.Failures));
    }

    private static ExperimentKeys ForPictures(ExperimentKeys keys) =>
        keys with
        {
            Solver = keys.Solver with { Rtol = Math.Max(Tolerance, keys.Solver.Rtol ?? 0) },
        };

    private Study Simulate(Subject[] subjects, int replicate, PredictiveChecks[] checks)
    {
        var unheard = new NoticeBoard();
        var study = new Series?[subjects.Length];
        for (int i = 0; i < subjects.Length; i++)
        {
            IRandomStream random = RandomStreams.ForCheck(seed, replicate, i);
            try
            {
                study[i] = DataSimulation.Run(
                    truth,
                    subjects[i],
                    truth.Compiled.Keys.Observe,
                    random,
                    unheard,
                    includesStart: false,
                    options.Cancellation
                );
            }
            catch (Exception error) when (error is ComputationException or InputException)
            {
                // A wide spread may give values that the model cannot take. The report counts them.
            }
        }
        return new Study(Array.ConvertAll(checks, check => check.Percentiles(study)), study.Count(series => series is null));
    }

    private SeriesCurves CurvesOf(int place)
    {
        SeriesResult series = run.Series[place];
        IReadOnlyList<double> effects = population.Individuals[place].Effects;
        double[] own = [.. population.Effects.Select((effect, k) => effect.ValueAt(effects[k]))];
        double[] typical = [.. population.Effects.Select(effect => effect.Median)];
        Series rows = WithTimesBetween(data[place] with { Tuned = own });
        return new SeriesCurves(series, rows.Times, Predict(rows), Predict(rows with { Tuned = typical }));
    }

    /// <summary>A count since the last row has no meaning between the rows.</summary>
    private Series WithTimesBetween(Series series)
    {
        CompiledSystem compiled = truth.Compiled;
        if (compiled.Jumps.Rises is not null)
            return series;
        int wanted = Math.Clamp(PointsOfAllCurves / data.Length, LeastCurvePoints, MostCurvePoints);
        double[] times = CurveTimes.Between(series, series.NewProblem(compiled), wanted);
        return series.WithTimesBetween(times, compiled.Keys.Inputs.Length);
    }

    /// <summary>The curve ends where it can no longer be computed.</summary>
    private double[][] Predict(Series rows)
    {
        Observable[] observables = truth.Compiled.Observables;
        double[][] columns = Array.ConvertAll(observables, _ => Array.ConvertAll(rows.Times, _ => double.NaN));
        double[] unread = Array.ConvertAll(observables, _ => double.NaN);
        try
        {
            Problem problem = rows.NewProblem(truth.Compiled);
            var context = new RunContext(RandomStreams.ForCheck(seed, 0, 0), new NoticeBoard())
            {
                Cancellation = options.Cancellation,
            };
            var path = new PathRun(problem, context, isLive: false);
            foreach (int row in rows.Replay(problem).TakeWhile(row => double.IsFinite(rows.Times[row])))
            {
                double[] expected = path.Advance(rows.Times[row], unread).Predicted.Mean;
                for (int j = 0; j < observables.Length; j++)
                    columns[j][row] = observables[j].IsLog ? Math.Exp(expected[j]) : expected[j];
            }
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return columns;
        }
        return columns;
    }

    /// <summary>One simulated study: the percentiles for each check, and how many of its series failed.</summary>
    private sealed record Study(double[][][] Percentiles, int Failures);
}
