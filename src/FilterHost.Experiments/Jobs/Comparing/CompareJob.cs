using System.Diagnostics;
using FilterHost.Experiments.Execution;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments.Jobs.Comparing;

/// <summary>Runs every filter on the same data, for each replicate of each point of a sweep.</summary>
internal sealed class CompareJob(ResolvedExperiment experiment, Resolver resolver, RunOptions options)
{
    /// <summary>A longer sweep is drawn as curves of its scores alone.</summary>
    private const int MostSketchedPoints = 12;

    private readonly int replicates = experiment.Keys.Replicates;

    public ComparisonResult Run()
    {
        SweepPoint[] points = new Sweep(resolver).Points(experiment);
        ComparisonEntry[] entries = ScoreAll(points);
        if (entries.All(entry => entry.Failures == replicates))
            throw new ComputationException($"Every run failed. {entries[0].FirstFailure}");

        Contender[] contenders = [.. points.SelectMany(point => point.Contenders)];
        PreparedRun[] runs = [.. contenders.Select(contender => contender.Run)];
        ResolvedExperiment[] variants = [.. points.Select(point => point.Experiment), .. runs.Select(run => run.Experiment)];
        Ranking ranking = Criterion(contenders);
        (ComparisonEntry[] ranked, List<Notice> ofOrder) = Standings.Assign(entries, ranking);

        List<Notice> notices = [.. experiment.KeyNotices, .. experiment.Compiled.Notices];
        notices.AddRange(variants.Where(variant => variant.HasData).SelectMany(variant => variant.Data.Notices).Distinct());
        notices.AddRange(ofOrder);
        notices.AddRange(entries.Where(entry => entry.Failures > 0).Select(FailureOf));
        notices.AddRange(entries.SelectMany(FirstNoticesOf).DistinctBy(notice => (notice.Code, notice.Message)));
        return new ComparisonResult(Provenances.OfComparison(experiment, variants, runs), ranked, ranking)
        {
            CodedNotices = notices,
        };
    }

    /// <summary>The notices of the first replicate that has any.</summary>
    private static IEnumerable<Notice> FirstNoticesOf(ComparisonEntry entry)
    {
        Notice[] notices = Array.Find(entry.Scores, score => score.Notices.Length > 0)?.Notices ?? [];
        return notices.Select(notice => notice with { Message = $"{entry.Label}: {notice.Message}" });
    }

    /// <summary>One unit of work: every filter of a point, on one replicate.</summary>
    private Score[] ScoreReplicate(SweepPoint point, int replicate, bool isDrawn, RunOptions options)
    {
        IReadOnlyList<Series> data;
        try
        {
            data = point.Experiment.SeriesFor(replicate, new NoticeBoard(), options.Cancellation);
        }
        catch (ComputationException error)
        {
            return [.. point.Contenders.Select(_ => Score.Failed($"The data could not be simulated. {error.Message}"))];
        }

        Attempt[] attempts =
        [
            .. point.Contenders.Select(contender => Filter(contender.Run, point.Experiment, data, replicate, options)),
        ];
        SeriesResult[]? exact = Array
            .Find(attempts, attempt => attempt.Results?[0].Trace.Filter.Method == FilterMethod.Exact)
            ?.Results;
        string hash = Fingerprint.OfData(data);
        return
        [
            .. attempts.Zip(point.Contenders, (attempt, contender) => ScoreOf(attempt, contender.Run) with { DataHash = hash }),
        ];

        Score ScoreOf(Attempt attempt, PreparedRun run)
        {
            if (attempt.Results is null)
                return Score.Failed(attempt.Failure);
            Score score = Scoring.Of(attempt.Results, exact, attempt.Seconds);
            if (!isDrawn)
                return score;
            return score with { Sketch = new Sketching(WithCurves(attempt.Results[0], run, point.Experiment, options)).Draw() };
        }
    }

    /// <summary>
    /// On one data set with few rows, a line through them would miss what happens in between. So the series is run again with
    /// curves, which must not count in the filter's seconds.
    /// </summary>
    private SeriesResult WithCurves(SeriesResult result, PreparedRun run, ResolvedExperiment source, RunOptions how)
    {
        if (replicates > 1 || experiment.Keys.Vary.Length > 0 || result.Trace.Times.Length >= CurvePlan.FewestTimes)
            return result;
        SeriesRunner runner = run.Runner with
        {
            Curves = CurvePlan.For(run.Experiment.Keys, run.Experiment.Compiled, 1, options),
            Diagnostics = [],
            Horizon = null,
        };
        return runner.Curves is null ? result : runner.Run(result.Data, RandomStreams.ForFilter(source.Keys.Seed, 0, 0), how);
    }

    private static Attempt Filter(
        PreparedRun run,
        ResolvedExperiment source,
        IReadOnlyList<Series> data,
        int replicate,
        RunOptions options
    )
    {
        long start = Stopwatch.GetTimestamp();
        try
        {
            IReadOnlyList<Series> own = run.Experiment.Adopt(data, source);
            var results = new SeriesResult[own.Count];
            for (int i = 0; i < own.Count; i++)
                results[i] = run.Runner.Run(own[i], RandomStreams.ForFilter(source.Keys.Seed, replicate, i), options);
            return new Attempt(results, "", Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        catch (ComputationException error)
        {
            return new Attempt(null, error.Message, 0);
        }
    }

    private ComparisonEntry[] ScoreAll(SweepPoint[] points)
    {
        int units = points.Length * replicates;
        RunOptions forEach = WorkUnits.OptionsForEach(units, options);
        Score[][] scores = WorkUnits.Map(units, options, "comparing", unit =>
        {
            (int point, int replicate) = Math.DivRem(unit, replicates);
            bool isDrawn = replicate == 0 && points.Length <= MostSketchedPoints;
            return ScoreReplicate(points[point], replicate, isDrawn, forEach);
        });

        var entries = new List<ComparisonEntry>();
        foreach ((SweepPoint point, Score[][] ofPoint) in points.Zip(scores.Chunk(replicates)))
        {
            foreach ((int place, Contender contender) in point.Contenders.Index())
                entries.Add(new ComparisonEntry(contender.Label, point.Settings, Array.ConvertAll(ofPoint, unit => unit[place])));
        }
        return [.. entries];
    }

    private Notice FailureOf(ComparisonEntry entry) =>
        new Notice(
            "replicates-failed",
            $"{entry.Name} failed in {entry.Failures} of {replicates} replicates. The first: {entry.FirstFailure}"
        );

    private Ranking Criterion(Contender[] contenders)
    {
        Contender? unlike = Array.Find(contenders, contender =>
            contender.Run.Runner.Filter.Instance.Traits.Likelihood != LikelihoodKind.Predictive
        );
        Ranking? chosen = experiment.Keys.Rank;
        if (chosen == Ranking.Error && experiment.HasData)
            throw new InputException(
                "Measured data have no truth to rank by.",
                null,
                "Rank by likelihood, or simulate the data."
            );
        if (chosen == Ranking.Likelihood && unlike is not null)
            throw new InputException(
                $"'{unlike.Label}' has no likelihood that can be compared with others.",
                null,
                "Rank by error."
            );
        return chosen ?? (unlike is not null && !experiment.HasData ? Ranking.Error : Ranking.Likelihood);
    }

    private sealed record Attempt(SeriesResult[]? Results, string Failure, double Seconds);
}
