using FilterHost.Experiments.Results;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>What the legend of panels calls their solid line, and their dashed one if they have any.</summary>
internal sealed record CurveNames(string Solid, string? Dashed);

/// <summary>A small panel for each series, with its readings of one observable, its own curve, and a second one.</summary>
internal sealed class CurvePanels
{
    private const int Columns = 6;
    private const int FullWidth = 840;
    private const int Left = 58;
    private const int Top = 24;
    private const int Bottom = 34;
    private const int NameHeight = 16;

    /// <summary>Panels share their axes, unless that would shrink one of them more than this.</summary>
    private const double MostShrinking = 12;

    private readonly Canvas canvas = new();
    private readonly int observable;
    private readonly bool isLog;
    private readonly PanelScale? sharedTimes;
    private readonly PanelScale? sharedValues;
    private readonly double pitchAcross;
    private readonly double pitchDown;
    private readonly double width;
    private readonly double height;

    private CurvePanels(SeriesCurves[] all, int observable, int columns, bool isPlate)
    {
        this.observable = observable;
        isLog = all[0].Series.Problem.Observables[observable].IsLog;
        var times = new PanelScale(all.SelectMany(curves => curves.Times), isLog: false);
        var values = new PanelScale(all.SelectMany(ValuesOf), isLog);
        if (isPlate || all.All(curves => TimesOf(curves).Span * MostShrinking > times.Span))
            sharedTimes = times;
        if (isPlate || all.All(curves => new PanelScale(ValuesOf(curves), isLog).Span * MostShrinking > values.Span))
            sharedValues = values;
        pitchAcross = FullWidth / Math.Max(columns, Columns);
        width = pitchAcross - (sharedValues is null ? 36 : 6);
        height = Math.Max(28, Math.Round(0.6 * (pitchAcross - 6)));
        pitchDown = height + NameHeight + (sharedTimes is null ? 16 : 0);
    }

    /// <summary>In rows of six, in the order given.</summary>
    public static string InRows(SeriesCurves[] all, int observable, CurveNames names)
    {
        Well[] places = [.. all.Select((curves, k) => new Well(curves.Series.Name ?? "", k / Columns, k % Columns))];
        return Draw(all, places, observable, names, isPlate: false);
    }

    /// <summary>Each at its well's place, without the empty rows and columns at the plate's edges.</summary>
    public static string OnPlate(SeriesCurves[] all, Plate plate, int observable, CurveNames names)
    {
        int firstRow = plate.Wells.Min(well => well.Row);
        int firstColumn = plate.Wells.Min(well => well.Column);
        Dictionary<string, Well> wells = plate.Wells.ToDictionary(
            well => well.Series,
            well => well with { Row = well.Row - firstRow, Column = well.Column - firstColumn }
        );
        SeriesCurves[] onPlate = Array.FindAll(all, curves => wells.ContainsKey(curves.Series.Name!));
        return Draw(onPlate, Array.ConvertAll(onPlate, curves => wells[curves.Series.Name!]), observable, names, isPlate: true);
    }

    private static string Draw(SeriesCurves[] all, Well[] places, int observable, CurveNames names, bool isPlate)
    {
        int columns = places.Max(place => place.Column) + 1;
        int rows = places.Max(place => place.Row) + 1;
        var figure = new CurvePanels(all, observable, columns, isPlate);
        foreach ((SeriesCurves curves, Well place) in all.Zip(places))
        {
            bool isLowest = !places.Any(other => other.Column == place.Column && other.Row > place.Row);
            bool isLeftmost = !places.Any(other => other.Row == place.Row && other.Column < place.Column);
            figure.AddPanel(curves, place, isLowest, isLeftmost);
        }

        IProblem problem = all[0].Series.Problem;
        string name = Wording.WithUnit(problem.Observables[observable].Name, problem.Observables[observable].Unit);
        double right = Left + figure.pitchAcross * columns;
        double bottom = Top + figure.pitchDown * rows;
        figure.canvas.Text(
            problem.Model.TimeLabel,
            $"x=\"{(Left + right) / 2}\" y=\"{bottom + 30}\" text-anchor=\"middle\" font-size=\"12\""
        );
        int room = (int)((bottom + Bottom) / 7.5) - (figure.isLog ? 6 : 0);
        string label = name.Length > room ? name[..(room - 1)] + "…" : name;
        figure.canvas.Text(
            figure.isLog ? $"{label}, log scale" : label,
            $"transform=\"translate(12 {(Top + bottom) / 2}) rotate(-90)\" text-anchor=\"middle\" font-size=\"12\""
        );
        figure.AddLegend(names);
        return figure.canvas.Finish($"{name} in each series", Math.Max(right, names.Dashed is null ? 260 : 360), bottom + Bottom);
    }

    private static PanelScale TimesOf(SeriesCurves curves) => new(curves.Times, isLog: false);

    /// <summary>Every so many rows of a long series.</summary>
    private IEnumerable<int> Rows(int count)
    {
        int step = 1 + count / (int)(2 * width);
        return Enumerable.Range(0, count).Where(row => row % step == 0 || row == count - 1);
    }

    /// <summary>On a log scale a curve may start from almost nothing, so the readings alone set the low end.</summary>
    private IEnumerable<double> ValuesOf(SeriesCurves curves)
    {
        double[] readings = [.. curves.Series.Data.Readings[observable].Select(Censored.Limit).Where(double.IsFinite)];
        double floor = isLog && readings.Length > 0 ? readings.Min() / 3 : double.NegativeInfinity;
        IEnumerable<double> predicted = curves.Own[observable].Concat(curves.Typical[observable]);
        return readings.Concat(predicted.Where(value => value >= floor));
    }

    private void AddLegend(CurveNames names)
    {
        canvas.Add($"<path d=\"M{Left + 4} 10h0\" stroke=\"currentColor\" stroke-width=\"4\" stroke-linecap=\"round\"/>");
        canvas.Text("readings", $"x=\"{Left + 11}\" y=\"14\"");
        canvas.Add($"<path d=\"M{Left + 70} 10h18\" stroke=\"{Canvas.Blue}\" stroke-width=\"1.5\"/>");
        canvas.Text(names.Solid, $"x=\"{Left + 93}\" y=\"14\"");
        if (names.Dashed is null)
            return;
        canvas.Add($"<path d=\"M{Left + 180} 10h18\" stroke=\"{Canvas.Orange}\" stroke-width=\"1.2\" stroke-dasharray=\"4 2\"/>");
        canvas.Text(names.Dashed, $"x=\"{Left + 203}\" y=\"14\"");
    }

    private void AddPanel(SeriesCurves curves, Well place, bool isLowest, bool isLeftmost)
    {
        PanelScale times = sharedTimes ?? TimesOf(curves);
        PanelScale values = sharedValues ?? new PanelScale(ValuesOf(curves), isLog);
        int longestName = (int)(width / 6);
        string name = place.Series.Length > longestName ? "…" + place.Series[^longestName..] : place.Series;

        canvas.Add(
            $"<g transform=\"translate({Left + pitchAcross * place.Column} {Top + NameHeight + pitchDown * place.Row})\">"
        );
        canvas.Text(name, $"y=\"-3\" font-size=\"10\"");
        canvas.Add($"<rect width=\"{width}\" height=\"{height}\" fill=\"none\" stroke=\"{Canvas.Grey}\" stroke-width=\".6\"/>");
        AddReadings(curves.Series, times, values);
        canvas.Add($"<path fill=\"none\" stroke=\"{Canvas.Orange}\" stroke-width=\"1.2\" stroke-dasharray=\"4 2\" ");
        AddCurve(curves.Times, curves.Typical[observable], times, values);
        canvas.Add($"<path fill=\"none\" stroke=\"{Canvas.Blue}\" stroke-width=\"1.5\" ");
        AddCurve(curves.Times, curves.Own[observable], times, values);
        if (isLowest || sharedTimes is null)
            LabelTimes(times);
        if (isLeftmost || sharedValues is null)
            LabelValues(values);
        canvas.Add($"</g>\n");
    }

    /// <summary>Ends an open path. The line breaks where it leaves the panel, and is a dash if it has only one time.</summary>
    private void AddCurve(double[] at, double[] curve, PanelScale times, PanelScale values)
    {
        canvas.Add($"d=\"");
        char move = 'M';
        foreach (int row in Thinning.Keep(curve, (int)(width / 2)).Prepend(0).Append(at.Length - 1).Distinct())
        {
            double share = values.Share(curve[row]);
            bool isInside = share is >= 0 and <= 1;
            if (isInside)
                canvas.Add($"{move}{width * times.Share(at[row]):0.#} {height * (1 - share):0.#}");
            bool isDash = isInside && at[0] == at[^1];
            if (isDash)
                canvas.Add($"m-4 0h8");
            move = isInside && !isDash ? ' ' : 'M';
        }
        canvas.Add($"\"/>");
    }

    /// <summary>A censored reading is a triangle at its limit, which points to its side.</summary>
    private void AddReadings(SeriesResult series, PanelScale times, PanelScale values)
    {
        double[] readings = series.Data.Readings[observable];
        int[] read = [.. Enumerable.Range(0, readings.Length).Where(row => double.IsFinite(X(row) + Y(row)))];
        ILookup<bool, int> isCensored = Rows(read.Length).Select(k => read[k]).ToLookup(row => Censored.Is(readings[row]));
        double size = read.Length > width / 4 ? 1.8 : 3.4;
        canvas.Add($"<path stroke=\"currentColor\" stroke-width=\"{size}\" stroke-linecap=\"round\" d=\"");
        foreach (int row in isCensored[false])
            canvas.Add($"M{X(row):0.#} {Y(row):0.#}h0");
        canvas.Add($"\"/>");
        foreach (int row in isCensored[true])
        {
            int reach = Censored.IsBelow(readings[row]) ? 4 : -4;
            canvas.Add($"<path fill=\"none\" stroke=\"currentColor\" d=\"M{X(row) - 2.5:0.#} {Y(row):0.#}h5l-2.5 {reach}z\"/>");
        }

        double X(int row) => width * times.Share(series.Data.Times[row]);

        double Y(int row) => height * (1 - values.Share(Censored.Limit(readings[row])));
    }

    /// <summary>A narrow panel has room for its last label only.</summary>
    private void LabelTimes(PanelScale times)
    {
        foreach ((double share, string label) in width < 60 ? times.Ticks.TakeLast(1) : times.Ticks)
        {
            canvas.Add($"<path stroke=\"{Canvas.Grey}\" d=\"M{width * share:0.#} {height}v3\"/>");
            canvas.Text(label, $"x=\"{width * share:0.#}\" y=\"{height + 13}\" text-anchor=\"middle\" font-size=\"10\"");
        }
    }

    private void LabelValues(PanelScale values)
    {
        foreach ((double share, string label) in height < 30 ? values.Ticks.TakeLast(1) : values.Ticks)
        {
            double y = height * (1 - share);
            canvas.Add($"<path stroke=\"{Canvas.Grey}\" d=\"M0 {y:0.#}h-3\"/>");
            canvas.Text(label, $"x=\"-5\" y=\"{y + 3.5:0.#}\" text-anchor=\"end\" font-size=\"10\"");
        }
    }
}
