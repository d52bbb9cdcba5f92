namespace FilterHost.Reports.Figures;

/// <summary>A figure's size in its own units, and the style of a grid of such figures.</summary>
internal sealed record FigureSize(int Width, int Height, string Style)
{
    /// <summary>A third of the page's width.</summary>
    public static FigureSize Small { get; } = new(380, 270, "figures");

    /// <summary>Half of it.</summary>
    public static FigureSize Large { get; } = new(520, 320, "figures large");

    /// <summary>As wide as the text.</summary>
    public static FigureSize Wide { get; } = new(720, 340, "figures wide");

    /// <summary>The size at which this many figures fill their rows.</summary>
    public static FigureSize For(int count) =>
        count switch
        {
            1 => Wide,
            2 or 4 => Large,
            _ => Small,
        };
}
