namespace FilterHost.Reports.Text;

/// <summary>An unknown that a fit has once for each series, and names as in r.B7.</summary>
internal sealed record OwnEstimates(string Name, IReadOnlyDictionary<string, ParameterEstimate> BySeries)
{
    public static OwnEstimates[] Of(FitResult result)
    {
        string[] series = [.. result.Run.Series.Select(one => one.Name).OfType<string>()];
        if (series.Length == 0)
            return [];
        ILookup<string, ParameterEstimate> named = result.Estimation.Parameters.ToLookup(found => found.Name);
        string ending = $".{series[0]}";
        IEnumerable<string> names = named
            .Select(found => found.Key)
            .Where(name => name.EndsWith(ending, StringComparison.Ordinal))
            .Select(name => name[..^ending.Length])
            .Where(name => series.All(one => named.Contains($"{name}.{one}")));
        return
        [
            .. names.Select(name => new OwnEstimates(
                name,
                series.ToDictionary(one => one, one => named[$"{name}.{one}"].First())
            )),
        ];
    }

    /// <summary>A row for each series, with its labels and its own values. A list by name would run out before the second unknown.</summary>
    public static List<string[]> Table(FitResult result, OwnEstimates[] values)
    {
        string[] labels = [.. result.Run.Series[0].Labels.Keys.Skip(1)];
        List<string[]> rows =
        [
            ["Series", .. labels, .. values.Select(own => own.Name)],
        ];
        foreach (SeriesResult series in result.Run.Series)
        {
            IEnumerable<string> cells = values.Select(own => WithInterval(own.BySeries[series.Name!]));
            rows.Add([series.Name!, .. labels.Select(label => series.Labels[label]), .. cells]);
        }
        return rows;
    }

    private static string WithInterval(ParameterEstimate estimate)
    {
        bool hasInterval = estimate.Lower is not null || estimate.Upper is not null;
        string interval = hasInterval ? $"{End(estimate.Lower)} to {End(estimate.Upper)}" : "no interval";

        // A narrow cell breaks before the interval, and not within it.
        return $"{Wording.Number(estimate.Value)} ({interval.Replace(' ', '\u00a0')})";

        static string End(double? end) => end is null ? "?" : Wording.Number(end);
    }
}
