using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>The draws of every two unknowns against each other, in a triangle with each one's density on its diagonal.</summary>
internal sealed class PairsFigure
{
    public const int MostUnknowns = 10;

    private const int MostPoints = 500;
    private const int LongestName = 20;
    private const int Side = 140;
    private const int Pitch = 150;
    private const int Left = 84;
    private const int Top = 6;
    private const int Bottom = 44;

    private readonly Canvas canvas = new();

    public static string Draw(IReadOnlyList<SampledUnknown> unknowns)
    {
        Axis[] axes = [.. unknowns.Take(MostUnknowns).Select(unknown => new Axis(unknown))];
        var figure = new PairsFigure();
        for (int row = 0; row < axes.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                figure.AddPanel(axes, row, column);
        }
        int width = Left + Pitch * axes.Length + 10;
        int height = Top + Pitch * axes.Length + Bottom;
        return figure.canvas.Finish("The unknowns in pairs", width, height);
    }

    private void AddPanel(Axis[] axes, int row, int column)
    {
        canvas.Add($"<g transform=\"translate({Left + Pitch * column} {Top + Pitch * row})\">");
        canvas.Add($"<rect width=\"{Side}\" height=\"{Side}\" fill=\"none\" stroke=\"{Canvas.Grey}\" stroke-width=\"0.6\"/>");
        if (row == column)
            AddDensity(axes[column]);
        else
            AddPoints(axes[column], axes[row]);
        if (row == axes.Length - 1)
            LabelBelow(axes[column]);
        if (column == 0 && row > 0)
            LabelBeside(axes[row]);
        canvas.Add($"</g>\n");
    }

    private void AddDensity(Axis axis)
    {
        canvas.Add($"<path fill=\"{Canvas.Blue}\" fill-opacity=\"0.22\" stroke=\"{Canvas.Blue}\" d=\"");
        canvas.Add($"M{axis.Place(axis.Points[0]):F1} {Side}");
        foreach ((double point, double height) in axis.Points.Zip(axis.Heights))
            canvas.Add($"L{axis.Place(point):F1} {Side * (1 - 0.85 * height):F1}");
        canvas.Add($"V{Side}\"/>");
        canvas.Text(axis.Name, $"x=\"4\" y=\"13\" font-weight=\"bold\"");
    }

    /// <summary>Each point is a line of no length with round ends, which takes the fewest characters.</summary>
    private void AddPoints(Axis across, Axis up)
    {
        canvas.Add($"<path stroke=\"{Canvas.Blue}\" stroke-opacity=\"0.6\" stroke-width=\"2.2\" stroke-linecap=\"round\" d=\"");
        int draws = across.Draws.Length;
        int shown = Math.Min(MostPoints, draws);
        for (int k = 0; k < shown; k++)
        {
            int draw = (int)((long)k * draws / shown);
            double x = across.Place(across.Draws[draw]);
            double y = Side - up.Place(up.Draws[draw]);
            if (x is >= 0 and <= Side && y is >= 0 and <= Side)
                canvas.Add($"M{x:F1} {y:F1}h0");
        }
        canvas.Add($"\"/>");
    }

    private void LabelBelow(Axis axis)
    {
        foreach ((double place, string label) in axis.Ticks)
        {
            canvas.Add($"<path stroke=\"{Canvas.Grey}\" d=\"M{place:F1} {Side}v4\"/>");
            canvas.Text(label, $"x=\"{place:F1}\" y=\"{Side + 16}\" text-anchor=\"middle\"");
        }
        canvas.Text(axis.Name, $"x=\"{Side / 2}\" y=\"{Side + 34}\" text-anchor=\"middle\" font-size=\"12\"");
    }

    private void LabelBeside(Axis axis)
    {
        foreach ((double place, string label) in axis.Ticks)
        {
            canvas.Add($"<path stroke=\"{Canvas.Grey}\" d=\"M0 {Side - place:F1}h-4\"/>");
            canvas.Text(label, $"x=\"-7\" y=\"{Side - place + 4:F1}\" text-anchor=\"end\"");
        }
        canvas.Text(
            axis.Name,
            $"transform=\"translate({14 - Left} {Side / 2}) rotate(-90)\" text-anchor=\"middle\" font-size=\"12\""
        );
    }

    /// <summary>One unknown's range, which all its panels share.</summary>
    private sealed class Axis
    {
        private readonly SampledUnknown unknown;
        private readonly PanelScale scale;

        public Axis(SampledUnknown unknown)
        {
            this.unknown = unknown;
            (Points, Heights) = SampledUnknown.Density(unknown.Posterior);
            scale = new PanelScale([unknown.Natural(Points[0]), unknown.Natural(Points[^1])], unknown.IsLog);
        }

        public double[] Points { get; }

        public double[] Heights { get; }

        public double[] Draws => unknown.Posterior;

        public string Name =>
            Wording.Printable(unknown.Name.Length > LongestName ? unknown.Name[..LongestName] + "..." : unknown.Name);

        /// <summary>Round values. Where their labels would touch, every other one.</summary>
        public IEnumerable<(double Place, string Label)> Ticks
        {
            get
            {
                (double Place, string Label)[] all = [.. scale.Ticks.Select(tick => (Side * tick.Share, tick.Label))];
                bool areCrowded = all.Zip(all.Skip(1))
                    .Any(pair => pair.Second.Place - pair.First.Place < SansSerifMetrics.Width(pair.Second.Label, 11) + 6);
                return all.Where((_, i) => !areCrowded || i % 2 == 0);
            }
        }

        public double Place(double value) => Side * scale.Share(unknown.Natural(value));
    }
}
