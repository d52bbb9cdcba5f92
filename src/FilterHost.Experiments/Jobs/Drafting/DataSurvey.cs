using FilterHost.Data.Cells;
using FilterHost.Data.Reading;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments.Jobs.Drafting;

/// <summary>What can be told about a data file before there is an experiment: its columns, its series and its noise.</summary>
internal sealed class DataSurvey
{
    private const int SampledRows = 20_000;
    private readonly TableContent content;
    private readonly SourceLocation location;
    private readonly int[] numeric;
    private readonly int[][] series;

    public DataSurvey(OpenedTable opened, string? modelTimeUnit)
    {
        (FoundTable table, DataKeys keys, _) = opened;
        Headings = table.Headings;
        TextRow[] sample = [.. table.Rows.Take(SampledRows)];
        int[] others = [.. Enumerable.Range(0, Headings.Length).Where(i => i != table.TimeColumn && HasEntries(i))];
        int[] listed = Array.FindAll(others, i =>
            keys.Series.Any(name => table.LabelsOf(i).Prepend(Headings[i]).Any(own => Names(name.Text, own)))
        );
        bool timesDiffer = sample.DistinctBy(row => row[table.TimeColumn]).Count() > 0.9 * sample.Length;
        bool isWide = listed.Length > 0 && timesDiffer && !listed.Any(table.HoldsText);
        int[] labels = [];
        if (!isWide)
            labels = listed.Length > 0 ? listed : LabelColumns.Find(table, sample, others);
        int[] numbers = [.. others.Except(labels).Where(i => !table.HoldsText(i) && !HoldsTimes(i))];

        // The reader reports a mistyped cell in a well. Any other column with one may not be wanted at all.
        numeric = Array.FindAll(numbers, i => IsSeries(i) || HoldsOnlyValues(i));
        foreach (int i in numbers.Except(numeric))
            Notices.Add(
                new Notice("column-has-text", $"The column '{Headings[i]}' has text among its numbers, and is left out.")
            );
        Chosen = isWide ? [.. listed.Intersect(numeric).Select(i => Headings[i])] : [];

        // A draft needs only the named columns. Its run asks about the others.
        keys = keys with { UnnamedColumns = keys.UnnamedColumns ?? UnnamedColumnUse.Skip };
        location = table.Location;
        content = new TableReader(table, keys, Notices).Read(numeric, labels, modelTimeUnit);
        series =
        [
            .. Enumerable
                .Range(0, content.Times.Length)
                .GroupBy(row => content.Labels.ElementAtOrDefault(row))
                .Select(rows => rows.OrderBy(row => content.Times[row]).ToArray()),
        ];
        bool sharesLabels = numeric.SelectMany(table.LabelsOf).CountBy(label => label).Any(label => label.Value > 1);
        if (labels.Length == 0)
            Family = FamilyOf([.. Columns], sharesLabels);
        Labels = [.. labels.Select(i => Headings[i])];

        bool HasEntries(int column) => Headings[column] != "" && sample.Any(row => !NumberCell.IsMissing(row[column]));

        bool HoldsTimes(int column) => sample.Any(row => TimeCell.IsClockOrDate(row[column]));

        bool HoldsOnlyValues(int column) => sample.All(row => row[column] == "" || NumberCell.LooksLikeValue(row[column]));

        bool IsSeries(int column) => isWide ? listed.Contains(column) : Heading.IsWell(Headings[column]);

        static bool Names(string pattern, string heading) =>
            ColumnPlan.Matches(pattern, heading) || Heading.Find(pattern, [heading]).Length > 0;
    }

    public List<Notice> Notices { get; } = [];

    public string? TimeUnit => content.TimeUnit;

    /// <summary>The columns that the user has named as the series of a wide table.</summary>
    public string[] Chosen { get; }

    /// <summary>The columns that tell the series apart.</summary>
    public string[] Labels { get; }

    /// <summary>The columns that seem each to be a series of one quantity, as a plate's wells are.</summary>
    public string[] Family { get; } = [];

    public IEnumerable<string> Columns => numeric.Select(i => Headings[i]);

    public (double First, double Last) Times =>
        (content.Times.Min(), content.Times.Where(double.IsFinite).DefaultIfEmpty().Max());

    private string[] Headings { get; }

    private bool IsConstantInEachSeries(string column) =>
        series.All(rows => Points(column, rows).DistinctBy(point => point.Y).Count() <= 1);

    public InputException NoReadings() =>
        new("The data have no column of readings.", location, "`filterhost describe` shows what each column was taken for.");

    /// <summary>
    /// The likeliest column of readings: one that varies, is no condition of the run and no counter, and is named as signals are.
    /// </summary>
    public string? Signal() =>
        Columns
            .Where(column => !IsConstantInEachSeries(column))
            .OrderBy(SignalNames.IsAside)
            .ThenByDescending(SignalNames.IsSignal)
            .ThenBy(IsCounter)
            .FirstOrDefault();

    public double Largest(IEnumerable<string> columns) =>
        columns.SelectMany(Values).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty(1).Max();

    /// <summary>
    /// The sd of the readings, from each one's distance to the line through its neighbours (Gasser et al., 1986). A median keeps
    /// the bends of the curve out of it.
    /// </summary>
    public double Noise(params IEnumerable<string> columns)
    {
        const double SdsPerMedian = 1.4826; // for the absolute values of normal errors
        var sizes = new List<double>();
        foreach (string column in columns)
        {
            foreach (int[] rows in series)
                sizes.AddRange(Residuals(Points(column, rows)).Select(Math.Abs));
        }

        // Readings that are rounded, or exact, can make the better estimates vanish.
        double largest = Largest(columns);
        double[] estimates = [SdsPerMedian * sizes.Median(), sizes.RootMeanSquare(), 0.05 * largest];
        return estimates.FirstOrDefault(sd => sd > 1e-9 * largest, 1);
    }

    /// <param name="columns">The columns of numbers.</param>
    /// <param name="sharesLabels">Whether a reader gave several of them one label, such as a strain or a dose.</param>
    private static string[] FamilyOf(string[] columns, bool sharesLabels)
    {
        const int MostQuantities = 15;
        string[] family = SignalNames.Family(columns);
        string[] measured = Array.FindAll(columns, column => !SignalNames.IsAside(column));
        bool areWells = family.Length > 0 && family.All(column => WellName.Within(column) is not null);
        if (sharesLabels && !areWells)
            return measured;
        return family.Length == 0 && measured.Length > MostQuantities && !measured.Any(SignalNames.IsSignal) ? measured : family;
    }

    /// <summary>Whether it goes up by one whole number from each row of a series to the next.</summary>
    private bool IsCounter(string column) =>
        series.All(rows =>
        {
            double[] values = Array.ConvertAll(Points(column, rows), point => point.Y);
            return values.All(double.IsInteger) && values.Zip(values.Skip(1), (one, next) => next - one).Distinct().Count() <= 1;
        });

    /// <summary>(a y₋ + b y₊ − y) / √(a² + b² + 1), for the weights a and b = 1 − a of linear interpolation.</summary>
    private static IEnumerable<double> Residuals((double T, double Y)[] points)
    {
        for (int i = 1; i + 1 < points.Length; i++)
        {
            (double T, double Y) before = points[i - 1];
            (double T, double Y) after = points[i + 1];
            double a = after.T > before.T ? (after.T - points[i].T) / (after.T - before.T) : 0.5;
            double b = 1 - a;
            double residual = (a * before.Y + b * after.Y - points[i].Y) / Math.Sqrt(a * a + b * b + 1);
            if (double.IsFinite(residual))
                yield return residual;
        }
    }

    private double[] Values(string column) => content.Values[Array.FindIndex(numeric, i => Headings[i] == column)];

    private (double T, double Y)[] Points(string column, int[] rows)
    {
        double[] values = Values(column);
        return [.. rows.Where(row => double.IsFinite(values[row])).Select(row => (content.Times[row], values[row]))];
    }
}
