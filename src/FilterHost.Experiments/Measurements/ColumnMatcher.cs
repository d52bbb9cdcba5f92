using FilterHost.Data.Cells;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>Matches the names that an experiment wants to the headings of a table, and so finds its <see cref="ColumnPlan"/>.</summary>
internal sealed class ColumnMatcher(FoundTable table, DataKeys keys, DataRequest request, List<Notice> notices)
{
    private const string WellsAdvice = "To read each well as a series, add `series: \"*\"` or a list of wells under `data`.";

    private readonly string[] headings = table.Headings;
    private readonly SourceWord[] wanted = request.Columns;

    /// <summary>The column that has each wanted name as its heading, or -1.</summary>
    private int[] Own => field ??= Array.ConvertAll(wanted, name => Find(name) ?? -1);

    /// <summary>The wanted names that have neither a column of their own nor values under `data.per_series`.</summary>
    private SourceWord[] Lacking =>
        field ??= [.. wanted.Where((name, i) => Own[i] < 0 && !IsGivenPerSeries(name)).DistinctBy(name => name.Text)];

    /// <summary>Whether a series of a wide table is needed even if `data.series` does not list it.</summary>
    public Func<string, bool> IsAlsoRead { get; init; } = _ => false;

    public ColumnPlan Match()
    {
        RequireOneTimeColumn();
        if (Lacking.Length == 0)
            return Long();
        if (keys.Series.Length == 0)
            throw NoColumn(Lacking[0], headings.Count(Heading.IsWell) > 1 ? WellsAdvice : null);

        int[] free = [.. Enumerable.Range(0, headings.Length).Where(i => i != table.TimeColumn && headings[i] != "").Except(Own)];
        var prefixed = Lacking.ToDictionary(name => name.Text, name => Array.FindAll(free, i => Suffix(i, name) is not null));
        return prefixed.Values.All(columns => columns.Length > 0) ? WideByPrefix(prefixed) : WideByHeading(free);
    }

    private void RequireOneTimeColumn()
    {
        int[] times = Heading.FindTime(keys.Time, headings);

        // A reading to the right of Time.1 was not taken at Time.
        int repeat = Array.FindIndex(headings, table.TimeColumn + 1, heading =>
            Heading.Repeats(heading, headings[table.TimeColumn])
        );
        if (keys.Time is null && times.Length == 1 && repeat >= 0 && Own.Any(column => column > repeat || column < 0))
            times = [times[0], repeat];
        if (table.Origin is not null || times.Length < 2 || wanted.Any(name => name.Text == headings[times[1]]))
            return;
        throw new InputException(
            $"Both '{headings[times[0]]}' and '{headings[times[1]]}' could hold the times.",
            table.Location,
            "Name one with `data.time`, or rename one."
        );
    }

    private ColumnPlan Long()
    {
        int[] labels = [.. keys.Series.Select(name => Find(name) ?? throw NoColumn(name))];
        return new ColumnPlan(labels, [(null, Own)]);
    }

    /// <summary>Headings such as rela_01 and ikk_01, whose ending names the series.</summary>
    /// <param name="prefixed">For each lacking name, the columns that begin with it.</param>
    private ColumnPlan WideByPrefix(Dictionary<string, int[]> prefixed)
    {
        SourceWord leading = Lacking[0];
        ColumnPlan plan = Wide(prefixed[leading.Text], ColumnOf, SeriesOf);

        HashSet<int> taken = [.. plan.Groups.SelectMany(group => group.Columns)];
        var strays = new List<string>();
        foreach (SourceWord name in Lacking)
        {
            IEnumerable<int> left = prefixed[name.Text].Where(i => !taken.Contains(i) && IsListed(i, Suffix(i, name)!));
            strays.AddRange(left.Select(i => $"'{headings[i]}'"));
        }
        if (strays.Count > 0)
        {
            string cause = $"These columns have no column of '{leading.Text}' with the same ending";
            notices.Add(new Notice("columns-unmatched", $"{cause}, and are left out: {Spelling.List(strays)}."));
        }
        return plan;

        string SeriesOf(int column) => Suffix(column, leading)!;

        int ColumnOf(int first, SourceWord name)
        {
            string series = SeriesOf(first);
            int[] found = Array.FindAll(prefixed[name.Text], i => Suffix(i, name) == series);
            if (found.Length == 0)
                throw new InputException($"The series '{series}' has no column for '{name.Text}'.", table.Location);
            if (found.Length > 1)
                throw SameSeries(found[0], found[1], series);
            return found[0];
        }
    }

    /// <summary>Headings such as A1 and A2, each of which is a series of the one lacking quantity.</summary>
    private ColumnPlan WideByHeading(int[] free)
    {
        bool listsLabels = keys.Series.Any(name => Find(name) is { } i && table.HoldsText(i));
        if (Lacking.Length > 1 || listsLabels || IsMisspelt(Lacking[0].Text) || OnlyDescribes(Lacking[0]))
            throw NoColumn(Lacking[^1]);

        // Beside a plate's wells stand its temperature and its cycle number, which "*" does not mean.
        int[] wells = Array.FindAll(free, i => Heading.IsWell(headings[i]));
        bool areMostlyWells = 4 * wells.Length >= 3 * free.Length;
        bool areAllElseConditions =
            table.Origin is not null && wells.Length > 0 && free.Except(wells).All(i => Heading.IsCondition(headings[i]));
        bool isPlate = keys.Series is [{ Text: "*" }] && (areMostlyWells || areAllElseConditions);
        if (isPlate && wells.Length < free.Length)
        {
            string others = Spelling.List(free.Except(wells).Select(i => headings[i]));
            notices.Add(new Notice("columns-not-wells", $"These columns are not wells, and are left out: {others}."));
        }
        return Wide(isPlate ? wells : free, (column, _) => column, column => headings[column]);
    }

    /// <param name="candidates">A column for each possible series.</param>
    /// <param name="columnOf">The column of a lacking quantity, in a candidate's series.</param>
    /// <param name="seriesOf">The name of a candidate's series.</param>
    private ColumnPlan Wide(int[] candidates, Func<int, SourceWord, int> columnOf, Func<int, string> seriesOf)
    {
        if (keys.Series.FirstOrDefault(pattern => !candidates.Any(i => Fits(pattern, i, seriesOf(i)))) is { } unmatched)
            throw NoColumn(unmatched);
        int[] listed = Array.FindAll(candidates, i => IsListed(i, seriesOf(i)));
        if (listed.GroupBy(seriesOf).FirstOrDefault(same => same.Count() > 1) is { } twins)
            throw SameSeries(twins.First(), twins.ElementAt(1), twins.Key);
        SeriesNames.NoteAlike(listed.Select(i => (seriesOf(i), table.Location.Line)), "These headings", table.Sheet, notices);

        var groups = new List<(string? Name, int[] Columns)>();
        foreach (int column in listed)
        {
            int[] columns = [.. wanted.Select((name, k) => IsLacking(name) ? columnOf(column, name) : Own[k])];
            groups.Add((seriesOf(column), columns));
        }
        return new ColumnPlan([], [.. groups]);
    }

    /// <summary>With one listed column and a near miss among the others, a long table with a misspelt name is likelier.</summary>
    private bool IsMisspelt(string name)
    {
        bool listsOneColumn = keys.Series.Length == 1 && !keys.Series[0].Text.AsSpan().ContainsAny('*', '?');
        return listsOneColumn && name.Length > 2 && headings.Any(heading => Spelling.IsClose(name, heading));
    }

    /// <summary>Whether it is a covariate or an sd, which a plate's wells never hold.</summary>
    private bool OnlyDescribes(SourceWord name) =>
        request.IsNoise(name) || request.Inputs.Any(input => input.Value == name && request.Covariates.Contains(input.Name));

    private bool IsGivenPerSeries(SourceWord name) => keys.PerSeries.Any(entry => entry.Name == name.Text);

    private bool IsLacking(SourceWord name) => Lacking.Any(other => other.Text == name.Text);

    private bool IsListed(int column, string series) =>
        keys.Series.Any(pattern => Fits(pattern, column, series)) || IsAlsoRead(series);

    private bool Fits(SourceWord pattern, int column, string series) =>
        ColumnPlan.Matches(pattern.Text, headings[column])
        || ColumnPlan.Matches(pattern.Text, series)
        || table.LabelsOf(column).Any(label => ColumnPlan.Matches(pattern.Text, label));

    /// <summary>What follows the name and a separator in a column's heading; null if it does not begin so.</summary>
    private string? Suffix(int column, SourceWord name)
    {
        string heading = headings[column];
        int length = name.Text.Length;
        if (heading.Length <= length + 1 || !heading.StartsWith(name.Text, StringComparison.OrdinalIgnoreCase))
            return null;
        return heading[length] is '_' or ' ' or '.' or '-' ? heading[(length + 1)..] : null;
    }

    private int? Find(SourceWord name)
    {
        int[] found = table.Find(name.Text);
        if (found.Length > 1 && Heading.Find(name.Text, headings).Length == 0)
            return null; // a label that several series share
        if (found.Length > 1)
            throw new InputException(
                $"The column '{name.Text}' appears twice.",
                table.Location,
                "Rename one. Replicates go in further rows with the same time."
            );
        return found.Length == 1 ? found[0] : null;
    }

    private InputException SameSeries(int a, int b, string series) =>
        new(
            $"The columns {a + 1} and {b + 1}, '{headings[a]}' and '{headings[b]}', would both be the series '{series}'.",
            table.Location,
            "Give each series a heading of its own. Replicates of one series go in further rows with the same time."
        );

    private InputException NoColumn(SourceWord name, string? remedy = null)
    {
        string[] own = Array.FindAll(headings, heading => heading != "" && !RecordedDosing.IsGenerated(heading));
        if (Array.Find(request.NoiseColumns, found => found.Column == name) is { } noise)
            return (noise with { Advice = $"{noise.Advice} The columns are {Spelling.List(own)}." }).NotFound();
        if (name.Text.Contains(", ", StringComparison.Ordinal))
            remedy ??= "Write several names in brackets, as in [A1, A2].";
        remedy ??= Spelling.Suggest(name.Text, own);
        return new InputException($"{table.Location} has no column '{name.Text}'.", name.Location, remedy);
    }
}
