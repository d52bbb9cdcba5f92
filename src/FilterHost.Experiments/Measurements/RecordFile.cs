using FilterHost.Data.Cells;
using FilterHost.Data.Reading;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>The dosing records of a table, whatever kind of file it came from, checked and cut into subjects.</summary>
internal sealed class RecordFile
{
    private readonly Dictionary<int, TextRow> rows = [];

    /// <param name="opened">The table.</param>
    /// <param name="timeUnit">The model's unit of time, if it has one.</param>
    public RecordFile(OpenedTable opened, string? timeUnit)
    {
        Opened = opened;
        RefuseOtherLayoutsKeys();
        Table = WithoutFlaggedRows(opened.Table);
        foreach (TextRow row in Table.Lines)
            rows[row.Line] = row;
        Labels = Keys.Series.Length > 0 ? Array.ConvertAll(Keys.Series, LabelColumn) : IdColumn();
        RefuseUnsupportedColumns();
        ReadSubjects(timeUnit);
        NoteGuessedTimeUnit(timeUnit);
        Dosing = Survey();
    }

    public OpenedTable Opened { get; }

    public DataKeys Keys => Opened.Keys;

    /// <summary>The table, without the rows that are flagged as comments.</summary>
    public FoundTable Table { get; }

    /// <summary>The columns that name a subject.</summary>
    public int[] Labels { get; }

    public List<SubjectRecords> Subjects { get; } = [];

    public IEnumerable<DosingRecord> Records => Subjects.SelectMany(subject => subject.Records);

    public RecordedDosing Dosing { get; }

    public List<Notice> Notices { get; } = [];

    /// <summary>Whether the headings are those of dosing records.</summary>
    public static bool Resembles(string[] headings) => Has("AMT", headings) && Has("EVID", headings);

    public static bool Has(string item, string[] headings) => Heading.Find(item, headings).Length > 0;

    public TextRow RowAt(int line) => rows[line];

    public SourceLocation At(DosingRecord record) => Table.Sheet.At(record.Line);

    /// <summary>The column with this name, in any case; null if there is none.</summary>
    public int? Column(string name) => Found(name) is [var column] ? column : null;

    private int[] Found(string name)
    {
        int[] found = Heading.Find(name, Table.Headings);
        if (found.Length > 1)
            throw new InputException($"There are {found.Length} columns '{name}'.", Table.Location, "Rename all but one.");
        return found;
    }

    /// <summary>A mark before the header, which makes NONMEM skip it, may be joined to the first name.</summary>
    private int[] IdColumn()
    {
        bool isMarked = Heading.Plain(Table.Headings[0]) is "cid" or "@id";
        return Column("ID") is null && isMarked ? [0] : Found("ID");
    }

    private int LabelColumn(SourceWord name) =>
        Column(name.Text)
        ?? throw new InputException(
            $"The data have no column '{name.Text}'.",
            name.Location,
            Spelling.Suggest(name.Text, Table.Headings)
        );

    private void RefuseOtherLayoutsKeys()
    {
        if (Keys.DoseOrder is not DoseOrder.First && Keys.Restarts is null)
            return;
        string key = Keys.Restarts is null ? "dose_order" : "restarts";
        throw new InputException(
            $"`data.{key}` does not go with `layout: nonmem`, whose records act in the file's order.",
            Opened.Table.Location,
            "Remove it."
        );
    }

    /// <summary>By custom, a row that begins with C is left out, and the first column is often named C for that purpose.</summary>
    private FoundTable WithoutFlaggedRows(FoundTable table)
    {
        bool hasFlagColumn = table.Header[0] is "C" or "c";
        bool beginsWithNumbers = !table.HoldsText(0);
        if (table.TimelessLine is { } timeless && !IsFlagged(table.Sheet.Rows.First(row => row.Line == timeless)))
            throw table.Error(timeless, "The record has no time.", "Give it one, or remove the row.");
        HashSet<int> flagged = [.. table.Lines.Where(IsFlagged).Select(row => row.Line)];
        if (flagged.Count == 0)
            return table;
        string lines = Spelling.List(flagged.Order().Select(line => $"{line}"));
        Notices.Add(new Notice("records-flagged", $"The rows that begin with C, # or @ were left out, in lines {lines}."));
        return table.Without(flagged);

        bool IsFlagged(TextRow row)
        {
            if (row[0] is ['#' or '@', ..] && Keys.MarkedRows != MarkedRowUse.Data)
                return hasFlagColumn || beginsWithNumbers;
            return row[0] is ['C' or 'c', ..] && (hasFlagColumn || (beginsWithNumbers && IsFlagBeforeNumber(row[0])));
        }

        static bool IsFlagBeforeNumber(string cell) => cell.Length == 1 || NumberCell.LooksLikeValue(cell[1..].Trim());
    }

    private void RefuseUnsupportedColumns()
    {
        (string Name, string Remedy)[] unsupported =
        [
            ("LIMIT", "CENS takes one limit, from DV. Remove the column to do without the other."),
            ("DUR", "Give RATE = AMT/DUR, and remove the column."),
            ("TINF", "Give RATE = AMT/TINF, and remove the column."),
        ];
        foreach ((string name, string remedy) in unsupported)
        {
            if (Column(name) is not { } column)
                continue;
            foreach (TextRow row in Table.Rows.Where(row => !NumberCell.IsMissing(row[column])))
            {
                // A LIMIT of 0 is a limit, whereas a duration of 0 is a bolus.
                bool isUsed = name == "LIMIT" ? IsSet(row, Column("CENS")) : IsSet(row, column);
                if (isUsed)
                    throw Table.Error(row.Line, $"{name} is not supported.", remedy);
            }
        }

        static bool IsSet(TextRow row, int? column) => column is { } at && row[at].AsSpan().ContainsAnyInRange('1', '9');
    }

    private void ReadSubjects(string? timeUnit)
    {
        string[] names = Array.FindAll(RecordItems.Names, name => Column(name) is not null);
        int[] columns = Array.ConvertAll(names, name => Column(name)!.Value);
        RequireNumbers(names, columns);
        DataKeys keys = Keys with { RepairThousands = Keys.RepairThousands ?? false };
        TableContent content = new TableReader(Table, keys, Notices).Read(columns, Labels, timeUnit);

        var seen = new HashSet<string?>();
        for (int row = 0; row < content.Times.Length; row++)
        {
            int line = content.Lines[row];
            DosingRecord record = new RecordItems(name => Item(name, row), Table.Sheet.At(line)).ToRecord(
                line,
                content.Times[row]
            );
            string? name = content.Labels.ElementAtOrDefault(row);
            if (Subjects.Count == 0 || Subjects[^1].Name != name)
            {
                if (!seen.Add(name))
                    throw new InputException(
                        $"The ID {name} comes back after other subjects, which is not supported.",
                        At(record),
                        "Keep a subject's rows together, or give these another ID."
                    );
                Subjects.Add(new SubjectRecords(name, []));
            }
            Add(record, Subjects[^1].Records);
        }

        double? Item(string name, int row)
        {
            int place = Array.IndexOf(names, name);
            if (place < 0)
                return null;
            return double.IsNaN(content.Values[place][row]) ? 0 : content.Values[place][row];
        }
    }

    /// <summary>Clock times and dates are seconds unless a unit is given, whereas II and RATE are seldom meant so.</summary>
    private void NoteGuessedTimeUnit(string? timeUnit)
    {
        if (timeUnit is not null || !Notices.Exists(notice => notice.Code == "times-converted"))
            return;
        if (Records.FirstOrDefault(record => record.Interval > 0 || record.Rate > 0) is not { } dose)
            return;
        string item = dose.Interval > 0 ? $"II {dose.Interval:G6} means seconds" : $"RATE {dose.Rate:G6} is per second";
        Notices.Add(
            new Notice(
                "records-in-seconds",
                $"TIME was converted to seconds, so {item} ({At(dose)}). For hours, as in NONMEM, set `data.time_unit: h`."
            )
        );
    }

    /// <summary>What would pass for a missing reading, such as #VALUE! or &lt;1, must not pass for a dose of 0.</summary>
    private void RequireNumbers(string[] names, int[] columns)
    {
        foreach (TextRow row in Table.Rows)
        {
            foreach ((string name, int column) in names.Zip(columns))
            {
                if (NumberCell.IsFailure(row[column]) || NumberCell.IsCensored(row[column]))
                    throw Table.Error(row.Line, $"{name} is '{row[column]}'.", "Give a number, or a full stop for 0.");
            }
        }
    }

    private void Add(DosingRecord record, List<DosingRecord> earlier)
    {
        if (!double.IsFinite(record.Time))
            throw new InputException("A record has no finite time.", At(record), "A steady state is written with SS 1.");
        if (earlier.Count > 0 && record.Time < earlier[^1].Time && !record.IsReset)
            throw new InputException(
                $"TIME falls from {earlier[^1].Time} to {record.Time} within a subject.",
                At(record),
                "Records act in the file's order. Sort them, or begin the new period with EVID 3 or 4."
                    + (Labels.Length == 0 ? " If this is another subject, name the column of IDs under `data.series`." : "")
            );
        if (record.IsDose && record.Target >= Keys.Compartments.Length && Keys.Compartments.Length > 0)
            throw new InputException(
                $"The dose goes to CMT {record.Compartment}, and `data.compartments` names only {Keys.Compartments.Length}.",
                At(record),
                "List the model's states there, in the order of CMT."
            );

        // There is nothing to reset before a subject's first record.
        if (earlier.Count == 0 && record.IsReset)
            record = record with { Kind = record.IsDose ? RecordKind.Dose : RecordKind.Other };
        earlier.Add(record);
    }

    private RecordedDosing Survey()
    {
        DosingRecord[] doses = [.. Records.Where(record => record.IsDose)];
        IEnumerable<DosingRecord> clockChanges = Subjects.SelectMany(subject =>
            subject.Records.Where((record, k) => k > 0 && record.Time < subject.Records[k - 1].Time)
        );
        return new RecordedDosing
        {
            Boluses = Targets(dose => dose is { Rate: 0, Amount: > 0 }),
            Infusions = Targets(dose => dose.Rate > 0),
            SteadyInfusions = Targets(dose => dose is { Rate: > 0, IsSteady: true }),
            Resets = Subjects.Max(subject => subject.Records.Count(record => record.IsReset)),
            FirstReset = Records.Where(record => record.IsReset).Select(At).FirstOrDefault(),
            FirstSteadyState = doses.Where(dose => dose.IsSteady).Select(At).FirstOrDefault(),
            FirstClockChange = clockChanges.Select(At).FirstOrDefault(),
        };

        SourceWord[] Targets(Func<DosingRecord, bool> isOfKind)
        {
            HashSet<int> places = [.. doses.Where(isOfKind).Select(dose => dose.Target)];
            return [.. Keys.Compartments.Where((_, place) => places.Contains(place)).DistinctBy(name => name.Text)];
        }
    }
}
