namespace FilterHost.Experiments.Filtering;

/// <summary>A series' curves as plain data, for their way back from another process.</summary>
internal sealed record PackedCurves(
    double[] Times,
    StateTrace[] Estimates,
    StateTrace[] Observables,
    StateTrace[] Readings,
    bool IsSmoothed,
    int FirstForecast,
    double[]? Inserted,
    (int, double)[] Listed
)
{
    public static PackedCurves Of(Curves curves) =>
        new(
            [.. curves.Times],
            TracesOf(curves.Estimates),
            TracesOf(curves.Observables),
            TracesOf(curves.Readings),
            curves.IsSmoothed,
            curves.FirstForecast,
            curves.Inserted,
            curves.Listed
        );

    public Curves Unpack(Func<StateTrace[], Estimate[]> named, Observable[] observables) =>
        new(Times)
        {
            Estimates = named(Estimates),
            Observables = [.. observables.Zip(Observables, ObservableRecorder.Named)],
            Readings = [.. observables.Zip(Readings, ObservableRecorder.Named)],
            IsSmoothed = IsSmoothed,
            FirstForecast = FirstForecast,
            Inserted = Inserted,
            Listed = Listed,
        };

    private static StateTrace[] TracesOf(IEnumerable<Estimate> estimates) => [.. estimates.Select(estimate => estimate.Trace)];
}
