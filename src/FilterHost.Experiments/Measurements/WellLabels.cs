using FilterHost.Data.Cells;
using FilterHost.Data.Plates;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>A series of the data, with its entry in the plate map.</summary>
/// <param name="Entry">What the map says of it.</param>
/// <param name="Written">The well as the data write it.</param>
/// <param name="Plate">The rest of the series' name, such as its plate or its channel.</param>
internal sealed record PlacedWell(MappedWell Entry, string Written, string Plate);

/// <summary>Answers an experiment's questions of a plate map: which entry a series has, and which wells some labels choose.</summary>
internal sealed class WellLabels(PlateMap map)
{
    public PlateMap Map => map;

    /// <summary>The map's label that a name means, whatever its letter case or unit.</summary>
    public string? Find(string name) => Heading.Find(name, map.Labels) is [int first, ..] ? map.Labels[first] : null;

    public bool IsKey(string name) => Heading.Find(name, [map.KeyHeading, "well"]).Length > 0;

    /// <summary>Null for a series that the map does not have.</summary>
    public PlacedWell? Place(string name)
    {
        string written = name;
        string plate = "";
        if (map.Named(name).Count == 0 && WellName.Within(name) is { } within)
        {
            written = within.Written;
            plate = within.Others;
        }
        IReadOnlyList<MappedWell> entries = map.Named(written);
        if (entries.Count > 1 && plate == "")
            throw new InputException(
                $"The plate map has {written} on several plates, and the data do not say which is meant.",
                entries[1].Location,
                "List the data's columns of plates and of wells under `data.series`, or give this plate a map of its own."
            );
        bool namesPlates = plate != "" && map.Wells.Any(well => IsOn(well, plate));
        MappedWell? entry =
            entries.Count > 1 || namesPlates ? entries.FirstOrDefault(well => IsOn(well, plate)) : entries.SingleOrDefault();
        return entry is null ? null : new PlacedWell(entry, written, plate);

        static bool IsOn(MappedWell well, string plate) =>
            well.Plate != "" && plate.Split('/').Append(plate).Contains(well.Plate);
    }

    /// <summary>A well's label as results show it, with a decimal point in a number; empty if it has none.</summary>
    public string TextOf(MappedWell well, string label)
    {
        if (!well.Cells.TryGetValue(label, out MapCell? cell))
            return "";
        bool isPlain = cell.Text.All(char.IsAsciiDigit);
        return !isPlain && map.NumberIn(label, cell) is { } number ? Censored.Text(number) : cell.Text;
    }

    /// <summary>The different values of a label.</summary>
    public string[] TextsOf(string label) =>
        [.. map.Wells.Select(well => TextOf(well, label)).Where(text => text != "").Distinct()];

    /// <summary>What the map holds, as in "4 wells, with 'strain' (wt, ko)".</summary>
    public string Summary()
    {
        IEnumerable<string> each = map.Labels.Select(label => $"'{label}' ({Tally.Listed(TextsOf(label))})");
        return $"{map.Wells.Count()} wells, with {Spelling.List(each)}";
    }

    /// <summary>A well's number; NaN if its cell is empty.</summary>
    public double NumberOf(MappedWell well, string label)
    {
        if (!well.Cells.TryGetValue(label, out MapCell? cell) || NumberCell.IsMissing(cell.Text))
            return double.NaN;
        if (map.NumberIn(label, cell) is { } number)
            return number;
        if (NumberCell.Number(cell.Text, DecimalMark.Comma) is not null)
            throw new InputException(
                $"The {label} of {well.Key}, '{cell.Text}', could have a decimal comma or a thousands separator.",
                cell.Location,
                "Set `data.decimal` to `comma` or `point`."
            );
        throw new InputException(
            $"The {label} of {well.Key}, '{cell.Text}', is not a number.",
            cell.Location,
            "Write the number alone. A unit goes in the heading, as in `dose (mM)`."
        );
    }

    /// <summary>The wells that have, for each label, one of its values.</summary>
    /// <param name="conditions">The labels, with their values.</param>
    /// <param name="key">What messages call the conditions.</param>
    public HashSet<MappedWell> Choose(Entry<SourceWord[]>[] conditions, string key)
    {
        HashSet<MappedWell> chosen = [.. map.Wells];
        foreach ((string name, SourceWord[] listed, SourceLocation location) in conditions)
        {
            // A bare `none` binds as an empty list, and is here a label like any other.
            SourceWord[] values = listed.Length > 0 ? listed : [new SourceWord("none", location)];
            chosen.IntersectWith([.. values.SelectMany(value => WellsWith(name, value, location))]);
            if (chosen.Count == 0)
                throw new InputException($"No well has all the labels under `{key}`.", location, "Remove one, or add values.");
        }
        return chosen;
    }

    public InputException NoLabel(string name, SourceLocation location) =>
        new($"The plate map {map.File.Path} has no column '{name}'.", location, Spelling.Suggest(name, map.Labels));

    private MappedWell[] WellsWith(string name, SourceWord value, SourceLocation location)
    {
        string? label = Find(name);
        if (label is null && !IsKey(name))
            throw NoLabel(name, location);
        MappedWell[] wells = label is null ? WellsNamed(value.Text) : [.. map.Wells.Where(well => Has(well, label, value.Text))];
        if (wells.Length > 0)
            return wells;
        IEnumerable<string> known = map.Wells.Select(well => label is null ? well.Key : TextOf(well, label));
        throw new InputException(
            $"No well in {map.File.Path} has the {label ?? "name"} '{value.Text}'.",
            value.Location,
            Spelling.Suggest(value.Text, known.Where(text => text != "").Distinct())
        );
    }

    private MappedWell[] WellsNamed(string text) =>
        [.. WellName.Block(text).Select(well => well.ToString()).DefaultIfEmpty(text).SelectMany(map.Named)];

    private bool Has(MappedWell well, string label, string value)
    {
        if (!well.Cells.TryGetValue(label, out MapCell? cell))
            return value == "";
        bool isSameNumber = map.NumberIn(label, cell) is { } number && number == NumberCell.Number(value, DecimalMark.Point);
        return cell.Text == value || isSameNumber;
    }
}
