namespace FilterHost.Diagnostics.Innovations;

/// <summary>One observable's innovations in units of their predicted sd, e = v/√S, at the rows where it was read.</summary>
internal sealed record StandardisedInnovations(string Name, int[] Rows, double[] Times, double[] Values)
{
    /// <summary>How many observables get pictures, the most suspect first.</summary>
    public const int MostPlotted = 6;

    /// <summary>Whether each value is one of the <see cref="CensoredDeviates"/>.</summary>
    public required bool[] IsDrawn { get; init; }

    public int Count => Values.Length;

    /// <summary>Whether no reading can move the state, so that the errors are the residuals of an ordinary fit.</summary>
    public static bool AreResiduals(Trace trace) => trace.States.All(state => Array.TrueForAll(state.Sd, sd => sd == 0));

    /// <summary>
    /// The finding for a filter whose innovations are not meant to be independent and standard; otherwise null.
    /// </summary>
    public static Finding? Refusal(Trace trace) =>
        trace.Filter.NoiseBounds is null
            ? null
            : new(
                Verdict.NotApplicable,
                "This filter is designed for bounds on the noise densities, so its prediction errors need not be white "
                    + "or of the stated size. Check the model with a filter that takes each row as one reading."
            );

    public static StandardisedInnovations[] Of(IProblem problem, Trace trace) =>
        [.. problem.Observables.Select((_, j) => Of(problem, trace, j))];

    /// <summary>Each row's sum of squares, and how many readings it has.</summary>
    public static (double Square, int Count)[] ByRow(StandardisedInnovations[] all, int rows)
    {
        var sums = new (double Square, int Count)[rows];
        foreach ((int row, double value) in all.SelectMany(one => one.Rows.Zip(one.Values)))
        {
            sums[row].Square += value * value;
            sums[row].Count++;
        }
        return sums;
    }

    /// <summary>The trace's own sums, which allow for the correlations within a row, with the censored readings added.</summary>
    public static (double Square, int Count)[] ByRow(StandardisedInnovations[] all, Trace trace)
    {
        (double Square, int Count)[] sums = [.. trace.NormalisedInnovations];
        foreach (StandardisedInnovations one in all)
        {
            foreach (int i in Enumerable.Range(0, one.Count).Where(i => one.IsDrawn[i]))
            {
                sums[one.Rows[i]].Square += one.Values[i] * one.Values[i];
                sums[one.Rows[i]].Count++;
            }
        }
        return sums;
    }

    private static StandardisedInnovations Of(IProblem problem, Trace trace, int j)
    {
        Observable observable = problem.Observables[j];
        ReadingTrace reading = trace.Readings[j];
        double[] errors = CensoredDeviates.Errors(observable, reading);
        double[] all = HeavyTails.Has(observable)
            ? HeavyTails.Deviates(problem, trace, j, errors)
            : [.. errors.Zip(reading.PredictedSd, (error, sd) => error / sd)];
        CensoredDeviates.Draw(reading.Values, all);
        int[] rows = [.. Enumerable.Range(0, all.Length).Where(row => double.IsFinite(all[row]))];
        double[] times = Array.ConvertAll(rows, row => trace.Times[row]);
        double[] values = Array.ConvertAll(rows, row => all[row]);
        return new(observable.Name, rows, times, values)
        {
            IsDrawn = Array.ConvertAll(rows, row => Censored.Is(reading.Values[row])),
        };
    }
}
