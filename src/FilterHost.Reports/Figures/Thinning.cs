namespace FilterHost.Reports.Figures;

/// <summary>
/// Cuts a long series down to what a figure can show, keeping each stretch's extremes so that no spike is hidden.
/// </summary>
internal static class Thinning
{
    private const int Stretches = 250;
    private const int StretchesOfAllPieces = 10_000;

    public static bool Applies(Plot plot) => plot.Series.Any(series => series.X.Count > 2 * Stretches);

    /// <summary>The positions to draw, in order. A stretch with no finite value keeps one, so that a gap stays a gap.</summary>
    public static IEnumerable<int> Keep(PlotSeries series)
    {
        if (series.X.Count <= 2 * Stretches || !series.X.Contains(double.NaN))
            return Keep(series.Y, Stretches);

        return KeepOfBroken(series);
    }

    /// <summary>The lowest and the highest position of each of so many stretches.</summary>
    public static IEnumerable<int> Keep(IReadOnlyList<double> values, int stretches)
    {
        foreach ((int first, int end) in Split(values.Count, 2 * stretches, stretches))
        {
            (int lowest, int highest) = Extremes(values, first, end);
            yield return Math.Min(lowest, highest);
            if (lowest != highest)
                yield return Math.Max(lowest, highest);
        }
    }

    /// <summary>The envelope of a band.</summary>
    public static IEnumerable<(double X, double Lower, double Upper)> Envelope(PlotSeries band)
    {
        IReadOnlyList<double> upper = band.Upper ?? band.Y;
        foreach ((int first, int end) in Split(band.X.Count, 2 * Stretches, 2 * Stretches))
        {
            int position = end == band.X.Count ? end - 1 : first;
            int lowest = Extremes(band.Y, first, end).Lowest;
            int highest = Extremes(upper, first, end).Highest;
            yield return (band.X[position], band.Y[lowest], upper[highest]);
        }
    }

    /// <summary>
    /// Each piece of a broken line crosses the whole figure, so it is thinned alone, and keeps its ends and the break after it.
    /// </summary>
    private static IEnumerable<int> KeepOfBroken(PlotSeries series)
    {
        int count = series.X.Count;
        int[] ends = [.. Enumerable.Range(0, count).Where(i => double.IsNaN(series.X[i])), count];
        int stretches = Math.Clamp(StretchesOfAllPieces / ends.Length, 1, Stretches);
        int first = 0;
        foreach (int end in ends)
        {
            double[] piece = [.. Enumerable.Range(first, end - first).Select(i => series.Y[i])];
            IEnumerable<int> kept = piece.Length == 0 ? [] : Keep(piece, stretches).Prepend(0).Append(piece.Length - 1);
            foreach (int position in kept.Distinct())
                yield return first + position;
            if (end < count)
                yield return end;
            first = end + 1;
        }
    }

    /// <summary>Even stretches of the positions. Up to <paramref name="mostUnthinned"/> positions, each is its own.</summary>
    private static IEnumerable<(int First, int End)> Split(int count, int mostUnthinned, int stretches)
    {
        int parts = count <= mostUnthinned ? count : stretches;
        for (long part = 0; part < parts; part++)
        {
            int first = (int)(part * count / parts);
            int end = (int)((part + 1) * count / parts);
            yield return (first, end);
        }
    }

    private static (int Lowest, int Highest) Extremes(IReadOnlyList<double> values, int first, int end)
    {
        int lowest = first;
        int highest = first;
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (int i = first; i < end; i++)
        {
            double value = values[i];
            if (!double.IsFinite(value))
                continue;
            if (value < low)
            {
                lowest = i;
                low = value;
            }
            if (value > high)
            {
                highest = i;
                high = value;
            }
        }
        return (lowest, highest);
    }
}
