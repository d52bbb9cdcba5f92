using FilterHost.Data.Cells;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Measurements;

/// <summary>
/// Rewrites dosing records as a plain long table, so that readings, inputs and covariates are read as they are everywhere. That
/// table's times only number its rows, and its doses are 0. <see cref="WithDosing"/> puts in the real ones.
/// </summary>
internal sealed class RecordLayout
{
    private const string RowNumber = "dosing_row";

    private readonly RecordFile file;
    private readonly DataRequest request;
    private readonly RecordReadings readings;
    private readonly string[] dosingNames;
    private readonly Regimen[] regimens;
    private readonly Dictionary<double, (SubjectRecords Subject, Regimen Regimen)> byFirstRow = [];

    // The file's columns that are copied, and the observables that have cells.
    private readonly int[] copied;
    private readonly int[] observed;

    public RecordLayout(RecordFile file, DataRequest request)
    {
        this.file = file;
        this.request = request;
        SourceWord[] compartments = file.Keys.Compartments;
        if (compartments.Length == 0 && file.Records.FirstOrDefault(record => record.IsDose) is { } dose)
            throw new InputException(
                "Nothing says which state this dose goes to.",
                file.At(dose),
                "List the states in the order of CMT, as in `data: {compartments: [Gut, Central]}`."
            );
        readings = new RecordReadings(file, request);
        RecordedDosing dosing = file.Dosing with { Lagged = request.Lagged };
        dosingNames = [.. dosing.Inputs, .. dosing.Doses, RecordedDosing.Unlisted];
        regimens = [.. file.Subjects.Select(subject => new Regimen(subject, compartments, request.Times, file.At))];
        observed = [.. Enumerable.Range(0, request.Observables.Length).Where(readings.Has)];
        copied = [.. Enumerable.Range(0, file.Table.Headings.Length).Where(IsCopied)];
        Table = PlainTable();
    }

    public OpenedTable Table { get; }

    public IEnumerable<Notice> Notices => [.. file.Notices, .. readings.Notices];

    /// <summary>Gives a series of the plain table its times and its doses.</summary>
    public Series WithDosing(Series series)
    {
        (SubjectRecords subject, Regimen regimen) = byFirstRow[series.Times[0]];
        Dictionary<string, double> constants = LaggedRecords.Values(request.Lagged, subject, file);
        string[] names = [.. request.Columns.Skip(request.Observables.Length).Select(column => column.Text)];
        var written = new Dictionary<double, double>();
        foreach (RegimenRow row in regimen.Rows.Concat(regimen.Planned).Where(row => row.Time != row.Written))
            written[row.Time] = row.Written;
        return series with
        {
            Times = Array.ConvertAll(regimen.Rows, row => row.Time),
            Parameters = [.. names.Select((name, i) => Values(regimen.Rows, name) ?? series.Parameters[i])],
            Postponed = written,
            ClockShift = regimen.Rows[^1].Values[RecordedDosing.ClockShift],
            Planned = new PlannedRows(
                Array.ConvertAll(regimen.Planned, row => row.Time),
                Array.ConvertAll(names, name => Values(regimen.Planned, name))
            ),
        };

        double[]? Values(RegimenRow[] rows, string name)
        {
            double otherwise = constants.GetValueOrDefault(name);
            return dosingNames.Contains(name)
                ? Array.ConvertAll(rows, row => row.Values.GetValueOrDefault(name, otherwise))
                : null;
        }
    }

    private bool IsCopied(int column) =>
        file.Table.Headings[column] != "" && !request.Observables.Any(name => file.Column(name.Text) == column);

    private OpenedTable PlainTable()
    {
        FoundTable source = file.Table;
        string[] headings =
        [
            RowNumber,
            .. copied.Select(column => source.Headings[column]),
            .. observed.Select(j => request.Observables[j].Text),
            .. dosingNames,
        ];
        var rows = new List<TextRow>();
        foreach ((SubjectRecords subject, Regimen regimen) in file.Subjects.Zip(regimens))
        {
            byFirstRow[rows.Count] = (subject, regimen);
            readings.NoteTies(regimen.Rows);
            TextRow first = file.RowAt(subject.Records[0].Line);
            foreach (RegimenRow row in regimen.Rows)
                rows.Add(PlainRow(rows.Count, row, first));
        }

        var sheet = new Sheet(source.Sheet.File, source.Sheet.Name, rows, source.Sheet.Separator);
        var table = new FoundTable(sheet, new TextRow(source.Header.Line, headings), timeColumn: 0, title: null)
        {
            LastLine = int.MaxValue,
        };

        // The times and the items may have proved a decimal comma, and this table lacks them.
        bool hasCommas =
            file.Notices.Exists(notice => notice.Code == "decimal-commas")
            && !rows.Exists(row => row.Cells.Any(cell => NumberCell.MarkOf(cell) == DecimalMark.Point));
        var keys = new DataKeys
        {
            Time = RowNumber,
            DateColumn = "none",
            Series = [.. file.Labels.Select(column => new SourceWord(source.Headings[column], source.Location))],
            Decimal = file.Keys.Decimal ?? (hasCommas ? DecimalMark.Comma : null),
            RepairThousands = file.Keys.RepairThousands,
            PerSeries = file.Keys.PerSeries,
            LateInputs = file.Keys.LateInputs,
            Layout = file.Keys.Layout,
        };
        return new OpenedTable(table, keys, file.Opened.File);
    }

    /// <summary>A row that the file does not list has only its subject's name.</summary>
    private TextRow PlainRow(int number, RegimenRow row, TextRow first)
    {
        TextRow listed = file.RowAt(row.Cause.Line);
        string[] cells =
        [
            $"{number}",
            .. copied.Select(Copy),
            .. observed.Select(j => row.IsListed ? readings.Cell(row.Cause, j) : ""),
            .. dosingNames.Select(_ => "0"),
        ];
        return new TextRow(listed.Line, cells);

        string Copy(int column)
        {
            if (file.Labels.Contains(column))
                return first[column];
            return row.IsListed ? listed[column] : "";
        }
    }
}
