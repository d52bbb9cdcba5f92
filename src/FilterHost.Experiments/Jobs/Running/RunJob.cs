using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments.Jobs.Running;

/// <summary>Filters each series of an experiment. Where it names no filter, one that offers to do better may replace the default.</summary>
internal sealed class RunJob(ResolvedExperiment experiment, PartFactory parts, RunOptions options)
{
    private const int MostFailuresShown = 5;

    private readonly NoticeBoard ofSimulation = new();

    private IReadOnlyList<Series> Data => field ??= experiment.SeriesFor(replicate: 0, ofSimulation, options.Cancellation);

    /// <summary>The experiment's filter, or else the default.</summary>
    private SeriesRunner Usual => field ??= parts.RunnerFor(experiment);

    public RunResult Run()
    {
        experiment.RequireObservables();
        if (experiment.Keys.Filter is { } named)
            return Filter(Usual, WhyNamed(named));
        if (Offers.Best(parts, experiment.Compiled, Data) is not { } offer)
            return Filter(Usual, "it is the default, and no other offers to do better here");

        SeriesRunner offered = parts.RunnerWith(experiment, offer.Filter);
        if (UnservedDiagnostic(offered) is { } diagnostic)
            return Decline(offer, $"the diagnostic {diagnostic} cannot judge {offer.Id}");
        return offer.IsAffordable ? Accept(offer, offered) : Decline(offer, $"{offer.Id} would take {offer.Cost}");
    }

    private static Notice Approximate(Offer offer, string remedy) =>
        new Notice("intervals-approximate", $"The intervals are approximate, since {offer.Reason}. {remedy}");

    private string WhyNamed(PartChoice named)
    {
        if (named.Id == "")
            return "it is the default, and `filter` has options but no id";
        return experiment.InheritsFilter ? "the model's default experiment names it" : "you named it";
    }

    private RunResult Decline(Offer offer, string reason)
    {
        string remedy = $"`filterhost run` with `--filter {offer.Id}` gives exact ones, in {offer.Cost} on one core.";
        return Filter(Usual, reason, Approximate(offer, remedy));
    }

    /// <summary>Nobody asked for the offered filter, so its failure must not cost a result that the default would give.</summary>
    private RunResult Accept(Offer offer, SeriesRunner offered)
    {
        RunResult result;
        try
        {
            result = Filter(offered, offer.Reason);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return FallBack(offer, error.Message);
        }
        if (result.Failures.Count == 0)
            return result;
        try
        {
            RunResult usual = FallBack(offer, result.Failures.Values.First());
            return usual.Failures.Count < result.Failures.Count ? usual : result;
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return result;
        }
    }

    private RunResult FallBack(Offer offer, string cause) =>
        Filter(Usual, $"{offer.Id} could not finish", Approximate(offer, $"{offer.Id} was tried first. {cause}"));

    /// <summary>A diagnostic that the experiment asks for, and that would judge the default filter but not the offered one.</summary>
    private string? UnservedDiagnostic(SeriesRunner offered)
    {
        if (experiment.Keys.Diagnostics is null or [])
            return null;
        try
        {
            IRandomStream random = RandomStreams.ForFilter(experiment.Keys.Seed, 0, 0);
            SeriesResult trial = Usual.FilterOnly(Data[0], random, options with { Progress = null });
            return Usual.DiagnosticThatRefuses(offered.Filter, trial);
        }
        catch (Exception error) when (error is ComputationException or InputException)
        {
            return null;
        }
    }

    private RunResult Filter(SeriesRunner runner, string reason, params Notice[] ofChoice)
    {
        runner = runner with { Curves = CurvePlan.For(experiment.Keys, experiment.Compiled, Data.Count, options) };
        SeriesBatch batch = SeriesBatch.Run(runner, Data, experiment.Keys.Seed, options);

        List<Notice> notices = [.. ofChoice, .. experiment.Notices.Concat(ofSimulation.Read()).Concat(batch.Notices).Distinct()];
        if (experiment.Keys.FromPopulation.Length > 0)
            notices.Add(PopulationPrior.Explain(experiment.Keys.FromPopulation));
        else if (experiment.Keys.Fit.Any(entry => experiment.Compiled.Graph.Layout.IndexOf(entry.Name) is null))
            notices.Add(
                new Notice(
                    "fit-not-run",
                    "A run takes the values under `fit` as exact. For bands with their uncertainty, use `fit`."
                )
            );
        foreach ((string series, string cause) in batch.Failures.Take(MostFailuresShown))
            notices.Add(new Notice("series-failed", $"The series '{series}' failed, and is left out. {cause}"));

        bool isOffered =
            experiment.Keys.Filter is null && runner.Filter.Info != parts.Defaults(Hosting.PartKind.Filter).FirstOrDefault();
        Provenance provenance = Provenances.OfRun(new PreparedRun(experiment, runner), isOffered);
        return new RunResult(provenance, batch.Results)
        {
            Filter = new FilterChoice(runner.Filter.Info.Id, reason),
            Failures = batch.Failures,
            CodedNotices = notices,
        };
    }
}
