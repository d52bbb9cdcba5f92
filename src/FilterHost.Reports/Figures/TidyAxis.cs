using FilterHost.Reports.Text;
using OxyPlot.Axes;

namespace FilterHost.Reports.Figures;

/// <summary>
/// An axis whose labels have just the digits that tell its ticks apart, and whose range is never lost in rounding.
/// </summary>
internal sealed class TidyAxis : LinearAxis
{
    protected override string FormatValueOverride(double x)
    {
        if (Math.Abs(x) < 1e-6 * ActualMajorStep)
            return "0";
        double stepsFromZero = Math.Abs(x) / ActualMajorStep;
        int digits = 2 + (int)Math.Log10(stepsFromZero + 1);
        return Wording.Number(x, Math.Clamp(digits, 3, 12));
    }

    protected override void CoerceActualMaxMin()
    {
        // What is zero throughout gets no negative ticks.
        if (DataMinimum == 0 && DataMaximum == 0)
        {
            ActualMinimum = -MinimumPadding;
            ActualMaximum = 1;
        }
        base.CoerceActualMaxMin();
        double leastRange = Math.Max(1e-7 * Math.Abs(ActualMaximum), 1e-200);
        if (ActualMaximum - ActualMinimum < leastRange)
        {
            ActualMinimum -= leastRange;
            ActualMaximum += leastRange;
        }
    }
}
