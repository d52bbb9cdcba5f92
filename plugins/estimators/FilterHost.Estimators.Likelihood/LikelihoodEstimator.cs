using FilterHost.Estimators.Likelihood.Intervals;
using FilterHost.Estimators.Likelihood.Search;

namespace FilterHost.Estimators.Likelihood;

/// <summary>
/// Maximises the filter's log-likelihood, plus any log prior, from several starts. The likelihood is a product over the
/// innovations v_k, whose covariances are S_k (Schweppe 1965). For Gaussian readings:
/// <code>
/// log L(θ) = −½ Σ_k (log det(2π S_k) + v_k′ S_k⁻¹ v_k)
/// θ̂ = argmax (log L(θ) + log p(θ))
/// </code>
/// A 95% interval is θ̂_i ± 1.96 sd, from the curvature there. With `profile` it holds the θ_i at which the best log L over
/// the other unknowns is within 1.92 of its maximum (Raue et al. 2009).
/// </summary>
[ExportEstimator("likelihood", "Maximum likelihood", IsDefault = true)]
internal sealed class LikelihoodEstimator(LikelihoodOptions options) : IEstimator
{
    private const int MostRefits = 3;

    private static readonly Notice Refitted = new Notice(
        "likelihood-refitted",
        "A profile found a higher likelihood than any start did, so the fit went on from there."
    );

    private static readonly Notice ProfilesRising = new Notice(
        "likelihood-profiles-rising",
        "The profiles keep finding higher likelihoods. Fit again with more starts."
    );

    private static readonly Notice NotConverged = new Notice(
        "likelihood-not-converged",
        "The search was still climbing at its last step. Raise `estimator.max_iterations`."
    );

    private static readonly Notice OnlyAScore = new Notice(
        "likelihood-only-a-score",
        "This filter's log-likelihood is only a score, so the intervals need not cover 95% of the time."
    );

    public bool IsSeparable => true;

    public string? WhyNot(IFilter filter) =>
        filter.Traits switch
        {
            { Method: FilterMethod.Sampling } => "its likelihood has Monte Carlo noise, so use the estimator `if2`",
            { Likelihood: LikelihoodKind.None } => "it has no likelihood to maximise, so choose another with --filter",
            _ => null,
        };

    public Estimation Estimate(IEstimationContext context)
    {
        var surface = new CostSurface(context);
        CostSurface fine = surface with { Precision = TrialPrecision.Fine };
        INotices notices = context.Run.Notices;
        var settings = new SearchSettings(options.Starts, options.RandomOnly, options.MaxIterations);
        var starts = new MultiStart(surface, settings);
        var fineDescent = new Descent(fine, options.MaxIterations) { Tolerance = 1e-11 };
        (Point best, bool hasConverged) = fineDescent.From(starts.Best);
        var curvature = new Curvature(fine, best);

        Profiles? profiles = Profile("profiles");
        for (int refit = 1; refit <= MostRefits && profiles?.Better is { } better; refit++)
        {
            notices.Add(Refitted);
            (best, hasConverged) = fineDescent.From(better);
            curvature = new Curvature(fine, best);
            profiles = Profile($"profiles, round {refit + 1}");
        }

        if (profiles?.Better is not null)
            notices.Add(ProfilesRising);
        if (!hasConverged)
            notices.Add(NotConverged);
        if (context.ChosenFilter.Traits.Likelihood == LikelihoodKind.Pseudo)
            notices.Add(OnlyAScore);

        Interval[] intervals = [.. surface.Axes.Select((_, i) => profiles?.IntervalOf(i) ?? curvature.IntervalOf(i))];
        var findings = new Findings(surface, curvature, intervals);
        foreach (Notice notice in findings.Notices(options.Profile))
            notices.Add(notice);
        foreach (Notice notice in starts.Notices(best))
            notices.Add(notice);
        if (findings.OtherMaximum(starts.EquallyGood(best)) is { } otherMaximum)
            notices.Add(otherMaximum);

        return new Estimation(findings.Estimates, context.Fix(surface.Values(best.At)))
        {
            Figures = new Dictionary<string, double>
            {
                ["log_likelihood"] = best.Trial.LogLikelihood,
                ["log_prior"] = best.Trial.LogPrior,
                ["starts"] = starts.Count,
                ["starts_agreeing"] = starts.Agreeing(best.Cost),
            },
            Correlations = curvature.Correlations,
            Covariance = curvature.IsMaximum ? curvature.Covariance : null,
            Plots = [.. profiles?.Plots ?? [], .. starts.Plots(best)],
        };

        Profiles? Profile(string stage) =>
            options.Profile && curvature.IsMaximum ? new(surface, context, curvature, stage) : null;
    }
}
