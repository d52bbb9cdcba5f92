using FilterHost.Data.Cells;
using FilterHost.Data.Tables;

namespace FilterHost.Data.Times;

/// <summary>Turns a column of numbers, clock times or dates into the model's time.</summary>
internal sealed class TimeColumn(FoundTable table, TableOptions options, string? modelUnit)
{
    private readonly List<double> values = [];
    private readonly List<double> monthFirst = [];
    private (TimeKind Kind, string Text, int Line)? first;
    private bool areAllClocks = true;
    private bool showHours;

    private string Name => table.Headings[table.TimeColumn];

    /// <summary>The unit of the finished times, if anything names it.</summary>
    public string? Unit { get; private set; }

    public bool IsNearMidnight =>
        values.Count > 0 && values[0] > TimeCell.Hour && values[^1] is > TimeCell.Day - TimeCell.Hour and < TimeCell.Day;

    public void Add(string text, DecimalMark mark, int line)
    {
        (TimeKind kind, double? value) = Parse(text, mark);
        if (kind == TimeKind.Date)
            monthFirst.Add(TimeCell.Date(text, options.Dates ?? DateOrder.MonthFirst) ?? double.NaN);

        if (value is null && double.IsNaN(monthFirst[^1]))
            throw table.Error(
                line,
                text == "" ? "The row has no time." : $"'{text}' in the column '{Name}' is not a time.",
                "Correct it, or remove the row."
            );
        first ??= (kind, text, line);
        if (kind != first.Value.Kind)
            throw table.Error(
                line,
                $"The time '{text}' is not written as '{first.Value.Text}' is, in line {first.Value.Line}.",
                "Write them all in one way."
            );
        if (kind == TimeKind.Duration && options.Clock is null && TimeCell.HasTwoFields(text))
            throw table.Error(
                line,
                $"'{text}' could be hours and minutes, or minutes and seconds.",
                "Set `data.clock` to hours-minutes or minutes-seconds."
            );
        values.Add(value ?? double.NaN);
        if (kind != TimeKind.Duration || value == double.PositiveInfinity)
            return;
        areAllClocks &= TimeCell.IsClock(text);
        showHours |=
            text.AsSpan().Count(':') > 1
            || text[^1] is 'm' or 'M'
            || (options.Clock == ClockFields.HoursMinutes && TimeCell.HasTwoFields(text));
    }

    /// <param name="labels">Each row's series; empty if there is only one.</param>
    /// <param name="lines">Where each row is.</param>
    /// <param name="notices">Gets what was assumed.</param>
    public double[] Finish(IReadOnlyList<string> labels, IReadOnlyList<int> lines, List<Notice> notices)
    {
        double[] times = first?.Kind == TimeKind.Date ? Dates() : [.. values];
        bool isTimeOfDay = first?.Kind == TimeKind.Duration && IsTimeOfDay(times);
        if (first?.Kind == TimeKind.Duration && areAllClocks)
            new ClockWraps(table.Sheet, options, lines, showHours ? TimeCell.Day : TimeCell.Hour).Undo(
                times,
                labels,
                isTimeOfDay,
                notices
            );
        bool fromFirst = options.FromFirstRow ?? (isTimeOfDay || first?.Kind == TimeKind.Date);
        double origin = fromFirst ? times.Min() : 0;
        if (fromFirst && options.FromFirstRow is null)
            notices.Add(new Notice("times-from-first-row", "Times count from the earliest row (`data.from_first_row`)."));

        (double from, double to) = Units(notices);
        for (int row = 0; row < times.Length; row++)
        {
            double elapsed = times[row] - origin;
            if (first?.Kind != TimeKind.Number)
                elapsed = Math.Round(elapsed, 6); // the seconds in a date carry no more digits
            times[row] = elapsed * from / to;
        }
        return times;
    }

    private (TimeKind Kind, double? Value) Parse(string text, DecimalMark mark)
    {
        if (TimeCell.IsSteadyState(text))
            return (first?.Kind ?? TimeKind.Number, double.PositiveInfinity);
        if (NumberCell.Number(text, mark) is { } number)
            return (TimeKind.Number, number);
        double? seconds = TimeCell.Clock(text, options.Clock ?? default) ?? TimeCell.WithUnit(text, mark);
        if (seconds is not null)
            return (TimeKind.Duration, seconds);
        return (TimeKind.Date, TimeCell.Date(text, options.Dates ?? DateOrder.DayFirst));
    }

    /// <summary>A clock that starts hours after zero, and many rows' spacing after it, is not a stopwatch.</summary>
    private static bool IsTimeOfDay(double[] times)
    {
        if (times.Length < 2)
            return false;
        double firstStep = Math.Abs(Math.IEEERemainder(times[1] - times[0], TimeCell.Day));
        bool startsLate = times.Max() < TimeCell.Day && times[0] >= TimeCell.Hour && times[0] > 5 * firstStep;
        if (!startsLate)
            return false;
        bool staysFarFromZero = times.Min() > 5 * (times.Max() - times.Min()) / times.Length;
        double largestFall = times.Zip(times.Skip(1), (before, after) => before - after).Max();
        return staysFarFromZero || largestFall > 0.75 * TimeCell.Day;
    }

    /// <summary>The order of day and month matters only if both give valid dates, with different spacings.</summary>
    private double[] Dates()
    {
        List<double>[] readings = [values, monthFirst];
        List<double>[] valid = Array.FindAll(readings, dates => !dates.Contains(double.NaN));
        if (valid.Length > 0 && AreSpacedAlike(valid[0], valid[^1]))
            return [.. valid[0]];
        throw table.Error(
            first?.Line ?? 0,
            $"Dates such as '{first?.Text}' could have the day first or the month first.",
            "Set `data.dates` to day-first or month-first."
        );
    }

    private static bool AreSpacedAlike(List<double> dates, List<double> others)
    {
        IEnumerable<double> differences = others.Select((other, i) => Math.Abs(other - others[0] - (dates[i] - dates[0])));
        return differences.Max() < 1e-3;
    }

    /// <summary>
    /// The seconds in a unit of the column, and in a unit of the model. Plain numbers are converted only on request.
    /// </summary>
    private (double From, double To) Units(List<Notice> notices)
    {
        string? written = table.TimeUnit ?? Name;
        if (options.TimeUnit is { } asked && TimeCell.SecondsIn(asked) is null)
            throw new InputException($"`data.time_unit` cannot be '{asked}'.", null, "Use ms, s, min, h, d or week.");
        if (first?.Kind == TimeKind.Number)
        {
            Unit = options.TimeUnit ?? table.TimeUnit;
            if (TimeCell.SecondsIn(written) is not { } own)
                return (1, 1);
            if (options.TimeUnit is null && TimeCell.SecondsIn(modelUnit) is { } other && other != own)
                notices.Add(
                    new Notice(
                        "time-unit-differs",
                        $"The times are in {written}, and the model's unit is {modelUnit}. They are used as they stand; "
                            + $"`data.time_unit: {modelUnit}` converts them."
                    )
                );
            return TimeCell.SecondsIn(options.TimeUnit) is { } wanted && wanted != own ? (own, wanted) : (1, 1);
        }
        string?[] candidates = [options.TimeUnit, modelUnit, written];
        string unit = candidates.FirstOrDefault(name => TimeCell.SecondsIn(name) is not null) ?? "s";
        Unit = unit;
        if (options.TimeUnit is null)
            notices.Add(
                new Notice(
                    "times-converted",
                    $"Times such as '{first?.Text}' were converted to the unit '{unit}' (`data.time_unit`)."
                )
            );
        return (1, TimeCell.SecondsIn(unit)!.Value);
    }
}
