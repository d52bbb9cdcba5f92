using System.Text.RegularExpressions;
using FilterHost.Reports.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace FilterHost.Reports.Figures;

/// <summary>Draws a plot as SVG that scales with the page and takes its ink from the text colour.</summary>
internal sealed partial class SvgFigure
{
    private const int LongestLabel = 44;

    // The palette of Okabe and Ito, which colour-blind readers can tell apart.
    private static readonly OxyColor[] Palette =
    [
        .. "#0072B2 #009E73 #CC79A7 #E69F00 #56B4E9 #D55E00".Split(' ').Select(OxyColor.Parse),
    ];

    // A colour that nothing else has, so that it can be replaced by the page's.
    private static readonly OxyColor Ink = OxyColor.FromRgb(1, 2, 3);
    private static readonly OxyColor Grey = OxyColor.FromRgb(128, 134, 142);

    private readonly PlotModel model = new()
    {
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 12,
        TextColor = Ink,
        PlotAreaBorderThickness = new OxyThickness(0),
    };

    private readonly Legend legend;

    /// <summary>Their colours would mix, so they are pale and have edges.</summary>
    private readonly bool hasOverlappingBands;

    /// <summary>Legend entries of bands, which wait to follow that of their line.</summary>
    private readonly Stack<(string Symbol, string Text)> bandEntries = [];

    private int lines;
    private int references;
    private int pointSets;

    private SvgFigure(Plot plot, FigureSize size)
    {
        legend = new Legend(size.Width);
        IEnumerable<PlotSeries> coloured = plot.Series.Where((series, i) => IsBand(series) && !IsOuter(plot, i));
        hasOverlappingBands = coloured.CountBy(band => band.X.ElementAtOrDefault(0)).Any(start => start.Value > 1);
    }

    /// <param name="plot">What to draw.</param>
    /// <param name="id">A prefix that keeps this figure's element ids apart from those of others on the page.</param>
    /// <param name="size">Its size.</param>
    public static string Draw(Plot plot, string id, FigureSize size)
    {
        var figure = new SvgFigure(plot, size);
        foreach ((int index, PlotSeries series) in plot.Series.Index())
            figure.Add(series, IsOuter(plot, index));
        figure.ListBands();
        figure.AddAxis(AxisPosition.Bottom, plot.XLabel, plot.IsLogX);
        Axis vertical = figure.AddAxis(AxisPosition.Left, plot.YLabel, isLog: false);
        if (plot.CropsWideBands)
            Legibility.CropBands(figure.model, vertical);
        Legibility.WidenCoveredLines(figure.model);
        figure.model.Padding = new OxyThickness(4, 8 + figure.legend.Height, 14, 4);

        // A legend of many lines makes the figure taller, so that the plot keeps its room.
        int width = size.Width;
        int height = size.Height + (int)Math.Max(0, figure.legend.Height - 50);
        string svg = SvgExporter.ExportToString(figure.model, width, height, isDocument: false, new SansSerifMetrics());
        svg = PointList().Replace(svg, points => SpareDigits().Replace(points.Value, ""));
        svg = svg.Insert(svg.LastIndexOf("</svg>", StringComparison.Ordinal), figure.legend.Svg);
        int rootStart = svg.IndexOf("<svg", StringComparison.Ordinal);
        int contentStart = svg.IndexOf('>', rootStart) + 1;
        string content = svg[contentStart..]
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace("\"rgb(1,2,3)\"", "\"currentColor\"", StringComparison.Ordinal)
            .Replace("id=\"clipPath", $"id=\"{id}c", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#{id}c", StringComparison.Ordinal);
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" "
            + $"width=\"{width}\" height=\"{height}\" role=\"img\"><title>{Markup.Escape(plot.Title)}</title>{content}";
    }

    /// <summary>The first figure mostly loads the library, which a spare core can do early.</summary>
    public static void WarmUp()
    {
        var band = new PlotSeries("", PlotStyle.Band, [0, 1], [0, 1]) { Upper = [1, 2] };
        var line = new PlotSeries("line", PlotStyle.Line, [0, 1], [0, 1]);
        var points = new PlotSeries("points", PlotStyle.Points, [0, 1], [0, 1]);
        Draw(new Plot("", "x", "y", [band, line, points]), "", FigureSize.Large);
    }

    /// <summary>The library reads ^{ and _{ as markup, which a user's name must not become.</summary>
    private static string Label(string text)
    {
        string shortened = text.Length > LongestLabel ? text[..LongestLabel] + "..." : text;
        return Wording.Printable(shortened).Replace('{', '(').Replace('}', ')').Replace('\n', ' ');
    }

    [GeneratedRegex("<poly(line|gon) points=\"[^\"]*")]
    private static partial Regex PointList();

    /// <summary>A tenth of a unit is finer than a screen, and further digits are a third of a figure's size.</summary>
    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();

    private static bool IsBand(PlotSeries? series) => series is { Style: PlotStyle.Band, X.Count: > 0 };

    /// <summary>Whether the series is a band that lies behind the next.</summary>
    private static bool IsOuter(Plot plot, int index) =>
        IsBand(plot.Series[index]) && IsBand(plot.Series.ElementAtOrDefault(index + 1));

    private static bool IsDrawable(double value) => Math.Abs(value) < 1e200;

    private Axis AddAxis(AxisPosition position, string title, bool isLog)
    {
        Axis axis = isLog ? new LogarithmicAxis { LabelFormatter = x => Wording.Number(x, 3) } : new TidyAxis();
        axis.Position = position;
        axis.Title = Label(title);
        axis.AxislineStyle = LineStyle.Solid;
        axis.AxislineColor = Grey;
        axis.TicklineColor = Grey;
        axis.MinorTickSize = isLog ? 2 : 0;
        axis.MajorTickSize = 4;
        axis.IntervalLength = position == AxisPosition.Left ? 40 : 70;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 10 : 4;
        axis.MinimumPadding = 0.03;
        axis.MaximumPadding = 0.03;
        model.Axes.Add(axis);
        return axis;
    }

    private void Add(PlotSeries series, bool isOuter)
    {
        string? title = series.Name == "" ? null : Label(series.Name);
        if (series is { Style: PlotStyle.Density, Shades: [[_, ..], ..] })
            AddDensity(series, series.Shades, title);
        else if (series.Style == PlotStyle.Band)
            AddBand(series, title, isOuter);
        else
            AddLine(series, title);
    }

    /// <summary>A band takes the colour of the line that follows it. One that lies behind another band is grey.</summary>
    private void AddBand(PlotSeries series, string? title, bool isOuter)
    {
        bool hasEdges = hasOverlappingBands && !isOuter;
        OxyColor edge = hasEdges ? OxyColor.FromAColor(190, LineColour(lines)) : OxyColors.Transparent;
        byte opacity = hasEdges ? (byte)24 : (byte)62;
        var area = new AreaSeries
        {
            Color = edge,
            Color2 = edge,
            Fill = isOuter ? OxyColor.FromAColor(40, Grey) : OxyColor.FromAColor(opacity, LineColour(lines)),
            StrokeThickness = hasEdges ? 0.6 : 0,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        foreach ((double x, double lower, double upper) in Thinning.Envelope(series))
        {
            if (!IsDrawable(x + lower + upper))
                continue;
            area.Points.Add(new DataPoint(x, lower));
            area.Points2.Add(new DataPoint(x, upper));
        }

        // What is known exactly has no band to explain.
        if (area.Points.SequenceEqual(area.Points2))
            return;
        model.Series.Add(area);
        if (title is not null)
            bandEntries.Push((Legend.Shade(area.Fill, hasEdges), title));
    }

    private void ListBands()
    {
        while (bandEntries.TryPop(out (string Symbol, string Text) entry))
            legend.Add(entry.Symbol, entry.Text);
    }

    private void AddLine(PlotSeries series, string? title)
    {
        DataPoint[] points = [.. Thinning.Keep(series).Select(i => PointOrGap(series.X[i], series.Y[i]))];
        LineSeries line = series.Style switch
        {
            PlotStyle.Points => NextMarkers(points.Length),
            PlotStyle.Below => Triangles(direction: 1),
            PlotStyle.Above => Triangles(direction: -1),
            PlotStyle.Stems => NextStems(),
            PlotStyle.Reference => NextReference(series.X.Count),
            _ => NextLine(points.Length),
        };
        line.EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy;
        DataPoint[] defined = Array.FindAll(points, point => point.IsDefined());
        bool showsGaps = series.Style is not (PlotStyle.Points or PlotStyle.Stems or PlotStyle.Below or PlotStyle.Above);
        line.Points.AddRange(showsGaps ? points : defined);
        if (defined.Length == 0)
            return;
        model.Series.Add(line);
        if (title is not null)
            legend.Add(SymbolOf(series.Style, line), title);
        ListBands();
    }

    private static string SymbolOf(PlotStyle style, LineSeries line) =>
        style switch
        {
            PlotStyle.Points => Legend.Marker(line.MarkerFill, line.MarkerType),
            PlotStyle.Below => Legend.Triangle(Ink, direction: 1),
            PlotStyle.Above => Legend.Triangle(Ink, direction: -1),
            _ => Legend.Stroke(line.Color, line.LineStyle),
        };

    private static DataPoint PointOrGap(double x, double y) => IsDrawable(x + y) ? new DataPoint(x, y) : DataPoint.Undefined;

    private static OxyColor LineColour(int index) => Palette[index % Palette.Length];

    private void AddDensity(PlotSeries series, IReadOnlyList<double[]> shades, string? title)
    {
        if (title is not null)
            legend.Add(Legend.Shade(OxyColor.FromAColor(200, Palette[0])), title);
        var data = new double[shades.Count, shades[0].Length];
        for (int x = 0; x < shades.Count; x++)
        for (int y = 0; y < shades[0].Length; y++)
            data[x, y] = shades[x].ElementAtOrDefault(y);
        var fading = new OxyPalette(Enumerable.Range(0, 64).Select(level => OxyColor.FromAColor((byte)(4 * level), Palette[0])));
        model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.None,
                Palette = fading,
                Minimum = 0,
                Maximum = 1.001,
            }
        );
        model.Series.Add(
            new HeatMapSeries
            {
                X0 = series.X[0],
                X1 = series.X[^1],
                Y0 = series.Y[0],
                Y1 = series.Y[^1],
                CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
                Data = data,
            }
        );
    }

    /// <summary>Lines are dotted once the colours have run out.</summary>
    private LineSeries NextLine(int pointCount)
    {
        int index = lines;
        lines++;
        return new LineSeries
        {
            LineStyle = index < Palette.Length ? LineStyle.Solid : LineStyle.Dot,
            Color = LineColour(index),
            StrokeThickness = 1.6,
            MarkerType = pointCount == 1 ? MarkerType.Circle : MarkerType.None,
            MarkerFill = LineColour(index),
        };
    }

    /// <param name="direction">1 points down the page, and −1 up.</param>
    private static LineSeries Triangles(int direction) =>
        new()
        {
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, 0), new(1, 0), new(0, 1.7 * direction)],
            MarkerFill = OxyColors.White,
            MarkerStroke = Ink,
            MarkerStrokeThickness = 0.8,
            MarkerSize = 3,
        };

    private StemSeries NextStems()
    {
        OxyColor colour = LineColour(lines);
        lines++;
        return new StemSeries { Color = colour, StrokeThickness = 1.5 };
    }

    /// <summary>The first reference has a colour if it is a curve, such as the truth. Levels and limits are grey.</summary>
    private LineSeries NextReference(int pointCount)
    {
        OxyColor colour = references == 0 && pointCount > 2 ? Palette[^1] : Grey;
        references++;
        return new LineSeries
        {
            Color = colour,
            LineStyle = LineStyle.Dash,
            StrokeThickness = 1.4,
        };
    }

    /// <summary>The first set is small dots of ink. Later ones are larger, and take colours from the palette's far end.</summary>
    private LineSeries NextMarkers(int pointCount)
    {
        var markers = new LineSeries { LineStyle = LineStyle.None, Color = OxyColors.Transparent };
        if (pointSets == 0)
        {
            markers.MarkerType = MarkerType.Circle;
            markers.MarkerFill = Ink;
            markers.MarkerSize = pointCount > 150 ? 1.3 : 2.4;
        }
        else
        {
            int fromEnd = 1 + (pointSets - 1) % Palette.Length;
            markers.MarkerType = pointSets % 2 == 1 ? MarkerType.Diamond : MarkerType.Square;
            markers.MarkerFill = Palette[^fromEnd];
            markers.MarkerSize = 3;
        }
        pointSets++;
        return markers;
    }
}
