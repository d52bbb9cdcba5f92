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
        return [.. names.Select(name => new OwnEstimates(name, series.ToDictionary(one => one, one => named[$"{name}.{one}"].First())))];
    }
}
