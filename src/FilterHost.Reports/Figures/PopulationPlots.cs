using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FilterHost.Reports.Figures;

/// <summary>The plots of a fitted population.</summary>
internal sealed class PopulationPlots(PopulationEstimate population, RunResult run)
{
    private const int DensityPoints = 81;
    private const int MostPoints = 500;

    private readonly IProblem problem = run.Series[0].Problem;

    /// <summary>For each effect, a histogram of the series' own values under the population's density.</summary>
    public Plot[] Spreads() => [.. Varying().Select(Spread)];

    /// <summary>Each effect against each covariate that differs between the series, the strongest trend first.</summary>
    public Plot[] AgainstCovariates()
    {
        List<(double Strength, Plot Plot)> plots = [];
        foreach ((string name, double[] covariate) in Covariates())
        {
            foreach (int k in Varying())
            {
                double correlation = Correlation.Pearson(covariate, EffectsOf(k));
                plots.Add((Math.Abs(correlation), Against(k, name, covariate, correlation)));
            }
        }
        return [.. plots.OrderByDescending(item => item.Strength).Select(item => item.Plot)];
    }

    /// <summary>A band for each percentile of the simulated studies, and in its colour the line of the data.</summary>
    public Plot Check(PredictiveCheck check)
    {
        Observable observable = problem.Observables[check.Observable];
        bool stopsAtZero =
            QuantityTraits.Of(problem, run.Series[0].Trace).IsNonNegative(observable.Formula)
            && !run.Series.Any(series => series.Data.Readings[check.Observable].Any(reading => Censored.Limit(reading) < 0));
        List<PlotSeries> content = [];
        foreach (PercentileBand band in check.Percentiles)
        {
            // A band needs some width, which a single bin does not give it.
            bool isOneBin = check.Times.Length == 1;
            double[] times = isOneBin ? [check.Times[0] - 0.5, check.Times[0] + 0.5] : check.Times;
            string name = band.Level == 0.5 ? "median" : $"{100 * band.Level:0}th percentile";
            var course = new Course(times, row => At(isOneBin ? 0 : row));
            content.Add(course.Band("95% of simulated ones", stopsAtZero));
            content.Add(course.Line(name));

            Interval At(int bin) => new(band.Observed[bin], double.NaN, band.Lower[bin], band.Upper[bin]);
        }
        content.AddRange(Readings(check.Observable));
        string label = Wording.WithUnit(observable.Name, observable.Unit);
        return new Plot($"Predictive check of {observable.Name}", problem.Model.TimeLabel, label, content);
    }

    /// <summary>The readings of all the series, unless there are so many that they would hide the bands.</summary>
    private PlotSeries[] Readings(int observable)
    {
        (double Time, double Value)[] points =
        [
            .. run
                .Series.SelectMany(series => series.Data.Readings[observable].Select((value, row) => (series.TimeOf(row), value)))
                .Where(point => double.IsFinite(point.value)),
        ];
        if (points.Length > MostPoints)
            return [];
        return
        [
            new("readings", PlotStyle.Points, [.. points.Select(point => point.Time)], [.. points.Select(point => point.Value)]),
        ];
    }

    private IEnumerable<int> Varying() =>
        Enumerable.Range(0, population.Effects.Count).Where(k => population.Effects[k].Spread > 0);

    private double[] EffectsOf(int k) => [.. population.Individuals.Select(individual => individual.Effects[k])];

    private IEnumerable<(string Name, double[] Values)> Covariates()
    {
        CompiledSystem compiled = ((Problem)problem).Compiled;
        foreach (string name in compiled.Keys.Covariates.Select(covariate => covariate.Name))
        {
            int input = Array.FindIndex(compiled.Keys.Inputs, entry => entry.Name == name);
            double[] values = [.. run.Series.Select(series => series.Data.Parameters[input][0])];
            if (values.Min() < values.Max())
                yield return (Wording.WithUnit(name, compiled.Keys.UnitOf(name)), values);
        }
    }

    /// <summary>The bins are equal in η, and the density is scaled to the count that it expects in one.</summary>
    private Plot Spread(int k)
    {
        RandomEffect effect = population.Effects[k];
        double[] effects = EffectsOf(k);
        double reach = Math.Max(3 * effect.Spread, 1.05 * effects.MaximumAbsolute());
        int bins = 2 * (int)Math.Clamp(Math.Sqrt(effects.Length), 4, 15) + 1;
        double binWidth = 2 * reach / bins;
        ILookup<int, double> byBin = effects.ToLookup(eta => (int)((eta + reach) / binWidth));

        int[] corners = [.. Enumerable.Range(0, 2 * bins)];
        double[] edges = Array.ConvertAll(corners, corner => effect.ValueAt(binWidth * ((corner + 1) / 2) - reach));
        double[] counts = Array.ConvertAll(corners, corner => (double)byBin[corner / 2].Count());
        double[] grid = MathNet.Numerics.Generate.LinearSpaced(DensityPoints, -reach, reach);
        double[] expected = Array.ConvertAll(grid, eta => effects.Length * binWidth * Normal.PDF(0, effect.Spread, eta));

        var histogram = new PlotSeries("the series' own values", PlotStyle.Band, edges, new double[edges.Length])
        {
            Upper = counts,
        };
        var density = new PlotSeries("the population", PlotStyle.Line, Array.ConvertAll(grid, effect.ValueAt), expected);
        string shrinkage = effect.Shrinkage is { } share ? $", shrinkage {100 * share:0}%" : "";
        string title = $"{effect.Name}: {(effect.IsLog ? "sd of its log" : "sd")} {Wording.Number(effect.Spread, 3)}{shrinkage}";
        string label = Wording.WithUnit(effect.Name, ((Problem)problem).Compiled.Keys.UnitOf(effect.Name));

        // A logarithmic axis of less than a decade has too few labels, and differs little from a linear one.
        return new Plot(title, label, "number of series", [histogram, density])
        {
            IsLogX = effect.IsLog && reach > Math.Log(10) / 2,
        };
    }

    private Plot Against(int k, string name, double[] covariate, double correlation)
    {
        RandomEffect effect = population.Effects[k];
        double[] effects = EffectsOf(k);
        (double intercept, double slope) = MathNet.Numerics.Fit.Line(covariate, effects);

        // Thinning would keep the extremes, and so widen the cloud.
        int step = 1 + (effects.Length - 1) / MostPoints;
        double[] ends = [covariate.Min(), covariate.Max()];
        PlotSeries[] content =
        [
            new("", PlotStyle.Reference, ends, [0, 0]),
            new("trend", PlotStyle.Line, ends, Array.ConvertAll(ends, end => intercept + slope * end)),
            new(step == 1 ? "series" : $"1 series in {step}", PlotStyle.Points, Some(covariate), Some(effects)),
        ];
        string label = effect.IsLog ? $"ln({effect.Name} / population's)" : $"{effect.Name} − population's";
        string strength = double.IsFinite(correlation) ? $", r = {correlation:0.00}" : "";
        return new Plot($"{effect.Name} against {name}{strength}", name, label, content);

        double[] Some(double[] values) => [.. values.Where((_, i) => i % step == 0)];
    }
}
