using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FilterHost.Reports.Figures;

/// <summary>Keeps one part of a figure from hiding another.</summary>
internal static class Legibility
{
    /// <summary>
    /// The axis holds the lines, the points and each band's usual edges. It reaches a little further for the rest of a band.
    /// </summary>
    public static void CropBands(PlotModel model, Axis axis)
    {
        const double Reach = 0.6;
        AreaSeries[] bands = [.. model.Series.OfType<AreaSeries>()];
        double[] shown =
        [
            .. model.Series.OfType<LineSeries>().Except(bands).SelectMany(line => Heights(line.Points)),
            .. bands.Select(band => Heights(band.Points).Median()),
            .. bands.Select(band => Heights(band.Points2).Median()),
        ];
        if (bands.Length == 0 || shown.Max() == shown.Min())
            return;
        double span = shown.Max() - shown.Min();
        double low = Math.Min(shown.Min(), bands.Min(band => Heights(band.Points).Min()));
        double high = Math.Max(shown.Max(), bands.Max(band => Heights(band.Points2).Max()));
        axis.Minimum = Math.Max(shown.Min() - Reach * span, low - axis.MinimumPadding * span);
        axis.Maximum = Math.Min(shown.Max() + Reach * span, high + axis.MinimumPadding * span);

        // Points far off the figure would overflow a browser's coordinates.
        foreach (List<DataPoint> edge in bands.SelectMany(band => new[] { band.Points, band.Points2 }))
        {
            for (int i = 0; i < edge.Count; i++)
                edge[i] = new DataPoint(edge[i].X, Math.Clamp(edge[i].Y, axis.Minimum - 100 * span, axis.Maximum + 100 * span));
        }
    }

    /// <summary>A line that a later one would cover is made wider, so that both colours show.</summary>
    public static void WidenCoveredLines(PlotModel model)
    {
        const int MostLines = 6;
        const double Widening = 1.7;
        LineSeries[] lines = [.. model.Series.OfType<LineSeries>().Where(IsSolid)];
        if (lines.Length > MostLines)
            return;
        double[] heights = [.. lines.SelectMany(line => Heights(line.Points)).DefaultIfEmpty()];
        double lineWidth = 0.005 * (heights.Max() - heights.Min());
        for (int k = lines.Length - 2; k >= 0; k--)
        {
            LineSeries line = lines[k];
            if (Array.Find(lines[(k + 1)..], later => Covers(later.Points, line.Points)) is { } cover)
                line.StrokeThickness = cover.StrokeThickness + Widening;
        }

        static bool IsSolid(LineSeries line) => line is { LineStyle: LineStyle.Solid } and not (AreaSeries or StemSeries);

        bool Covers(List<DataPoint> upper, List<DataPoint> lower) =>
            upper.Count == lower.Count
            && upper
                .Zip(lower)
                .Count(pair => pair.First.X == pair.Second.X && Math.Abs(pair.First.Y - pair.Second.Y) <= lineWidth)
                > 0.9 * lower.Count;
    }

    private static IEnumerable<double> Heights(List<DataPoint> points) => points.Select(point => point.Y).Where(double.IsFinite);
}
