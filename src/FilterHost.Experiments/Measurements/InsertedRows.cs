namespace FilterHost.Experiments.Measurements;

/// <summary>Puts rows without readings among those of a series. In such a row an input keeps its value, and a dose is 0.</summary>
internal static class InsertedRows
{
    /// <param name="series">The series.</param>
    /// <param name="times">In order. At the time of one of the series' rows, the inserted one comes after it.</param>
    /// <param name="inputs">How many of its parameters are inputs.</param>
    public static (Series Rows, bool[] IsInserted) Insert(this Series series, double[] times, int inputs)
    {
        int count = series.Times.Length + times.Length;
        var merged = new double[count];
        var isInserted = new bool[count];
        int next = 0;
        for (int k = 0; k < count; k++)
        {
            int row = k - next;
            isInserted[k] = next < times.Length && (row == series.Times.Length || times[next] < series.Times[row]);
            merged[k] = isInserted[k] ? times[next] : series.Times[row];
            if (isInserted[k])
                next++;
        }
        Series rows = series with
        {
            Times = merged,
            Readings = [.. series.Readings.Select(column => Spread(column, double.NaN, isHeld: false))],
            Parameters = [.. series.Parameters.Select(Parameter)],
            Truth = null,
            Locate = _ => null,
        };
        return (rows, isInserted);

        double[] Parameter(double[] given, int column)
        {
            if (column >= inputs)
                return Spread(given, 0, isHeld: false);
            return Spread(given, series.LateInputs.Contains(column) ? double.NaN : given[0], isHeld: true);
        }

        double[] Spread(double[] given, double filler, bool isHeld)
        {
            var values = new double[count];
            int row = 0;
            for (int k = 0; k < count; k++)
            {
                values[k] = isInserted[k] ? filler : given[row];
                if (isHeld)
                    filler = values[k];
                if (!isInserted[k])
                    row++;
            }
            return values;
        }
    }
}
