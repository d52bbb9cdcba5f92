using System.Text.RegularExpressions;
using FilterHost.Readers.Layouts.Shared;

namespace FilterHost.Readers.Layouts.Rows;

/// <summary>A line along which the times run.</summary>
/// <param name="Heading">What it calls the times.</param>
/// <param name="First">The column of the first time. Those before it hold labels.</param>
/// <param name="Times">One for each column from the first.</param>
/// <param name="Signals">What each of those columns measures, such as `Raw Data (600)`; empty if the file does not say.</param>
internal sealed partial record TimeLine(string Heading, int First, SheetCell[] Times, string[] Signals)
{
    private const int MostLabelColumns = 12;

    public int Line => Times[0].Line;

    /// <summary>The column of the heading; -1 if the line has none.</summary>
    public int HeadingColumn { get; init; } = -1;

    /// <param name="row">The line in question.</param>
    /// <param name="above">The last line above it that is not blank.</param>
    /// <param name="kinds">The rules for cells.</param>
    public static TimeLine? Of(SheetRow row, SheetRow? above, CellKinds kinds)
    {
        int first = 0;
        while (first < Math.Min(row.Count, MostLabelColumns) && !kinds.IsValue(row[first]))
            first++;
        if (first == MostLabelColumns || first == row.Count)
            return InHeadings(row, kinds);
        if (first == 0)
            return null;

        int last = first - 1;
        while (last > 0 && row[last].Text == "")
            last--;
        bool isHeaded = kinds.IsTimeHeading(row[last].Text);
        if (!isHeaded && (!BeginsAsTimes(row, first, last, kinds) || IsAmongResults(row, above, kinds)))
            return null;
        SheetCell[] times = [.. CellKinds.Cells(row, first)];
        if (!AreTimes(times, kinds))
            return null;
        return new TimeLine(isHeaded ? row[last].Text : "Time", first, times, SignalsIn(above, first, times, kinds))
        {
            HeadingColumn = isHeaded ? last : -1,
        };
    }

    /// <summary>The columns of each signal, counted from the first time. A signal also ends where its times start again.</summary>
    public List<List<int>> Runs()
    {
        List<List<int>> runs = [];
        Dictionary<string, List<int>> open = [];
        for (int i = 0; i < Times.Length; i++)
        {
            string time = Times[i].Text;
            bool goesOn =
                open.TryGetValue(Signals[i], out List<int>? run) && (time != Times[run[0]].Text || time == Times[run[^1]].Text);
            if (!goesOn)
            {
                run = [];
                runs.Add(run);
                open[Signals[i]] = run;
            }
            run!.Add(i);
        }
        return runs;
    }

    /// <summary>Without a heading, plain numbers could be wavelengths or a plate's columns. Those do not start at 0.</summary>
    private static bool BeginsAsTimes(SheetRow row, int first, int last, CellKinds kinds)
    {
        string corner = row[last].Text;
        bool isOverLabels = corner == "" || LabelHeading().IsMatch(corner);
        if (!isOverLabels)
            return false;
        if (kinds.IsWrittenAsTime(row[first]))
            return true;
        return row[first].Text == "0" && WellHeading().IsMatch(corner);
    }

    /// <summary>Results are named on their right, line by line. Some are times, as a lag is, and those head nothing.</summary>
    private static bool IsAmongResults(SheetRow row, SheetRow? above, CellKinds kinds)
    {
        int end = Enumerable.Range(0, row.Count).Last(column => row[column].Text != "");
        if (above is null || !kinds.IsWord(row[end]) || !kinds.IsWord(above[end]))
            return false;
        return above[end].Text != row[end].Text && kinds.CountValues(above) > 0;
    }

    /// <summary>A few cells may be mistyped, so that the host reports them.</summary>
    private static bool AreTimes(SheetCell[] cells, CellKinds kinds)
    {
        int times = cells.Count(kinds.IsTime);
        bool differ = cells.Any(cell => cell.Text != cells[0].Text && kinds.IsTime(cell));
        return differ && kinds.IsTime(cells[0]) && times > 2 * cells.Count(kinds.IsWord);
    }

    /// <summary>A heading stands over each of its columns, or over the first only.</summary>
    private static string[] SignalsIn(SheetRow? above, int first, SheetCell[] times, CellKinds kinds)
    {
        string[] signals = [.. times.Select(_ => "")];
        if (above is null || !kinds.IsWord(above[first]) || kinds.CountValues(above, first) > 0)
            return signals;
        string[] written = [.. times.Select((_, i) => above[first + i].Text)];
        for (int i = 0; i < times.Length; i++)
            signals[i] = written[i] == "" ? signals[i - 1] : written[i];

        // Headings such as "Cycle 1", "Cycle 2" name times, and not signals.
        bool nameTimes = 2 * signals.Distinct().Count() > times.Count(time => time.Text != "");
        return nameTimes ? [.. times.Select(_ => "")] : signals;
    }

    /// <summary>One line of headings such as `Raw Data (600) 2 - 0 h 15 min`.</summary>
    private static TimeLine? InHeadings(SheetRow row, CellKinds kinds)
    {
        int first = Enumerable.Range(0, Math.Min(row.Count, MostLabelColumns)).FirstOrDefault(HasTime);
        if (first == 0 || !Enumerable.Range(first, row.Count - first).All(column => row[column].Text == "" || HasTime(column)))
            return null;
        Match[] headings = [.. row.Texts.Skip(first).Select(text => TimedHeading().Match(text))];
        SheetCell[] times = Array.ConvertAll(headings, heading => new SheetCell(heading.Groups["time"].Value, row.Line));
        string[] signals = Array.ConvertAll(headings, heading => heading.Groups["signal"].Value);
        return AreTimes(times, kinds) ? new TimeLine("Time", first, times, signals) : null;

        bool HasTime(int column) =>
            row[column].Text.Length < 200
            && TimedHeading().Match(row[column].Text) is { Success: true } heading
            && kinds.IsWrittenAsTime(new SheetCell(heading.Groups["time"].Value, row.Line));
    }

    [GeneratedRegex(@"^(well|sample|content|name|strain|id|label|group|condition|position|<>)", RegexOptions.IgnoreCase)]
    private static partial Regex LabelHeading();

    [GeneratedRegex(@"^wells?$", RegexOptions.IgnoreCase)]
    private static partial Regex WellHeading();

    [GeneratedRegex(@"^(?<signal>.*?\S) +\d+ +- +(?<time>\d.*)$", RegexOptions.NonBacktracking)]
    private static partial Regex TimedHeading();
}
