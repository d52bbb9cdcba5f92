namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>The tables of estimates that a series' result has.</summary>
internal enum EstimateTable
{
    Filtered,
    Smoothed,
    Forecast,
    Curves,
    CurvesOfObservables,
    CurvesOfReadings,
}

/// <summary>One estimate of a series' result, by a key that is the same in runs at other values.</summary>
internal sealed record EstimateColumn(EstimateTable Table, string Name)
{
    public bool IsCurve => Table >= EstimateTable.Curves;

    /// <summary>Every estimate of a result. Its curves count only if they have the times of the pattern.</summary>
    public static Dictionary<EstimateColumn, StateTrace> TracesOf(SeriesResult result, Curves? pattern)
    {
        var traces = new Dictionary<EstimateColumn, StateTrace>();
        bool hasCurves = result.Curves?.Times.Count == pattern?.Times.Count;
        Replace(hasCurves ? result : result with { Curves = null }, Keep);
        return traces;

        Estimate Keep(EstimateColumn column, Estimate estimate)
        {
            traces.TryAdd(column, estimate.Trace with { Marginals = [] });
            return estimate;
        }
    }

    /// <summary>The result with another estimate in place of each.</summary>
    public static SeriesResult Replace(SeriesResult result, Func<EstimateColumn, Estimate, Estimate> replace)
    {
        result = result with { Estimates = Replaced(EstimateTable.Filtered, result.Estimates) };
        if (result.Smoothed is { } smoothed)
            result = result with { Smoothed = Replaced(EstimateTable.Smoothed, smoothed) };
        if (result.Forecast is { } ahead)
            result = result with { Forecast = ahead with { Estimates = Replaced(EstimateTable.Forecast, ahead.Estimates) } };
        if (result.Curves is not { } curves)
            return result;
        curves = curves with
        {
            Estimates = Replaced(EstimateTable.Curves, curves.Estimates),
            Observables = Replaced(EstimateTable.CurvesOfObservables, curves.Observables),
            Readings = Replaced(EstimateTable.CurvesOfReadings, curves.Readings),
        };
        return result with { Curves = curves };

        Estimate[] Replaced(EstimateTable table, IEnumerable<Estimate> estimates) =>
            [.. estimates.Select(estimate => replace(new EstimateColumn(table, estimate.Name), estimate))];
    }
}
