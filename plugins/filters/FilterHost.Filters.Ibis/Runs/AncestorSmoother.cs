using FilterHost.Filters.Ibis.Inner;
using FilterHost.Filters.Ibis.Particles;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Runs;

/// <summary>
/// Smooths with inner particles. Each of the last particles runs its particle filter afresh, and gives the path of one member,
/// traced back through its ancestors. The paths come from separate filters, so they stay distinct at the first rows.
/// </summary>
/// <remarks>
/// The path of a single filter is biased, since a filter that missed a rare jump counts as much as one that found it. So each particle
/// runs several, and keeps one in proportion to its likelihood.
/// </remarks>
internal sealed class AncestorSmoother(IProblem problem, Unknowns unknowns, ParticleInnerFilter inner, RunContext context)
{
    private const int FiltersPerPath = 8;

    private readonly int n = problem.States.Count;
    private readonly BlockFilter filter = new(problem, unknowns, inner);

    public IEnumerable<FilterStep> Smooth(SmoothingRequest request)
    {
        (Matrix points, Weights weights) = SmoothedParticles.Choose(request, n);
        var states = new Matrix[request.RowCount];
        var kept = new KeptRow[request.RowCount];
        for (int k = 0; k < kept.Length; k++)
        {
            states[k] = new Matrix(n, points.Columns);
            kept[k] = new KeptRow(new Matrix(inner.Rows, Lanes.Count), new int[inner.Parents.Length]);
        }

        var block = new ParticleBlock(inner.Rows, context.Random);
        for (int first = 0; first < points.Columns; first += Lanes.Count)
        {
            var logTotals = new double[Lanes.Count];
            Array.Fill(logTotals, double.NegativeInfinity);
            for (int attempt = 0; attempt < FiltersPerPath; attempt++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                filter.Start(block, points, first);
                double[] logLikelihoods = FollowForwards(block, request.Rows, kept);
                for (int lane = 0; lane < Lanes.Count; lane++)
                    if (!block.IsLost(lane) && Replaces(logLikelihoods[lane], ref logTotals[lane]))
                        TraceBack(kept, lane, states, first + lane);
            }
            for (int lane = 0; lane < Lanes.Count; lane++)
                if (double.IsNegativeInfinity(logTotals[lane]))
                    weights.Drop(first + lane);
        }
        if (double.IsNegativeInfinity(weights.Normalise()))
            throw new ComputationException("No path that the smoother drew explains the readings. Raise `inner_particles`.");

        var drawn = new DrawnStates(problem, weights);
        for (int k = states.Length - 1; k >= 0; k--)
        {
            states[k].CopyTo(drawn.States);
            yield return drawn.Describe();
        }
    }

    /// <summary>Adds a filter's likelihood to the total so far, and is true with the probability of its share of that total.</summary>
    private bool Replaces(double logLikelihood, ref double logTotal)
    {
        if (!double.IsFinite(logLikelihood))
            return false;
        logTotal = Math.Max(logTotal, logLikelihood) + Math.Log(1 + Math.Exp(-Math.Abs(logTotal - logLikelihood)));
        return context.Random.NextUniform() < Math.Exp(logLikelihood - logTotal);
    }

    /// <returns>Each lane's log-likelihood of all rows.</returns>
    private double[] FollowForwards(ParticleBlock block, IEnumerable<Row> rows, KeptRow[] kept)
    {
        var logLikelihoods = new double[Lanes.Count];
        var scores = new double[Lanes.Count];
        foreach ((int k, Row row) in rows.Index())
        {
            filter.Predict(block, row);
            filter.Update(block, row, scores);
            Dense.AddScaled(1, scores, logLikelihoods);
            block.States.States.CopyTo(kept[k].Members);
            inner.Parents.CopyTo(kept[k].Parents);
        }
        return logLikelihoods;
    }

    private void TraceBack(KeptRow[] kept, int lane, Matrix[] states, int particle)
    {
        int member = (int)(inner.Members * context.Random.NextUniform());
        for (int k = kept.Length - 1; k >= 0; k--)
        {
            for (int i = 0; i < n; i++)
                states[k][i, particle] = kept[k].Members[member * n + i, lane];
            member = kept[k].Parents[lane * inner.Members + member];
        }
    }

    /// <summary>A block's members after a row's update, and the member of the row before that each came from.</summary>
    private sealed record KeptRow(Matrix Members, int[] Parents);
}
