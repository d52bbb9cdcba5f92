using System.Text.RegularExpressions;
using FilterHost.Modeling;

namespace FilterHost.Reports.Text;

/// <summary>A result's findings and notices in one sentence: how far to trust it, and the worst reason not to.</summary>
internal sealed partial record VerdictSentence(Verdict Level, string Text)
{
    private const int LongestReason = 220;

    /// <summary>On one data set, a smaller gap in log-likelihood is weak evidence.</summary>
    private const double TellingGap = 1;

    /// <summary>Faults in what goes in. Where a check fails as well, they are the likely cause, and it is only the symptom.</summary>
    private static readonly string[] Causes = ["map-label-unused", "blank-drifts", "replicates-differ"];

    /// <summary>The notices that cast doubt on the numbers, the gravest first. The others say what was assumed or done.</summary>
    public static readonly string[] SeriousNotices =
    [
        "fit-interrupted",
        "series-failed",
        .. Causes,
        "species-negative",
        "likelihood-no-maximum",
        "likelihood-not-converged",
        "likelihood-profiles-rising",
        "population-not-converged",
        "alternating-not-converged",
        "time-unit-differs",
        "records-in-seconds",
        "thousands-suspected",
        "petab-unused-parameter",
        "likelihood-starts-disagree",
        "likelihood-several-maxima",
        "if2-lone-best",
        "if2-noisy-likelihood",
        "likelihood-poorly-determined",
        "population-undetermined",
        "likelihood-at-bound",
        "population-at-bound",
        "likelihood-only-a-score",
        "population-approximation-poor",
        "posterior-populations-disagree",
        "posterior-few-distinct",
        "posterior-moves-refused",
        "posterior-edge-of-prior",
        "posterior-several-modes",
        "posterior-left-at-prior",
        "ibis-stuck",
        "ibis-few-particles",
        "ibis-halves-disagree",
        "ibis-low-counts",
        "ibis-modes",
        "ibis-left-at-prior",
        "curves-differ",
        "particle-collapsed",
        "particle-depleted",
        "particle-parameter-error",
        "exact-grid-edge",
        "exact-grid-coarse",
        "cme-truncated",
        "cme-grid-edge",
        "cme-grid-coarse",
        "enkf-curved-start",
        "start-linearised",
        "reading-sd-not-learnt",
        "second-pass-reuses-data",
    ];

    public static VerdictSentence Of(RunResult result)
    {
        string[] failing = With(Verdict.Fail);
        string[] warning = With(Verdict.Warn);
        Notice[] serious = Serious(result.CodedNotices);
        int others = failing.Length + warning.Length + serious.Length - 1;
        string rest = others switch
        {
            < 1 => "",
            1 => " (1 more warning is below)",
            _ => $" ({others} more warnings are below)",
        };
        if (failing.Length > 0 && Array.Find(serious, notice => Causes.Contains(notice.Code)) is { } cause)
            return new(Verdict.Fail, $"Do not trust these results as they stand: {Clause(cause.Message)}{rest}.");
        if (failing.Length > 0)
            return new(Verdict.Fail, $"Do not trust {Objected(failing[0])} as they stand: {Reason(result, failing[0])}{rest}.");
        if (serious.Length > 0)
            return new(Verdict.Warn, $"Use these results with care: {Clause(serious[0].Message)}{rest}.");
        if (warning.Length > 0)
            return new(Verdict.Warn, $"Use {Objected(warning[0])} with care: {Reason(result, warning[0])}{rest}.");

        int passes = With(Verdict.Pass).Length;
        if (passes == 0)
            return new(Verdict.NotApplicable, "No check was made of these results, so nothing here says that the model fits.");
        string checks = passes switch
        {
            1 => "the one check that was made passes",
            2 => "both checks pass",
            _ => $"all {passes} checks pass",
        };
        int objecting = result.Series.Count(series => series.Findings.Values.Any(finding => finding.Verdict >= Verdict.Warn));
        string exceptions = objecting > 0 ? $", apart from warnings in {objecting} of the {result.Series.Count} series" : "";
        return new(Verdict.Pass, $"Nothing speaks against these results: {checks}{exceptions}.");

        string Objected(string diagnostic)
        {
            int count = result.Series.Count(series => series.Findings[diagnostic].Verdict >= Verdict.Warn);
            bool isOfAll = count == result.Series.Count || IsOfShortSeries(result, diagnostic);
            return isOfAll ? "these results" : $"the results of {count} of the {result.Series.Count} series";
        }

        string[] With(Verdict verdict) => [.. result.Findings.Where(one => one.Value.Verdict == verdict).Select(one => one.Key)];
    }

    public static VerdictSentence Of(ComparisonResult result)
    {
        ComparisonEntry[] order = [.. result.InOrder];
        if (order.Any(entry => entry.DataSet != order[0].DataSet))
            return OfSeveralRankings(order);
        if (order.Length == 1)
            return new(Verdict.NotApplicable, $"Only {order[0].Name} was run, so there is nothing to rank it against.");

        ComparisonEntry first = order[0];
        ComparisonEntry second = order[1];
        string criterion = result.RankedBy == Ranking.Error ? "error against the truth" : "log-likelihood";
        string standing = $"By {criterion}, {first.Name} comes first";
        if (second.Rank == 1)
            standing = $"By {criterion}, {first.Name} and {second.Name} share the first place";
        else if (second.Behind.Mean < 2 * second.Behind.Error)
            standing += $", but these replicates do not tell it from {second.Name}";
        else if (second.Failures == second.Scores.Length)
            standing += $", since {second.Name} failed";
        else if (result.RankedBy == Ranking.Likelihood && first.Scores.Length == 1 && second.Behind.Mean < TellingGap)
            standing +=
                $", but only {Wording.Number(second.Behind.Mean, 2)} ahead of {second.Name}, which is too little to choose by";
        else if (double.IsFinite(second.Behind.Mean))
            standing += $", {Wording.Number(second.Behind.Mean, 2)} ahead of {second.Name}";

        IEnumerable<string> failed = first.Scores.SelectMany(score => score.Verdicts).Where(IsFail).Select(one => one.Key);
        string? usual = failed.CountBy(id => id).FirstOrDefault(count => 2 * count.Value > first.Scores.Length).Key;
        if (usual is null)
            return new(Verdict.NotApplicable, $"{standing}.");
        return new(Verdict.Warn, $"{standing}; yet {first.Name} fails the check '{usual}', so it may only be the least wrong.");

        static bool IsFail(KeyValuePair<string, Verdict> finding) => finding.Value == Verdict.Fail;
    }

    /// <summary>Those that cast doubt on the numbers, the gravest first.</summary>
    public static Notice[] Serious(IEnumerable<Notice> notices) =>
        [
            .. notices
                .Where(notice => SeriousNotices.Contains(notice.Code))
                .OrderBy(notice => Array.IndexOf(SeriousNotices, notice.Code)),
        ];

    private static VerdictSentence OfSeveralRankings(ComparisonEntry[] order)
    {
        int rankings = order.DistinctBy(entry => entry.DataSet).Count();
        if (rankings == order.Length)
            return new(Verdict.NotApplicable, "The sweep changes the data, so its scores cannot be held against each other.");
        IEnumerable<ComparisonEntry> firsts = order
            .Where(entry => entry.Rank == 1)
            .DistinctBy(entry => (entry.DataSet, entry.Label));
        IEnumerable<string> wins = firsts.CountBy(entry => entry.Label).Select(count => $"{count.Key} in {count.Value}");
        string text =
            $"The sweep changes the data, so there are {rankings} rankings, and the first place goes to {Spelling.List(wins)}.";
        return new(Verdict.NotApplicable, text);
    }

    private static string Reason(RunResult result, string diagnostic)
    {
        if (result.Series is [var only])
            return Clause(only.Findings[diagnostic].Message);
        if (IsOfShortSeries(result, diagnostic))
            return Clause(result.Findings[diagnostic].Message);
        SeriesResult worst = result.WorstFirst.MaxBy(series => series.Findings[diagnostic].Verdict)!;
        return $"in '{worst.Name}' {Clause(worst.Findings[diagnostic].Message)}";
    }

    /// <summary>Whether the verdict is worse than any series' own, as that of many short ones together can be.</summary>
    private static bool IsOfShortSeries(RunResult result, string diagnostic) =>
        result.Series.All(series => series.Findings[diagnostic].Verdict < result.Findings[diagnostic].Verdict);

    /// <summary>A message's first sentence, which says what is wrong, to go on from a colon. A name keeps its capital.</summary>
    private static string Clause(string message)
    {
        string sentence = SentenceEnd().Split(message, 2)[0].TrimEnd('.');
        if (sentence.Length > LongestReason)
            sentence = sentence[..LongestReason] + "…";
        return OrdinaryWord().IsMatch(sentence) ? char.ToLowerInvariant(sentence[0]) + sentence[1..] : sentence;
    }

    [GeneratedRegex(@"\.\s+")]
    private static partial Regex SentenceEnd();

    [GeneratedRegex(@"^(A|\p{Lu}\p{Ll}+)[ ,]")]
    private static partial Regex OrdinaryWord();
}
