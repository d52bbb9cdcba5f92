using FilterHost.Data.Readers;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>The readers that may take a file.</summary>
/// <param name="Plugins">The one that `data.reader` names, or else all.</param>
/// <param name="IncludesPlain">Whether the file may be read as a plain table.</param>
internal sealed record ReaderSet(IReadOnlyList<ReaderPlugin> Plugins, bool IncludesPlain)
{
    /// <summary>What `data.reader` calls the host's own reading of a header with rows under it.</summary>
    public const string PlainId = "plain";

    public static ReaderSet PlainOnly { get; } = new([], IncludesPlain: true);
}

/// <summary>
/// Chooses among the readers of a file by what each makes of the experiment's request. One that cannot serve the request is no
/// rival, and neither is one that gives the same numbers.
/// </summary>
internal sealed class ReaderChoice(IReadOnlyList<Sheet> allSheets, DataKeys keys, ReaderSet readers)
{
    private readonly IReadOnlyList<Sheet> sheets = TableFinder.SheetsToSearch(allSheets, keys, Spelling.Suggest);

    /// <summary>How far a reader came. Of several refusals, that of the reader which came furthest helps most.</summary>
    private enum Progress
    {
        NoTable,
        Tables,
        WantedColumns,
    }

    /// <summary>The sheets that are searched.</summary>
    public IReadOnlyList<Sheet> Sheets => sheets;

    /// <summary>The readers that broke down, and were passed over.</summary>
    public HashSet<Notice> Notices { get; private init; } = [];

    /// <param name="hasWantedColumns">Picks among a reader's tables, by the names of their columns.</param>
    /// <param name="read">Reads a table, or refuses it.</param>
    /// <param name="areSame">Whether two readings agree.</param>
    public T Read<T>(Func<string[], bool> hasWantedColumns, Func<FoundTable, T> read, Func<T, T, bool> areSame)
    {
        List<Attempt<T>> attempts = [];
        if (readers.IncludesPlain)
            attempts.Add(Try(null, hasWantedColumns, read));
        FoundTable? plain = attempts.Find(attempt => attempt.Refusal is null)?.Table;
        foreach (ReaderPlugin reader in readers.Plugins)
        {
            bool yieldsToPlain = reader.IsFallback && plain is not null;
            if (yieldsToPlain && !plain!.SkipsNumbers)
                continue;
            Attempt<T> attempt = Try(reader, hasWantedColumns, read);
            if (!yieldsToPlain || (attempt.Refusal is null && Extends(attempt.Table!, plain!)))
                attempts.Add(attempt);
        }

        bool isRecognised = attempts.Exists(attempt => attempt.Reader is not null && attempt.Progress > Progress.NoTable);
        if (plain is null && !isRecognised && SplitOtherwise() is { } resplit)
            return resplit.Read(hasWantedColumns, read, areSame);

        List<Attempt<T>> able = attempts.FindAll(attempt => attempt.Refusal is null);
        if (able.Count == 0)
            throw BestRefusal(attempts);
        List<Attempt<T>> rivals = able.FindAll(other => other == able[0] || !areSame(able[0].Result!, other.Result!));
        if (rivals.Count > 1)
            throw Ambiguous(rivals.Select(rival => rival.Table!));
        return able[0].Result!;
    }

    /// <summary>Each reader's tables, for those that find any. The plain ones come last.</summary>
    /// <exception cref="InputException">None finds any.</exception>
    public List<List<FoundTable>> AllTables()
    {
        List<ReaderPlugin?> asked = [.. readers.Plugins];
        if (readers.IncludesPlain)
            asked.Add(null);
        List<List<FoundTable>> found = [];
        InputException? refusal = null;
        foreach (ReaderPlugin? reader in asked)
        {
            try
            {
                found.Add(TablesOf(reader));
            }
            catch (InputException error)
            {
                refusal ??= error;
            }
        }
        found.RemoveAll(tables => tables.Count == 0);
        bool isRecognised = refusal is not null || found.Exists(tables => tables[0].Origin is not null);
        bool isWellSplit = found.Count > 0 && sheets[0].Separator != ' ';
        if (!isRecognised && !isWellSplit && SplitOtherwise() is { } resplit)
            return resplit.AllTables();
        if (found.Count > 0)
            return found;
        if (refusal is not null)
            throw WithLines(refusal, table: null);
        throw NoTable();
    }

    /// <summary>The tables of the reader plugin that recognises the file, or else the plain ones.</summary>
    public List<FoundTable> LikeliestTables()
    {
        List<List<FoundTable>> all = AllTables();
        List<FoundTable> first = all[0][..1];
        foreach (FoundTable other in all.Skip(1).Select(tables => tables[0]))
        {
            if (other.Origin is not null && !HaveTheSameCells(first[0], other))
                first.Add(other);
        }
        return first.Count > 1 ? throw Ambiguous(first) : all[0];
    }

    /// <summary>The table that the keys mean, among one reader's.</summary>
    public FoundTable Choose(List<FoundTable> tables, Func<string[], bool> hasWantedColumns) =>
        TableFinder.Choose(sheets, tables, keys, hasWantedColumns);

    /// <summary>The same refusal, with the lines that it is about.</summary>
    public InputException WithLines(InputException refusal, FoundTable? table) =>
        new(refusal.Cause, refusal.Location, refusal.Remedy) { Excerpt = LinesOf(refusal, table) };

    private InputException Ambiguous(IEnumerable<FoundTable> tables)
    {
        IEnumerable<string> ways = tables.Select(table =>
            $"'{table.Origin?.Reader ?? ReaderSet.PlainId}' finds the columns {Spelling.List(table.Headings)} at line {table.Header.Line}"
        );
        return new InputException(
            $"Readers take this file in different ways: {string.Join("; ", ways)}.",
            new(sheets[0].File),
            "Name one with `data.reader`. `filterhost describe` with the file shows what each makes of it."
        );
    }

    private static bool HaveTheSameCells(FoundTable first, FoundTable second) =>
        first.Rows.SelectMany(row => row.Cells).SequenceEqual(second.Rows.SelectMany(row => row.Cells));

    /// <summary>Whether a reader's table has the plain table's first row, and also numbers that the plain one skips.</summary>
    private static bool Extends(FoundTable table, FoundTable plain)
    {
        HashSet<int> lines = table.UsedLines();
        bool hasSkipped = lines.Contains(plain.NumbersBelow ?? 0) || lines.Contains(plain.TimelessLine ?? 0);
        return table.Sheet.Name == plain.Sheet.Name && lines.Contains(plain.FirstLine) && hasSkipped;
    }

    private Attempt<T> Try<T>(ReaderPlugin? reader, Func<string[], bool> hasWantedColumns, Func<FoundTable, T> read)
    {
        // A reader that refuses a sheet has recognised it.
        var attempt = new Attempt<T>(reader) { Progress = Progress.WantedColumns };
        try
        {
            List<FoundTable> tables = TablesOf(reader);
            if (tables.Count == 0)
            {
                attempt.Progress = Progress.NoTable;
                attempt.Refusal = new InputException("It finds no table.");
                return attempt;
            }
            attempt.Progress = tables.Exists(table => hasWantedColumns(table.Names)) ? Progress.WantedColumns : Progress.Tables;
            attempt.Table = Choose(tables, hasWantedColumns);
            attempt.Result = read(attempt.Table);
        }
        catch (InputException refusal)
        {
            attempt.Refusal = refusal;
        }
        return attempt;
    }

    private List<FoundTable> TablesOf(ReaderPlugin? reader)
    {
        if (reader is null)
            return TableScanner.Scan(sheets, keys.Time);
        try
        {
            return [.. sheets.SelectMany(sheet => reader.Scan(sheet, keys.Time))];
        }
        catch (ComputationException fault) when (readers.IncludesPlain)
        {
            Notices.Add(new Notice("reader-failed", $"{fault.Message} It was passed over."));
            return [];
        }
    }

    /// <summary>Where they came equally far, a plugin's refusal is preferred, since it knows the layout.</summary>
    private InputException BestRefusal<T>(List<Attempt<T>> attempts)
    {
        Attempt<T> best = attempts.MaxBy(attempt => (attempt.Progress, attempt.Reader is not null))!;
        if (best.Progress == Progress.NoTable)
            return NoTable();
        InputException refusal = best.Refusal!;
        string? remedy = refusal.Remedy;
        if (best.Reader is not null && readers.IncludesPlain)
            remedy = $"{remedy} (The reader '{best.Reader.Id}' took the file; `data.reader` names another.)".TrimStart();
        return WithLines(new InputException(refusal.Cause, refusal.Location, remedy), best.Table);
    }

    /// <summary>The table's header, and the lines round the fault or else the table's first.</summary>
    private string[] LinesOf(InputException refusal, FoundTable? table)
    {
        int line = refusal.Location?.Line ?? 0;
        Sheet? faulty = sheets.FirstOrDefault(sheet => line > 0 && sheet.At(line) == refusal.Location);
        if (table is null)
            return faulty is null ? [] : Excerpt.Of(faulty, [line - 1, line, line + 1]);

        // Under a fault in the plate map, the lines of the data would be taken for the map's.
        if (faulty is null && keys.Map?.File is { } map && refusal.Location?.File == map.AsPath)
            return [];
        int header = table.Header.Line;
        int middle = faulty is null || line == header ? header + 1 : line;
        return Excerpt.Of(table.Origin?.Sheet ?? table.Sheet, [header, middle - 1, middle, middle + 1]);
    }

    /// <summary>The separator is chosen for a plain table, and may not be the one of a reader's layout.</summary>
    private ReaderChoice? SplitOtherwise()
    {
        IEnumerable<ReaderChoice> choices = sheets[0]
            .OtherSplits.Select(split => new ReaderChoice([split], keys, readers) { Notices = Notices });
        return choices.FirstOrDefault(choice => readers.Plugins.Any(choice.Recognises));
    }

    private bool Recognises(ReaderPlugin reader)
    {
        try
        {
            return TablesOf(reader).Count > 0;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private InputException NoTable()
    {
        if (readers.IncludesPlain)
            return MissingTable.Explain(sheets, keys.Time);
        string id = readers.Plugins[0].Id;
        return new InputException(
            $"The reader '{id}' finds no table in its layout.",
            new(sheets[0].File),
            $"`filterhost describe {id}` shows that layout. Without `data.reader`, all readers are asked."
        )
        {
            Excerpt = Excerpt.OfStart(sheets[0]),
        };
    }

    /// <param name="reader">Null for the plain reading.</param>
    private sealed class Attempt<T>(ReaderPlugin? reader)
    {
        public ReaderPlugin? Reader => reader;

        public Progress Progress { get; set; }

        public FoundTable? Table { get; set; }

        public T? Result { get; set; }

        public InputException? Refusal { get; set; }
    }
}
