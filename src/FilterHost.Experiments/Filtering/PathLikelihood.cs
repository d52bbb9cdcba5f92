using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Problems.Paths;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// The likelihood of one series where nothing is uncertain but the readings: log L(θ) = Σ_k log p(y_k | z(t_k, θ)), with its exact
/// derivatives. An instance serves one thread, for any number of trials, and no trial depends on those before it.
/// </summary>
internal sealed class PathLikelihood
{
    private readonly CompiledSystem compiled;
    private readonly Series series;

    // Each row's readings, on the scales of their observables.
    private readonly double[][] rows;
    private readonly double logJacobian;
    private readonly int readingCount;
    private readonly LikelihoodCeiling ceiling;
    private Problem? problem;
    private PathFollower? follower;
    private RowScore? score;
    private SeriesTracer? tracer;

    /// <exception cref="InputException">A reading cannot have come from its distribution.</exception>
    public PathLikelihood(CompiledSystem compiled, Series series)
    {
        this.compiled = compiled;
        this.series = series;
        var scales = new ReadingScales(compiled.Observables);
        rows = new double[series.Times.Length][];
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = new double[compiled.Observables.Length];
            scales.Read(series, k, rows[k]);
            logJacobian += scales.ToOwnScales(rows[k], rows[k]);
        }
        double[] taken = [.. rows.SelectMany(row => row).Where(reading => !Censored.IsMissing(reading))];
        readingCount = taken.Length;
        CensoredAt = [.. Enumerable.Range(0, taken.Length).Where(i => Censored.Is(taken[i]))];
        ceiling = new LikelihoodCeiling(compiled, rows);
    }

    /// <summary>The places, among a trial's innovations, that hold the margins of censored readings.</summary>
    public int[] CensoredAt { get; }

    /// <summary>The log-likelihood if every reading were met, which needs no solving; +∞ if the noise follows the state.</summary>
    public double Ceiling(double[] tuned) => logJacobian + ceiling.FromEachRow(series with { Tuned = tuned })[0];

    /// <param name="tuned">Values for the first of the system's tunable parameters.</param>
    /// <param name="request">What is wanted.</param>
    /// <exception cref="ComputationException">The path cannot be followed, or a reading is impossible.</exception>
    /// <exception cref="InputException">The values make the problem invalid, as a negative sd does.</exception>
    public PathTrial Evaluate(double[] tuned, PathRequest request) => Differentiate(Follow(tuned, request), request.Wants);

    /// <summary>The second half of <see cref="Evaluate"/>, for the trial that was followed last.</summary>
    public PathTrial Differentiate(PathTrial last, PathWants wants) =>
        wants == PathWants.Value || last.End != PathEnd.Finished ? last : tracer!.Differentiate(last, wants);

    /// <summary>The first half: the value, and a record of the path if derivatives are wanted.</summary>
    public PathTrial Follow(double[] tuned, PathRequest request)
    {
        Series trial = series with { Tuned = tuned };
        if (problem is null)
            problem = trial.NewProblem(compiled);
        else
            problem.Retune(trial.AtStart(compiled), tuned);
        if (request.RoughTolerance is { } rough)
            problem.Loosen(rough);
        follower ??= new PathFollower(problem);
        score ??= new RowScore(problem);
        SeriesTracer? tracing = request.Wants == PathWants.Value ? null : tracer ??= new SeriesTracer(problem, score);
        double[]? reachable = request.Floor > double.NegativeInfinity ? ceiling.FromEachRow(trial) : null;

        long stepsBefore = follower.Steps;
        tracing?.Start(trial, request.Cancellation);
        follower.Start(tracing?.Path, request.MostSteps, request.Cancellation);
        var innovations = new double[readingCount];
        var sds = new double[readingCount];
        double sum = logJacobian;
        int count = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            if (sum + reachable?[k] < request.Floor)
                return new PathTrial(PathEnd.BelowFloor, sum + reachable![k], follower.Steps - stepsBefore);
            trial.Enter(problem, k);
            tracing?.Enter(trial, k);
            follower.Advance(series.Times[k]);
            if (follower.IsSpent)
                return new PathTrial(PathEnd.OutOfSteps, double.NegativeInfinity, follower.Steps - stepsBefore);
            CheckFinite(series.Times[k], follower.State);

            sum += score.Log(series.Times[k], follower.State, rows[k]);
            tracing?.Read(series.Times[k], follower.State, rows[k]);
            for (int j = 0; j < rows[k].Length; j++)
            {
                double reading = rows[k][j];
                if (Censored.IsMissing(reading))
                    continue;
                double expected = score.Expected[j];
                innovations[count] = Censored.Is(reading) ? Censored.Margin(reading, expected) : reading - expected;
                sds[count] = Math.Sqrt(score.Variance(j));
                count++;
            }
        }

        var result = new PathTrial(PathEnd.Finished, sum, follower.Steps - stepsBefore) { Innovations = innovations, Sds = sds };
        if (tracing is null)
            return result;
        return sum < request.Floor ? result with { End = PathEnd.BelowFloor } : result;
    }

    private void CheckFinite(double time, double[] state)
    {
        if (!Array.TrueForAll(state, double.IsFinite))
            throw problem!.Failure(time, state, "the state is not finite");
    }
}
