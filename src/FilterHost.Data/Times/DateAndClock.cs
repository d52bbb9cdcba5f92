using System.Globalization;
using System.Text.RegularExpressions;
using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;

namespace FilterHost.Data.Times;

/// <summary>A column of dates, or of numbered days, and a column of times of day, which together give the time.</summary>
internal sealed partial class DateAndClock(FoundTable table, int dateColumn, int clockColumn)
{
    private const int SampledRows = 200;
    private const string Remedy = "Name the column of dates with `data.date_column`, or set it to none.";

    private string date = "";
    private double clockAbove;

    public int DateColumn => dateColumn;

    public int ClockColumn => clockColumn;

    /// <param name="table">The table.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="rows">Its rows of data.</param>
    /// <param name="seriesOf">A row's labels.</param>
    /// <returns>Null if the column of times stands alone.</returns>
    public static DateAndClock? Find(
        FoundTable table,
        TableOptions options,
        IEnumerable<TextRow> rows,
        Func<TextRow, string> seriesOf
    )
    {
        if (string.Equals(options.DateColumn, "none", StringComparison.OrdinalIgnoreCase))
            return null;
        int time = table.TimeColumn;
        rows = rows.Where(row => row.HasTime(time));
        TextRow[] sample = [.. rows.Take(SampledRows)];
        int? named = options.DateColumn is { } name ? Named(table, name) : null;
        if (named is { } given && given != time)
            return new DateAndClock(table, given, time);

        if (Holds(sample, time, IsDate))
        {
            int? clock = Best(table, column => Holds(sample, column, IsTimeOfDay) ? ClockRank(table, column) : 0);
            return clock is null ? null : new DateAndClock(table, time, clock.Value);
        }
        if (options.Clock == ClockFields.MinutesSeconds || !Holds(sample, time, IsTimeOfDay))
            return null;
        if (Stopwatch().IsMatch(table.Header[time]))
            return null;
        if (Best(table, column => DateRank(table, sample, column)) is not { } dates)
            return null;
        var pair = new DateAndClock(table, dates, time);
        return pair.ShowsTimeOfDay(rows, seriesOf) ? pair : null;
    }

    /// <summary>The row's date and time as one text. An empty date is that of the row before.</summary>
    public string TextOf(TextRow row)
    {
        string clock = row[clockColumn];
        if (TimeCell.Clock(clock, ClockFields.HoursMinutes) is not { } seconds)
            throw table.Error(
                row.Line,
                $"The row has no time of day in the column {table.NameOf(clockColumn)}.",
                "Write it as h:mm:ss, or set `data.date_column: none`."
            );
        if (row[dateColumn] != "")
            date = AsDate(row[dateColumn])
                ?? throw table.Error(row.Line, $"'{row[dateColumn]}' is not a date with its year.", Remedy);
        else if (date == "" || seconds < clockAbove)
            throw table.Error(
                row.Line,
                $"The row has no date in the column {table.NameOf(dateColumn)}.",
                "Write it, or set `data.date_column: none`."
            );
        clockAbove = seconds;
        return $"{date} {clock}";
    }

    /// <summary>A stopwatch may have the day of its run beside it, which adds nothing to its times.</summary>
    private bool ShowsTimeOfDay(IEnumerable<TextRow> rows, Func<TextRow, string> seriesOf)
    {
        var seen = new Dictionary<string, (string Date, double Clock)>();
        int? dateChangesAt = null;
        bool alwaysRises = true;
        bool areDates = true;
        double latestStart = 0;
        foreach (TextRow row in rows)
        {
            if (!IsTimeOfDay(row[clockColumn]) && row[clockColumn] != "24:00" && row[clockColumn] != "24:00:00")
                return false;
            double clock = TimeCell.Clock(row[clockColumn], ClockFields.HoursMinutes)!.Value;
            string day = row[dateColumn];
            string series = seriesOf(row);
            areDates &= day == "" || IsDate(day);
            if (seen.TryGetValue(series, out (string Date, double Clock) above))
            {
                if (day == "")
                    day = above.Date;
                if (day != above.Date)
                    dateChangesAt ??= row.Line;
                alwaysRises &= clock > above.Clock || (clock == above.Clock && day == above.Date);
            }
            else
            {
                latestStart = Math.Max(latestStart, clock);
            }
            seen[series] = (day, clock);
        }

        // One date beside a clock that falls back may be the date of the start.
        if (dateChangesAt is not { } line)
            return areDates && alwaysRises && latestStart >= TimeCell.Hour && seen.Values.All(last => last.Date != "");
        if (latestStart > 0 || !alwaysRises)
            return true;
        throw table.Error(
            line,
            $"The date changes, and {table.NameOf(clockColumn)} could be a stopwatch or the time of day.",
            Remedy
        );
    }

    private static int Named(FoundTable table, string name) =>
        Heading.Find(name, table.Headings) is [var only]
            ? only
            : throw table.Error(table.Header.Line, $"There is no column '{name}', or there are two.", Remedy);

    /// <summary>The column of the highest rank. A rank of 0 rules a column out, and a tie is refused.</summary>
    private static int? Best(FoundTable table, Func<int, int> rankOf)
    {
        int[] ranks = [.. Enumerable.Range(0, table.Width).Select(column => column == table.TimeColumn ? 0 : rankOf(column))];
        int best = Array.IndexOf(ranks, ranks.Max());
        int rival = Array.LastIndexOf(ranks, ranks[best]);
        if (ranks[best] == 0)
            return null;
        return best == rival
            ? best
            : throw table.Error(
                table.Header.Line,
                $"Both {table.NameOf(best)} and {table.NameOf(rival)} could go with the times.",
                "Name the times of day with `data.time`, and the dates with `data.date_column` (or set it to none)."
            );
    }

    private static int DateRank(FoundTable table, TextRow[] sample, int column)
    {
        string heading = Heading.Plain(Heading.WithoutUnit(table.Header[column]));
        bool holdsDates = Holds(sample, column, IsDate);
        if (heading is "date" or "datum" or "fecha")
            return holdsDates ? 5 : 2;
        if (!holdsDates)
            return heading is "day" or "days" or "studyday" or "dayno" or "jour" ? 1 : 0;
        if (OtherDate().IsMatch(heading))
            return 0;
        if (Math.Abs(column - table.TimeColumn) == 1)
            return 4;
        return DateWord().IsMatch(heading) ? 3 : 0;
    }

    private static int ClockRank(FoundTable table, int column)
    {
        string heading = table.Header[column];
        if (Stopwatch().IsMatch(heading))
            return 0;
        bool isNext = column == table.TimeColumn + 1;
        if (ClockWord().IsMatch(heading))
            return isNext ? 3 : 2;
        return isNext ? 1 : 0;
    }

    /// <summary>Whether most of the column's filled cells are of a kind, so that a mistyped one is reported.</summary>
    private static bool Holds(TextRow[] sample, int column, Func<string, bool> isOfKind) =>
        sample.Where(row => row[column] != "").Sum(row => isOfKind(row[column]) ? 1 : -1) > 0;

    private static bool IsDate(string text) => TimeCell.WholeDay(text) is not null;

    private static bool IsTimeOfDay(string text) => TimeCell.Clock(text, ClockFields.HoursMinutes) is >= 0 and < TimeCell.Day;

    /// <summary>Dates count from the start of 2000, so that is day 0.</summary>
    private static string? AsDate(string text)
    {
        if (TimeCell.WholeDay(text) is { } day)
            return day;
        if (text.Length == 8 && text.All(char.IsAsciiDigit))
            return $"{text[..4]}-{text[4..6]}-{text[6..]}";
        if (DayNumber().Match(text) is not { Success: true } match)
            return null;
        int days = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
        return new DateTime(2000, 1, 1).AddDays(days).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
    }

    [GeneratedRegex("^(?:day ?|d)?(-?[0-9]{1,5})$", RegexOptions.IgnoreCase)]
    private static partial Regex DayNumber();

    [GeneratedRegex("dat[aeu]|day|fecha|jour|tag|sampl")]
    private static partial Regex DateWord();

    /// <summary>Dates of something other than the reading.</summary>
    [GeneratedRegex("birth|dob|expir|prep|lot|batch|calib|start|inocul|export|print|analy|made|creat|modif")]
    private static partial Regex OtherDate();

    [GeneratedRegex("time|clock|hour|zeit|heure|hora|tijd|hh", RegexOptions.IgnoreCase)]
    private static partial Regex ClockWord();

    [GeneratedRegex("elapsed|duration|since|run ?time|relative|stopwatch|exposure", RegexOptions.IgnoreCase)]
    private static partial Regex Stopwatch();
}
