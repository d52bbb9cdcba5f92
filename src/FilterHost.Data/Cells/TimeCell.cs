using System.Globalization;
using System.Text.RegularExpressions;

namespace FilterHost.Data.Cells;

/// <summary>What a clock time with two fields means.</summary>
internal enum ClockFields
{
    HoursMinutes,
    MinutesSeconds,
}

/// <summary>What comes first in a date such as 01/02/2024.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>How a time is written.</summary>
internal enum TimeKind
{
    Number,
    Duration,
    Date,
}

/// <summary>The ways in which a time is written, other than as a plain number.</summary>
internal static partial class TimeCell
{
    /// <summary>In seconds.</summary>
    public const double Hour = 3600;

    /// <summary>In seconds.</summary>
    public const double Day = 86400;

    private static readonly string[] DayFirst = ["d/M/yyyy", "d/M/yy"];
    private static readonly string[] MonthFirst = ["M/d/yyyy", "M/d/yy"];
    private static readonly string[] Unambiguous =
    [
        "yyyy/M/d",
        "d/MMM/yyyy",
        "d/MMM/yy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
    ];

    public static bool IsClockOrDate(string text) => ClockPattern().IsMatch(text) || DatePattern().IsMatch(text);

    public static bool IsClock(string text) => ClockPattern().IsMatch(text);

    /// <summary>The date alone, if the text is a date with no time of day or with midnight.</summary>
    public static string? WholeDay(string text)
    {
        Match match = DatePattern().Match(text);
        if (!match.Success)
            return null;
        Group clock = match.Groups["clock"];
        bool isMidnight = !clock.Success || Clock(clock.Value, default) == 0;
        return isMidnight ? match.Groups["day"].Value : null;
    }

    public static TimeKind KindOf(string text)
    {
        if (IsNumber(text))
            return TimeKind.Number;
        return DatePattern().IsMatch(text) ? TimeKind.Date : TimeKind.Duration;
    }

    /// <summary>A size for a time that is written in any way, good enough to tell which of two is later.</summary>
    public static double? Roughly(string text) =>
        NumberCell.WithEitherMark(text)
        ?? Clock(text, default)
        ?? WithUnit(text, DecimalMark.Point)
        ?? Date(text, DateOrder.DayFirst)
        ?? Date(text, DateOrder.MonthFirst);

    public static bool IsSteadyState(string text) => text.ToUpperInvariant() is "INF" or "INFINITY" or "+INF";

    public static bool LooksLikeTime(string text) =>
        IsNumber(text) || IsClockOrDate(text) || IsSteadyState(text) || WithUnit(text, DecimalMark.Point) is not null;

    /// <summary>The seconds in a unit of time; null if it is not one.</summary>
    public static double? SecondsIn(string? unit) =>
        unit?.Trim().ToLowerInvariant() switch
        {
            "ms" or "millisecond" or "milliseconds" => 1e-3,
            "s" or "sec" or "secs" or "second" or "seconds" => 1,
            "min" or "mins" or "minute" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
            "d" or "day" or "days" => Day,
            "week" or "weeks" => 7 * Day,
            _ => null,
        };

    /// <summary>The seconds in a time such as "30 s" or "1 h 30 min".</summary>
    public static double? WithUnit(string text, DecimalMark mark)
    {
        Match match = UnitPattern().Match(text);
        if (!match.Success)
            return null;
        CaptureCollection amounts = match.Groups[1].Captures;
        CaptureCollection units = match.Groups[2].Captures;
        double? seconds = 0;
        for (int i = 0; i < amounts.Count; i++)
            seconds += NumberCell.Number(amounts[i].Value, mark) * SecondsIn(units[i].Value);
        return seconds;
    }

    /// <summary>Whether it is a clock time that could be hours and minutes, or minutes and seconds.</summary>
    public static bool HasTwoFields(string text)
    {
        Match match = ClockPattern().Match(text);
        if (!match.Success)
            return false;
        GroupCollection parts = match.Groups;
        bool hasFraction = parts["second"].ValueSpan.ContainsAny('.', ',');
        return !parts["third"].Success && !parts["half"].Success && !hasFraction;
    }

    /// <summary>The seconds in [d.]h:mm:ss, or in a time with two fields.</summary>
    public static double? Clock(string text, ClockFields twoFields)
    {
        Match match = ClockPattern().Match(text);
        if (!match.Success)
            return null;
        GroupCollection parts = match.Groups;
        double first = Field("first");
        if (parts["half"].Success)
        {
            bool isAfternoon = parts["half"].Value[0] is 'p' or 'P';
            first = first % 12 + (isAfternoon ? 12 : 0);
        }
        bool startsWithHours =
            parts["third"].Success || parts["half"].Success || (HasTwoFields(text) && twoFields == ClockFields.HoursMinutes);
        double firstTwoFields = 60 * first + Field("second");
        if (startsWithHours)
            firstTwoFields *= 60;
        double seconds = Day * Field("days") + firstTwoFields + Field("third");
        return text[0] == '-' ? -seconds : seconds;

        double Field(string name) =>
            parts[name].Success ? double.Parse(parts[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>The seconds since 2000, in UTC if an offset is given.</summary>
    public static double? Date(string text, DateOrder order)
    {
        Match match = DatePattern().Match(text);
        if (!match.Success)
            return null;
        GroupCollection parts = match.Groups;
        string day = parts["day"].Value.Replace('-', '/').Replace('.', '/');
        string[] ordered = order == DateOrder.DayFirst ? DayFirst : MonthFirst;
        if (!DateTime.TryParseExact(day, [.. Unambiguous, .. ordered], CultureInfo.InvariantCulture, default, out DateTime date))
            return null;
        double midnight = (date - new DateTime(2000, 1, 1)).TotalSeconds;
        double? clock = parts["clock"].Success ? Clock(parts["clock"].Value, ClockFields.HoursMinutes) : 0;
        return midnight + clock - ZoneOffset(parts["zone"].Value);
    }

    private static bool IsNumber(string text) => NumberCell.WithEitherMark(text) is not null;

    /// <summary>The seconds by which a zone such as +02, +0200 or -05:30 is ahead of UTC.</summary>
    private static double? ZoneOffset(string zone)
    {
        if (zone is "" or "Z" or "UTC")
            return 0;
        string hours = zone[..3].TrimStart('+');
        string minutes = zone.Length > 3 ? zone[^2..] : "00";
        return Clock($"{hours}:{minutes}", ClockFields.HoursMinutes);
    }

    [GeneratedRegex(
        @"^-?((?<days>[0-9]{1,5})(\.| days?,? ))?(?<first>[0-9]{1,6}):(?<second>[0-5][0-9]([.,][0-9]+)?)(:(?<third>[0-5][0-9]([.,][0-9]+)?))?( ?(?<half>[AaPp][Mm]))?$"
    )]
    private static partial Regex ClockPattern();

    [GeneratedRegex(
        @"^(?<day>\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{1,4}|[A-Za-z]{3,9} \d{1,2}, \d{4})(,?[ T](?<clock>[\d:.,]+( ?[AaPp][Mm])?) ?(?<zone>Z|UTC|[-+]\d\d(:?\d\d)?)?)?$"
    )]
    private static partial Regex DatePattern();

    [GeneratedRegex(@"^(?:([\d.,]{1,20}) ?([A-Za-z]{1,7}) ?){1,4}$")]
    private static partial Regex UnitPattern();
}
