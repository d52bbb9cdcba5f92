using FilterHost.Experiments.Filtering;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>
/// Holds a simulated truth against the intervals that a fit reports. The fitted run takes the fitted values as exact, so its own
/// intervals may have no width at all, and would fail however good the fit.
/// </summary>
internal static class TruthFindings
{
    /// <param name="runner">The diagnostics.</param>
    /// <param name="fitted">One series, run at the fitted values.</param>
    /// <param name="total">The same, with their uncertainty added.</param>
    public static IReadOnlyDictionary<string, Finding> Of(SeriesRunner runner, SeriesResult fitted, SeriesResult total)
    {
        if (fitted.Trace.NormalisedErrors is null)
            return fitted.Findings;

        var widened = total.Estimates.Where(estimate => estimate.Entry is not null).ToDictionary(estimate => estimate.Name);
        StateTrace[] states =
        [
            .. fitted.Problem.States.Zip(fitted.Trace.States, (entry, own) =>
                widened.GetValueOrDefault(entry.Name)?.Trace ?? own
            ),
        ];
        Trace trace = fitted.Trace with
        {
            States = states,
            NormalisedErrors = [.. Enumerable.Range(0, fitted.Trace.Times.Length).Select(row => ErrorsInSds(states, row))],
        };
        return runner.JudgedAgainstTruth(fitted, trace);
    }

    /// <summary>Σ (e_i / sd_i)² and its terms. The widened states have no covariance, but each term still averages 1.</summary>
    private static (double Square, int Count) ErrorsInSds(StateTrace[] states, int row)
    {
        double square = 0;
        int count = 0;
        foreach (StateTrace state in states)
        {
            double inSds = (state.Mean[row] - (state.Truth?[row] ?? double.NaN)) / state.Sd[row];
            if (!double.IsFinite(inSds))
                continue;
            square += inSds * inSds;
            count++;
        }
        return (square, count);
    }
}
