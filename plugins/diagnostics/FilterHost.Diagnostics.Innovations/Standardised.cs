namespace FilterHost.Diagnostics.Innovations;

/// <summary>One observable's innovations in units of their predicted sd, e = v/√S, at the rows where it was read.</summary>
internal sealed record Standardised(string Name, double[] Times, double[] Values)
{
    /// <summary>How many observables get pictures, the most suspect first.</summary>
    public const int MostPlotted = 6;

    public int Count => Values.Length;

    /// <summary>
    /// The finding for a filter whose innovations are not meant to be independent and standard; otherwise null.
    /// </summary>
    public static Finding? Refusal(Trace trace) => trace.Filter.NoiseBounds is null ? null : new(Verdict.NotApplicable,
        "This filter is designed for bounds on the noise densities, so its prediction errors need not be white or of the stated "
            + "size. Check the model with a filter that takes each row as one reading.");

    public static Standardised[] Of(IProblem problem, Trace trace) =>
        [.. problem.Observables.Zip(trace.Readings, (observable, reading) =>
    {
        int[] rows = [.. Enumerable.Range(0, trace.Times.Length).Where(
            row => double.IsFinite(reading.Innovations[row] / reading.PredictedSd[row]))];
        return new Standardised(
            observable.Name,
            Array.ConvertAll(rows, row => trace.Times[row]),
            Array.ConvertAll(rows, row => reading.Innovations[row] / reading.PredictedSd[row]));
    })];
}
