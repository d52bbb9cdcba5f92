using System.Diagnostics;
using FilterHost.Hosting;
using static FilterHost.Contracts.ProblemFeatures;

namespace FilterHost.Tests.Conformance.Zoo;

/// <summary>Filters that declare or give something, and get it wrong.</summary>
internal static class FilterZoo
{
    public static Specimen[] All =>
        [
            new(
                "takes a flow's rows as one unit apart",
                "uneven-times",
                new Textbook(Fault.IgnoresTimeStep),
                "IFilter:ContinuousTime"
            ),
            new(
                "takes one step of a map for each row",
                "discrete-time",
                new Textbook(Fault.IgnoresTimeStep),
                "IFilter:DiscreteTime"
            ),
            new("linearises once", "nonlinear", new Textbook(Fault.StaleJacobian), "IFilter:Nonlinear"),
            new("leaves out the process noise", "process-noise", new Textbook(Fault.NoProcessNoise), "IFilter:ProcessNoise"),
            new("filters past the doses", "doses", new Tampered { Sees = problem => new WithoutJumps(problem) }, "IFilter:Jumps"),
            new(
                "ignores correlated noise",
                "correlated-noise",
                Claiming(CorrelatedNoise),
                "IFilter:CorrelatedNoise",
                "FilterTraits.Handles",
                "IFilter.Traits"
            ),
            new(
                "ignores correlated noise, and reads data its own way",
                "correlated-noise",
                new Tampered
                {
                    Declares = traits => traits with { Handles = Standard | CorrelatedNoise, ReadsDataAs = "its own" },
                }
            ),
            new("ignores triggered events", "triggered-events", Claiming(TriggeredEvents), "IFilter:TriggeredEvents"),
            new(
                "ignores triggered events, and reads data its own way",
                "triggered-events",
                new Tampered
                {
                    Declares = traits => traits with { Handles = Standard | TriggeredEvents, ReadsDataAs = "its own" },
                }
            ),
            new(
                "doubles every reading, and says that it reads data its own way",
                "tracking",
                new Tampered { Declares = traits => traits with { ReadsDataAs = "its own" }, Gain = 2 },
                "FilterTraits.ReadsDataAs"
            ),
            new(
                "takes all readings as normal",
                "reading-distributions",
                Claiming(NonGaussianReadings),
                "IFilter:NonGaussianReadings"
            ),
            new("lets positive states go negative", "positive", Claiming(PositiveStates), "IFilter:PositiveStates"),
            new("starts at the tangent", "curved-start", Claiming(CurvedStart), "IFilter:CurvedStart"),
            new(
                "takes a curved start's entries as independent",
                "curved-covariance",
                new Tampered("enkf") { After = Decorrelate }
            ),
            new(
                "takes censored readings as missing",
                "censored-readings",
                Claiming(CensoredReadings),
                "IFilter:CensoredReadings"
            ),
            new(
                "leaves censored rows out of the likelihood",
                "censored-rows",
                new Tampered("ekf") { After = step => step.LogLikelihood = 0 }
            ),
            new(
                "calls a wrong likelihood predictive",
                "likelihood",
                new Textbook(Fault.NoLikelihoodConstant),
                "FilterTraits.Likelihood",
                "LikelihoodKind.Predictive"
            ),
            new("refuses everything", "serves", new Textbook(Fault.RefusesAll), "IProblemPart.WhyNot"),
            new(
                "inflates a certain path",
                "certain-path",
                new Tampered
                {
                    Declares = traits => traits with { FollowsCertainPath = true },
                    After = step => step.Posterior.Covariance[0, 0] += 0.01,
                },
                "FilterTraits.FollowsCertainPath"
            ),
            new(
                "hides a linear update of constants",
                "constants",
                new Tampered("enkf") { Declares = traits => traits with { MayDistortConstants = false } },
                "FilterTraits.MayDistortConstants",
                "FilterMethod.Sampling"
            ),
            new(
                "calls a linearisation exact",
                "constants",
                new Tampered { Declares = traits => traits with { Method = FilterMethod.Exact } },
                "FilterTraits.Method",
                "FilterMethod.Exact"
            ),
            new(
                "calls a sampler Gaussian",
                "linear-gaussian",
                new Tampered("particle") { Declares = traits => traits with { Method = FilterMethod.Gaussian } },
                "FilterMethod.Gaussian"
            ),
            new(
                "declares noise radii that it does not add",
                "noise-bounds",
                new Tampered("robust-ekf") { Declares = traits => traits with { NoiseBounds = new(1, 1, 0, 0) } },
                "FilterTraits.NoiseBounds"
            ),
            new(
                "times its offer",
                "offers",
                new Tampered { Offers = series => new("it is quick", series.Times.Length + 1e-15 * Stopwatch.GetTimestamp()) },
                "IFilter.Offer"
            ),
            new("offers one price for any length", "offers", new Tampered { Offers = _ => new("it is quick", 1) }),
            new(
                "offers a worse answer than the default's",
                "offers",
                new Tampered
                {
                    Offers = series => new("it is quick", series.Times.Length),
                    After = step => step.Posterior.Mean[0] += 2,
                }
            ),
            new(
                "gives 90% intervals",
                "own-intervals",
                new Tampered { After = step => step.Intervals = Within(step.Posterior, 1.645) },
                "FilterStep.Intervals"
            ),
            new(
                "gives the states' intervals in reverse",
                "own-intervals",
                new Tampered { After = step => step.Intervals = [.. Within(step.Posterior, 1.96).AsEnumerable().Reverse()] }
            ),
            new(
                "predicts readings within one sd",
                "predicted-intervals",
                new Tampered { After = step => step.PredictedIntervals = Within(step.Predicted, 1) },
                "FilterStep.PredictedIntervals"
            ),
            new(
                "gives the first state's marginal for all",
                "marginals",
                new Tampered { After = step => step.Marginals = new FirstMarginal(step.Posterior) },
                "FilterStep.Marginals",
                "IMarginals"
            ),
            new(
                "gives draws without their weights",
                "sample",
                new Tampered("particle") { After = step => step.Sample = new Unweighted(step.Sample) },
                "FilterStep.Sample",
                "IStateSample"
            ),
            new(
                "gives its effective size as a share",
                "effective-size",
                new Tampered { After = step => step.EffectiveSize = 0.8 },
                "FilterStep.EffectiveSize"
            ),
            new(
                "moves its estimate when it concludes",
                "conclusion",
                new Tampered { Concludes = step => step.Posterior.Mean[0] += 1e-6 },
                "IFilterRun.Conclude"
            ),
            new("gives its last row as every smoothed one", "smoothing", new Tampered(), "ISmoothingRun"),
            new("gives its last row at every retraced time", "retracing", new Tampered(), "IRetracingRun"),
            new("saves its mean alone", "saved-state", new Tampered(), "ISavable"),
        ];

    private static Tampered Claiming(ProblemFeatures feature) =>
        new() { Declares = traits => traits with { Handles = Standard | feature } };

    private static (double, double)[] Within(Gaussian moments, double sds) =>
        [
            .. moments.Mean.Select(
                (mean, i) => (mean - sds * Math.Sqrt(moments.VarianceOf(i)), mean + sds * Math.Sqrt(moments.VarianceOf(i)))
            ),
        ];

    private static void Decorrelate(FilterStep step)
    {
        step.Posterior.Covariance[0, 1] = 0;
        step.Posterior.Covariance[1, 0] = 0;
    }

    private sealed class Textbook(Fault fault) : TextbookFilter
    {
        protected override Fault Fault => fault;
    }

    /// <summary>One of our filters, or the textbook's, with a change. Its smoothing and its saving are always wrong.</summary>
    private sealed class Tampered(string id = null) : IFilter
    {
        public Func<FilterTraits, FilterTraits> Declares { get; init; } = traits => traits;
        public Func<IProblem, IProblem> Sees { get; init; } = problem => problem;
        public Func<BoundSeries, FilterOffer> Offers { get; init; } = _ => null;
        public double Gain { get; init; } = 1;
        public Action<FilterStep> After { get; init; } = _ => { };
        public Action<FilterStep> Concludes { get; init; } = _ => { };

        public FilterTraits Traits => Declares(Inner.Traits);

        private IFilter Inner => field ??= id is null ? new TextbookFilter() : Specimen.Ours<IFilter>(PartKind.Filter, id);

        public FilterOffer Offer(BoundSeries series) => Offers(series);

        public IFilterRun Start(IProblem problem, RunContext context) =>
            new Run(this, Inner.Start(Sees(problem), context), problem.States.Count);

        private sealed class Run(Tampered filter, IFilterRun inner, int states) : ISmoothingRun, IRetracingRun, ISavable
        {
            private FilterStep last = new(states, 0);
            private int rows;

            public FilterStep Advance(double time, ReadOnlySpan<double> readings)
            {
                rows++;
                last = inner.Advance(
                    time,
                    [.. readings.ToArray().Select(value => double.IsNaN(value) ? value : filter.Gain * value)]
                );
                filter.After(last);
                return last;
            }

            public void Conclude() => filter.Concludes(last);

            public IEnumerable<FilterStep> Smooth() => Enumerable.Repeat(last, rows);

            public IEnumerable<FilterStep> Retrace(BoundSeries given) => Enumerable.Repeat(last, given.Times.Length);

            public void SaveOrRestore(StateArchive archive) => archive.Values(last.Posterior.Mean.AsSpan());
        }
    }

    private sealed class FirstMarginal(Gaussian posterior) : IMarginals
    {
        public Marginal Of(int state)
        {
            (double lower, double upper) = Within(posterior, 1)[0];
            return new Marginal([lower, upper], [0.5, 0.5]);
        }
    }

    private sealed class Unweighted(IStateSample sample) : IStateSample
    {
        public ReadOnlySpan<double> Weights => Enumerable.Repeat(1.0 / sample.Weights.Length, sample.Weights.Length).ToArray();

        public void Read(int draw, Span<double> state) => sample.Read(draw, state);
    }
}
