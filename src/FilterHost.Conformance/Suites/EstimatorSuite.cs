using FilterHost.Conformance.Problems;

namespace FilterHost.Conformance.Suites;

/// <summary>An estimator, on a decay whose two constants the data determine well.</summary>
internal sealed partial class EstimatorSuite(Workbench bench, PartInfo part) : Suite(bench, part)
{
    private static readonly Dictionary<string, double> Truth = new() { ["k"] = 0.5, ["b"] = 20 };

    public override IEnumerable<Promise> Promises =>
        [
            Serves(() => AnyProblem()),
            new(
                "recovers",
                "From a poor guess, the fitted experiment explains the data, with the true constants.",
                "the guess is returned, or the changes are not those of the estimates",
                CheckRecovery
            ),
            new(
                "intervals",
                "Estimates are numbers, and each interval holds its estimate.",
                "the ends are swapped, or are on the log scale",
                CheckIntervals
            ),
            new(
                "repeatable",
                "One seed gives one result, on any number of threads.",
                "randomness that does not come from RunContext.Random",
                () => Expect.Same(Estimates(threads: 1), Estimates(threads: 3), "again")
            ),
            new("cancellation", "It can be cancelled.", "OperationCanceledException is caught and ignored", () =>
                Expect.Cancellable(token => Bench.Fit(AnyProblem(), OneThread with { Cancellation = token }))
            ),
            new("suits", "It is the default for no filter that it refuses.", "Suits does not ask WhyNot", CheckSuits),
            .. Statistics,
            .. Populations,
        ];

    /// <summary>The same problem, put in each way that an estimator may want it.</summary>
    private static IEnumerable<Experiment> Problems =>
        [
            Decay("estimate: {k: {guess: 0.7, log_sd: 0.5}, b: {guess: 15, log_sd: 0.5}}"),
            Decay("estimate: {k: {guess: 0.7, sd: 0.2, drift: 1e-4}}"),
        ];

    /// <summary>The solution of X′ = b − k X from 100.</summary>
    private static double Curve(double time) => 40 + 60 * Math.Exp(-0.5 * time);

    private static Experiment Decay(string keys)
    {
        double[] times = [.. Enumerable.Range(1, 40).Select(k => k / 4.0)];
        double[] readings = Array.ConvertAll(times, time => Curve(time) + Math.Sin(40 * time));
        Experiment decay = ReactionProblems.Network($"{keys}\nobserve: {{X: {{sd: 1}}}}", model =>
        {
            model.Reaction("loss", "X ->", model.Species("X", 100) * model.Parameter("k", Truth["k"]));
            model.Reaction("gain", "-> X", model.Parameter("b", Truth["b"]));
        });
        return decay.WithData(new Table(("time", times), ("X", readings)));
    }

    private Experiment AnyProblem() => Chosen(Served<IEstimator>(Problems.Concat(CatalogExperiments)));

    /// <summary>With the default filter, or else the first that the estimator accepts.</summary>
    private Experiment Chosen(Experiment experiment)
    {
        foreach (PartInfo filter in Bench.Plugins.Of(PartKind.Filter).OrderByDescending(part => part.IsDefault))
        {
            if (!Bench.Parts.CanServe<IFilter>(filter, Bench.Compile(experiment)))
                continue;
            if (Instance<IEstimator>().WhyNot(Bench.Parts.Create<IFilter>(filter).Instance) is null)
                return experiment.With("estimator.id", Part.Id).With("filter.id", filter.Id);
        }
        throw new SkippedException("It accepts none of the filters at hand.");
    }

    private double[] Estimates(int threads)
    {
        FitResult fit = Bench.Fit(AnyProblem(), OneThread with { Threads = threads });
        return [.. fit.Estimation.Parameters.Select(parameter => parameter.Value)];
    }

    private void CheckSuits()
    {
        IEstimator estimator = Instance<IEstimator>();
        foreach (PartInfo info in Bench.Plugins.Of(PartKind.Filter).Where(info => Bench.Plugins.Probe(info) is null))
        {
            IFilter filter = Bench.Parts.Create<IFilter>(info).Instance;
            string? refusal = estimator.WhyNot(filter);
            Expect.That(
                refusal is null || !estimator.Suits(filter),
                $"it not to suit the {info}, since {refusal}",
                "that it does"
            );
        }
    }

    private void CheckRecovery()
    {
        FitResult fit = Bench.Fit(Chosen(Served<IEstimator>(Problems)), OneThread);
        foreach (ParameterEstimate found in fit.Estimation.Parameters.Where(found => Truth.ContainsKey(found.Name)))
            Expect.Near(Truth[found.Name], found.Value, 0.15 * Truth[found.Name], found.Name);
        Expect.Near(Curve(10), fit.Run["X"].Last.Value, 1.5, "the fitted X(10)");
    }

    private void CheckIntervals()
    {
        FitResult fit = Bench.Fit(AnyProblem(), OneThread);
        foreach ((string name, double estimate, double? lower, double? upper) in fit.Estimation.Parameters)
        {
            bool isOutside = lower > estimate || upper < estimate;
            Expect.That(
                double.IsFinite(estimate) && !isOutside,
                $"'{name}' inside its interval",
                $"{estimate} in [{lower}, {upper}]"
            );
        }
    }
}
