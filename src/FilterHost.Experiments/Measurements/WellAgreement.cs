using FilterHost.Modeling;
using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments.Measurements;

/// <summary>Points out wells that are taken to be alike, as blanks or as replicates, and whose readings say otherwise.</summary>
internal static class WellAgreement
{
    private const int FewestReadings = 8;

    /// <summary>
    /// The blanks that drift away from the steadiest one, as a contaminated well does. A drift that all share is the background,
    /// and an offset that stays is the plastic's.
    /// </summary>
    /// <param name="blanks">Each blank's readings, at the same times.</param>
    /// <param name="signal">How far the readings of a typical sample range.</param>
    public static IEnumerable<(int Blank, double Drift)> StrayBlanks(double[][] blanks, double signal)
    {
        const double LeastInSds = 10;
        const double LeastOfSignal = 0.1;
        const double LeastOfSignalInMean = 0.02;
        if (blanks.Where(blank => blank.Count(double.IsFinite) >= FewestReadings).MinBy(Range) is not { } steadiest)
            yield break;
        foreach ((int b, double[] blank) in blanks.Index())
        {
            double[] gap = Gap(blank, steadiest);
            if (gap.Length < FewestReadings)
                continue;
            double drift = Range(gap);
            bool matters = drift > LeastOfSignal * signal && drift / blanks.Length > LeastOfSignalInMean * signal;
            if (matters && drift > LeastInSds * Math.Sqrt(NoiseVariance(gap)))
                yield return (b, drift);
        }
    }

    /// <summary>The range of the running median of five readings, which a bubble or a speck of dust does not widen.</summary>
    public static double Range(double[] readings)
    {
        const int Window = 5;
        double[] finite = Array.FindAll(readings, double.IsFinite);
        if (finite.Length < Window)
            return 0;
        double[] medians = [.. Enumerable.Range(0, finite.Length - Window + 1).Select(i => finite[i..(i + Window)].Median())];
        return medians.Max() - medians.Min();
    }

    /// <summary>Null unless the wells of some series differ by much more than the noise of a reading explains.</summary>
    public static Notice? OfReplicates(IEnumerable<(string Name, Series[] Wells)> joined)
    {
        const double MostInSds = 3;
        (string Name, double Ratio)[] unlike =
        [
            .. joined
                .Select(series => (series.Name, Ratio: Disagreement(series.Wells)))
                .Where(series => series.Ratio > MostInSds)
                .OrderByDescending(series => series.Ratio),
        ];
        if (unlike.Length == 0)
            return null;
        string others = unlike.Length > 1 ? $" The like holds for {unlike.Length - 1} more series." : "";
        return new Notice(
            "replicates-differ",
            $"The wells of '{unlike[0].Name}' differ by {Formula.Format(Math.Round(unlike[0].Ratio))} times the noise of their "
                + $"readings, so intervals that take them for one culture are too narrow.{others} Keep the wells apart: add `well` "
                + "to `data.series`. A fit with `per_series` then compares the groups by the scatter of their wells."
        );
    }

    /// <summary>The root mean square of the gaps between wells, over that which their noise alone would give.</summary>
    private static double Disagreement(Series[] wells)
    {
        double largest = 0;
        for (int j = 0; j < wells[0].Readings.Length; j++)
        {
            // Wells that are read one after another have times of their own, and differ by the slope as well.
            double[][] gaps =
            [
                .. wells
                    .Zip(wells.Skip(1))
                    .Where(pair => pair.First.Times.SequenceEqual(pair.Second.Times))
                    .Select(pair => Gap(pair.First.Readings[j], pair.Second.Readings[j]))
                    .Where(gap => gap.Length >= FewestReadings),
            ];
            double noise = gaps.Sum(NoiseVariance);
            if (noise > 0)
                largest = Math.Max(largest, Math.Sqrt(gaps.Sum(gap => gap.Average(value => value * value)) / noise));
        }
        return largest;
    }

    private static double[] Gap(double[] one, double[] other) => [.. one.Zip(other, (a, b) => a - b).Where(double.IsFinite)];

    /// <summary>A second difference y₋ − 2y + y₊ loses a smooth curve, and has six times the variance of white noise.</summary>
    private static double NoiseVariance(double[] values) =>
        Enumerable.Range(1, values.Length - 2).Average(i => Math.Pow(values[i - 1] - 2 * values[i] + values[i + 1], 2)) / 6;
}
