using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;

namespace FilterHost.Experiments.Jobs.Drafting;

/// <summary>The table that a draft is for, with the keys under `data` that make a run read the same one.</summary>
internal sealed class DraftTable
{
    private const int SampledRows = 2000;

    /// <param name="source">The data.</param>
    /// <param name="isInModel">Whether the model has a name for a column.</param>
    public DraftTable(DataSource source, Func<string, bool> isInModel)
    {
        (ReaderChoice choice, DataKeys keys, InputFile? file) = source.Load([]);
        if (keys is { Sheet: null, Table: null } && LikeliestSheet(choice, keys, source.Readers, isInModel) is { } sheet)
        {
            Keys["sheet"] = sheet;
            keys = keys with { Sheet = sheet };
            choice = new ReaderChoice(choice.Sheets, keys, source.Readers);
        }
        List<FoundTable> tables = TablesOf(choice, out bool hasReader);
        if (keys.Time is null && OneOfSeveralTimes(tables[0]) is { } time)
        {
            Keys["time"] = time;
            Remarks.Add($"CHECK: the times are taken from '{time}', though another column could hold them.");
            DataSource withTime = source with { Keys = keys with { Time = time } };
            (ReaderChoice timedChoice, DataKeys timedKeys, _) = withTime.Load([]);
            choice = timedChoice;
            keys = timedKeys;
            tables = TablesOf(choice, out hasReader);
        }
        List<FoundTable> visible = tables.FindAll(table => keys.Sheet is not null || !table.Sheet.IsHidden);
        bool isOpen = keys.Table is null && visible.Count > 1;
        FoundTable chosen = isOpen ? Likeliest(visible, isInModel) : choice.Choose(tables, _ => true);

        if (hasReader && keys.Reader is null)
            Keys["reader"] = chosen.Origin?.Reader ?? ReaderSet.PlainId;
        if (isOpen)
        {
            Keys["table"] = NameOf(chosen, tables);
            IEnumerable<string> others = visible.Except([chosen]).Select(table => $"{tables.IndexOf(table) + 1}: {table}");
            Remarks.Add($"CHECK: the file has other tables, which `data.table` chooses: {Tally.Listed([.. others])}.");
        }
        if (keys.Clock is null && ShowsMinutesAndSeconds(chosen))
        {
            keys = keys with { Clock = ClockFields.MinutesSeconds };
            Keys["clock"] = "minutes-seconds";
        }
        Opened = new OpenedTable(chosen, keys, file);
    }

    public OpenedTable Opened { get; }

    public Dictionary<string, object> Keys { get; } = [];

    /// <summary>What was guessed.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>
    /// The tables of the reader that recognises the file. A reader may find only a summary beside a larger plain table, though.
    /// </summary>
    private static List<FoundTable> TablesOf(ReaderChoice choice, out bool hasReader)
    {
        List<List<FoundTable>> all = choice.AllTables();
        hasReader = all[0][0].Origin is not null;
        if (!hasReader)
            return all[0];
        if (all[^1][0].Origin is null)
        {
            FoundTable plain = all[^1].MaxBy(ReadingsIn)!;
            HashSet<int> lines = plain.UsedLines();
            FoundTable[] rivals = [.. all.SkipLast(1).SelectMany(tables => tables)];
            if (!rivals.Any(rival => rival.UsedLines().Overlaps(lines)) && ReadingsIn(plain) > rivals.Max(ReadingsIn))
                return all[^1];
        }
        return all.Count(tables => tables[0].Origin is not null) > 1 ? choice.LikeliestTables() : all[0];
    }

    /// <summary>The sheets of one workbook may differ in layout, so each is searched alone. Null if there is no choice.</summary>
    private string? LikeliestSheet(ReaderChoice choice, DataKeys keys, ReaderSet readers, Func<string, bool> isInModel)
    {
        Sheet[] sheets = [.. choice.Sheets.Where(sheet => !sheet.IsHidden)];
        if (sheets.Length < 2)
            return null;
        List<FoundTable> tables = [];
        foreach (Sheet sheet in sheets)
        {
            try
            {
                tables.AddRange(TablesOf(new ReaderChoice([sheet], keys, readers), out _));
            }
            catch (InputException)
            {
                // A sheet of notes has no table. If none has one, the search of the whole workbook says why.
            }
        }
        if (tables.Count == 0)
            return null;
        string chosen = Likeliest(tables, isInModel).Sheet.Name!;
        string[] others = [.. tables.Select(table => table.Sheet.Name!).Distinct().Where(name => name != chosen)];
        if (others.Length > 0)
            Remarks.Add($"CHECK: other sheets have tables too, and `data.sheet` chooses: {Tally.Listed(others)}.");
        return chosen;
    }

    /// <summary>The first that has a name from the model, or else the first that is not a small summary or an empty block.</summary>
    private static FoundTable Likeliest(List<FoundTable> tables, Func<string, bool> isInModel)
    {
        const int LargestToSmallest = 10;
        int[] sizes = [.. tables.Select(ReadingsIn)];
        int most = sizes.Max();
        FoundTable? named = tables.Where((table, i) => sizes[i] > 0 && table.Headings.Skip(1).Any(isInModel)).FirstOrDefault();
        return named ?? tables[Array.FindIndex(sizes, size => size * LargestToSmallest >= most)];
    }

    private static int ReadingsIn(FoundTable table)
    {
        if (table.Title is { } title && SignalNames.IsCondition(title))
            return 0;
        int[] columns =
        [
            .. Enumerable
                .Range(0, table.Headings.Length)
                .Where(i => i != table.TimeColumn && !SignalNames.IsAside(table.Headings[i])),
        ];

        // Beside several columns of times and nothing else stands only their counter.
        if (columns.Length == 1 && table.Origin is null && Heading.FindTime(null, table.Headings).Length > 2)
            return 0;
        return table.Rows.Sum(row => columns.Count(row.HasValue));
    }

    /// <summary>Of headings such as `date` and `day`, the one over plain numbers; null if the table leaves no doubt.</summary>
    private static string? OneOfSeveralTimes(FoundTable table)
    {
        int[] times = Heading.FindTime(null, table.Headings);
        if (table.Origin is not null || times.DistinctBy(column => table.Headings[column]).Count() < 2)
            return null;
        TextRow first = table.Rows.FirstOrDefault(table.Header);
        return table.Headings[
            times.FirstOrDefault(column => first.HasValue(column) && !TimeCell.IsClockOrDate(first[column]), times[0])
        ];
    }

    /// <summary>Its title, if no other table has it, and otherwise its number.</summary>
    private static string NameOf(FoundTable chosen, List<FoundTable> tables)
    {
        int namesakes = tables.Count(table => string.Equals(table.Title, chosen.Title, StringComparison.OrdinalIgnoreCase));
        return chosen.Title is { Length: < 60 } title && namesakes == 1 ? title : $"{tables.IndexOf(chosen) + 1}";
    }

    /// <summary>Whether times such as 0:20 stand under a heading with mm:ss, or go on as 1:00:00.</summary>
    private static bool ShowsMinutesAndSeconds(FoundTable table)
    {
        TextRow[] rows = [.. table.Rows.Take(SampledRows)];
        string[] times = Array.ConvertAll(rows, row => row[table.TimeColumn]);
        int last = Array.FindLastIndex(times, TimeCell.HasTwoFields);
        if (last < 0)
            return false;
        bool passesAnHour = last + 1 < times.Length && times[last + 1].Split(':') is ["1" or "01", _, _];
        bool beginsWithTwo = times.Take(last).All(TimeCell.HasTwoFields);
        bool isHeaded = table.Headings[table.TimeColumn].Contains("mm:ss", StringComparison.OrdinalIgnoreCase);
        return beginsWithTwo && (passesAnHour || (isHeaded && times[0].Split(':') is ["0" or "00", _]));
    }
}
