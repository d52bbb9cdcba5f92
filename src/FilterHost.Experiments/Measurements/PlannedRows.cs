namespace FilterHost.Experiments.Measurements;

/// <summary>The further doses and the ends of infusions that dosing records leave for after a series' last row.</summary>
/// <param name="Times">In order.</param>
/// <param name="Parameters">As those of the series; null for an input that keeps its last value.</param>
internal sealed record PlannedRows(double[] Times, double[]?[] Parameters);

/// <summary>Continues a series beyond its last row.</summary>
internal static class LaterRows
{
    /// <summary>
    /// The rows that follow a series, with no readings: the planned ones, and one at each of some times. Between planned rows an
    /// input keeps its value, and a dose is 0.
    /// </summary>
    /// <param name="series">The series.</param>
    /// <param name="times">In order, and after its last row. No row comes after the last of them.</param>
    /// <param name="inputs">How many of its parameters are inputs.</param>
    public static Series Ahead(this Series series, double[] times, int inputs)
    {
        double[] planned = series.Planned?.Times ?? [];
        double[] all = [.. planned.Where(time => time <= times[^1]).Concat(times.Except(planned)).Order()];
        return series with
        {
            Times = all,
            Readings = [.. series.Readings.Select(_ => Array.ConvertAll(all, _ => double.NaN))],
            Parameters = [.. series.Parameters.Select((_, column) => Column(column))],
            Planned = null,
            Truth = null,
            IsContinuation = true,
        };

        double[] Column(int column)
        {
            double[]? given = series.Planned?.Parameters[column];
            double held = series.Parameters[column][^1];
            var values = new double[all.Length];
            int next = 0;
            for (int row = 0; row < all.Length; row++)
            {
                bool isPlanned = given is not null && next < planned.Length && planned[next] == all[row];
                if (isPlanned)
                {
                    held = given![next];
                    next++;
                }
                if (isPlanned || column < inputs)
                    values[row] = held;
            }
            return values;
        }
    }

    /// <summary>The times and parameters of a series and of its planned rows, as a simulation goes through them.</summary>
    public static Series WithPlanned(this Series series, int inputs)
    {
        if (series.Planned is not { Times: [.., double last] })
            return series;
        return series.Then(series.Ahead([last], inputs));
    }

    /// <summary>A series and its later rows, as one.</summary>
    public static Series Then(this Series series, Series later)
    {
        return series with
        {
            Times = [.. series.Times, .. later.Times],
            Readings = [.. series.Readings.Zip(later.Readings, Joined)],
            Parameters = [.. series.Parameters.Zip(later.Parameters, Joined)],
            Postponed = later.Postponed,
            Planned = null,
        };

        static double[] Joined(double[] first, double[] second) => [.. first, .. second];
    }
}
