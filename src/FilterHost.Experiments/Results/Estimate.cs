namespace FilterHost.Experiments;

/// <summary>One quantity's estimate at each row, on its natural scale.</summary>
public sealed class Estimate
{
    internal Estimate(string name, StateEntry? entry, StateTrace trace)
    {
        Name = name;
        Entry = entry;
        Trace = trace;
    }

    /// <summary>The quantity's name.</summary>
    public string Name { get; }

    /// <summary>Its entry in the state; null for a derived quantity.</summary>
    public StateEntry? Entry { get; }

    /// <summary>Its unit, if the model or the experiment names one.</summary>
    public string? Unit
    {
        get => field ?? Entry?.Unit;
        internal init;
    }

    /// <summary>The number of rows.</summary>
    public int Count => Trace.Mean.Length;

    /// <summary>The estimate after the last row.</summary>
    public Interval Last => this[Count - 1];

    internal StateTrace Trace { get; }

    internal bool IsLog
    {
        get => field || Entry is { IsLog: true };
        init;
    }

    /// <summary>
    /// The estimate after a row. On the log scale the value is the median, and the sd is the value times the log's sd.
    /// </summary>
    public Interval this[int row]
    {
        get
        {
            double mean = Trace.Mean[row];
            double sd = Trace.Sd[row];
            (double lower, double upper) = Trace.Interval(row);
            if (!IsLog)
                return new(mean, sd, lower, upper);
            double median = Math.Exp(Trace.Median?[row] ?? mean);
            return new(median, median * sd, Math.Exp(lower), Math.Exp(upper));
        }
    }

    /// <summary>The same quantity with other numbers.</summary>
    internal Estimate With(StateTrace trace) => new(Name, Entry, trace) { Unit = Unit, IsLog = IsLog };

    /// <summary>These rows, and then those of a later estimate of the same quantity.</summary>
    internal Estimate Then(Estimate later)
    {
        StateTrace next = later.Trace;
        var joined = new StateTrace([.. Trace.Mean, .. next.Mean], [.. Trace.Sd, .. next.Sd]);
        if ((Trace.Intervals ?? next.Intervals) is not null)
            joined = joined with { Intervals = [.. Intervals(Trace), .. Intervals(next)] };
        if ((Trace.Median ?? next.Median) is not null)
            joined = joined with { Median = [.. Trace.Median ?? Trace.Mean, .. next.Median ?? next.Mean] };
        return With(joined);

        static IEnumerable<(double, double)> Intervals(StateTrace trace) =>
            Enumerable.Range(0, trace.Mean.Length).Select(trace.Interval);
    }

    /// <summary>The same estimate with an independent error of these sds, on its own scale.</summary>
    internal Estimate Widened(double[] added)
    {
        double[] sds = [.. Trace.Sd.Zip(added, double.Hypot)];
        (double Lower, double Upper)[]? intervals = Trace.Intervals?.Select(WidenedInterval).ToArray();
        return With(Trace with { Sd = sds, Intervals = intervals });

        // Each side grows in quadrature, so a skewed interval stays skewed.
        (double Lower, double Upper) WidenedInterval((double Lower, double Upper) ends, int row)
        {
            double mean = Trace.Mean[row];
            double reach = Gaussian.Z95 * added[row];
            double lower = mean - double.Hypot(mean - ends.Lower, reach);
            double upper = mean + double.Hypot(ends.Upper - mean, reach);
            return (Entry is { IsPositive: true } ? Math.Max(lower, 0) : lower, upper);
        }
    }

    /// <summary>The true value at a row, if the data were simulated.</summary>
    public double? Truth(int row) => IsLog && Trace.Truth is { } logs ? Math.Exp(logs[row]) : Trace.Truth?[row];
}
