using FilterHost.Experiments.Problems;
using static FilterHost.Reports.Text.Wording;

namespace FilterHost.Reports.Text;

/// <summary>The tables of a run's last estimates, header first, for the report and the console alike.</summary>
internal static class EstimateTables
{
    /// <summary>A row for each of these estimates. Each value has the digits that its sd supports.</summary>
    public static List<string[]> Last(SeriesResult series, IEnumerable<Estimate> estimates, int most)
    {
        QuantityTraits traits = QuantityTraits.Of(series.Problem, series.Trace);
        Estimate[] shown = [.. estimates.Where(estimate => estimate.Count > 0).OrderBy(Importance).Take(most)];
        bool hasTruth = shown.Any(estimate => estimate.Trace.Truth is not null);
        string[] truthHeading = hasTruth ? ["Truth"] : [];
        List<string[]> rows =
        [
            ["Name", "Estimate", "sd", "95% from", "to", .. truthHeading, "What"],
        ];
        foreach (Estimate estimate in shown)
        {
            (double value, double sd, double lower, double upper) = Shown(estimate);
            int digits = Digits(value, sd);
            string[] truth = hasTruth ? [Number(estimate.Truth(estimate.Count - 1), digits)] : [];
            string what = Quantity(estimate.Entry) + (estimate.Unit is { } unit ? $", {unit}" : "");
            rows.Add([
                WithDisplayName(estimate.Name, traits.DisplayNameOf(traits.FormulaOf(estimate.Name))),
                Number(value, digits),
                Number(sd, 2),
                Number(lower, digits),
                Number(upper, digits),
                .. truth,
                what,
            ]);
        }
        return rows;
    }

    /// <summary>One row for each series, the worst-fitting first, with its parameters or else its first states.</summary>
    public static List<string[]> Overview(RunResult result, int most)
    {
        const int MostColumns = 5;
        string[] names = [.. result.Series[0].Estimates.OrderBy(Importance).Take(MostColumns).Select(estimate => estimate.Name)];
        string[] checks = [.. result.Findings.Keys.Where(id => result.Findings[id].Verdict != Contracts.Verdict.NotApplicable)];
        List<string[]> rows =
        [
            ["Series", "Errors (sd)", .. names, .. checks],
        ];
        foreach (SeriesResult series in result.WorstFirst.Take(most))
        {
            IEnumerable<string> estimates = names.Select(name => WithSd(Shown(series[name])));
            IEnumerable<string> verdicts = checks.Select(id => Wording.Verdict(series.Findings[id].Verdict));
            rows.Add([series.Name ?? "", $"{series.Misfit:F2}", .. estimates, .. verdicts]);
        }
        return rows;
    }

    /// <summary>What is left of a species that has run out is the solver's rounding, and reads better as 0.</summary>
    private static Interval Shown(Estimate estimate)
    {
        Interval last = estimate.Last;
        if (estimate.Entry?.Role != StateRole.Species)
            return last;
        double peak = estimate.Trace.Mean.Max(Math.Abs);
        bool hasRunOut = Math.Abs(last.Value) + last.Sd < 1e-10 * peak;
        return hasRunOut ? default : last;
    }

    /// <summary>Parameters come first, then derived quantities, then states.</summary>
    private static int Importance(Estimate estimate) =>
        estimate.Entry switch
        {
            { Role: StateRole.Parameter } => 0,
            null => 1,
            _ => 2,
        };
}
