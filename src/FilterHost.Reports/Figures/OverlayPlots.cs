using FilterHost.Experiments.Results;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>Several filters' estimates from the same data, over one another. A filter has the same colour in each plot.</summary>
internal sealed class OverlayPlots((string Name, Sketch Sketch)[] filters)
{
    /// <summary>More bands than this would hide one another.</summary>
    public const int MostBands = 3;

    private bool AnyIsSmoothed => filters.Any(filter => filter.Sketch.IsSmoothed);

    public Plot[] Of(SketchedKind kind)
    {
        IEnumerable<SketchedQuantity> all = filters.SelectMany(filter => filter.Sketch.Quantities);
        return [.. all.Where(quantity => quantity.Kind == kind).DistinctBy(quantity => quantity.Name).Select(Overlay)];
    }

    public string Explanation()
    {
        if (filters[0].Sketch.CurveTimes is null)
            return "Each line joins a filter's estimates after each row, which use the data up to that row.";
        if (!AnyIsSmoothed)
            return "Each line follows the model, given the data up to each time, so it jumps where a reading corrects it.";
        string exception = filters.All(filter => filter.Sketch.IsSmoothed)
            ? ""
            : " One that is marked 'so far' is given only the data up to each time.";
        return $"Each curve follows the model, given all the data.{exception}";
    }

    private static Course CourseOf(Sketch sketch, SketchedQuantity wanted)
    {
        SketchedQuantity? own = Array.Find(sketch.Quantities, one => one.Name == wanted.Name && one.Kind == wanted.Kind);
        if (own is null)
            return Course.None;
        if (own.Lower.Length == 0)
            return new Course(sketch.TimesOf(own.Kind), row => new(own.Values[row], double.NaN, double.NaN, double.NaN));
        return new Course(sketch.TimesOf(own.Kind), row => new(own.Values[row], double.NaN, own.Lower[row], own.Upper[row]));
    }

    private static PlotSeries[] Known(double[] times, SketchedQuantity quantity)
    {
        if (quantity.Kind != SketchedKind.Observable)
            return quantity.Known.Length == 0 ? [] : [new("truth", PlotStyle.Reference, times, quantity.Known)];
        return
        [
            new("readings", PlotStyle.Points, times, OnSide(0)),
            new("below limit", PlotStyle.Below, times, OnSide(-1)),
            new("above limit", PlotStyle.Above, times, OnSide(1)),
        ];

        double[] OnSide(int side) => [.. quantity.Known.Select((value, row) => quantity.Sides[row] == side ? value : double.NaN)];
    }

    private Plot Overlay(SketchedQuantity quantity)
    {
        List<PlotSeries> content = [];
        foreach ((string name, Sketch sketch) in filters)
        {
            Course course = CourseOf(sketch, quantity);
            bool stopsAtZero = quantity.IsNonNegative && !course.GoesNegative(quantity.Known);
            if (filters.Length <= MostBands)
                content.Add(course.Band($"{name}, {Course.IntervalLabel}", stopsAtZero));
            bool isBehind = quantity.Kind != SketchedKind.Constant && !sketch.IsSmoothed && AnyIsSmoothed;
            content.Add(course.Line(isBehind ? $"{name}, so far" : name));
        }
        Sketch owner = filters.First(filter => filter.Sketch.Quantities.Contains(quantity)).Sketch;
        content.AddRange(Known(owner.Times, quantity));
        string title = Wording.WithDisplayName(quantity.Name, quantity.DisplayName);
        return new Plot(title, owner.TimeLabel, Wording.WithUnit(quantity.Name, quantity.Unit), content)
        {
            CropsWideBands = true,
        };
    }
}
