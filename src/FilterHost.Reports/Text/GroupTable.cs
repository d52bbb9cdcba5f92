using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FilterHost.Reports.Text;

/// <summary>
/// Compares the groups of wells that share their labels, such as strains, by the values that a fit gave each well. The well is the
/// unit of replication, so the intervals hold whatever makes wells differ, and do not rest on the noise of a reading.
/// </summary>
/// <param name="Caption">What the numbers are.</param>
/// <param name="Rows">The header, then a row for each value and group.</param>
internal sealed partial record GroupTable(string Caption, List<string[]> Rows)
{
    /// <summary>Null unless some wells share their labels, and the fit gave each well values of its own.</summary>
    public static GroupTable? Of(FitResult result)
    {
        IReadOnlyList<SeriesResult> all = result.Run.Series;
        string[] labels = [.. all[0].Labels.Keys.Skip(1).Where(IsGrouping)];
        IGrouping<string, string>[] groups =
        [
            .. all.GroupBy(GroupOf, series => series.Name!).OrderByDescending(group => Control().IsMatch(group.Key)),
        ];
        OwnEstimates[] values =
        [
            .. OwnEstimates.Of(result).Where(own => !own.Name.StartsWith("observe.", StringComparison.Ordinal)),
        ];
        if (labels.Length == 0 || groups.Length == all.Count || values.Length == 0 || result.Run.Provenance.Command != "fit")
            return null;

        List<string[]> rows =
        [
            ["Name", string.Join('/', labels), "Wells", "Mean", "95% from", "to", "Difference", "95% from", "to", "Remark"],
        ];
        foreach (OwnEstimates own in values)
        {
            ParameterEstimate[] first = [.. groups[0].Select(name => own.BySeries[name])];
            foreach (IGrouping<string, string> group in groups)
            {
                ParameterEstimate[] wells = [.. group.Select(name => own.BySeries[name])];
                string[] difference = group == groups[0] ? ["", "", ""] : Cells(Mean.Of(wells).Less(Mean.Of(first)));
                int open = wells.Count(well => well.Lower is null || well.Upper is null);
                string remark = open > 0 ? $"poorly determined in {open} of the wells" : "";
                rows.Add([own.Name, group.Key, $"{wells.Length}", .. Cells(Mean.Of(wells)), .. difference, remark]);
            }
        }
        string differences = groups.Length > 1 ? $" Each difference is from '{groups[0].Key}'." : "";
        return new($"The mean of each group's wells, with intervals from the scatter between them.{differences}", rows);

        // A label that numbers the replicates, or names each well, would leave every well alone.
        bool IsGrouping(string label)
        {
            bool namesWells = Identifier().IsMatch(label) && all.DistinctBy(series => series.Labels[label]).Count() == all.Count;
            return !namesWells && !Replicate().IsMatch(label);
        }

        string GroupOf(SeriesResult series) => string.Join('/', labels.Select(label => series.Labels[label]));
    }

    private static string[] Cells(Mean mean)
    {
        double reach = mean.Variance > 0 ? StudentT.InvCDF(0, 1, mean.Freedom, 0.975) * Math.Sqrt(mean.Variance) : mean.Variance;
        return [Wording.Number(mean.Value), Wording.Number(mean.Value - reach), Wording.Number(mean.Value + reach)];
    }

    [GeneratedRegex(@"^(wt|wild[ _-]?type|control|ctrl)(/|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Control();

    [GeneratedRegex(@"(^|[ _.-])(rep|replicate|repeat)s?(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex Replicate();

    [GeneratedRegex(@"^(id|name|sample([ _.-]?(id|name))?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Identifier();

    /// <summary>A mean with its variance, which is NaN for one well, and the degrees of freedom of that.</summary>
    private readonly record struct Mean(double Value, double Variance, double Freedom)
    {
        public static Mean Of(ParameterEstimate[] wells)
        {
            (double mean, double variance) = wells.Select(well => well.Value).MeanVariance();
            return new(mean, variance / wells.Length, wells.Length - 1);
        }

        /// <summary>The variances add, and ν = (v₁ + v₂)² / (v₁²/ν₁ + v₂²/ν₂) (Welch, 1947).</summary>
        public Mean Less(Mean other)
        {
            double variance = Variance + other.Variance;
            double share = Variance / variance;
            double freedom = 1 / (share * share / Freedom + (1 - share) * (1 - share) / other.Freedom);
            return new(Value - other.Value, variance, freedom);
        }
    }
}
