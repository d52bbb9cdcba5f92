using FilterHost.Experiments.Results;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FilterHost.Reports.Figures;

/// <summary>An unknown's equally weighted draws, on the scale on which they are drawn.</summary>
/// <param name="Name">The unknown.</param>
/// <param name="IsLog">Whether the draws are logarithms.</param>
/// <param name="Posterior">In the same order for all unknowns.</param>
/// <param name="Prior">Empty if it is not known.</param>
internal sealed record SampledUnknown(string Name, bool IsLog, double[] Posterior, double[] Prior)
{
    public double? Truth { get; init; }

    /// <summary>The estimated parameters at a series' last row. Their priors are normal, and are given by even quantiles.</summary>
    public static SampledUnknown[] Of(SeriesResult series)
    {
        const int Quantiles = 1000;
        return [.. series.Draws.Select(Describe).Where(HasSpread)];

        SampledUnknown Describe(ParameterSample sample)
        {
            StateEntry entry = series.Problem.States[sample.State];
            double mean = series.Problem.Prior.Mean[sample.State];
            double sd = Math.Sqrt(series.Problem.Prior.VarianceOf(sample.State));
            double[] prior =
            [
                .. Enumerable.Range(0, Quantiles).Select(k => mean + sd * Normal.InvCDF(0, 1, (k + 0.5) / Quantiles)),
            ];
            return new(entry.Name, entry.IsLog, sample.Values, prior) { Truth = series.Trace.States[sample.State].Truth?[^1] };
        }
    }

    /// <summary>A fit's unknowns. One that is positive and spans a factor of ten or more is drawn on the log scale.</summary>
    public static SampledUnknown[] Of(Estimation estimation)
    {
        if (estimation.Draws is not { Values.Count: > 1 } draws)
            return [];
        return [.. estimation.Parameters.Select(Describe).Where(HasSpread)];

        SampledUnknown Describe(ParameterEstimate parameter, int i)
        {
            double[] posterior = [.. draws.Values.Select(draw => draw[i])];
            double[] prior = [.. draws.Prior.Select(draw => draw[i])];
            double[] all = [.. posterior, .. prior];
            bool isLog = all.Min() > 0 && all.Max() > 10 * all.Min();
            if (!isLog)
                return new(parameter.Name, false, posterior, prior);
            return new(parameter.Name, true, Array.ConvertAll(posterior, Math.Log), Array.ConvertAll(prior, Math.Log));
        }
    }

    public double Natural(double value) => IsLog ? Math.Exp(value) : value;

    /// <summary>The posterior against the prior. Each is scaled to its own peak, so that neither hides the other.</summary>
    public Plot AgainstPrior()
    {
        (double[] x, double[] y) = Curve(Posterior);
        List<PlotSeries> content =
        [
            new("posterior", PlotStyle.Band, x, new double[x.Length]) { Upper = y },
            new("", PlotStyle.Line, x, y),
        ];
        if (Prior.Length > 1 && Prior.Max() > Prior.Min())
        {
            (double[] priorX, double[] priorY) = Curve(Prior);
            content.Add(new("prior", PlotStyle.Reference, priorX, priorY));
        }
        if (Truth is { } truth)
            content.Add(new("truth", PlotStyle.Reference, [Natural(truth), Natural(truth)], [0, 1]));
        return new Plot($"Posterior of {Name}", Name, "density, relative to its peak", content) { IsLogX = IsLog };
    }

    /// <summary>
    /// A Gaussian kernel density with a peak of 1, at even steps over nearly all the draws. It ends where they do. Where they crowd
    /// against a bound, each height is divided by the share of its kernel that is inside, so that the edge stays sharp.
    /// </summary>
    public static (double[] Points, double[] Heights) Density(double[] draws)
    {
        const int Steps = 160;
        double[] sorted = [.. draws.Order()];
        double low = SortedArrayStatistics.Quantile(sorted, 0.001);
        double high = SortedArrayStatistics.Quantile(sorted, 0.999);

        // Silverman's rule, with the narrowest quarter of the draws as the scale, so that separate modes stay sharp.
        // For a normal distribution that quarter is 0.64 sd wide.
        int quarter = sorted.Length / 4;
        double narrowest = Enumerable.Range(0, sorted.Length - quarter).Min(i => sorted[i + quarter] - sorted[i]);
        double width = Math.Max(1.3 * narrowest / 0.64 * Math.Pow(sorted.Length, -0.2), (high - low) / Steps);
        if (width == 0)
            width = (sorted[^1] - sorted[0]) / Steps;

        double first = Math.Max(sorted[0], low - 2 * width);
        double last = Math.Min(sorted[^1], high + 2 * width);
        double[] points = MathNet.Numerics.Generate.LinearSpaced(Steps + 1, first, last);
        double floor = IsBound(sorted[0]) ? sorted[0] : double.NegativeInfinity;
        double ceiling = IsBound(sorted[^1]) ? sorted[^1] : double.PositiveInfinity;
        double[] heights = Array.ConvertAll(points, HeightAt);
        double peak = heights.Max();
        return (points, Array.ConvertAll(heights, height => height / peak));

        bool IsBound(double end) => sorted.Count(draw => Math.Abs(draw - end) < width) > 0.02 * sorted.Length;

        double HeightAt(double point)
        {
            double sum = 0;
            foreach (double draw in sorted)
            {
                double distance = (draw - point) / width;
                sum += Math.Exp(-distance * distance / 2);
            }
            return sum / (Normal.CDF(point, width, ceiling) - Normal.CDF(point, width, floor));
        }
    }

    private static bool HasSpread(SampledUnknown unknown) =>
        Array.TrueForAll(unknown.Posterior, double.IsFinite) && unknown.Posterior.Max() > unknown.Posterior.Min();

    private (double[] X, double[] Y) Curve(double[] draws)
    {
        (double[] points, double[] heights) = Density(draws);
        double[] closed = [points[0], .. points, points[^1]];
        return (Array.ConvertAll(closed, Natural), [Foot(heights[0]), .. heights, Foot(heights[^1])]);

        // The line drops to zero at a bound, and just ends in a tail.
        static double Foot(double height) => height > 0.08 ? 0 : height;
    }
}
