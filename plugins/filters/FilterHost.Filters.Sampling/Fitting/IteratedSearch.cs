using FilterHost.Filters.Sampling.Particles;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Fitting;

/// <summary>
/// Passes over the data again and again with ever smaller perturbations, so that the particles gather at the maximum.
/// </summary>
internal sealed class IteratedSearch(
    IEstimationContext context,
    IteratedFilteringOptions options,
    ParticleOptions filter,
    ISimulator simulator
) : INotices
{
    private const int RunsToRank = 4;

    public SearchAxis[] Axes { get; } = [.. context.Unknowns.Select(unknown => new SearchAxis(unknown))];

    /// <summary>Why a start failed, if one did in this process.</summary>
    public string? Failure { get; private set; }

    /// <summary>How many runs of the experiment's filter a score needs.</summary>
    private int Runs(int ifRandom) => context.ChosenFilter.Traits.Method == FilterMethod.Sampling ? ifRandom : 1;

    public double[] Natural(double[] point) => [.. Axes.Zip(point, (axis, value) => axis.Natural(value))];

    /// <returns>The result, packed; nothing if it failed.</returns>
    public double[] From(int start)
    {
        try
        {
            double[][] path = Iterate(start, context.Run.Random.Fork(start));
            double[] end = Natural(path[^1][..^1]);
            Trial[] trials = [.. Enumerable.Range(1, Runs(RunsToRank)).Select(run => context.Evaluate(end, replicate: run))];
            if (Array.TrueForAll(trials, trial => trial.Failure is not null))
                throw new ComputationException(trials[0].Failure!);
            if (trials[0].LogPrior != 0)
                context.Run.Notices.Add(IteratedFilteringNotices.PriorIgnored);
            LikelihoodEstimate score = LikelihoodEstimate.Of([.. trials.Select(trial => trial.LogLikelihood)]);
            return new SearchResult(score, path).Pack();
        }
        catch (ComputationException error)
        {
            if (start == 0)
                Failure = error.Message;
            return [];
        }
    }

    /// <summary>The fresh runs share no randomness with those that chose the best start, which would flatter it.</summary>
    public LikelihoodEstimate Rescore(SearchResult best)
    {
        var results = context.Map("scoring", Runs(options.Replicates), Evaluate);
        return LikelihoodEstimate.Of([.. results.Select(result => result[0])]);

        double[] Evaluate(int run)
        {
            Trial trial = context.Evaluate(Natural(best.End), replicate: RunsToRank + 1 + run);
            return [trial.LogLikelihood];
        }
    }

    /// <summary>What happens to particles at trial values says nothing about the fitted model, so it is not passed on.</summary>
    void INotices.Add(string message) { }

    private double[][] Iterate(int start, IRandomStream random)
    {
        IReadOnlyList<BoundSeries> data = context.WithUnknownsAsStates();
        RunContext run = context.Run with { Notices = this, Threads = Math.Max(1, context.Run.Threads / options.Starts) };
        int particles = options.Particles ?? filter.Particles;
        int rows = data.Sum(series => series.Times.Length);
        var filters = new PerturbedFilter[data.Count];
        for (int s = 0; s < filters.Length; s++)
            filters[s] = new PerturbedFilter(data[s], Axes, simulator, particles, run with { Random = random.Fork(s) });
        var unknowns = new Matrix(Axes.Length, Lanes.Padded(particles));
        foreach ((int k, SearchAxis axis) in Axes.Index())
            unknowns.Row(k).Fill(start == 0 ? axis.Start : axis.RandomStart(random));

        var path = new double[options.Iterations][];
        for (int pass = 0; pass < path.Length; pass++)
        {
            // Half of a pass's variance comes at the starts of the series, and half at their rows, however many there are.
            double sd = options.Perturbation * Math.Pow(options.Cooling, pass / (path.Length - 1.0));
            double startSd = sd / Math.Sqrt(2 * data.Count);
            double rowSd = sd / Math.Sqrt(2 * rows);
            double logLikelihood = 0;
            var sums = new double[Axes.Length];
            foreach (PerturbedFilter series in filters)
                logLikelihood += series.Pass(unknowns, startSd, rowSd, sums);

            // The mean at the end of a pass leans towards the last rows, and the mean over the whole pass does not.
            path[pass] = [.. sums.Select(sum => sum / rows), logLikelihood];
        }
        return path;
    }
}
