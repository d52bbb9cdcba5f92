using FilterHost.Data.Cells;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>One quantity, with its value in each series that has one.</summary>
internal sealed record WellValues(string Name, IReadOnlyDictionary<string, double> BySeries)
{
    /// <summary>The series whose values the data do not set. Such a value can be anything, and would use up the colours.</summary>
    public string[] Undetermined { get; init; } = [];

    /// <summary>Values that the scale of colours must reach, so that differences which mean nothing do not fill it.</summary>
    public double[] OnScale { get; init; } = [];
}

/// <summary>A plate whose wells are coloured by a value, and labelled with it. A well that was not read is an empty ring.</summary>
internal sealed class PlateFigure
{
    private const int Pitch = 38;
    private const int Radius = 18;
    private const int Margin = 24;
    private const int ScaleHeight = 36;
    private const int ScaleSteps = 24;
    private const double ScaleWidth = 108;
    private const string OffScale = "#dddddd";

    // From pale yellow through teal to dark blue. The lightness falls all the way, so the order survives any colour blindness.
    private static readonly double[][] Ramp =
    [
        [255, 250, 205],
        [160, 216, 180],
        [62, 170, 190],
        [34, 94, 168],
        [22, 40, 110],
    ];

    private readonly Canvas canvas = new();
    private readonly HashSet<string?> undetermined;
    private readonly double lowest;
    private readonly double highest;
    private readonly bool isLog;

    /// <summary>Values that span more than a factor of 30 are coloured by their logarithms.</summary>
    private PlateFigure(WellValues values)
    {
        undetermined = [.. values.Undetermined];
        IEnumerable<double> scaled = values.BySeries.Where(well => !undetermined.Contains(well.Key)).Select(well => well.Value);
        double[] finite = [.. scaled.Concat(values.OnScale).Where(double.IsFinite).DefaultIfEmpty()];
        lowest = finite.Min();
        highest = finite.Max();
        isLog = lowest > 0 && highest > 30 * lowest;
    }

    /// <summary>All the plates of one quantity share its scale of colours.</summary>
    public static string Draw(Plate plate, WellValues values)
    {
        var figure = new PlateFigure(values);
        (int rows, int columns) = plate.Format;
        figure.AddFrame(rows, columns);
        Dictionary<(int, int), Well> wells = plate.Wells.ToDictionary(well => (well.Row, well.Column));
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                string? series = wells.GetValueOrDefault((row, column))?.Series;
                double value = series is null ? double.NaN : values.BySeries.GetValueOrDefault(series, double.NaN);
                figure.AddWell(row, column, series, value);
            }
        }
        int bottom = Margin + Pitch * rows + 6;
        figure.AddScale(bottom + 6);
        return figure.canvas.Finish(values.Name, Margin + Pitch * columns + 8, bottom + ScaleHeight, zoom: 1.1);
    }

    private static double Centre(int index) => Margin + Pitch * (index + 0.5);

    private static string Colour(double share)
    {
        double place = share * (Ramp.Length - 1);
        int below = Math.Min((int)place, Ramp.Length - 2);
        IEnumerable<double> channels = Ramp[below].Zip(Ramp[below + 1], (from, to) => double.Lerp(from, to, place - below));
        return "#" + Convert.ToHexStringLower([.. channels.Select(channel => (byte)Math.Round(channel))]);
    }

    private double Share(double value)
    {
        if (!(highest > lowest))
            return 0.5;
        return isLog ? Math.Log(value / lowest) / Math.Log(highest / lowest) : (value - lowest) / (highest - lowest);
    }

    private void AddFrame(int rows, int columns)
    {
        canvas.Add($"<rect x=\"{Margin - 4}\" y=\"{Margin - 4}\" width=\"{Pitch * columns + 8}\" height=\"{Pitch * rows + 8}\" ");
        canvas.Add($"rx=\"8\" fill=\"none\" stroke=\"{Canvas.Grey}\"/>");
        for (int row = 0; row < rows; row++)
            canvas.Text(WellName.RowName(row), $"x=\"{Margin - 8}\" y=\"{Centre(row) + 4}\" text-anchor=\"end\"");
        for (int column = 0; column < columns; column++)
            canvas.Text($"{column + 1}", $"x=\"{Centre(column)}\" y=\"{Margin - 9}\" text-anchor=\"middle\"");
    }

    private void AddWell(int row, int column, string? series, double value)
    {
        double x = Centre(column);
        double y = Centre(row);
        if (!double.IsFinite(value))
        {
            canvas.Add(
                $"<circle cx=\"{x}\" cy=\"{y}\" r=\"{Radius - 1}\" fill=\"none\" stroke=\"{Canvas.Grey}\" opacity=\".4\"/>"
            );
            return;
        }
        bool isOffScale = undetermined.Contains(series);
        double share = isOffScale ? 0 : Share(value);
        string fill = isOffScale ? OffScale : Colour(share);
        string label = Wording.Number(value, 3);
        string ink = share > 0.6 ? "#fff" : "#000";
        double size = Math.Min(10, 60.0 / label.Length);
        canvas.Add($"<g>");
        canvas.Tip($"{series}: {Wording.Number(value, 5)}");
        canvas.Add($"<circle cx=\"{x}\" cy=\"{y}\" r=\"{Radius}\" fill=\"{fill}\"/>");
        canvas.Text(label, $"x=\"{x}\" y=\"{y + 3.5}\" text-anchor=\"middle\" font-size=\"{size:0.#}\" fill=\"{ink}\"");
        canvas.Add($"</g>\n");
    }

    private void AddScale(int top)
    {
        const double Step = ScaleWidth / ScaleSteps;
        for (int k = 0; k < ScaleSteps; k++)
        {
            string colour = Colour(k / (ScaleSteps - 1.0));
            canvas.Add($"<rect x=\"{Margin + k * Step}\" y=\"{top}\" width=\"{Step + 0.5}\" height=\"9\" fill=\"{colour}\"/>");
        }
        canvas.Text(Wording.Number(lowest, 3), $"x=\"{Margin}\" y=\"{top + 22}\"");
        canvas.Text(Wording.Number(highest, 3), $"x=\"{Margin + ScaleWidth}\" y=\"{top + 22}\" text-anchor=\"end\"");
        if (isLog)
            canvas.Text("log", $"x=\"{Margin - 3}\" y=\"{top + 8}\" text-anchor=\"end\"");
    }
}
