namespace FilterHost.Reports.Figures;

/// <summary>
/// Marginals over time as an even grid of shades. Each column is scaled to its own peak, so that narrow ones hide no others.
/// </summary>
internal static class DensityShading
{
    private const int Columns = 160;
    private const int Cells = 90;
    private const double Faintest = 1e-3;

    /// <returns>Null if there is no spread to show.</returns>
    public static PlotSeries? Of(IReadOnlyList<(int Row, Marginal Marginal)> marginals, double[] times)
    {
        if (marginals.Count < 2 || times[marginals[^1].Row] == times[marginals[0].Row])
            return null;
        Piece[][] pieces = [.. marginals.Select(item => Pieces(item.Marginal))];
        double low = pieces.Min(own => own[0].Low);
        double high = pieces.Max(own => own[^1].High);
        double first = times[marginals[0].Row];
        double last = times[marginals[^1].Row];
        if (!(high > low))
            return null;

        double cellHeight = (high - low) / Cells;
        var shades = new double[Columns][];
        for (int column = 0; column < Columns; column++)
        {
            double time = first + (last - first) * (column + 0.5) / Columns;
            int nearest = Enumerable.Range(0, marginals.Count).MinBy(i => Math.Abs(times[marginals[i].Row] - time));
            shades[column] = Shade(pieces[nearest], low, cellHeight);
        }
        return new PlotSeries("density, scaled to each time's peak", PlotStyle.Density, [first, last], [low, high])
        {
            Shades = shades,
        };
    }

    /// <summary>Each point's mass is spread halfway to its neighbours.</summary>
    private static Piece[] Pieces(Marginal marginal)
    {
        double[] points = marginal.Points;
        double peak = marginal.Masses.Max();
        List<Piece> pieces = [];
        foreach ((int i, double mass) in marginal.Masses.Index())
        {
            if (mass >= Faintest * peak)
                pieces.Add(new Piece(points[i] - GapAfter(i - 1) / 2, points[i] + GapAfter(i) / 2, mass));
        }
        return [.. pieces];

        // Beyond either end, the last gap repeats.
        double GapAfter(int i)
        {
            if (points.Length < 2)
                return 0;
            int left = Math.Clamp(i, 0, points.Length - 2);
            return points[left + 1] - points[left];
        }
    }

    private static double[] Shade(Piece[] pieces, double bottom, double height)
    {
        var cells = new double[Cells];
        foreach ((double low, double high, double mass) in pieces)
        {
            double from = (low - bottom) / height;
            double to = (high - bottom) / height + 1e-9;
            for (int cell = (int)from; cell < to; cell++)
            {
                double overlap = Math.Min(to, cell + 1) - Math.Max(from, cell);
                cells[Math.Min(cell, Cells - 1)] += mass * overlap / (to - from);
            }
        }
        double peak = cells.Max();
        return Array.ConvertAll(cells, cell => cell / peak);
    }

    private readonly record struct Piece(double Low, double High, double Mass);
}
