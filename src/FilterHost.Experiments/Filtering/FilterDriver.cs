using System.Runtime.CompilerServices;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Problems;
using FilterHost.Hosting;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// The one loop body of every run: it hands a row to a filter, and lets nothing that is not a number out unannounced.
/// </summary>
internal sealed class FilterDriver : ISavable
{
    private readonly PartInfo part;
    private readonly IFilterRun run;
    private readonly NoticeBoard notices;
    private readonly CancellationToken cancellation;
    private readonly double[] row;
    private readonly double[] scaled;
    private readonly ReadingScales scales;
    private readonly bool takesCensored;

    public FilterDriver(
        Part<IFilter> filter,
        Problem problem,
        IRandomStream random,
        NoticeBoard notices,
        RunOptions options,
        bool keepsHistory = false,
        bool isLive = false,
        bool hasCloseRows = false
    )
    {
        part = filter.Info;
        Problem = problem;
        this.notices = notices;
        cancellation = options.Cancellation;
        Traits = part.Guard(() => filter.Instance.Traits);
        takesCensored = Traits.Handles.HasFlag(ProblemFeatures.CensoredReadings);
        var context = new RunContext(random, notices)
        {
            Threads = options.Threads,
            Cancellation = cancellation,
            KeepsHistory = keepsHistory,
        };
        bool followsPath = PathRun.StandsIn(Traits, problem, isLive, hasCloseRows);
        if (!followsPath)
            problem.RequireRoomForCovariance();
        run = followsPath ? new PathRun(problem, context, isLive) : part.Guard(() => filter.Instance.Start(problem, context));
        row = new double[problem.Observables.Count];
        scaled = new double[problem.Observables.Count];
        scales = new ReadingScales(problem.Observables);
        if (keepsHistory && run is not ISmoothingRun)
            throw new InputException($"The {part} cannot smooth.", null, "Choose another filter, or leave out --smooth.");
    }

    public Problem Problem { get; }

    public FilterTraits Traits { get; }

    /// <summary>Whether the host follows the model's one path in the filter's place.</summary>
    public bool FollowsPath => run is PathRun;

    public bool CanSmooth => run is ISmoothingRun;

    public bool Retraces => run is IRetracingRun;

    /// <summary>The sum over the rows so far.</summary>
    public double LogLikelihood { get; private set; }

    public FilterStep Advance(Series series, int index)
    {
        if (Problem.Compiled.FollowsRows)
            series.Enter(Problem, index);
        scales.Read(series, index, row);
        return Advance(series.Times[index], row);
    }

    /// <inheritdoc cref="ReadingScales.WhyNot"/>
    public string? WhyNot(ReadOnlySpan<double> readings) => scales.WhyNot(readings);

    /// <summary>Asks the filter for its notices about the last posterior. They belong to no row.</summary>
    public void Conclude()
    {
        notices.Time = double.NaN;
        part.Guard(() =>
        {
            run.Conclude();
            return true;
        });
    }

    public IEnumerable<FilterStep> Smooth() => Backwards(((ISmoothingRun)run).Smooth);

    public IEnumerable<FilterStep> Retrace(BoundSeries rows) => Backwards(() => ((IRetracingRun)run).Retrace(rows));

    public void SaveOrRestore(StateArchive archive)
    {
        if (run is not ISavable savable)
            throw new InputException(
                $"The {part} cannot save its state.",
                null,
                "Choose another filter, or leave out --checkpoint."
            );
        LogLikelihood = part.Guard(() =>
        {
            savable.SaveOrRestore(archive);
            return archive.Value(LogLikelihood);
        });
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        cancellation.ThrowIfCancellationRequested();
        notices.Time = time;
        if (double.IsInfinity(time) && Traits.Method != FilterMethod.Gaussian)
            throw NoSteadyState();
        if (!takesCensored && Censored.Any(readings))
            readings = WithoutCensored(readings);
        try
        {
            double logJacobian = scales.ArePlain ? 0 : scales.ToOwnScales(readings, scaled);
            FilterStep step = run.Advance(time, scales.ArePlain ? readings : scaled);
            Check(time, step);
            LogLikelihood += step.LogLikelihood + logJacobian;
            return step;
        }
        catch (Exception error) when (error is ComputationException || PartInfo.IsFault(error))
        {
            throw Blame(time, error);
        }
    }

    private IEnumerable<FilterStep> Backwards(Func<IEnumerable<FilterStep>> smooth)
    {
        using IEnumerator<FilterStep> steps = part.Guard(() => smooth().GetEnumerator());
        while (part.Guard(steps.MoveNext))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Array.TrueForAll(steps.Current.Posterior.Mean, double.IsFinite))
                throw part.Blame("gave a smoothed estimate that is not finite");
            yield return steps.Current;
        }
    }

    private double[] WithoutCensored(ReadOnlySpan<double> readings)
    {
        notices.Add(
            new Notice(
                "censored-readings",
                $"The {part} does not take censored readings, so they were dropped. "
                    + "That biases the estimates towards the instrument's range. To use them, choose another filter."
            )
        );
        readings.CopyTo(row);
        SeriesBinding.DropCensored(row);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Check(double time, FilterStep step)
    {
        double[] mean = step.Posterior.Mean;
        if (!step.Posterior.HasCovariance || !IsPlainlyValid(mean, step.Posterior.Covariance))
            CheckEachState(time, step);
        if (!double.IsFinite(step.LogLikelihood) && Traits.Likelihood != LikelihoodKind.None)
            throw NotValid(time, step, null);
    }

    /// <summary>The usual case, with no branch for each state: the sum is finite only if all its terms are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlainlyValid(double[] mean, in Matrix covariance)
    {
        ReadOnlySpan<double> entries = covariance.Values;
        int diagonalStep = covariance.Stride + 1;
        double sum = 0;
        long signs = 0;
        for (int i = 0; i < mean.Length; i++)
        {
            double variance = entries[i * diagonalStep];
            sum += mean[i] + variance;
            signs |= BitConverter.DoubleToInt64Bits(variance);
        }
        return signs >= 0 && double.IsFinite(sum);
    }

    private void CheckEachState(double time, FilterStep step)
    {
        double[] mean = step.Posterior.Mean;
        for (int i = 0; i < mean.Length; i++)
        {
            // Rounding may leave a vanished variance a little below zero.
            double variance = step.Posterior.VarianceOf(i);
            if (!(double.IsFinite(mean[i] + variance) && variance >= -1e-12 * mean[i] * mean[i] - 1e-24))
                throw NotValid(time, step, i);
        }
    }

    private ComputationException NotValid(double time, FilterStep step, int? state)
    {
        double[] mean = step.Posterior.Mean;
        if (state is not { } i)
            return Problem.Failure(time, mean, $"the row's log-likelihood is {step.LogLikelihood}");
        double variance = step.Posterior.VarianceOf(i);
        string cause = $"its estimate of '{Problem.States[i].Name}' has mean {mean[i]:G6} and variance {variance:G6}";
        return Problem.Failure(time, mean, cause);
    }

    // Kept out of the step, whose every call would otherwise set up the room to format them.
    private InputException NoSteadyState() =>
        new($"The {part} cannot take a reading at the steady state.", null, "Choose a Gaussian filter, or give a late time.");

    private ComputationException Blame(double time, Exception error) =>
        error is ComputationException
            ? new($"The {part} (plugin {part.Plugin.Name}) stopped. {error.Message}", error)
            : part.Blame($"failed at t = {time:G6} with {PartInfo.Explain(error)}", error);
}
