using FilterHost.Data.Cells;
using FilterHost.Data.Plates;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Measurements;

/// <summary>
/// Turns a table's wells into the series that a plate map asks for. Wells are chosen, lose the blanks' mean, are joined by their
/// labels, and get the map's values as columns.
/// </summary>
internal sealed class MappedPlate
{
    private readonly PlateRequest plate;
    private readonly WellLabels labels;
    private readonly FoundTable table;
    private readonly DataRequest request;
    private readonly List<Notice> notices;
    private readonly SourceWord[] grouping;
    private readonly SourceWord[] wellByWell;

    /// <summary>The inputs, then the doses.</summary>
    private readonly SourceWord[] parameters;
    private readonly List<string> unmapped = [];
    private readonly HashSet<MappedWell> seen = [];

    public MappedPlate(PlateRequest plate, FoundTable table, DataRequest request, List<Notice> notices)
    {
        this.plate = plate;
        this.table = table;
        this.request = request;
        this.notices = notices;
        labels = plate.Labels;
        grouping = plate.Grouping(table);
        wellByWell = plate.WellByWell(table);
        parameters = request.Columns[request.Observables.Length..];
    }

    private sealed record Well(Series Series, PlacedWell Place)
    {
        public MappedWell Entry => Place.Entry;
    }

    /// <summary>Whether `series` names labels and not wells, so that the wells which share them are one series.</summary>
    private bool JoinsWells => grouping.Length > 0 || (wellByWell.Length > 1 && !plate.Keys.Series.Contains(wellByWell[^1]));

    /// <summary>The keys with which each well is a series, and has empty columns for the values that it gets here.</summary>
    public DataKeys WellKeys(DataKeys keys)
    {
        foreach (SourceWord name in parameters.Where(name => !IsPerSeries(name)))
        {
            bool isInMap = labels.Find(name.Text) is not null;
            if (isInMap && IsInTable(name))
                throw new InputException(
                    $"Both the data and the plate map have a column '{name.Text}'.",
                    name.Location,
                    "Rename one."
                );
            bool isPrefix = table.Headings.Any(heading => ColumnPlan.Matches($"{name.Text}*", heading));
            if (!isInMap && !IsInTable(name) && !isPrefix && !request.IsNoise(name))
                throw labels.NoLabel(name.Text, name.Location);
        }
        IEnumerable<SourceWord> given = parameters.Where(name => IsPerSeries(name) || labels.Find(name.Text) is not null);
        return keys with
        {
            Series = wellByWell,
            PerSeries = [.. given.Select(name => new Entry<Entry<double>[]>(name.Text, [], name.Location))],
        };
    }

    /// <summary>Leaves out the columns of a wide table that are not needed, so that their cells need not be numbers.</summary>
    public ColumnPlan Narrow(ColumnPlan columns)
    {
        ColumnPlan needed = columns with
        {
            Groups = [.. columns.Groups.Where(group => group.Name is null || IsNeeded(group.Name))],
        };
        return needed.Groups.Length > 0 ? needed : throw NoWells();
    }

    /// <param name="all">A series for each well.</param>
    /// <returns>The series, censored at their limits.</returns>
    public Series[] Apply(Series[] all)
    {
        Well[] wells =
        [
            .. all.Where(series => IsNeeded(series.Name ?? "")).Select(series => new Well(series, labels.Place(series.Name!)!)),
        ];
        Well[] chosen = Array.FindAll(wells, well => plate.IsChosen(well.Entry));
        if (chosen.Length == 0)
            throw NoWells();
        NoteMismatches();
        chosen =
            plate.Keys.Blank.Length > 0
                ? LessBlanks(chosen, wells)
                : Array.ConvertAll(chosen, well => well with { Series = well.Series.Within(request.Limits) });

        var replicates = new ReplicateWells(request);
        var result = new List<Series>();
        foreach (IGrouping<string, Well> group in chosen.GroupBy(NameOf))
        {
            Well[] members = [.. group];
            RequireSameLabels(group.Key, members);
            Series joined = members is [var only]
                ? only.Series with
                {
                    Name = group.Key,
                }
                : replicates.Join(group.Key, Array.ConvertAll(members, WithOwnNoise));
            FillColumns(joined, members);
            result.Add(joined with { Labels = LabelsOf(members) });
        }
        IEnumerable<IGrouping<string, Series>> joinedWells = chosen.GroupBy(NameOf, well => well.Series);
        if (WellAgreement.OfReplicates(joinedWells.Select(group => (group.Key, group.ToArray()))) is { } unlike)
            notices.Add(unlike);
        SeriesSplitter.NoteUnknownSeries(plate.Keys, [.. result.Select(series => series.Name)], notices);
        NoteAlikeLabels();
        return [.. result];
    }

    private bool IsPerSeries(SourceWord name) => plate.Keys.PerSeries.Any(entry => entry.Name == name.Text);

    private bool IsInTable(SourceWord name) => Heading.Find(name.Text, table.Headings).Length > 0;

    private bool IsNeeded(string series)
    {
        if (labels.Place(series) is { } well)
        {
            seen.Add(well.Entry);
            return plate.IsChosen(well.Entry) || plate.IsBlank(well.Entry);
        }
        if (Array.Find(wellByWell, name => name.Text == series) is { } listed)
            throw new InputException($"The plate map has no labels for {series}.", listed.Location, "Add the well to the map.");
        unmapped.Add(series);
        return false;
    }

    private InputException NoWells()
    {
        if (seen.Count > 0)
            return new InputException(
                "No well of the data is left once `data.where` has chosen, and the blanks are set aside.",
                plate.Location,
                "Check `data.series`, `data.where` and `data.blank`."
            );
        return new InputException(
            "The plate map and the data have no well in common.",
            plate.Location,
            $"The map has {Few(labels.Map.Wells.Select(well => well.Key))}, and the data have {Few(unmapped)}."
        );
    }

    private static string Few(IEnumerable<string> names) => Tally.Listed([.. names.Distinct()]);

    /// <summary>An export may list the whole plate, though only a part was read.</summary>
    private IEnumerable<string> EmptyColumns()
    {
        List<int> empty = [.. Enumerable.Range(0, table.Headings.Length)];
        foreach (TextRow row in table.Rows.TakeWhile(_ => empty.Count > 0))
            empty.RemoveAll(column => row[column] != "");
        return empty.Select(column => table.Headings[column]);
    }

    private void NoteMismatches()
    {
        string[] lost = unmapped.Count > 0 ? [.. unmapped.Except(EmptyColumns())] : [];
        if (lost.Length > 0)
            notices.Add(
                new Notice("wells-unmapped", $"The plate map has no labels for these, and they are left out: {Few(lost)}.")
            );
        bool readsAll = wellByWell.All(name => name.Text == "*" || (IsInTable(name) && WellName.Parse(name.Text) is null));
        string[] absent =
        [
            .. labels
                .Map.Wells.Where(well => !seen.Contains(well) && (plate.IsBlank(well) || (readsAll && plate.IsChosen(well))))
                .Select(well => well.Key),
        ];
        if (absent.Length > 0)
            notices.Add(new Notice("wells-unread", $"These wells of the plate map are not in the data: {Few(absent)}."));
    }

    /// <summary>A blank labelled 'Blank' among others labelled 'blank' would be taken for a sample.</summary>
    private void NoteAlikeLabels()
    {
        IEnumerable<string> names = plate.Keys.Where.Concat(plate.Keys.Blank).Select(entry => entry.Name);
        foreach (string label in names.Concat(grouping.Select(name => name.Text)).Select(labels.Find).OfType<string>().Distinct())
        {
            IEnumerable<(string Text, SourceLocation)> cells = labels
                .Map.Wells.Where(well => well.Cells.ContainsKey(label))
                .Select(well => (labels.TextOf(well, label), well.Cells[label].Location));
            SeriesNames.NoteAlike(cells.DistinctBy(cell => cell.Text), $"In the plate map's '{label}', these labels", notices);
        }
    }

    /// <summary>Where a well is in several series, the rest of their names tells plates or channels apart, each with its blanks.</summary>
    private Well[] LessBlanks(Well[] chosen, Well[] wells)
    {
        bool hasPlates = wells.DistinctBy(well => well.Entry.Key).Count() < wells.Length;
        ILookup<string, Series> blanksOn = wells.Where(well => plate.IsBlank(well.Entry)).ToLookup(PlateOf, well => well.Series);
        SourceLocation location = plate.Keys.Blank[0].Location;
        var blanks = new Blanks(request, location);
        Well[] corrected = Array.ConvertAll(chosen, Correct);
        blanks.Report(notices);
        foreach (IGrouping<string, Series> samples in chosen.GroupBy(PlateOf, well => well.Series))
            blanks.NoteStrays([.. samples], [.. blanksOn[samples.Key]], notices);
        return corrected;

        string PlateOf(Well well) => hasPlates ? well.Place.Plate : "";

        Well Correct(Well well)
        {
            Series[] own = [.. blanksOn[PlateOf(well)]];
            if (own.Length == 0)
                throw new InputException(
                    hasPlates ? $"The data have no blank well for '{PlateOf(well)}'." : "The data have none of the blank wells.",
                    location,
                    "Choose wells that were read, or remove `data.blank`."
                );
            return well with { Series = blanks.Subtract(well.Series, own) };
        }
    }

    private string NameOf(Well well) => JoinsWells ? string.Join('/', GroupLabels(well)) : well.Series.Name!;

    private IEnumerable<string> GroupLabels(Well well)
    {
        if (well.Place.Plate != "" && wellByWell.Length > 1 && wellByWell.All(IsInTable))
            yield return well.Place.Plate;
        foreach (SourceWord name in grouping)
        {
            string text = labels.Find(name.Text) is { } label ? labels.TextOf(well.Entry, label) : well.Place.Written;
            if (text == "")
                throw new InputException(
                    $"The well {well.Entry.Key} has no {name.Text}, which names its series.",
                    well.Entry.Location,
                    "Give it one, or leave it out with `data.where`."
                );
            yield return text;
        }
    }

    /// <summary>Labels such as a/b with c, and a with b/c, give one name.</summary>
    private void RequireSameLabels(string name, Well[] members)
    {
        if (Array.Find(members, well => !GroupLabels(well).SequenceEqual(GroupLabels(members[0]))) is { } other)
            throw new InputException($"Two series would have the same name, '{name}'.", other.Entry.Location, "Rename a label.");
    }

    /// <summary>Replicates may differ in their sds, so those are filled in before the wells are joined.</summary>
    private Series WithOwnNoise(Well well)
    {
        foreach ((int i, SourceWord name) in parameters.Index().Where(column => request.IsNoise(column.Item)))
        {
            if (labels.Find(name.Text) is { } label)
                Array.Fill(well.Series.Parameters[i], labels.NumberOf(well.Entry, label));
        }
        return well.Series;
    }

    private void FillColumns(Series series, Well[] members)
    {
        foreach ((int i, SourceWord name) in parameters.Index().Where(column => !IsInTable(column.Item)))
        {
            double[] column = series.Parameters[i];
            bool isDose = i >= request.Inputs.Length;
            if (IsPerSeries(name))
            {
                Array.Fill(column, PerSeriesValue(name, series, members[0]));
                continue;
            }
            if (labels.Find(name.Text) is not { } label || (request.IsNoise(name) && members.Length > 1))
                continue;
            double value = SharedNumber(series.Name!, members, label);
            bool mayBeEmpty = isDose || plate.Keys.LateInputs.Any(late => late.Text == name.Text);
            if (double.IsNaN(value) && !mayBeEmpty)
                throw new InputException(
                    $"The well {members[0].Entry.Key} has no {label}.",
                    members[0].Entry.Cells.GetValueOrDefault(label)?.Location ?? members[0].Entry.Location,
                    "Give it a number, or leave it out with `data.where`."
                );
            Array.Fill(column, value, 0, isDose ? 1 : column.Length);
            if (isDose)
                notices.Add(new Notice("map-dose-once", $"The plate map's '{label}' is given once, at each series' first row."));
        }
    }

    private double PerSeriesValue(SourceWord name, Series series, Well first) =>
        SeriesSplitter.ConstantOf(plate.Keys, name.Text, series.Name)
        ?? SeriesSplitter.ConstantOf(plate.Keys, name.Text, JoinsWells ? null : first.Place.Written)
        ?? double.NaN;

    private double SharedNumber(string series, Well[] members, string label)
    {
        double value = labels.NumberOf(members[0].Entry, label);
        if (Array.Find(members, well => !labels.NumberOf(well.Entry, label).Equals(value)) is { } other)
            throw ReplicateWells.Unlike(series, members[0].Entry.Key, other.Entry.Key, label, other.Entry.Location);
        return value;
    }

    /// <summary>The wells, and each label that they share; empty where they differ.</summary>
    private OrderedDictionary<string, string> LabelsOf(Well[] members)
    {
        var shared = new OrderedDictionary<string, string>
        {
            [labels.Map.KeyHeading] = string.Join(' ', members.Select(well => well.Entry.Key).Distinct()),
        };
        foreach (string label in labels.Map.Labels)
        {
            string[] texts = [.. members.Select(well => labels.TextOf(well.Entry, label)).Distinct()];
            shared[label] = texts is [var only] ? only : "";
        }
        return shared;
    }
}
