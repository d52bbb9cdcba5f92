using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Jobs.Fitting.Trials;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>
/// Fits series that share no unknown, such as the wells of a plate, one by one. Each then gets its own starts, and the cost
/// grows with their number and not with its square.
/// </summary>
internal sealed class SeparateFits(EstimationContext whole, Part<IEstimator> estimator, RunOptions options)
{
    private const int MostPlotted = 3;

    private readonly RunOptions onOneThread = options with { Threads = 1, Progress = null };
    private readonly double[] bestValues = [.. whole.Unknowns.Select(unknown => unknown.Start)];
    private readonly double[] bestScores = [.. whole.Data.Select(_ => double.NegativeInfinity)];

    public Estimation Estimate()
    {
        for (int series = 0; series < bestScores.Length; series++)
            ScoreAlone(whole.Service.For(series), new TrialRequest(whole.Space.ForSeries(bestValues, series)));
        Outcome[] outcomes = WorkUnits.Map(bestScores.Length, options with { Progress = whole }, "fitting", FitOne);

        PassOn(outcomes.SelectMany(outcome => outcome.Notices));
        return Joined(outcomes);
    }

    /// <summary>The table's remarks have each series' details, so one notice of a kind will do.</summary>
    private void PassOn(IEnumerable<Notice> notices)
    {
        foreach (IGrouping<Notice, Notice> same in notices.GroupBy(KindOf))
        {
            int others = same.Count() - 1;
            string remark = others > 0 ? $" The like holds for {others} more series." : "";
            whole.Notices.Add(new Notice(same.Key.Code, same.First() + remark));
        }

        static Notice KindOf(Notice notice) =>
            notice.Code == Notice.Uncoded ? notice : notice with { Message = "", Occasions = null };
    }

    private Outcome FitOne(int series)
    {
        var notices = new NoticeBoard();
        RunContext run = whole.Run with { Random = whole.Run.Random.Fork(series), Notices = notices, Threads = 1 };
        var context = new OneSeries(this, whole, series, run);
        try
        {
            Estimation estimation = estimator.Info.Guard(() => estimator.Instance.Estimate(context));
            return new Outcome(estimation, notices.Read()) { Fixed = context.Fixed };
        }
        catch (ComputationException error)
        {
            throw new ComputationException($"The series '{whole.Data[series].Name}' failed. {error.Message}", error);
        }
    }

    private Trial ScoreAlone(TrialService alone, TrialRequest request)
    {
        Trial trial = alone.Score(request, onOneThread);
        int series = alone.Shares[0].Series;
        lock (bestScores)
        {
            if (!(trial.LogLikelihood > bestScores[series]))
                return trial;
            bestScores[series] = trial.LogLikelihood;
            foreach ((int k, double value) in whole.Space.SeenBy(series).Zip(request.Values))
                bestValues[k] = value;
            whole.Best.Offer(bestValues, bestScores.Sum(), logPrior: 0);
        }
        return trial;
    }

    /// <summary>Likelihoods add, and standard errors in quadrature. For a count such as that of agreeing starts, the least says most.</summary>
    private static Dictionary<string, double> JoinedFigures(Estimation[] fits)
    {
        var joined = new Dictionary<string, double>();
        foreach (var same in fits.SelectMany(fit => fit.Figures).GroupBy(figure => figure.Key, figure => figure.Value))
        {
            joined[same.Key] = same.Key switch
            {
                Score.LogLikelihood => same.Sum(),
                _ when same.Key.EndsWith("_se", StringComparison.Ordinal) => same.Aggregate(double.Hypot),
                _ => same.Min(),
            };
        }
        return joined;
    }

    /// <summary>The series' posteriors are independent, so their draws go side by side, and their log evidences add.</summary>
    private static ParameterDraws JoinedDraws(ParameterDraws[] draws, Owner[] owners)
    {
        bool hasEvidence = draws.All(own => own.LogEvidence is not null);
        return new ParameterDraws(SideBySide(own => own.Values))
        {
            Prior = SideBySide(own => own.Prior),
            LogEvidence = hasEvidence ? draws.Sum(own => own.LogEvidence) : null,
        };

        double[][] SideBySide(Func<ParameterDraws, IReadOnlyList<double[]>> table)
        {
            var rows = new double[draws.Min(own => table(own).Count)][];
            for (int i = 0; i < rows.Length; i++)
                rows[i] = Array.ConvertAll(owners, owner => table(draws[owner.Series])[i][owner.Place]);
            return rows;
        }
    }

    private Estimation Joined(Outcome[] outcomes)
    {
        Estimation[] fits = Array.ConvertAll(outcomes, outcome => outcome.Estimation);
        var owners = new Owner[whole.Unknowns.Count];
        for (int series = 0; series < fits.Length; series++)
        {
            foreach ((int place, int k) in whole.Space.SeenBy(series).Index())
                owners[k] = new Owner(series, place);
        }
        ParameterEstimate[] parameters = Array.ConvertAll(owners, owner => fits[owner.Series].Parameters[owner.Place]);
        double[] values = Array.ConvertAll(owners, owner => outcomes[owner.Series].ValueOf(owner.Place));
        return new Estimation(parameters, whole.Fix(values))
        {
            Draws = fits.All(fit => fit.Draws is not null) ? JoinedDraws([.. fits.Select(fit => fit.Draws!)], owners) : null,
            Figures = JoinedFigures(fits),
            Correlations = [.. owners.Select(a => Array.ConvertAll(owners, b => Correlation(a, b)))],
            Covariance = fits.Any(fit => fit.Covariance is not null)
                ? [.. owners.Select(a => Array.ConvertAll(owners, b => Covariance(a, b)))]
                : null,
            Plots = [.. fits.Take(MostPlotted).SelectMany(TitledPlots)],
        };

        double Covariance(Owner a, Owner b) => a.Series == b.Series ? fits[a.Series].Covariance?[a.Place][b.Place] ?? 0 : 0;

        double Correlation(Owner a, Owner b)
        {
            if (a.Series != b.Series)
                return 0;
            return fits[a.Series].Correlations?[a.Place][b.Place] ?? double.NaN;
        }
    }

    private IEnumerable<Plot> TitledPlots(Estimation fit, int series) =>
        fit.Plots.Select(plot => plot with { Title = $"{whole.Data[series].Name}: {plot.Title}" });

    /// <summary>The series that an unknown belongs to, and its place among that series' unknowns.</summary>
    private readonly record struct Owner(int Series, int Place);

    private sealed record Outcome(Estimation Estimation, Notice[] Notices)
    {
        /// <summary>The values that the estimator chose for the fitted experiment, which need not be its estimates.</summary>
        public double[]? Fixed { get; init; }

        public double ValueOf(int place) => Fixed?[place] ?? Estimation.Parameters[place].Value;
    }

    /// <summary>What the estimator is handed for one series: its unknowns and its likelihood alone.</summary>
    private sealed class OneSeries(SeparateFits fits, EstimationContext whole, int series, RunContext run) : IEstimationContext
    {
        private readonly TrialService alone = whole.Service.For(series);

        /// <summary>The last values that it was asked to fix.</summary>
        public double[]? Fixed { get; private set; }

        public IProblem Problem => whole.Problem;

        public IFilter ChosenFilter => whole.ChosenFilter;

        public RunContext Run => run;

        public IReadOnlyList<Unknown> Unknowns => alone.Unknowns;

        public JointPrior Prior => field ??= new(Array.ConvertAll(whole.Space.SeenBy(series), k => whole.Prior.Quantiles[k]));

        public IReadOnlyList<string?> SeriesNames => [whole.SeriesNames[series]];

        public bool HasExactDerivatives => whole.HasExactDerivatives;

        public Trial Evaluate(IReadOnlyList<double> values, Trial? near = null, int replicate = 0) =>
            Score(new TrialRequest(values) { Near = near, Replicate = replicate });

        public Trial Score(TrialRequest request) => fits.ScoreAlone(alone, request);

        public IReadOnlyList<Setting> Fix(IReadOnlyList<double> values)
        {
            Fixed = [.. values];
            return [];
        }

        public IReadOnlyList<double[]> Map(string stage, int count, Func<int, double[]> unit) =>
            [.. Enumerable.Range(0, count).Select(unit)];

        public (IProblem Problem, Trace Trace) Filter(params IEnumerable<Setting> changes) => whole.Filter(changes);

        public IReadOnlyList<BoundSeries> WithUnknownsAsStates() => whole.WithUnknownsAsStates();
    }
}
