using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Filtering;

/// <summary>The rows that a curve goes through, and those of them that its file lists.</summary>
internal static class CurveRows
{
    /// <summary>Up to this many times the number wanted, a file lists them all.</summary>
    private const int ListedInFull = 5;

    /// <summary>The series with empty rows at further times. They end no count since the last row, and show the file's clock.</summary>
    public static Series WithTimesBetween(this Series series, double[] times, int inputs)
    {
        (Series rows, bool[] isInserted) = series.Insert(times, inputs);
        var written = new Dictionary<double, double>(series.Postponed);
        double shift = 0;
        for (int k = 0; k < isInserted.Length && written.Count > 0; k++)
        {
            double time = rows.Times[k];
            if (!isInserted[k])
                shift = time - series.AsWritten(time);
            else if (shift != 0)
                written[time] = RoundTime.Of(time - shift);
        }
        return rows with { IsBetween = isInserted, Postponed = written };
    }

    /// <summary>For a filter that takes each reading as a signal over the interval before it.</summary>
    public static Series WithReadingsHeldBack(this Series rows)
    {
        double[][] readings = [.. rows.Readings.Select(column => column.ToArray())];
        foreach (double[] column in readings)
        {
            for (int k = column.Length - 2; k >= 0; k--)
            {
                if (rows.IsBetween![k])
                    column[k] = column[k + 1];
            }
        }
        return rows with { Readings = readings };
    }

    /// <summary>The last row at each finite time. Of very many, only enough to follow the curve, and the last row of data.</summary>
    public static (int Place, double Time)[] Listed(Curves curves, Series clock, int wanted)
    {
        IReadOnlyList<double> times = curves.Times;
        int count = times.Count;
        while (count > 0 && double.IsInfinity(times[count - 1]))
            count--;
        int inFull = curves.Inserted is null ? 2 * wanted : ListedInFull * Math.Max(wanted, curves.Inserted.Length);
        int stride = count <= inFull ? 1 : count / wanted;
        double spacing = count == 0 ? 0 : (times[count - 1] - times[0]) / wanted;

        List<(int Place, double Time)> listed = [];
        for (int k = 0; k < count; k++)
        {
            bool isEnd = listed.Count == 0 || k == curves.FirstForecast || k == count - 1;
            if (!isEnd && k - listed[^1].Place < stride && times[k] - times[listed[^1].Place] < spacing)
                continue;
            double time = clock.AsWritten(times[k]);
            if (k + 1 == count || clock.AsWritten(times[k + 1]) != time)
                listed.Add((k, time));
        }
        return [.. listed];
    }
}
