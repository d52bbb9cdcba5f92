using FilterHost.Reports.Text;
using OxyPlot;
using static System.FormattableString;

namespace FilterHost.Reports.Figures;

/// <summary>A figure's legend, in as many lines above it as the entries need. The library's own lets entries overlap.</summary>
internal sealed class Legend(double width)
{
    private const double FontSize = 11;
    private const double LineHeight = 15;
    private const double Margin = 6;
    private const double SymbolWidth = 16;
    private const double Gap = 12;

    private readonly List<string> entries = [];
    private double x = Margin;
    private int line;

    public double Height => entries.Count == 0 ? 0 : LineHeight * (line + 1) + 4;

    public string Svg =>
        entries.Count == 0
            ? ""
            : Invariant($"<g class=\"legend\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FontSize}\">")
                + $"{string.Concat(entries)}</g>\n";

    public static string Shade(OxyColor fill, bool hasEdges = false)
    {
        string edges = hasEdges ? $"<path d=\"M0 -5h16m0 10h-16\" stroke=\"{Rgb(fill)}\" stroke-width=\".7\"/>" : "";
        return Invariant($"<path d=\"M0 -5h16v10h-16z\" fill=\"{Rgb(fill)}\" fill-opacity=\"{fill.A / 255.0:0.##}\"/>{edges}");
    }

    public static string Stroke(OxyColor colour, LineStyle style)
    {
        string dashes = style switch
        {
            LineStyle.Dash => " stroke-dasharray=\"6 3\"",
            LineStyle.Dot => " stroke-dasharray=\"2 2\"",
            _ => "",
        };
        return $"<path d=\"M0 0h16\" stroke=\"{Rgb(colour)}\" stroke-width=\"2\"{dashes}/>";
    }

    public static string Marker(OxyColor colour, MarkerType type) =>
        type switch
        {
            MarkerType.Diamond => $"<path d=\"M8 -4l4 4l-4 4l-4 -4z\" fill=\"{Rgb(colour)}\"/>",
            MarkerType.Square => $"<path d=\"M5 -3h6v6h-6z\" fill=\"{Rgb(colour)}\"/>",
            _ => $"<circle cx=\"10\" r=\"2.4\" fill=\"{Rgb(colour)}\"/>",
        };

    /// <summary>An open triangle that points down the page if the direction is 1, and up if it is −1.</summary>
    public static string Triangle(OxyColor colour, int direction) =>
        Invariant($"<path d=\"M6 {-2.5 * direction}h6l-3 {5 * direction}z\" fill=\"none\" stroke=\"{Rgb(colour)}\"/>");

    /// <param name="symbol">SVG that is 16 wide, round the height 0.</param>
    /// <param name="text">What it stands for.</param>
    public void Add(string symbol, string text)
    {
        double length = SymbolWidth + 4 + SansSerifMetrics.Width(text, FontSize);
        if (x > Margin && x + length > width)
        {
            x = Margin;
            line++;
        }
        string place = Invariant($"translate({x:0.#} {LineHeight * line + 10})");
        string label = $"<text x=\"20\" y=\"4\" fill=\"currentColor\">{Markup.Escape(text)}</text>";
        entries.Add($"<g transform=\"{place}\">{symbol}{label}</g>");
        x += length + Gap;
    }

    private static string Rgb(OxyColor colour) => Invariant($"rgb({colour.R},{colour.G},{colour.B})");
}
