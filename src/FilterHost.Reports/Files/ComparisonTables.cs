using FilterHost.Data.Writing;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Folders;
using FilterHost.Reports.Text;
using MathNet.Numerics.Statistics;

namespace FilterHost.Reports.Files;

/// <summary>The tables of a comparison: in full as CSV, and in short for the page and the console.</summary>
internal static class ComparisonTables
{
    private static readonly (string Figure, string Heading)[] Headlines =
    [
        (Score.LogLikelihood, "Log-likelihood"),
        (Score.Error, "RMSE"),
        (Score.Distance, "From exact (sd)"),
    ];

    public static IEnumerable<ResultFile> Files(ComparisonResult result)
    {
        string[] figures = [.. result.Entries.SelectMany(entry => entry.Figures).Distinct()];
        yield return ResultFile.Csv("comparison.csv", csv => WriteRanking(csv, result, figures));
        yield return ResultFile.Csv("replicates.csv", csv => WriteReplicates(csv, result, figures));
    }

    public static IEnumerable<(string Figure, string Heading)> HeadlinesOf(ComparisonResult result) =>
        Headlines.Where(headline => result.Entries.Any(entry => entry.Figures.Contains(headline.Figure)));

    public static List<string[]> Ranked(ComparisonResult result, int most)
    {
        var headlines = HeadlinesOf(result).ToArray();
        IEnumerable<Score> scores = result.Entries.SelectMany(entry => entry.Scores);
        string[] diagnostics = [.. scores.SelectMany(score => score.Verdicts.Keys).Distinct().Where(Applies)];
        IEnumerable<string> headings = headlines.Select(headline => headline.Heading);
        string[] header =
        [
            "Rank",
            "Filter",
            .. result.Entries[0].Settings.Keys,
            "Behind",
            .. headings,
            .. diagnostics,
            "Failed",
            "Seconds",
        ];
        List<string[]> rows = [header];
        foreach (ComparisonEntry entry in result.InOrder.Take(most))
        {
            IEnumerable<string> spreads = headlines.Select(headline => Spread(entry, headline.Figure));
            IEnumerable<string> passes = diagnostics.Select(id => Passes(entry, id));
            string seconds = Wording.Number(MedianSeconds(entry), 2);
            rows.Add([
                $"{entry.Rank}",
                entry.Label,
                .. entry.Settings.Values,
                Behind(entry),
                .. spreads,
                .. passes,
                $"{entry.Failures}",
                seconds,
            ]);
        }
        return rows;

        bool Applies(string id) => scores.Any(score => score.Verdicts.GetValueOrDefault(id) != Verdict.NotApplicable);
    }

    private static void WriteRanking(CsvWriter csv, ComparisonResult result, string[] figures)
    {
        List<string> header =
        [
            "filter",
            .. result.Entries[0].Settings.Keys,
            "rank",
            "behind",
            "behind_se",
            "replicates",
            "failures",
        ];
        foreach (string figure in figures)
            header.AddRange(figure, $"{figure}_lo", $"{figure}_hi");
        header.Add("median_seconds");
        csv.WriteRow(header);

        foreach (ComparisonEntry entry in result.InOrder)
        {
            List<double> numbers = [entry.Rank, entry.Behind.Mean, entry.Behind.Error, entry.Scores.Length, entry.Failures];
            foreach (string figure in figures)
            {
                (double median, double low, double high) = entry.Spread(figure);
                numbers.AddRange(median, low, high);
            }
            numbers.Add(MedianSeconds(entry));
            WriteRow(csv, entry, numbers);
        }
    }

    private static void WriteReplicates(CsvWriter csv, ComparisonResult result, string[] figures)
    {
        csv.WriteRow(["filter", .. result.Entries[0].Settings.Keys, "replicate", "failed", .. figures]);
        foreach (ComparisonEntry entry in result.Entries)
        {
            foreach ((int replicate, Score score) in entry.Scores.Index())
            {
                int failed = score.Failure is null ? 0 : 1;
                IEnumerable<double> values = figures.Select(figure => score.Figures.GetValueOrDefault(figure, double.NaN));
                WriteRow(csv, entry, [replicate + 1, failed, .. values]);
            }
        }
    }

    private static double MedianSeconds(ComparisonEntry entry) =>
        entry.Scores.Select(score => score.Seconds).Where(double.IsFinite).Median();

    private static string Behind(ComparisonEntry entry)
    {
        if (entry.Rank == 1)
            return "";
        string gap = Wording.Number(entry.Behind.Mean, 2);
        return entry.Behind.Error > 0 ? $"{gap} ± {Wording.Number(entry.Behind.Error, 2)}" : gap;
    }

    private static string Spread(ComparisonEntry entry, string figure)
    {
        (double median, double low, double high) = entry.Spread(figure);
        if (double.IsNaN(median))
            return "";
        return low == high ? Text(median) : $"{Text(median)} [{Text(low)}, {Text(high)}]";

        string Text(double value) => figure == Score.LogLikelihood ? $"{value:F2}" : Wording.Number(value, 3);
    }

    private static string Passes(ComparisonEntry entry, string diagnostic)
    {
        IEnumerable<Verdict> all = entry.Scores.Select(score => score.Verdicts.GetValueOrDefault(diagnostic));
        Verdict[] verdicts = [.. all.Where(verdict => verdict != Verdict.NotApplicable)];
        return verdicts.Length switch
        {
            0 => "",
            1 => Wording.Verdict(verdicts[0]),
            _ => $"{verdicts.Count(verdict => verdict == Verdict.Pass)}/{verdicts.Length} pass",
        };
    }

    private static void WriteRow(CsvWriter csv, ComparisonEntry entry, List<double> numbers)
    {
        foreach (string text in entry.Settings.Values.Prepend(entry.Label))
            csv.Write(text);
        foreach (double number in numbers)
            csv.Write(number);
        csv.EndRow();
    }
}
