using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Reading;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>The user's readings, matched by name to the experiment, split into series and put in order.</summary>
/// <param name="Series">The series that have readings.</param>
/// <param name="File">What they were read from; null if they came with the model.</param>
/// <param name="Notices">What was guessed or left out.</param>
internal sealed record DataSet(IReadOnlyList<Series> Series, InputFile? File, IReadOnlyList<Notice> Notices)
{
    private static readonly Notice RecordsIgnored = new Notice(
        "records-ignored",
        "The data have the columns AMT and EVID of dosing records, but are read as a plain table, so EVID, MDV, RATE and the like "
            + "are ignored. Set `data.layout: nonmem` and `data.compartments`; `data.layout: plain` keeps this reading."
    );

    /// <summary>The file of the plate map, if there is one.</summary>
    public InputFile? Map { get; init; }

    /// <summary>The id of the reader plugin that made the table, if one did.</summary>
    public string? Reader { get; init; }

    public static DataSet Read(DataSource source, DataRequest request)
    {
        if (source.IsAbsent && request.NoiseColumns is [var noise, ..])
            throw noise.NotFound();
        PlateRequest? plate = PlateRequest.Read(source.Keys);
        if (source.Records is null)
            return source.Read(plate?.InTable(request.Columns) ?? request.Columns, opened => Read(opened, request, null, plate));
        var records = new RecordLayout(source.Records, request);
        return Read(records.Table, request, records, plate: null);
    }

    /// <summary>Whether the series agree in all but their names.</summary>
    public bool HasTheNumbersOf(DataSet other) => Series.Count == other.Series.Count && Numbers().SequenceEqual(other.Numbers());

    private IEnumerable<double> Numbers() =>
        Series.SelectMany(series => series.Readings.Concat(series.Parameters).Prepend(series.Times)).SelectMany(column => column);

    private static DataSet Read(OpenedTable opened, DataRequest request, RecordLayout? records, PlateRequest? plate)
    {
        SourceWord[] wanted = request.Columns;
        (FoundTable table, DataKeys keys, InputFile? file) = opened;
        List<Notice> notices = [.. records?.Notices ?? []];
        MappedPlate? mapped = plate is null ? null : new MappedPlate(plate, table, request, notices);
        keys = mapped?.WellKeys(keys) ?? keys;
        var matcher = new ColumnMatcher(table, keys, request, notices) { IsAlsoRead = name => plate?.IsBlank(name) == true };
        ColumnPlan columns = matcher.Match();
        columns = mapped?.Narrow(columns) ?? columns;
        int[] used = [.. columns.Groups.SelectMany(group => group.Columns).Where(column => column >= 0).Distinct()];
        var reader = new TableReader(table, keys, notices) { LimitsOf = column => LimitsOf(column, columns, request) };
        TableContent content = reader.Read(used, columns.Labels, request.Times.Unit);
        for (int row = 0; row < content.Times.Length && records is null; row++)
        {
            if (request.Times.WhyNot(content.Times[row]) is { } fault)
                throw new InputException(fault.Cause, table.Sheet.At(content.Lines[row]), fault.Remedy);
        }

        var doubts = new List<Notice>();
        string[] names = [.. wanted.Select(name => name.Text)];
        var splitter = new SeriesSplitter(table, keys, content, used, names, request.Observables.Length);
        Series[] all = splitter.Split(columns, doubts);
        if (records is not null)
            all = Array.ConvertAll(all, records.WithDosing);
        else if (keys.Layout is null && RecordFile.Resembles(table.Headings))
            doubts.Add(RecordsIgnored);
        all = mapped?.Apply(all) ?? all;
        Series[] kept = WithReadings(all, table.Location, notices);
        NoteUnreadObservables(all, request.Observables, notices);
        SeriesNames.RequireDistinct(kept);
        var rules = new RowRules(keys, request);
        Series[] complete = [.. kept.Select(series => rules.Complete(mapped is null ? series.Within(request.Limits) : series))];

        // A table that a format plugin wrote has no lines or labels that the user could mend.
        if (file is not null)
            notices.AddRange(doubts.Concat(rules.Warnings));
        return new DataSet(complete, file, [.. notices.Distinct()])
        {
            Map = plate?.Labels.Map.File,
            Reader = table.Origin?.Reader,
        };
    }

    private static DetectionLimits? LimitsOf(int column, ColumnPlan columns, DataRequest request) =>
        request.Limits.Where((_, j) => columns.Groups.Any(group => group.Columns[j] == column)).FirstOrDefault();

    /// <summary>A plate has wells that were not used.</summary>
    private static Series[] WithReadings(Series[] all, SourceLocation location, List<Notice> notices)
    {
        ILookup<bool, Series> isEmpty = all.ToLookup(series =>
            all.Length > 1 && series.Readings.Length > 0 && series.Readings.All(column => Censored.AreAllMissing(column))
        );
        if (!isEmpty[false].Any())
            throw new InputException("No series has any readings.", location);
        if (isEmpty[true].Any())
        {
            string names = Spelling.List(isEmpty[true].Select(series => series.Name!));
            notices.Add(new Notice("series-empty", $"These series have no readings, and are left out: {names}."));
        }
        return [.. isEmpty[false]];
    }

    private static void NoteUnreadObservables(Series[] all, SourceWord[] observables, List<Notice> notices)
    {
        IEnumerable<SourceWord> unread = observables.Where(
            (_, j) => all.All(series => Censored.AreAllMissing(series.Readings[j]))
        );
        string[] names = [.. unread.Select(observable => $"'{observable.Text}'")];
        if (names.Length > 0)
            notices.Add(new Notice("observable-unread", $"The data have no readings of {Spelling.List(names)}."));
    }
}
