namespace FilterHost.Contracts;

/// <summary>A picture, described by its data. The report draws it.</summary>
public sealed record Plot(string Title, string XLabel, string YLabel, IReadOnlyList<PlotSeries> Series)
{
    /// <summary>Whether the horizontal axis is logarithmic.</summary>
    public bool IsLogX { get; init; }

    /// <summary>Whether a band may run off the figure where it is far wider than usual, so that it does not flatten the lines.</summary>
    public bool CropsWideBands { get; init; }
}

/// <summary>One set of points in a plot. NaN leaves a gap.</summary>
public sealed record PlotSeries(string Name, PlotStyle Style, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>The upper edge of a band, whose lower edge is <see cref="Y"/>.</summary>
    public IReadOnlyList<double>? Upper { get; init; }

    /// <summary>
    /// For a density: equal columns from left to right, each of equal cells from bottom to top, from 0 (clear) to 1.
    /// </summary>
    public IReadOnlyList<double[]>? Shades { get; init; }
}

/// <summary>How a series is drawn.</summary>
public enum PlotStyle
{
    /// <summary>A solid line.</summary>
    Line,

    /// <summary>A dashed line, for something to compare with.</summary>
    Reference,

    /// <summary>Separate points.</summary>
    Points,

    /// <summary>A line up from zero at each point.</summary>
    Stems,

    /// <summary>A shaded band.</summary>
    Band,

    /// <summary>A shaded rectangle from the first point to the second; see <see cref="PlotSeries.Shades"/>.</summary>
    Density,

    /// <summary>Open triangles that point down, each at a limit that a value lies below.</summary>
    Below,

    /// <summary>Open triangles that point up, each at a limit that a value lies above.</summary>
    Above,
}
