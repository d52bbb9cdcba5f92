using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Jobs.Fitting.Views;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Resolving;
using FilterHost.Experiments.Results;
using FilterHost.Hosting;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>Runs an estimator, and then the experiment that it has fitted, on the same data.</summary>
internal sealed class FitJob
{
    /// <summary>A search compares nearby points, so it needs more digits than a single run does.</summary>
    private const double SearchTolerance = 1e-8;

    private readonly ResolvedExperiment experiment;
    private readonly Resolver resolver;
    private readonly RunOptions options;
    private readonly EstimationContext context;

    public FitJob(ResolvedExperiment given, Resolver resolver, RunOptions options)
    {
        experiment = given.Keys.Solver.Rtol is null ? resolver.Change(given, WithSearchTolerance) : given;
        this.resolver = resolver;
        this.options = options;
        context = new EstimationContext(experiment, resolver, options);
    }

    private bool HasPopulation => experiment.Keys.Population.Length > 0;

    private bool HasProgress => context.SoFar is not null || context.Best.Values is not null;

    public FitResult Fit()
    {
        Part<IEstimator> estimator = ChooseEstimator();
        try
        {
            Estimation estimation =
                estimator.Instance.IsSeparable && context.Space.IsSeparable
                    ? new SeparateFits(context, estimator, options).Estimate()
                    : estimator.Info.Guard(() => estimator.Instance.Estimate(context));
            return Finish(estimator.Info.Title, estimation, estimator, options);
        }
        catch (OperationCanceledException stop) when (stop is not TaskDoneException && HasProgress)
        {
            context.Notices.Add(
                new Notice("fit-interrupted", "The fit was interrupted, and is unfinished. These are the best values so far.")
            );
            var uninterrupted = new RunOptions { Threads = options.Threads };
            string method = $"{estimator.Info.Title}, unfinished";
            FitResult best = context.SoFar is { } kept
                ? Finish(method, kept, estimator, uninterrupted)
                : FinishAt(method, context.Best.Values!, estimator, uninterrupted);
            return best with { IsFinished = false };
        }
    }

    /// <summary>Scores the experiment's own values.</summary>
    public FitResult Evaluate()
    {
        const string Method = "The given values, not fitted";
        if (HasPopulation)
        {
            Part<IEstimator> estimator = ChooseEstimator();
            return Finish(Method, estimator.Info.Guard(() => estimator.Instance.Evaluate(context)), null, options);
        }
        bool hasUnknowns = experiment.Keys.Fit.Length > 0 || experiment.Keys.Estimate.Any(entry => entry.Value.Drift is null);
        if (!hasUnknowns)
            return Finish(Method, new Estimation([], []), null, options);
        context.RequireLikelihood();
        return FinishAt(Method, context.Space.Given, null, options);
    }

    private static ExperimentKeys WithSearchTolerance(ExperimentKeys keys) =>
        keys with
        {
            Solver = keys.Solver with { Rtol = keys.Solver.Rtol ?? SearchTolerance },
        };

    /// <summary>Says what the bands of the states leave out.</summary>
    private static IEnumerable<Notice> NoticesOfBands(Estimation estimation, bool isCarried)
    {
        if (!isCarried)
        {
            const string Exact = "The bands of the states take the fitted values as exact, so they are too narrow.";
            yield return new Notice("bands-omit-fit", Exact);
            yield break;
        }
        string[] spreads = [.. estimation.Population?.Effects.Select(effect => effect.SpreadName) ?? []];
        List<string> exact = [];
        List<string> loose = [];
        foreach ((int k, ParameterEstimate found) in estimation.Parameters.Index())
        {
            bool isDetermined = Propagation.HasInterval(found) && estimation.Correlations?[k][k] is not double.NaN;
            if (estimation.Covariance?[k][k] > 0 && !isDetermined)
                loose.Add(found.Name);
            else if (!Propagation.HasInterval(found) && !spreads.Contains(found.Name))
                exact.Add(found.Name);
        }
        List<string> sentences = [];
        if (exact.Count > 0)
            sentences.Add($"The bands take {Spelling.List(exact)} as exact, for want of an interval.");
        if (loose.Count > 0)
            sentences.Add($"The bands carry only part of the uncertainty of {Spelling.List(loose)}.");
        if (sentences.Count > 0)
            yield return new Notice("bands-omit-some", string.Join(' ', sentences));
    }

    /// <summary>The estimator's figures, with χ², AIC = 2 k − 2 log L and BIC = k log n − 2 log L.</summary>
    private static Dictionary<string, double> Figures(Estimation estimation, RunResult run)
    {
        (double Square, int Count)[] rows = [.. run.Series.SelectMany(series => series.Trace.NormalisedInnovations)];
        var figures = new Dictionary<string, double>();
        if (estimation.Draws?.LogEvidence is { } evidence)
            figures["log_evidence"] = evidence;
        foreach ((string name, double value) in estimation.Figures)
            figures[name] = value;
        figures["chi2"] = rows.Sum(row => row.Square);
        if (figures.GetValueOrDefault("log_prior") == 0)
            figures.Remove("log_prior");
        if (figures.TryGetValue("log_likelihood", out double best))
        {
            figures["aic"] = 2 * estimation.Parameters.Count - 2 * best;
            int censored = run.Series.SelectMany(series => series.Trace.Readings).Sum(one => one.Values.Count(Censored.Is));
            figures["bic"] = Math.Log(rows.Sum(row => row.Count) + censored) * estimation.Parameters.Count - 2 * best;
        }
        return figures;
    }

    /// <summary>The result for values that no estimator has vouched for. The final run gives their likelihood.</summary>
    private FitResult FinishAt(string method, double[] values, Part<IEstimator>? estimator, RunOptions how)
    {
        ParameterEstimate[] estimates =
        [
            .. context.Unknowns.Zip(values, (unknown, value) => new ParameterEstimate(unknown.Name, value)),
        ];
        var estimation = new Estimation(estimates, context.Fix(values));
        RunResult run = Finish(method, estimation, estimator, how).Run;
        var figures = new Dictionary<string, double>
        {
            ["log_likelihood"] = run.LogLikelihood!.Value,
            ["log_prior"] = context.Space.Prior?.At(values) ?? 0,
        };
        estimation = estimation with { Figures = figures };
        return new FitResult(method, estimation with { Figures = Figures(estimation, run) }, run);
    }

    /// <summary>Without a choice, the first default that suits the filter.</summary>
    private Part<IEstimator> ChooseEstimator()
    {
        PartFactory parts = resolver.Parts;
        PartChoice? choice = experiment.Keys.Estimator;
        if (choice is not { Id: not "" } && parts.Defaults(PartKind.Estimator).FirstOrDefault(Suits) is { } suited)
            choice = PartFactory.Redirect(choice, suited);
        Part<IEstimator> estimator = parts.Serving<IEstimator>(choice, (Problem)context.Problem);
        if (estimator.Info.Guard(() => estimator.Instance.WhyNot(context.ChosenFilter)) is { } reason)
        {
            throw new InputException(
                $"The {estimator.Info} cannot work with the {context.Runner.Filter.Info}: {reason.TrimEnd('.')}.",
                PartFactory.LocationOf(choice)
            );
        }
        if (HasPopulation && !estimator.Instance.FitsPopulations)
        {
            throw new InputException(
                $"The {estimator.Info} cannot fit a population.",
                PartFactory.LocationOf(choice) ?? experiment.Keys.Population[0].Location,
                "Remove `estimator`, to have one chosen that can, or remove `population`."
            );
        }
        return estimator;

        bool Suits(PartInfo info)
        {
            IEstimator candidate = parts.Create<IEstimator>(info).Instance;
            if (HasPopulation)
                return candidate.FitsPopulations;
            return !candidate.FitsPopulations && info.Guard(() => candidate.Suits(context.ChosenFilter));
        }
    }

    private SeriesResult[]? WithUncertainty(SeriesResult[] results, Estimation estimation, RunOptions how) =>
        estimation.Draws is null
            ? Propagation.Of(results, context, estimation, how)
            : DrawnBands.Of(results, context, estimation, how);

    /// <summary>Runs the fitted experiment, here and not on a cluster, and carries the fit's uncertainty into its estimates.</summary>
    private FitResult Finish(string method, Estimation estimation, Part<IEstimator>? estimator, RunOptions how)
    {
        how = how with { Executor = null };
        if (estimation.Draws is not null)
            estimation = estimation with
            {
                Changes = [.. estimation.Changes, .. new FitPriors(experiment, context.Space).Kept()],
            };
        ResolvedExperiment fitted = resolver.Change(experiment, estimation.Changes);
        SeriesRunner runner = resolver.Parts.RunnerFor(fitted) with
        {
            Curves = CurvePlan.For(fitted.Keys, fitted.Compiled, context.Data.Count, how),
        };
        SeriesBatch batch = estimation.Population is not null
            ? IndividualRuns.Of(context, estimation, runner.Curves, how)
            : SeriesBatch.Run(runner, fitted.Adopt(context.Data, experiment), fitted.Keys.Seed, how);
        if (batch.Failures.Count > 0)
        {
            (string series, string cause) = batch.Failures.First();
            throw new ComputationException($"The series '{series}' failed. {cause}");
        }

        SeriesResult[]? total = estimator is null ? null : WithUncertainty(batch.Results, estimation, how);
        for (int i = 0; i < total?.Length; i++)
        {
            var findings = TruthFindings.Of(runner, batch.Results[i], total[i]);
            batch.Results[i] = batch.Results[i] with { Findings = findings };
            total[i] = total[i] with { Findings = findings };
        }
        List<Notice> notices = [.. fitted.Notices.Concat(context.Notices.Read()).Concat(batch.Notices).Distinct()];
        if (estimator is not null)
            notices.AddRange(NoticesOfBands(estimation, isCarried: total is not null));
        var fittedRun = new PreparedRun(fitted, runner);
        var givenRun = new PreparedRun(experiment, context.Runner);
        Provenance provenance = Provenances.OfFit(fittedRun, givenRun, estimator);
        var run = new RunResult(provenance, batch.Results)
        {
            CodedNotices = notices,
            MarginalLogLikelihood = estimation.Population?.Individuals.Sum(own => own.LogLikelihood),
        };
        return new FitResult(method, estimation with { Figures = Figures(estimation, run) }, run)
        {
            Total = total is null ? null : run with { Series = total },
            ViewPopulation = estimation.Population is null ? null : View,
        };

        PopulationView View(CancellationToken cancellation)
        {
            var forReport = new RunOptions { Threads = how.Threads, Cancellation = cancellation };
            var data = fitted.Adopt(context.Data, experiment);
            return new PopulationViewer(fitted, data, resolver, run, estimation.Population!, forReport).View();
        }
    }
}
