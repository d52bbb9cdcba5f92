using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments.Jobs.Comparing;

/// <summary>Keeps enough of a run to draw it over those of other filters.</summary>
internal sealed class Sketching(SeriesResult series)
{
    private const int MostRows = 400;
    private const int MostOfAKind = 30;

    private readonly QuantityTraits traits = QuantityTraits.Of(series.Problem, series.Trace);
    private readonly int[] rows = EvenRows(series.Trace.Times.Length);

    public Sketch Draw()
    {
        ILookup<SketchedKind, Estimate> estimates = series.Estimates.ToLookup(KindOf);
        SketchedQuantity[] quantities =
        [
            .. series.Problem.Observables.Take(MostOfAKind).Select(OfObservable),
            .. estimates[SketchedKind.Constant].Take(MostOfAKind).Select(OfEstimate),
            .. estimates[SketchedKind.State].Take(MostOfAKind).Select(OfEstimate),
        ];
        double[] times = series.Trace.Times;
        bool isThinned = rows.Length < times.Length;
        return new Sketch(series.Name, series.Problem.Model.TimeLabel, At(row => times[row]), isThinned, quantities)
        {
            CurveTimes = series.Curves?.Times.ToArray(),
            IsSmoothed = series.Curves is { IsSmoothed: true },
        };
    }

    private static int[] EvenRows(int count) =>
        count <= MostRows
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, MostRows).Select(k => (int)((long)k * (count - 1) / (MostRows - 1)))];

    private static Interval[] Whole(Estimate curve) => [.. Enumerable.Range(0, curve.Count).Select(row => curve[row])];

    private static int SideOf(double reading)
    {
        if (!Censored.Is(reading))
            return 0;
        return Censored.IsBelow(reading) ? -1 : 1;
    }

    private SketchedKind KindOf(Estimate estimate) =>
        traits.IsConstant(traits.FormulaOf(estimate.Name)) ? SketchedKind.Constant : SketchedKind.State;

    private double[] At(Func<int, double> value) => [.. rows.Select(value)];

    private SketchedQuantity OfObservable(Observable observable, int j)
    {
        double[] fitted = series.Trace.Readings[j].Fitted;
        double[] readings = series.Data.Readings[j];
        double[] values = series.Curves is { } curves
            ? [.. Whole(curves.Observables[j]).Select(interval => interval.Value)]
            : At(row => observable.IsLog ? Math.Exp(fitted[row]) : fitted[row]);
        return new SketchedQuantity(observable.Name, SketchedKind.Observable, values)
        {
            DisplayName = traits.DisplayNameOf(observable),
            Unit = observable.Unit,
            Known = At(row => Censored.Limit(readings[row])),
            Sides = Array.ConvertAll(rows, row => SideOf(readings[row])),
        };
    }

    private SketchedQuantity OfEstimate(Estimate estimate)
    {
        Expr formula = traits.FormulaOf(estimate.Name);
        SketchedKind kind = KindOf(estimate);
        Estimate? curve = kind == SketchedKind.State ? series.Curves?.Estimates.First(one => one.Name == estimate.Name) : null;
        Interval[] intervals = curve is null ? [.. rows.Select(row => estimate[row])] : Whole(curve);
        return new SketchedQuantity(estimate.Name, kind, Array.ConvertAll(intervals, interval => interval.Value))
        {
            DisplayName = traits.DisplayNameOf(formula),
            Unit = estimate.Unit,
            IsNonNegative = estimate.Entry?.Role != StateRole.Parameter && traits.IsNonNegative(formula),
            Lower = Array.ConvertAll(intervals, interval => interval.Lower),
            Upper = Array.ConvertAll(intervals, interval => interval.Upper),
            Known = estimate.Trace.Truth is null ? [] : At(row => estimate.Truth(row)!.Value),
        };
    }
}
