using static System.FormattableString;

namespace Papers;

/// <summary>Lin et al. (2017). The ranges are those of a right filter: the published errors are below the optimum.</summary>
internal sealed class LinStudy : Study
{
    private static readonly (double Arrival, string Published, double A, double B, double Stationary)[] Losses =
    [
        (1, "", 0.828, 0.828, 0.785979),
        (0.9, "0.5389", 0.847, 0.836, 0.807145),
        (0.8, "0.5785", 0.858, 0.851, 0.827722),
        (0.7, "0.5800", 0.873, 0.856, 0.847976),
        (0.5, "0.6824", 0.891, 0.885, 0.888502),
    ];

    public override string Name => "lin";

    protected override void Tables()
    {
        ShortRuns();
        Stationary();
        LongRun();
    }

    private static IEnumerable<Estimate> Species(RunResult run) => run.Series[0].Estimates;

    private void ShortRuns()
    {
        Heading("NRMSE over 100 steps");
        var entries = Bench.Compare(Load("losses.yaml").With("replicates", $"{Replicates(100)}")).Entries;
        foreach (var loss in Losses)
        {
            foreach (var entry in entries.Where(entry => entry.Settings["parameters.arrival"] == Invariant($"{loss.Arrival}")))
            {
                double? expected = entry.Label switch { "A" => loss.A, "B" => loss.B, _ => null };
                Row($"{100 * (1 - loss.Arrival):F0}% lost, {entry.Label}", expected is null ? "" : loss.Published,
                    entry["accuracy.nrmse"], expected is { } centre ? (centre - 0.04, centre + 0.04) : null);
            }
        }
    }

    /// <summary>Filter A's covariance does not depend on the data, and with no arrivals it is that of the process.</summary>
    private void Stationary()
    {
        Heading("Stationary NRMSE of filter A");
        double process = SettledVariance(0);
        foreach (var loss in Losses)
        {
            Row($"{100 * (1 - loss.Arrival):F0}% lost", loss.Published, Math.Sqrt(SettledVariance(loss.Arrival) / process),
                (loss.Stationary - 1e-5, loss.Stationary + 1e-5));
        }
    }

    private double SettledVariance(double arrival)
    {
        Experiment experiment = Experiment.Parse("model: delayed-grn")
            .With("filter.variant", "a").With("parameters.arrival", Invariant($"{arrival}")).With("simulate.until", "400");
        return Species(Bench.Run(experiment)).Sum(species => species.Last.Sd * species.Last.Sd);
    }

    private void LongRun()
    {
        Heading("20,000 steps with 50% lost");
        double b = Errors("B", "dropout-kf", (0.93, 1.07));
        double a = Errors("A", "{id: dropout-kf, variant: a, arrival: arrival}", (0.93, 1.07));
        double naive = Errors("held-as-fresh", "{id: dropout-kf, detect_repeats: false}", null);
        Row("NRMSE, A less B", "", a - b, (0.015, double.PositiveInfinity));
        Row("NRMSE, held-as-fresh less A", "", naive - a, (0.015, double.PositiveInfinity));
    }

    /// <returns>The NRMSE.</returns>
    private double Errors(string label, string filter, (double, double)? acceptedRatio)
    {
        RunResult run = Bench.Run(Load("long-run.yaml").With("filters", "null").With("filter", filter));
        IReadOnlyDictionary<string, double> figures = run.Findings["accuracy"].Figures;
        double reported = Species(run)
            .Average(species => Enumerable.Range(0, species.Count).Average(row => Math.Pow(species[row].Sd, 2)));
        Row($"NRMSE, {label}", "", figures["nrmse"]);
        Row($"real / reported variance, {label}", "", figures["rmse"] * figures["rmse"] / reported, acceptedRatio);
        return figures["nrmse"];
    }
}
