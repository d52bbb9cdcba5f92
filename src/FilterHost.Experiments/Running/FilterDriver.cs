using FilterHost.Hosting;

namespace FilterHost.Experiments;

/// <summary>The one loop body of every run: it hands a row to a filter, and lets nothing that is not a number out unannounced.</summary>
internal sealed class FilterDriver
{
    private readonly PartInfo part;
    private readonly IFilterRun run;
    private readonly NoticeBoard notices;
    private readonly CancellationToken cancellation;
    private readonly double[] row;

    public FilterDriver(Part<IFilter> filter, Problem problem, IRandomStream random, NoticeBoard notices, RunOptions options)
    {
        (part, Problem, this.notices, cancellation) = (filter.Info, problem, notices, options.Cancellation);
        Traits = part.Guard(() => filter.Instance.Traits);
        run = part.Guard(() => filter.Instance.Start(problem, new RunContext(random, notices) { Threads = options.Threads, Cancellation = cancellation }));
        row = new double[problem.Observables.Count];
    }

    public Problem Problem { get; }

    public FilterTraits Traits { get; }

    /// <summary>The sum over the rows so far.</summary>
    public double LogLikelihood { get; private set; }

    public FilterStep Advance(Series series, int index)
    {
        series.Enter(Problem, index);
        double[][] readings = series.Readings;
        for (int j = 0; j < row.Length; j++) row[j] = readings[j][index];
        return Advance(series.Times[index], row);
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        cancellation.ThrowIfCancellationRequested();
        notices.Time = time;
        try
        {
            FilterStep step = run.Advance(time, readings);
            Check(time, step);
            LogLikelihood += step.LogLikelihood;
            return step;
        }
        catch (ComputationException error)
        {
            throw new ComputationException($"The {part} (plugin {part.Plugin.Name}) stopped. {error.Message}", error);
        }
        catch (Exception error) when (PartInfo.IsFault(error))
        {
            throw part.Blame($"failed at t = {time:G6} with {PartInfo.Explain(error)}", error);
        }
    }

    private void Check(double time, FilterStep step)
    {
        double[] mean = step.Posterior.Mean;
        Matrix covariance = step.Posterior.Covariance;
        for (int i = 0; i < mean.Length; i++)
        {
            double variance = covariance[i, i];
            if (double.IsFinite(mean[i] + variance) && variance >= -1e-12 * mean[i] * mean[i] - 1e-24) continue;
            throw Problem.Failure(time, mean, $"its estimate of '{Problem.States[i].Name}' has mean {mean[i]:G6} and variance {variance:G6}");
        }
        if (!double.IsFinite(step.LogLikelihood) && Traits.Likelihood != LikelihoodKind.None)
            throw Problem.Failure(time, mean, $"the row's log-likelihood is {step.LogLikelihood}");
    }
}
