using MathNet.Numerics.Statistics;

namespace Papers;

/// <summary>
/// One paper's tables. Each row sets a published figure beside ours, with the range that a right implementation gives.
/// </summary>
internal abstract class Study
{
    private int? fewerReplicates;
    private bool allHold = true;

    /// <summary>What the user types, which is also the folder of the study's experiment files.</summary>
    public abstract string Name { get; }

    protected Workbench Bench { get; } = Workbench.Create();

    /// <param name="replicates">Fewer replicates than the ranges assume, for a quick look. Nothing is then judged.</param>
    /// <returns>Whether every figure is in its range.</returns>
    public bool Print(int? replicates)
    {
        fewerReplicates = replicates;
        Tables();
        return allHold;
    }

    protected abstract void Tables();

    protected int Replicates(int full) => fewerReplicates ?? full;

    protected Experiment Load(string file) => Experiment.Load(Path.Combine(AppContext.BaseDirectory, Name, file));

    protected static void Heading(string title) =>
        Console.WriteLine($"\n### {title}\n\n| Figure | Published | Ours | Accepted | Holds |\n|---|---|---|---|---|");

    /// <summary>The median [10%, 90%] over the replicates that did not fail. The median is judged.</summary>
    protected void Row(string figure, string published, IEnumerable<double> replicates, (double From, double To)? accepted = null)
    {
        double[] values = [.. replicates.Where(double.IsFinite)];
        Write(figure, published, values.Median(), $" [{values.Quantile(0.1):G3}, {values.Quantile(0.9):G3}]", accepted);
    }

    protected void Row(string figure, string published, double value, (double From, double To)? accepted = null) =>
        Write(figure, published, value, "", accepted);

    private void Write(string figure, string published, double value, string spread, (double From, double To)? accepted)
    {
        bool? holds = accepted is var (from, to) && fewerReplicates is null ? value >= from && value <= to : null;
        allHold &= holds != false;
        string range = accepted switch
        {
            null => "",
            (double.NegativeInfinity, var most) => $"≤ {most:G6}",
            (var least, double.PositiveInfinity) => $"≥ {least:G6}",
            var (least, most) => $"{least:G6} to {most:G6}",
        };
        Console.WriteLine($"| {figure} | {published} | {value:G4}{spread} | {range} | "
            + $"{holds switch { true => "yes", false => "NO", _ => "" }} |");
    }
}
