using MathNet.Numerics.RootFinding;

namespace FilterHost.Diagnostics.Enzymes;

/// <summary>
/// A kinetic resolution from the amounts A0 and B0. Along it A/A0 = (B/B0)^E, whatever the rate of the reaction.
/// </summary>
internal sealed record Resolution(double A0, double B0)
{
    private const double WidestLogRatio = 15;
    private const double Accuracy = 1e-12;
    private const int MostIterations = 200;

    /// <summary>The share of both substrates that has been consumed.</summary>
    public double Conversion(double a, double b) => 1 - (a + b) / (A0 + B0);

    /// <summary>E = ln(A/A0)/ln(B/B0). It is NaN until some of each is consumed, and once either is gone.</summary>
    public double Ratio(double a, double b) =>
        a > 0 && a < A0 && b > 0 && b < B0 ? Math.Log(a / A0) / Math.Log(b / B0) : double.NaN;

    /// <summary>
    /// B at a conversion between 0 and 1: the root of A0 (B/B0)^E + B = (1 − c)(A0 + B0), whose left side rises with B.
    /// </summary>
    private double SlowAt(double conversion, double ratio) =>
        B0 * Root(left => (A0 * Math.Pow(left, ratio) + B0 * left) / (A0 + B0) - (1 - conversion), 0, 1);

    /// <summary>The enantiomeric excess of what is left, (B − A)/(A + B).</summary>
    public double ExcessAt(double conversion, double ratio) => 2 * SlowAt(conversion, ratio) / ((1 - conversion) * (A0 + B0)) - 1;

    /// <summary>The one E with which the points' conversions give their B, on average.</summary>
    public double RatioFromConversion(IReadOnlyList<(double A, double B)> points)
    {
        double logRatio = Root(MeanMisfit, -WidestLogRatio, WidestLogRatio);
        return Math.Exp(logRatio);

        double MeanMisfit(double logE) =>
            points.Average(point => SlowAt(Conversion(point.A, point.B), Math.Exp(logE)) - point.B) / B0;
    }

    private static double Root(Func<double, double> function, double lower, double upper)
    {
        bool changesSign = function(lower) * function(upper) <= 0;
        if (changesSign && Brent.TryFindRoot(function, lower, upper, Accuracy, MostIterations, out double root))
            return root;
        return double.NaN;
    }
}
