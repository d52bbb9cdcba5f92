using FilterHost.Data.Cells;

namespace FilterHost.Reports.Figures;

/// <summary>A series' place on its plate. Rows and columns count from 0.</summary>
internal sealed record Well(string Series, int Row, int Column);

/// <summary>The wells of one plate, as the names of the series give them.</summary>
/// <param name="Name">What stands beside the well in each name, as "day2" in "day2/B7"; empty if nothing does.</param>
/// <param name="Wells">The wells that were read.</param>
internal sealed record Plate(string Name, Well[] Wells)
{
    // The formats of 6, 12, 24, 48, 96, 384 and 1536 wells.
    private static readonly (int Rows, int Columns)[] Formats = [(2, 3), (3, 4), (4, 6), (6, 8), (8, 12), (16, 24), (32, 48)];

    /// <summary>The smallest usual format that holds the wells.</summary>
    public (int Rows, int Columns) Format =>
        Formats.First(format => Wells.All(well => well.Row < format.Rows && well.Column < format.Columns));

    /// <summary>The plates that these series lie on; none unless every name is a well of its own.</summary>
    public static Plate[] Of(IEnumerable<string?> seriesNames)
    {
        List<(string Plate, Well Well)> placed = [];
        foreach (string? name in seriesNames)
        {
            if (name is null || Place(name) is not { } place)
                return [];
            placed.Add(place);
        }
        bool areDistinct = placed.DistinctBy(item => (item.Plate, item.Well.Row, item.Well.Column)).Count() == placed.Count;

        // Subjects are often called P1, P2, ... or F1, M1, ..., and no one uses only those rows of a plate.
        int[] rows = [.. placed.Select(item => item.Well.Row).Distinct()];
        bool looksLikePlate =
            rows.Length > 2 || rows.Any(row => row < 2) || (rows is [var one, var other] && Math.Abs(one - other) == 1);
        Plate[] plates =
        [
            .. placed.GroupBy(item => item.Plate, item => item.Well).Select(same => new Plate(same.Key, [.. same])),
        ];
        return areDistinct && looksLikePlate && plates.Length < placed.Count ? plates : [];
    }

    private static (string Plate, Well Well)? Place(string name) =>
        WellName.Within(name) is var (well, _, plate) ? (plate, new Well(name, well.Row, well.Column - 1)) : null;
}
