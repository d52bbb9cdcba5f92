using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Plates;
using FilterHost.Data.Reading;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;

namespace FilterHost.Experiments.Jobs.Describing;

/// <summary>Reads a data file with every reader that finds a table in it, and says what each understood.</summary>
internal sealed class DescribeJob(DataSource source)
{
    private const int MostTables = 20;
    private const int SampledRows = 20_000;
    private const int ShownRows = 5;

    private DataKeys Keys => source.Keys;

    public DataDescription Run()
    {
        (ReaderChoice choice, _, InputFile? file) = source.Load([]);
        List<List<FoundTable>> found = AllTables(choice, file!);
        List<ReaderDescription> readers = [.. found.Select(tables => Describe(tables, choice)).OfType<ReaderDescription>()];
        if (readers.Count == 0)
            choice.Choose(found[0], _ => true); // says that there is no such table

        // A reader that finds a table and then cannot read it is of interest only if none can.
        if (readers.Exists(CanRead))
            readers.RemoveAll(reader => !CanRead(reader));
        return new DataDescription(file!.Path, FormatOf(found[0][0].Sheet), readers, [.. choice.Notices]);

        static bool CanRead(ReaderDescription reader) => reader.Tables.Any(table => table.Refusal is null);
    }

    /// <summary>A file without a table may be a plate map. One of numbers alone may as well be readings that lack their times.</summary>
    private static List<List<FoundTable>> AllTables(ReaderChoice choice, InputFile file)
    {
        const string Use = "Name it under `data.map`, or draft an experiment with `init --data READINGS --set data.map=FILE`.";
        try
        {
            return choice.AllTables();
        }
        catch (InputException refusal) when (AsMap(file) is { } labels)
        {
            bool hasWords = labels.Map.Labels.Any(label => labels.TextsOf(label).Count(text => char.IsLetter(text[0])) > 1);
            if (hasWords)
                throw new InputException($"This is a plate map of {labels.Summary()}. It has no times.", new(file.Path), Use);
            string remedy = $"{refusal.Remedy} Or is it a plate map of {labels.Summary()}? {Use}";
            throw new InputException(refusal.Cause, refusal.Location, remedy) { Excerpt = refusal.Excerpt };
        }
    }

    private static WellLabels? AsMap(InputFile file)
    {
        try
        {
            return new WellLabels(PlateMapFile.Read(file, null, [], null));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string FormatOf(Sheet sheet) =>
        sheet.Separator switch
        {
            null => "a workbook",
            '\t' => "text, split at tabs",
            ',' => "text, split at commas",
            ';' => "text, split at semicolons",
            ' ' => "text, split at spaces",
            char other => $"text, split at '{other}'",
        };

    private static Sheet SheetOf(FoundTable table) => table.Origin?.Sheet ?? table.Sheet;

    /// <summary>Stretches of lines outside the tables. A blank line does not end one.</summary>
    private static List<SkippedLines> Skipped(Sheet sheet, IEnumerable<FoundTable> tables)
    {
        HashSet<int> used = [];
        foreach (FoundTable table in tables)
        {
            HashSet<int> lines = table.UsedLines();
            int headerLines = lines.DefaultIfEmpty().Min() - table.Header.Line;
            used.UnionWith(lines.Concat(Enumerable.Range(table.Header.Line, Math.Max(1, headerLines))));
            if (table.TimelessLine is { } line)
                used.Remove(line);
        }
        List<SkippedLines> stretches = [];
        bool isOpen = false;
        foreach (TextRow row in sheet.Rows.Where(row => !row.IsBlank))
        {
            bool isSkipped = !used.Contains(row.Line);
            if (isSkipped && isOpen)
                stretches[^1] = stretches[^1] with { Last = row.Line };
            else if (isSkipped)
                stretches.Add(new SkippedLines(sheet.Name, row.Line, row.Line, Excerpt.TextOf(row)));
            isOpen = isSkipped;
        }
        return stretches;
    }

    private static string? UnitOf(FoundTable table, int column)
    {
        if (column == table.TimeColumn)
            return table.TimeUnit;
        IEnumerable<string> below = table.Subheadings.Select(row => row[column]);
        return Heading.UnitOf(table.Headings[column])
            ?? below.FirstOrDefault(cell => cell is ['[' or '(', .., ']' or ')'])?[1..^1];
    }

    /// <returns>Null if the keys name a table that this reader does not have.</returns>
    private ReaderDescription? Describe(List<FoundTable> tables, ReaderChoice choice)
    {
        (int Index, FoundTable Table)[] shown = [.. tables.Index().Where(entry => IsWanted(entry.Index + 1, entry.Item))];
        if (shown.Length == 0)
            return null;
        TableDescription[] described =
        [
            .. shown.Take(MostTables).Select(entry => Describe(entry.Index + 1, entry.Table, choice)),
        ];
        IEnumerable<Sheet> sheets = tables[0].Sheet.Name is null ? [SheetOf(tables[0])] : choice.Sheets;
        SkippedLines[] skipped =
        [
            .. sheets.SelectMany(sheet => Skipped(sheet, tables.Where(table => table.Sheet.Name == sheet.Name))),
        ];
        return new ReaderDescription(tables[0].Origin?.Reader ?? ReaderSet.PlainId, tables.Count, described, skipped);

        bool IsWanted(int number, FoundTable table) =>
            Keys.Table is null || Keys.Table == $"{number}" || Keys.Table.Equals(table.Title, StringComparison.OrdinalIgnoreCase);
    }

    private TableDescription Describe(int number, FoundTable table, ReaderChoice choice)
    {
        TextRow[] sample = [.. table.Rows.Take(SampledRows)];
        int[] named = [.. Enumerable.Range(0, table.Headings.Length).Where(column => table.Headings[column] != "")];
        int[] filled = Array.FindAll(named, i => i != table.TimeColumn && sample.Any(row => !NumberCell.IsMissing(row[i])));
        int[] labels = LabelsOf(table, sample, filled);
        int[] readings = [.. filled.Except(labels).Where(column => HoldsReadings(sample, column))];
        ColumnDescription[] columns =
        [
            .. named.Select(i => new ColumnDescription(table.Headings[i], Holds(i), UnitOf(table, i), table.LabelsOf(i))),
        ];
        var description = new TableDescription(number, table.Title, table.Sheet.Name, table.Header.Line, columns)
        {
            FirstRows = [.. sample.Take(ShownRows).Select(row => Array.ConvertAll(named, column => row[column]))],
        };
        try
        {
            return WithContent(description, table, readings, labels);
        }
        catch (InputException refusal)
        {
            int rows = table.Rows.Count(row => row.HasTime(table.TimeColumn));
            return description with { Rows = rows, Refusal = choice.WithLines(refusal, table) };
        }

        ColumnContent Holds(int column)
        {
            if (column == table.TimeColumn)
                return ColumnContent.Times;
            if (labels.Contains(column))
                return ColumnContent.Labels;
            if (readings.Contains(column))
                return ColumnContent.Readings;
            return filled.Contains(column) ? ColumnContent.Text : ColumnContent.Nothing;
        }
    }

    /// <summary>One mistyped number does not make a column text: reading it says where that number is.</summary>
    private static bool HoldsReadings(TextRow[] sample, int column)
    {
        IEnumerable<TextRow> filled = sample.Where(row => !NumberCell.IsMissing(row[column])).Take(200);
        return filled.Sum(row => IsReading(row[column]) ? 1 : -1) > 0;

        static bool IsReading(string text) =>
            NumberCell.IsCensored(text) || (NumberCell.LooksLikeValue(text) && TimeCell.KindOf(text) == TimeKind.Number);
    }

    /// <summary>The columns that the user names, or else those that tell rows with one time apart, or else a column of wells.</summary>
    private int[] LabelsOf(FoundTable table, TextRow[] sample, int[] filled)
    {
        int[] listed = [.. Keys.Series.SelectMany(name => table.Find(name.Text))];
        if (listed.Any(table.HoldsText))
            return listed;
        int[] found = LabelColumns.Find(table, sample, filled);
        return found.Length > 0 ? found : [.. filled.Where(column => sample.All(row => Heading.IsWell(row[column]))).Take(1)];
    }

    private TableDescription WithContent(TableDescription description, FoundTable table, int[] readings, int[] labels)
    {
        List<Notice> notices = [];
        TableContent content = new TableReader(table, Keys, notices).Read(readings, labels, modelUnit: null);
        string[] series = [.. content.Labels.Distinct()];
        string[] key = [.. labels.Select(column => table.Headings[column])];
        string[] wells = [.. readings.Select(column => table.Headings[column]).Where(Heading.IsWell)];
        string[] labelled = [.. readings.Where(column => table.LabelsOf(column).Count > 0).Select(i => table.Headings[i])];
        string[] wide = wells.Length > 1 ? wells : labelled;
        if (labels.Length == 0 && wide.Length > 1)
        {
            series = wide;
            key = ["*"];
        }

        // The description itself names the reader and the skipped lines.
        notices.RemoveAll(notice => notice.Code is "reader-used" or "table-in-text");
        return description with
        {
            Rows = content.Times.Length,
            Times = [.. content.Times.Distinct().Order()],
            TimeUnit = content.TimeUnit,
            Series = series,
            SeriesKey = key,
            Notices = notices,
        };
    }
}
