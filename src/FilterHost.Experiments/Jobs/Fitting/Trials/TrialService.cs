using FilterHost.Experiments.Execution;

namespace FilterHost.Experiments.Jobs.Fitting.Trials;

/// <summary>A series that a service scores.</summary>
/// <param name="Series">Its place in the data.</param>
/// <param name="Unknowns">The unknown that each tunable parameter is, in this series.</param>
internal sealed record SeriesShare(int Series, int[] Unknowns);

/// <summary>
/// The one service for trials. Series are independent, so log L(θ) = Σ_i log L_i(θ), and the same holds for the gradient.
/// </summary>
internal sealed record TrialService(LikelihoodPool Pool, IReadOnlyList<Unknown> Unknowns, SeriesShare[] Shares)
{
    public LogPrior? Prior { get; init; }

    /// <summary>The service for one series alone, whose unknowns are those that it sees.</summary>
    public TrialService For(int series)
    {
        int[] seen = Shares[series].Unknowns;
        return this with
        {
            Unknowns = Array.ConvertAll(seen, k => Unknowns[k] with { Series = null }),
            Shares = [new SeriesShare(series, [.. Enumerable.Range(0, seen.Length)])],
            Prior = null,
        };
    }

    /// <param name="request">What is wanted.</param>
    /// <param name="options">The threads that the series' derivatives may use.</param>
    public Trial Score(TrialRequest request, RunOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(request.Values.Count, Unknowns.Count);
        if (request.Series < 0 || request.Series >= Shares.Length)
            throw new ArgumentOutOfRangeException(nameof(request), $"There is no series {request.Series}.");
        options.Cancellation.ThrowIfCancellationRequested();
        SeriesShare[] shares = request.Series is { } only ? [Shares[only]] : Shares;
        ISeriesLikelihood[] likelihoods = Array.ConvertAll(shares, share => Pool.Borrow(share.Series));
        LogPrior? prior = request is { Series: null, OmitsPrior: false } ? Prior : null;
        Trial trial = Sum(request, shares, likelihoods, prior?.At(request.Values) ?? 0);
        bool isOfUse = trial.LogLikelihood + trial.LogPrior > request.ToBeat;
        if (request.Derivatives != TrialDerivatives.None && isOfUse && trial is ScoredTrial scored)
        {
            SeriesSlopes SlopesOf(int i) => Differentiate(request, shares[i], likelihoods[i], scored.Scores[i]);
            SeriesSlopes[] slopes = [.. WorkUnits.InOrder(shares.Length, options, "differentiating", SlopesOf)];
            trial = WithDerivatives(scored, shares, slopes) with
            {
                PriorGradient = prior?.Gradient(request.Values) ?? new double[Unknowns.Count],
            };
        }
        for (int i = 0; i < shares.Length; i++)
            Pool.Return(shares[i].Series, likelihoods[i]);
        return trial;
    }

    private static SeriesTrial Publish(SeriesShare share, SeriesScore score, SeriesSlopes? slopes)
    {
        SeriesSlopes? working = WorkingReadings.Slopes(score, slopes);
        return new()
        {
            LogLikelihood = score.LogLikelihood,
            Unknowns = share.Unknowns,
            Innovations = WorkingReadings.Innovations(score),
            Sds = WorkingReadings.Sds(score),
            InnovationSlopes = working?.Innovations,
            SdSlopes = working?.Sds,
        };
    }

    private static Trial GivenUp(TrialLimit limit, double logPrior, long work)
    {
        string cause = limit == TrialLimit.Budget ? "it needed more work than its budget" : "it could not beat its bound";
        return new Trial(double.NegativeInfinity, logPrior)
        {
            Failure = $"The trial was given up, since {cause}.",
            GivenUpAt = limit,
            Work = work,
        };
    }

    private static SeriesScore Refined(ISeriesLikelihood likelihood, SeriesScore rough)
    {
        try
        {
            return likelihood.Score(
                rough.At with
                {
                    Precision = TrialPrecision.Normal,
                },
                SeriesLimits.None,
                TrialDerivatives.None
            );
        }
        catch (ComputationException)
        {
            return rough;
        }
    }

    private static double[] Joined(SeriesScore[] scores, Func<SeriesScore, double[]> column)
    {
        var joined = new List<double>();
        foreach (SeriesScore score in scores)
            joined.AddRange(column(score));
        return [.. joined];
    }

    private ScoredTrial WithDerivatives(ScoredTrial trial, SeriesShare[] shares, SeriesSlopes[] slopes)
    {
        var gradient = new double[Unknowns.Count];
        for (int i = 0; i < shares.Length; i++)
        {
            for (int place = 0; place < shares[i].Unknowns.Length; place++)
                gradient[shares[i].Unknowns[place]] += slopes[i].Gradient[place];
        }
        return trial with
        {
            Series = [.. shares.Select((share, i) => Publish(share, trial.Scores[i], slopes[i]))],
            Gradient = gradient,
        };
    }

    private Trial Sum(TrialRequest request, SeriesShare[] shares, ISeriesLikelihood[] likelihoods, double logPrior)
    {
        bool hasBound = request.ToBeat > double.NegativeInfinity;
        if (hasBound && double.IsNegativeInfinity(logPrior))
            return GivenUp(TrialLimit.Bound, logPrior, work: 0);
        SeriesPoint[] points = Array.ConvertAll(shares, share => PointOf(request, share));

        // The most that the series after each one can add.
        var later = new double[points.Length];
        for (int i = points.Length - 2; i >= 0 && hasBound; i--)
            later[i] = later[i + 1] + likelihoods[i + 1].Ceiling(points[i + 1].Tuned);

        var scores = new SeriesScore[points.Length];
        double logLikelihood = 0;
        long work = 0;
        for (int i = 0; i < points.Length; i++)
        {
            double floor = request.ToBeat - logPrior - logLikelihood - later[i];
            var limits = new SeriesLimits(request.Budget - work, floor);
            try
            {
                SeriesScore? known = (request.Near as ScoredTrial)?.Find(points[i], Pool);
                scores[i] = known ?? likelihoods[i].Score(points[i], limits, request.Derivatives);
            }
            catch (Exception error) when (error is ComputationException or InputException)
            {
                return new Trial(double.NegativeInfinity, 0) { Failure = error.Message, Work = work };
            }
            logLikelihood += scores[i].LogLikelihood;
            work += scores[i].Work;
            TrialLimit passed = work > request.Budget ? TrialLimit.Budget : scores[i].GivenUpAt;
            if (passed != TrialLimit.None)
                return GivenUp(passed, logPrior, work);
        }
        return new ScoredTrial(logLikelihood, logPrior, scores, Pool)
        {
            Innovations = Joined(scores, WorkingReadings.Innovations),
            Sds = Joined(scores, WorkingReadings.Sds),
            Series = [.. shares.Select((share, i) => Publish(share, scores[i], null))],
            Work = work,
        };
    }

    private SeriesPoint PointOf(TrialRequest request, SeriesShare share)
    {
        double[] tuned = Array.ConvertAll(share.Unknowns, k => request.Values[k]);
        TrialPrecision precision = Pool.HasExactDerivatives ? request.Precision : TrialPrecision.Normal;
        return new SeriesPoint(share.Series, tuned, request.Replicate, precision);
    }

    private SeriesSlopes Differentiate(TrialRequest request, SeriesShare share, ISeriesLikelihood likelihood, SeriesScore score)
    {
        if (likelihood.Differentiate(score, request.Derivatives) is { } exact)
            return exact;

        // Differences of rough scores would be mostly the solver's error.
        if (score.At.Precision == TrialPrecision.Rough)
            score = Refined(likelihood, score);
        var differences = new Differences(likelihood, score, isCentral: request.Precision == TrialPrecision.Fine);
        return differences.By(Array.ConvertAll(share.Unknowns, k => Unknowns[k]));
    }

    /// <summary>A trial that keeps each series' score, for later trials to use again.</summary>
    private sealed record ScoredTrial(double LogLikelihood, double LogPrior, SeriesScore[] Scores, LikelihoodPool Source)
        : Trial(LogLikelihood, LogPrior)
    {
        public SeriesScore? Find(SeriesPoint point, LikelihoodPool source)
        {
            // There is a score for every series, in order, or for just one.
            SeriesScore score = Scores[Scores.Length == 1 ? 0 : point.Series];
            return source == Source && score.At.IsSameAs(point) ? score : null;
        }
    }
}
