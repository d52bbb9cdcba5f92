using FilterHost.Conformance.Problems;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace FilterHost.Conformance.Suites;

/// <summary>An estimator's intervals, draws and figures, against a <see cref="Regression"/>.</summary>
internal sealed partial class EstimatorSuite
{
    private (Regression, Estimation)? sharp;
    private (Regression, Estimation)? vague;

    private IEnumerable<Promise> Statistics =>
        [
            new(
                "coverage",
                "Its 95% intervals hold the truth 95% of the time.",
                "±1 sd, a variance taken for an sd, the curvature's diagonal in place of its inverse, or a lost scale",
                CheckCoverage
            ),
            new(
                "correlations",
                "The correlations of its estimates are those of the closed form.",
                "those of the curvature, and not of its inverse",
                CheckCorrelations
            ),
            new(
                "fitted-likelihood",
                "Its figure log_likelihood is that of the data at its estimates.",
                "the cost in place of the likelihood, or a log prior that is left in",
                CheckFittedLikelihood
            ),
            new(
                "draws",
                "Its draws have uniform ranks in the exact posterior, alone and jointly, and those of the prior in the prior.",
                "the prior is left out or counted twice, a log scale lacks its Jacobian, or the chain has not mixed",
                CheckDraws
            ),
            new(
                "evidence",
                "Its log evidence is the log of the data's probability under the prior.",
                "a missing normalising constant, or the best likelihood in its place",
                CheckEvidence
            ),
            new(
                "separate-series",
                "Series that are handed to it one by one each get their own estimates.",
                "IsSeparable is declared, and the estimates do not come from IEstimationContext.Score",
                CheckSeparateSeries
            ),
        ];

    private (Regression Problem, Estimation Found) Sharp => sharp ??= Fitted(Regression.Sharp(seed: 1));

    private (Regression Problem, Estimation Found) Vague => vague ??= Fitted(Regression.Vague(seed: 1));

    private (Regression Problem, ParameterDraws Draws, int[] Places) Sampled
    {
        get
        {
            Expect.SkipIf(Sharp.Found.Draws is null, "It gives no draws.");
            (Regression problem, Estimation found) = Vague;
            Expect.That(found.Draws is not null, "draws for a vague posterior too", "none");
            return (problem, found.Draws!, PlacesIn(found));
        }
    }

    /// <summary>Where a and b are among the estimates.</summary>
    private static int[] PlacesIn(Estimation found)
    {
        List<string> names = [.. found.Parameters.Select(parameter => parameter.Name)];
        int[] places = Array.ConvertAll(Regression.Names, name => names.IndexOf(name));
        Expect.SkipIf(places.Contains(-1), "It does not estimate both of the problem's constants.");
        return places;
    }

    private static IEnumerable<(string Name, double Lower, double Upper)> EndsOf(Regression problem, Estimation found)
    {
        foreach (ParameterEstimate estimate in found.Parameters)
        {
            int k = Array.IndexOf(Regression.Names, estimate.Name);
            if (k >= 0 && estimate is { Lower: { } lower, Upper: { } upper })
                yield return (estimate.Name, Below(problem.Posterior(k), k, lower), Below(problem.Posterior(k), k, upper));
        }
    }

    private static double Below(Normal law, int unknown, double value) =>
        law.CumulativeDistribution(Regression.Scaled(unknown, value));

    private (Regression Problem, Estimation Found) Fitted(Regression problem, int seed = 1) =>
        (problem, Fit(Served<IEstimator>(problem.Experiments).With("seed", $"{seed}")));

    /// <summary>An estimator may find out only when it starts that a problem is not for it.</summary>
    private Estimation Fit(Experiment experiment)
    {
        try
        {
            return Bench.Fit(Chosen(experiment), OneThread).Estimation;
        }
        catch (InputException refusal)
        {
            throw new SkippedException($"It refuses the problem: {refusal.Message}");
        }
    }

    private void CheckCoverage()
    {
        List<(string, double, double)> ends = [.. EndsOf(Sharp.Problem, Sharp.Found)];
        Calibration.ExpectEachCoverage(ends);

        // A sampler is slow, and its intervals are those of a posterior. So the fit that its draws are judged by serves here too.
        (Regression Problem, Estimation Found)[] others = Sharp.Found.Draws is null
            ? [Fitted(Regression.Sharp(seed: 2), seed: 2), Fitted(Regression.Sharp(seed: 3), seed: 3)]
            : [Vague];
        foreach ((Regression problem, Estimation found) in others)
            ends.AddRange(EndsOf(problem, found));
        Calibration.ExpectCoverage(ends);
    }

    private void CheckCorrelations()
    {
        (Regression problem, Estimation found) = Sharp;
        Expect.SkipIf(found.Correlations is null, "It gives none.");
        int[] places = PlacesIn(found);
        double given = found.Correlations![places[0]][places[1]];
        Expect.SkipIf(double.IsNaN(given), "It gives none.");
        Expect.Near(problem.Correlation, given, 0.08, "the correlation of a and b");
        if (found.Covariance is not { } covariance)
            return;
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double size = Math.Sqrt(problem.Covariance[i, i] * problem.Covariance[j, j]);
                string what = $"the covariance of {Regression.Names[i]} and {Regression.Names[j]}";
                Expect.Near(problem.Covariance[i, j], covariance[places[i]][places[j]], 0.3 * size, what);
            }
        }
    }

    /// <summary>A sampling filter's figure has Monte Carlo error, which the estimator may state.</summary>
    private void CheckFittedLikelihood()
    {
        (Regression problem, Estimation found) = Sharp;
        Expect.SkipIf(!found.Figures.TryGetValue("log_likelihood", out double given), "It gives none.");
        double[] at = [.. PlacesIn(found).Select((place, k) => Regression.Scaled(k, found.Parameters[place].Value))];
        double error = found.Figures.GetValueOrDefault("log_likelihood_se");
        Expect.Near(problem.LogLikelihood(at), given, 0.25 + 5 * error, "log_likelihood");
    }

    private void CheckDraws()
    {
        (Regression problem, ParameterDraws draws, int[] places) = Sampled;
        CheckPosterior(problem, draws, places);
        CheckPosterior(Sharp.Problem, Sharp.Found.Draws!, places);
        if (draws.Prior.Count == 0)
            return;
        foreach ((int k, string name) in Regression.Names.Index())
        {
            IEnumerable<double> ranks = draws.Prior.Select(draw => Below(problem.Priors[k], k, draw[places[k]]));
            Calibration.ExpectUniform(ranks, $"the prior's draws of {name}");
        }
    }

    private static void CheckPosterior(Regression problem, ParameterDraws draws, int[] places)
    {
        foreach ((int k, string name) in Regression.Names.Index())
        {
            IEnumerable<double> ranks = draws.Values.Select(draw => Below(problem.Posterior(k), k, draw[places[k]]));
            Calibration.ExpectUniform(ranks, $"the draws of {name}");
        }

        // The second entry of L⁻¹ (θ − mean), for the covariance L L′, is log b given a, in its own sds.
        Matrix<double> whitening = problem.Covariance.Cholesky().Factor.Inverse();
        Calibration.ExpectUniform(draws.Values.Select(RankGivenFirst), "the draws of b given a");

        double RankGivenFirst(double[] draw)
        {
            Vector<double> scaled = CreateVector.Dense(2, k => Regression.Scaled(k, draw[places[k]]));
            return Normal.CDF(0, 1, (whitening * (scaled - problem.Mean))[1]);
        }
    }

    private void CheckEvidence()
    {
        (Regression problem, ParameterDraws draws, _) = Sampled;
        Expect.SkipIf(draws.LogEvidence is null, "It gives none.");
        Expect.Near(problem.LogEvidence, draws.LogEvidence!.Value, 0.4, "the log evidence");
        if (Sharp.Found.Draws!.LogEvidence is { } ofSharp)
            Expect.Near(Sharp.Problem.LogEvidence, ofSharp, 1, "the log evidence of a sharp posterior");
    }

    private void CheckSeparateSeries()
    {
        Expect.SkipIf(!Instance<IEstimator>().IsSeparable, "It does not declare IsSeparable.");
        double[] levels = [3, 7];
        Estimation found = Fit(Served<IEstimator>(Regression.Separate(levels)));
        foreach ((int i, double level) in levels.Index())
        {
            string name = $"a.{i + 1}";
            ParameterEstimate? estimate = found.Parameters.FirstOrDefault(parameter => parameter.Name == name);
            Expect.That(estimate is not null, $"an estimate of '{name}'", "none");
            Expect.Near(level, estimate!.Value, 0.5, $"'{name}'");
        }
    }
}
