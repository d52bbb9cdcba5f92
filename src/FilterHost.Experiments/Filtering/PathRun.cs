using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Problems.Paths;

namespace FilterHost.Experiments.Filtering;

/// <summary>
/// Stands in for a filter where nothing is uncertain. No reading can then move the estimate, which is the one path with a
/// covariance of 0, and looking back changes nothing.
/// </summary>
internal sealed class PathRun : ISmoothingRun, ISavable
{
    /// <summary>Up to this size, a filter's exact solution of a linear problem is cheap enough.</summary>
    private const int MostStatesSolvedExactly = 50;

    private const double OutlierSds = 4;

    private readonly Problem problem;
    private readonly PathFollower follower;
    private readonly RowScore score;
    private readonly FilterStep step;
    private readonly INotices notices;
    private readonly List<double[]>? history;
    private readonly bool isLive;

    /// <param name="problem">The problem.</param>
    /// <param name="context">The run's services.</param>
    /// <param name="isLive">Whether it may be saved. The solver then starts afresh at each row, so as to hold nothing to save.</param>
    public PathRun(Problem problem, RunContext context, bool isLive)
    {
        this.problem = problem;
        this.isLive = isLive;
        notices = context.Notices;
        history = context.KeepsHistory ? [] : null;
        score = new RowScore(problem);
        step = new FilterStep(problem.States.Count, problem.Observables.Count);
        follower = new PathFollower(problem);
        follower.Start(tracer: null, mostSteps: long.MaxValue, context.Cancellation);
    }

    /// <summary>A live run keeps its filter if that can serve, because its checkpoints hold that filter's state.</summary>
    /// <remarks>Between close rows the path is only interpolated, which is cheaper than even a linear filter's step.</remarks>
    public static bool StandsIn(FilterTraits filter, Problem problem, bool isLive, bool hasCloseRows = false)
    {
        CompiledSystem compiled = problem.Compiled;
        if (!filter.FollowsCertainPath || !compiled.IsCertain)
            return false;
        if (compiled.Events.Triggered is not null || hasCloseRows)
            return true;
        bool isLinear = problem.TimeStep is null && problem.Dynamics is { IsLinear: true, DependsOnTime: false };
        return !isLive && !(isLinear && problem.States.Count <= MostStatesSolvedExactly);
    }

    public FilterStep Advance(double time, ReadOnlySpan<double> readings)
    {
        if (isLive)
            follower.Refresh();
        follower.Advance(time);
        follower.State.CopyTo(step.Posterior.Mean, 0);
        history?.Add([.. follower.State]);
        step.LogLikelihood = score.Log(time, follower.State, readings);
        score.Expected.CopyTo(step.Predicted.Mean, 0);
        problem.Compiled.ReadingCovariance.Scatter(score.Noise, step.Predicted.Covariance);
        for (int j = 0; j < readings.Length; j++)
        {
            step.Innovations[j] = readings[j] - score.Expected[j];
            NoteOutlier(j);
        }
        return step;
    }

    public IEnumerable<FilterStep> Smooth()
    {
        var smoothed = new FilterStep(problem.States.Count, 0);
        for (int row = history!.Count - 1; row >= 0; row--)
        {
            history[row].CopyTo(smoothed.Posterior.Mean, 0);
            yield return smoothed;
        }
    }

    public void SaveOrRestore(StateArchive archive) => follower.SaveOrRestore(archive);

    private void NoteOutlier(int j)
    {
        Observable observable = problem.Compiled.Observables[j];
        if (observable.Distribution != ReadingDistribution.Student)
            return;
        if (Math.Abs(step.Innovations[j]) > OutlierSds * Math.Sqrt(score.Variance(j)))
            notices.Add(new Notice("outlier-discounted", $"A reading of '{observable.Name}' was discounted as an outlier."));
    }
}
