namespace FilterHost.Experiments.Measurements;

/// <summary>Joins wells into one series, in which their readings are replicates. They must have been treated alike.</summary>
internal sealed class ReplicateWells(DataRequest request)
{
    private const string Remedy = "Add a label that tells them apart to `data.series`, or make each well a series.";

    private readonly ColumnRules rules = new(request);
    private readonly int inputs = request.Inputs.Length;

    public Series Join(string name, Series[] wells)
    {
        RequireSameInputs(name, wells);
        foreach (Series well in wells.Skip(1))
            RequireSameDoses(name, wells[0], well);

        // At one time, the rows above each well's dose stay above the series' dose.
        (int Well, int Row)[] rows =
        [
            .. wells
                .SelectMany((well, w) => DosesSoFar(well).Select((doses, row) => (Well: w, Row: row, Doses: doses)))
                .OrderBy(at => (wells[at.Well].Times[at.Row], at.Doses))
                .Select(at => (at.Well, at.Row)),
        ];
        double[][] readings = [.. wells[0].Readings.Select((_, j) => Gather(well => well.Readings[j]))];
        double[][] parameters = [.. wells[0].Parameters.Select((_, i) => Gather(well => well.Parameters[i]))];

        // Each well lists the same doses, which the series gets once.
        foreach (double[] doses in parameters.Skip(inputs))
        {
            foreach (int row in Enumerable.Range(0, rows.Length).Where(row => rows[row].Well > 0))
                doses[row] = double.NaN;
        }
        return new Series(name, Gather(well => well.Times), readings, parameters)
        {
            Locate = row => wells[rows[row].Well].Locate(rows[row].Row),
        };

        double[] Gather(Func<Series, double[]> columnOf) => Array.ConvertAll(rows, at => columnOf(wells[at.Well])[at.Row]);
    }

    public static InputException Unlike(string series, string? one, string? other, string column, SourceLocation? location) =>
        new(
            $"The wells {one} and {other} would be replicates in the series '{series}', but differ in '{column}'.",
            location,
            Remedy
        );

    private IEnumerable<int> DosesSoFar(Series well)
    {
        int count = 0;
        for (int row = 0; row < well.Times.Length; row++)
        {
            count += well.Parameters.Skip(inputs).Count(doses => DoseTiming.IsDose(doses[row]));
            yield return count;
        }
    }

    private void RequireSameInputs(string name, Series[] wells)
    {
        foreach (int input in Enumerable.Range(0, inputs).Where(input => !rules.IsNoise(input)))
        {
            var firstAt = new Dictionary<double, (Series Well, double Value)>();
            foreach (Series well in wells)
            {
                foreach ((int row, double value) in well.Parameters[input].Index().Where(cell => !double.IsNaN(cell.Item)))
                {
                    // Of a well's rows at one time, the last holds.
                    bool isLast = row + 1 == well.Times.Length || well.Times[row + 1] != well.Times[row];
                    if (!isLast || firstAt.TryAdd(well.Times[row], (well, value)))
                        continue;
                    (Series first, double expected) = firstAt[well.Times[row]];
                    if (value != expected)
                        throw Unlike(name, first.Name, well.Name, request.Inputs[input].Value.Text, well.Locate(row));
                }
            }
        }
    }

    private void RequireSameDoses(string name, Series first, Series other)
    {
        for (int k = 0; k < request.Doses.Length; k++)
        {
            if (!DosesOf(first, inputs + k).SequenceEqual(DosesOf(other, inputs + k)))
                throw Unlike(name, first.Name, other.Name, request.Doses[k].Text, other.Locate(0));
        }

        static IEnumerable<(double Time, double Amount)> DosesOf(Series well, int column) =>
            well.Times.Zip(well.Parameters[column]).Where(dose => DoseTiming.IsDose(dose.Second));
    }
}
