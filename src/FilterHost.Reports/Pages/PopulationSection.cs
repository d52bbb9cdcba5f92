using FilterHost.Experiments.Results;
using FilterHost.Modeling;
using FilterHost.Reports.Figures;

namespace FilterHost.Reports.Pages;

/// <summary>The pictures of a fitted population: each series, then their spread, then whether the model would give such data.</summary>
internal static class PopulationSection
{
    /// <summary>Beyond this, the series' own values mostly repeat the population's (Savic and Karlsson, 2009).</summary>
    private const double MostShrinkage = 0.3;

    public static void WriteCurves(Page page, RunResult run, PopulationView view)
    {
        page.Heading("Each series, with its own curve and the population's");
        List<string> notes = ["The population's curve has the series' own covariates and doses."];
        if (run.Series[0].Problem.Features.HasFlag(ProblemFeatures.ProcessNoise))
            notes.Add("Both curves leave out the process noise, so the readings wander round them.");
        DataSection.WritePanels(page, run, view.Curves, new CurveNames("its own values", "the population's"), notes);
    }

    public static void Write(Page page, RunResult run, PopulationEstimate population, PopulationView view)
    {
        var plots = new PopulationPlots(population, run);
        Plot[] spreads = plots.Spreads();
        page.Section("The spread of each effect", spreads);
        if (spreads.Length > 0)
            page.Note(
                "The series' own values are drawn towards the population's, so they scatter less than it does. That is shrinkage."
            );

        Plot[] trends = plots.AgainstCovariates();
        page.Section("Effects against covariates", trends);
        if (trends.Length > 0)
            page.Note($"A trend suggests that the model lacks that covariate's influence.{WarningOfShrinkage(population)}");

        page.Section("Visual predictive check", [.. view.Checks.Select(plots.Check)], FigureSize.For(view.Checks.Length));
        string failures = view.Failures > 0 ? $" {view.Failures} simulated series could not be computed, and are left out." : "";
        page.Note(
            "A line is a percentile of the readings in each bin of times. Its band holds the same percentile in 95% of "
                + $"{view.Replicates} studies that were simulated from the fitted population, with these series' times, doses and "
                + $"covariates. A line has a gap where its percentile is censored.{failures}"
        );
    }

    /// <summary>Each series' own value of each parameter.</summary>
    public static IEnumerable<WellValues> OwnValues(PopulationEstimate? population)
    {
        Individual[] named = [.. population?.Individuals.Where(individual => individual.Series is not null) ?? []];
        foreach ((int k, RandomEffect effect) in population?.Effects.Index() ?? [])
            yield return new(effect.Name, named.ToDictionary(one => one.Series!, one => effect.ValueAt(one.Effects[k])));
    }

    private static string WarningOfShrinkage(PopulationEstimate population)
    {
        string[] names = [.. population.Effects.Where(effect => effect.Shrinkage > MostShrinkage).Select(effect => effect.Name)];
        if (names.Length == 0)
            return "";
        return $" The shrinkage of {Spelling.List(names)} is over {100 * MostShrinkage:0}%, which can hide a trend or make one up.";
    }
}
