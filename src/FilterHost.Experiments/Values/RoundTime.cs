using System.Globalization;

namespace FilterHost.Experiments.Values;

/// <summary>Times that are worked out, such as those of repeated doses, must meet the rows that the user has written.</summary>
internal static class RoundTime
{
    /// <summary>Rounds to 15 digits, which gives 0.3, as the user would write it, for 3 × 0.1.</summary>
    public static double Of(double time) =>
        double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
