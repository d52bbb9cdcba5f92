using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;

namespace FilterHost.Data.Times;

/// <summary>
/// Carries a clock on where it wraps: at 24 hours, or at 60 minutes if it shows no hours. A time that falls back may also be
/// a row out of order or a replicate run, so the steps around it must show the wrap.
/// </summary>
/// <param name="sheet">For messages.</param>
/// <param name="options">The user's choices.</param>
/// <param name="lines">Where each row is.</param>
/// <param name="period">The seconds after which the clock shows zero again.</param>
internal sealed class ClockWraps(Sheet sheet, TableOptions options, IReadOnlyList<int> lines, double period)
{
    /// <summary>Steps within this factor of each other are even.</summary>
    private const double Even = 1.5;

    private enum Verdict
    {
        NoWrap,
        Wraps,
        Unclear,
    }

    private string Limit => period == TimeCell.Hour ? "60 min" : "24 h (midnight)";

    public void Undo(double[] times, IReadOnlyList<string> labels, bool isTimeOfDay, List<Notice> notices)
    {
        int[] all = [.. Enumerable.Range(0, times.Length).Where(row => double.IsFinite(times[row]))];
        if (options.ClockWraps == false || all.Any(row => times[row] < 0 || times[row] >= period))
            return;
        int[][] series = [.. all.GroupBy(row => labels.ElementAtOrDefault(row)).Select(rows => rows.ToArray())];

        // Series that take turns in one log share its clock.
        bool takeTurns = labels.Zip(labels.Skip(1)).Count(pair => pair.First != pair.Second) >= series.Length;
        if (takeTurns && Judge(Array.ConvertAll(all, row => times[row])) == Verdict.Wraps)
            series = [all];

        var wraps = new Tally();
        foreach (int[] rows in series)
            Unwrap(times, rows, wraps);
        foreach (int[] rows in series.Skip(1))
        {
            // Series that start on either side of midnight start in one night.
            double lead = times[series[0][0]] - times[rows[0]];
            if (!isTimeOfDay || Math.Abs(lead) <= 0.75 * period)
                continue;
            foreach (int row in rows)
                times[row] += Math.Sign(lead) * period;
        }
        if (wraps.Count > 0 && options.ClockWraps is null)
            notices.Add(
                new Notice(
                    "clock-wraps",
                    $"The clock passes {Limit} in {wraps.Lines}, and the times go on from there (`data.clock_wraps`)."
                )
            );
    }

    private void Unwrap(double[] times, int[] rows, Tally wraps)
    {
        double[] shown = Array.ConvertAll(rows, row => times[row]);
        if (options.ClockWraps is null && IsNewestFirst(shown))
        {
            Array.Reverse(rows);
            Array.Reverse(shown);
        }
        int[] falls = Falls(shown);
        Verdict verdict = options.ClockWraps == true ? Verdict.Wraps : Judge(shown);
        if (verdict == Verdict.Unclear)
            throw new InputException(
                $"The time goes back here. The clock may have passed {Limit}, or the rows may be out of order.",
                sheet.At(lines[rows[falls[0]]]),
                "Set `data.clock_wraps` to true or false, or write the times in full."
            );
        if (verdict == Verdict.NoWrap && LacksAfternoon(shown, falls))
            throw new InputException(
                "The time goes back here, as on a 12-hour clock.",
                sheet.At(lines[rows[falls[0]]]),
                "Add AM and PM. If the rows are just out of order, set `data.clock_wraps: false`."
            );
        if (verdict == Verdict.NoWrap)
            return;

        int passed = 0;
        for (int i = 1; i < rows.Length; i++)
        {
            if (shown[i] < shown[i - 1])
            {
                passed++;
                wraps.Add("", lines[rows[i]]);
            }
            times[rows[i]] += passed * period;
        }
    }

    private Verdict Judge(double[] shown)
    {
        int[] falls = Falls(shown);
        if (falls.Length == 0)
            return Verdict.NoWrap;
        double[] rises = Rises(shown);
        double[] wrapped = Array.ConvertAll(falls, i => shown[i] + period - shown[i - 1]);
        if (rises.Length == 0)
            return wrapped.Max() < period / 4 ? Verdict.Wraps : Verdict.NoWrap;

        double[] steps = [.. rises, .. wrapped];
        bool restarts = falls.All(i => shown[i] == shown[0]);
        if (steps.Length > 2 && steps.Max() <= Even * steps.Min())
        {
            // Two whole days look just like two runs of one day.
            return restarts && shown[^1] == shown[falls[0] - 1] && shown[0] < period / 24 ? Verdict.Unclear : Verdict.Wraps;
        }
        if (restarts && shown[0] < period / 24 && wrapped.Min() > Even * rises.Max())
            return Verdict.NoWrap;
        if (!restarts && wrapped.Max() <= period / 4 && rises.Max() <= period / 2)
            return Verdict.Wraps;
        bool couldWrap = wrapped.Min() <= Math.Max(3 * rises.Max(), period / 2);

        // Samples taken in working hours, day after day, leave long nights.
        bool couldBeDays =
            period > TimeCell.Hour && shown.Min() >= 5 * TimeCell.Hour && shown.Max() - shown.Min() >= 4 * TimeCell.Hour;
        return couldWrap || couldBeDays ? Verdict.Unclear : Verdict.NoWrap;
    }

    /// <summary>Whether most steps go back by less than half a period.</summary>
    private bool IsNewestFirst(double[] shown)
    {
        int[] falls = Falls(shown);
        return falls.Count(i => shown[i - 1] - shown[i] < period / 2) > Math.Max(Rises(shown).Length, falls.Length / 2);
    }

    /// <summary>Whether the time goes from about 12:59 to about 1:00.</summary>
    private static bool LacksAfternoon(double[] shown, int[] falls) =>
        falls is [var fall]
        && shown.Min() >= TimeCell.Hour
        && shown.Max() < 13 * TimeCell.Hour
        && shown[fall] < shown[0]
        && shown[fall] + 12 * TimeCell.Hour - shown[fall - 1] <= Even * Rises(shown).DefaultIfEmpty().Max();

    private static int[] Falls(double[] shown) =>
        [.. Enumerable.Range(0, shown.Length).Where(i => i > 0 && shown[i] < shown[i - 1])];

    private static double[] Rises(double[] shown) => [.. shown.Zip(shown.Skip(1), (a, b) => b - a).Where(step => step > 0)];
}
