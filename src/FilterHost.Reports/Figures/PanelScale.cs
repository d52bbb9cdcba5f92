using FilterHost.Reports.Text;

namespace FilterHost.Reports.Figures;

/// <summary>An axis of a small panel: a range that holds some values, and a few round numbers within it.</summary>
internal sealed class PanelScale
{
    private const double Padding = 0.05;

    private readonly bool isLog;
    private readonly double low;
    private readonly double high;

    public PanelScale(IEnumerable<double> values, bool isLog)
    {
        this.isLog = isLog;
        double[] placed = [.. values.Select(OnScale).Where(double.IsFinite).DefaultIfEmpty()];
        double least = placed.Min();
        double most = placed.Max();
        double span = most > least ? most - least : Math.Max(Math.Abs(most), 1);
        low = least - Padding * span;
        high = most + Padding * span;
    }

    public double Span => high - low;

    /// <summary>A few round values. Over less than a decade, a logarithmic axis has those of a linear one.</summary>
    public IEnumerable<(double Share, string Label)> Ticks
    {
        get
        {
            IEnumerable<double> values;
            if (!isLog)
                values = RoundValues(low, high);
            else if (Span < 1)
                values = RoundValues(double.Exp10(low), double.Exp10(high));
            else if (Span < 2)
                values = OnesAndThrees();
            else
                values = RoundValues(low, high, leastStep: 1).Select(double.Exp10);
            return values.Select(value => (Share(value), Wording.Number(value, 9)));
        }
    }

    /// <summary>From 0 at the low end to 1 at the high end; not finite for a value that has no place.</summary>
    public double Share(double value) => (OnScale(value) - low) / Span;

    private static IEnumerable<double> RoundValues(double from, double to, double leastStep = 0)
    {
        leastStep = Math.Max(leastStep, (to - from) / 4);
        double decade = double.Exp10(Math.Floor(Math.Log10(leastStep)));
        double step = decade * ((double[])[1, 2, 5, 10]).FirstOrDefault(factor => factor * decade >= leastStep, 10);
        double first = Math.Ceiling(from / step);
        return Enumerable.Range(0, 5).Select(k => (first + k) * step).Where(value => value <= to);
    }

    private IEnumerable<double> OnesAndThrees()
    {
        double decade = double.Exp10(Math.Floor(low));
        return ((double[])[1, 3, 10, 30, 100, 300])
            .Select(factor => factor * decade)
            .Where(value => Share(value) is >= 0 and <= 1);
    }

    private double OnScale(double value) => isLog ? Math.Log10(value) : value;
}
