using FilterHost.Hosting;

namespace FilterHost.Tests.Conformance.Zoo;

/// <summary>Estimators whose estimates look right, and whose intervals, draws or figures are not.</summary>
internal static class EstimatorZoo
{
    public static Specimen[] All =>
        [
            new(
                "intervals ten times too narrow",
                "coverage",
                Likelihood(found => Widened(found, 0.1)),
                "ParameterEstimate.Lower"
            ),
            new("intervals of one sd", "coverage", Likelihood(found => Widened(found, 1 / 1.96)), "ParameterEstimate.Upper"),
            new("90% intervals", "coverage", Likelihood(found => Widened(found, 1.645 / 1.96))),
            new("99% intervals", "coverage", Likelihood(found => Widened(found, 2.576 / 1.96))),
            new(
                "intervals that begin at the estimate",
                "coverage",
                Likelihood(found => Each(found, one => one with { Lower = one.Value }))
            ),
            new(
                "intervals with their ends swapped",
                "intervals",
                Likelihood(found => Each(found, one => one with { Lower = one.Upper, Upper = one.Lower }))
            ),
            new(
                "changes that are not the estimates",
                "recovers",
                Likelihood(found => Each(found, one => one with { Value = 2 * one.Value }))
            ),
            new(
                "estimates from a shared random source",
                "repeatable",
                Likelihood(found => Each(found, one => one with { Value = one.Value + 1e-9 * Random.Shared.NextDouble() }))
            ),
            new(
                "correlations of the curvature",
                "correlations",
                Likelihood(found =>
                    found with
                    {
                        Correlations =
                        [
                            [1, -found.Correlations[0][1]],
                            [-found.Correlations[0][1], 1],
                        ],
                    }
                ),
                "Estimation.Correlations"
            ),
            new(
                "half the covariance",
                "correlations",
                Likelihood(found =>
                    found with
                    {
                        Covariance = [.. found.Covariance.Select(row => Array.ConvertAll(row, entry => entry / 2))],
                    }
                ),
                "Estimation.Covariance"
            ),
            new(
                "the cost as its likelihood",
                "fitted-likelihood",
                Likelihood(found =>
                    found with
                    {
                        Figures = found.Figures.ToDictionary(figure => figure.Key, figure => -figure.Value),
                    }
                ),
                "Estimation.Figures"
            ),
            new(
                "separate fits that give the whole problem's start",
                "separate-series",
                Likelihood(found => Each(found, one => new(one.Name, 5))),
                "IEstimator.IsSeparable"
            ),
            new(
                "suits filters that it refuses",
                "suits",
                new Tampered(Ours("likelihood"), found => found) { SuitsAll = true },
                "IEstimator.Suits"
            ),
            new(
                "refuses every filter",
                "serves",
                new Tampered(Ours("likelihood"), found => found) { RefusesAll = true },
                "IEstimator.WhyNot"
            ),
            new("draws that ignore the prior", "draws", new LaplaceSampler { PriorWeight = 0 }, "Estimation.Draws"),
            new("draws that count the prior twice", "draws", new LaplaceSampler { PriorWeight = 2 }),
            new("draws that count the data twice", "draws", new LaplaceSampler { Power = 2 }),
            new(
                "draws whose columns are shuffled apart",
                "draws",
                Sampler(draws =>
                    draws with
                    {
                        Values = [.. draws.Values.Zip(draws.Values.Reverse(), (first, second) => new[] { first[0], second[1] })],
                    }
                )
            ),
            new(
                "a chain that has hardly moved",
                "draws",
                Sampler(draws => draws with { Values = [.. draws.Values.Select((_, i) => draws.Values[i / 200])] })
            ),
            new(
                "the posterior's draws as the prior's",
                "draws",
                Sampler(draws => draws with { Prior = draws.Values }),
                "ParameterDraws.Prior"
            ),
            new(
                "an evidence without its 2π",
                "evidence",
                Sampler(draws => draws with { LogEvidence = draws.LogEvidence - Math.Log(2 * Math.PI) }),
                "ParameterDraws.LogEvidence"
            ),
            new(
                "declares populations and fits none",
                "population",
                Mixed(found => found with { Population = null }),
                "IEstimator.FitsPopulations"
            ),
            new(
                "a spread that includes the readings' noise",
                "population",
                Mixed(found =>
                    found with
                    {
                        Population = found.Population with
                        {
                            Effects =
                            [
                                .. found.Population.Effects.Select(effect =>
                                    effect with
                                    {
                                        Spread = Math.Sqrt(effect.Spread * effect.Spread + 0.03),
                                    }
                                ),
                            ],
                        },
                    }
                ),
                "Estimation.Population"
            ),
            new("a population's intervals of one sd", "population-coverage", Mixed(found => Widened(found, 1 / 1.96))),
            new(
                "a population's intervals from the count of readings",
                "population-coverage",
                Mixed(found => Widened(found, 1 / Math.Sqrt(3)))
            ),
            new(
                "individuals without their uncertainty",
                "individuals",
                Mixed(found =>
                    found with
                    {
                        Population = found.Population with
                        {
                            Individuals =
                            [
                                .. found.Population.Individuals.Select(own =>
                                    own with
                                    {
                                        EffectSds = [found.Population.Effects[0].Spread],
                                    }
                                ),
                            ],
                        },
                    }
                )
            ),
            new("searches when asked to evaluate", "population-evaluation", Mixed(found => found), "IEstimator.Evaluate"),
        ];

    private static Lazy<IEstimator> Ours(string id) => new(() => Specimen.Ours<IEstimator>(PartKind.Estimator, id));

    private static Tampered Likelihood(Func<Estimation, Estimation> change) => new(Ours("likelihood"), change);

    private static Tampered Mixed(Func<Estimation, Estimation> change) => new(Ours("mixed-effects"), change);

    private static Tampered Sampler(Func<ParameterDraws, ParameterDraws> change) =>
        new(new(new LaplaceSampler()), found => found with { Draws = change(found.Draws) });

    private static Estimation Each(Estimation found, Func<ParameterEstimate, ParameterEstimate> change) =>
        found with
        {
            Parameters = [.. found.Parameters.Select(change)],
        };

    private static Estimation Widened(Estimation found, double factor) =>
        Each(found, one =>
            one with
            {
                Lower = one.Value + factor * (one.Lower - one.Value),
                Upper = one.Value + factor * (one.Upper - one.Value),
            }
        );

    /// <summary>A right estimator with a change to what it finds. It always searches when asked to evaluate.</summary>
    private sealed class Tampered(Lazy<IEstimator> inner, Func<Estimation, Estimation> change) : IEstimator
    {
        public bool SuitsAll { get; init; }

        public bool RefusesAll { get; init; }

        public bool IsSeparable => inner.Value.IsSeparable;

        public bool FitsPopulations => inner.Value.FitsPopulations;

        public string WhyNot(IFilter filter) => RefusesAll ? "no" : inner.Value.WhyNot(filter);

        public bool Suits(IFilter filter) => SuitsAll || inner.Value.Suits(filter);

        public Estimation Estimate(IEstimationContext context) => change(inner.Value.Estimate(context));

        public Estimation Evaluate(IEstimationContext context) => Estimate(context);
    }
}
