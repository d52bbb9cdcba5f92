using FilterHost.Filters.Exact.Lattices;
using FilterHost.Filters.Exact.Prediction;
using FilterHost.Numerics;

namespace FilterHost.Filters.Exact.Starts;

/// <summary>Without process noise a start has one path, so each node is a point, with any number of entries.</summary>
internal sealed class Paths : IConditionals
{
    private readonly IProblem problem;
    private readonly Lattice lattice;
    private readonly ReadingDensity density;
    private readonly Timeline timeline;
    private readonly Matrix block;

    public Paths(IProblem problem, Lattice lattice, RunContext context)
    {
        this.problem = problem;
        this.lattice = lattice;
        density = new ReadingDensity(problem);
        Means = new Matrix(lattice.States.Length, problem.States.Count);
        timeline = new Timeline(problem, new NodeMotion(problem, lattice, context, Means));
        block = new Matrix(problem.States.Count, StateBlock.Lanes);
    }

    public Matrix Means { get; }

    public void Begin(int node, double[] deviates)
    {
        double[] start = problem.StartAt(deviates);
        start.CopyTo(Means.Row(node));
        if (!Array.TrueForAll(start, double.IsFinite))
            lattice.LogMasses[node] = double.NegativeInfinity;
    }

    public void Advance(double from, double to, ReadOnlySpan<double> readings, Span<double> logKept, Span<double> scores)
    {
        timeline.Advance(from, to);
        logKept.Clear();
        scores.Clear();
        if (Censored.AreAllMissing(readings))
            return;
        for (int first = 0; first < lattice.Count; first += StateBlock.Lanes)
        {
            for (int lane = 0; lane < StateBlock.Lanes; lane++)
            {
                int node = Math.Min(first + lane, lattice.Count - 1); // Spare lanes repeat the last node.
                block.WriteColumn(lane, Means.Row(node));
            }
            density.LogLanes(to, block.Values, readings, scores.Slice(first, StateBlock.Lanes));
        }
    }

    public void Predicted(int node, double time, Gaussian readings) =>
        density.Moments(time, Means.Row(node), readings.Mean, readings.Covariance);

    public void Posterior(int node, Gaussian state)
    {
        Means.Row(node).CopyTo(state.Mean);
        state.Covariance.Values.Clear();
    }

    public Marginal? MarginalOf(int node, int entry) => null;

    public IEnumerable<Notice> NoticesOf(int node) => [];
}
