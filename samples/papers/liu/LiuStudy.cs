namespace Papers;

/// <summary>Liu et al. (2006): three rate constants and 19 hidden species of the NF-κB pathway, from five noisy ones.</summary>
internal sealed class LiuStudy : Study
{
    private static readonly (string Name, double Truth, double Within, string Ukf, string Ekf)[] Constants =
        [("a1", 0.0225, 0.1, "0.0226", "0.0178"), ("a4", 0.5, 0.05, "0.5217", "0.4431"), ("a7", 0.185, 0.05, "0.1852", "0.1916")];

    private static readonly (int Species, double Sd)[] Observed =
        [(2, 0.0267), (9, 0.0161), (10, 0.049), (11, 0.0194), (12, 0.0147)];

    public override string Name => "liu";

    protected override void Tables()
    {
        Experiment experiment = Load("filters.yaml").With("replicates", $"{Replicates(40)}");
        foreach (ComparisonEntry entry in Bench.Compare(experiment).Entries) Accuracy(entry);

        // The paper's noise has a variance of a tenth of each species' minimum. Here that tenth is the sd.
        Heading("Low noise");
        experiment = Observed.Aggregate(experiment, (all, y) => all.With($"observe.y{y.Species}.sd", $"{y.Sd * y.Sd}"));
        foreach (ComparisonEntry entry in Bench.Compare(experiment).Entries)
            Row($"{entry.Label}: worst constant, %", "", Worst(entry), (double.NegativeInfinity, 1));
    }

    private static IEnumerable<double> Worst(ComparisonEntry entry) => Constants
        .Select(constant => entry[$"estimate.{constant.Name}"].Select(value => 100 * Math.Abs(value / constant.Truth - 1)))
        .Aggregate((a, b) => a.Zip(b, Math.Max));

    private void Accuracy(ComparisonEntry entry)
    {
        bool isUnscented = entry.Label.StartsWith("ukf", StringComparison.Ordinal), isJudged = entry.Label != "ekf-linear";
        Heading($"{entry.Label} ({entry.Failures} failed)");
        foreach ((string name, double truth, double within, string ukf, string ekf) in Constants)
            Row($"{name} (truly {truth})", isUnscented ? ukf : ekf, entry[$"estimate.{name}"], isJudged
                ? (truth * (1 - within), truth * (1 + within))
                : null);
        Row("worst constant, %", isUnscented ? "4.3" : "21", Worst(entry), isJudged ? (double.NegativeInfinity, 13) : null);

        int[] hidden = [.. Enumerable.Range(1, 24).Except(Observed.Select(y => y.Species))];
        IEnumerable<double> errors =
            hidden.Select(i => entry[$"accuracy.nrmse.y{i}"].Select(error => 100 * error / hidden.Length))
            .Aggregate((a, b) => a.Zip(b, (sum, error) => sum + error));
        Row("hidden species' error, %", "", errors, isJudged ? (double.NegativeInfinity, isUnscented ? 12 : 13) : null);
    }
}
