using System.Runtime.Intrinsics;
using FilterHost.Filters.Ibis.Inner;
using FilterHost.Filters.Ibis.Particles;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Runs;

/// <summary>
/// Follows the last particles through all rows, and then draws one whole path from each, backwards. Without process noise that is
/// the particle's own path.
/// </summary>
/// <remarks>
/// Given the rows up to k, the noisy entries at rows k + 1 and k are jointly Gaussian, with a lower Cholesky factor [A 0; B C].
/// So x_k = mean_k + B A⁻¹ (x_k+1 − its predicted mean) + C z, for standard normal z.
/// </remarks>
internal sealed class PathSmoother
{
    private readonly IProblem problem;
    private readonly LaneGaussians layout;
    private readonly GaussianInnerFilter inner;
    private readonly Workers workers;
    private readonly BlockFilter[] filters;
    private readonly IRandomStream random;
    private readonly Matrix root;
    private readonly Matrix deviates;

    public PathSmoother(IProblem problem, Unknowns unknowns, IStepper? events, RunContext context)
    {
        this.problem = problem;
        random = context.Random;
        layout = new LaneGaussians(problem.States.Count, unknowns.Noisy, hasCopies: true);
        inner = new GaussianInnerFilter(problem, layout, events, context.Cancellation);

        // One stepper of events serves all blocks, and draws from one stream.
        workers = new Workers(events is null ? context.Threads : 1);
        filters = new BlockFilter[workers.Count];
        for (int thread = 0; thread < filters.Length; thread++)
        {
            IInnerFilter own = thread == 0 ? inner : new GaussianInnerFilter(problem, layout, events, context.Cancellation);
            filters[thread] = new BlockFilter(problem, unknowns, own);
        }
        root = new Matrix(layout.CovarianceRows, Lanes.Count);
        deviates = new Matrix(layout.Size, Lanes.Count);
    }

    public IEnumerable<FilterStep> Smooth(SmoothingRequest request)
    {
        int n = problem.States.Count;
        (Matrix points, Weights weights) = SmoothedParticles.Choose(request, layout.Rows + n);
        int count = points.Columns;
        var blocks = new ParticleBlock[count / Lanes.Count];
        for (int b = 0; b < blocks.Length; b++)
        {
            blocks[b] = new ParticleBlock(layout.Rows, random);
            filters[0].Start(blocks[b], points, b * Lanes.Count);
        }
        List<KeptRow> rows = FollowForwards(blocks, request.Rows, weights);

        var drawn = new DrawnStates(problem, weights);
        var later = new Matrix(blocks.Length * n, Lanes.Count);
        var states = new Matrix(n, Lanes.Count);
        Matrix normals = DrawnStates.StratifiedNormals(layout.Noisy.Length, count, random);
        for (int k = rows.Count - 1; k >= 0; k--)
        {
            for (int b = 0; b < blocks.Length; b++)
            {
                if (k == rows.Count - 1)
                {
                    inner.Draw(blocks[b].States, b * Lanes.Count, normals, states);
                }
                else
                {
                    rows[k].Means.Slice(b * n, n).CopyTo(states);
                    if (layout.Size > 0)
                        DrawBackwards(rows[k + 1].Predictions.Slice(b * layout.Rows, layout.Rows), later.Slice(b * n, n), states);
                }
                states.CopyTo(later.Slice(b * n, n));
                inner.CutAtZero(states);
                Lanes.Store(states, drawn.States, b * Lanes.Count);
            }
            yield return drawn.Describe();
        }
    }

    private List<KeptRow> FollowForwards(ParticleBlock[] blocks, IEnumerable<Row> given, Weights weights)
    {
        int n = problem.States.Count;
        int height = layout.Size > 0 ? layout.Rows : 0;
        var rows = new List<KeptRow>();
        foreach (Row row in given)
        {
            var kept = new KeptRow(new Matrix(blocks.Length * height, Lanes.Count), new Matrix(blocks.Length * n, Lanes.Count));

            // The first block goes alone, so that whatever the problem sets up on first use is there before the threads share it.
            Follow(0, 0);
            workers.Run(workers.Count, FollowShare);
            rows.Add(kept);

            void FollowShare(int thread, int job)
            {
                for (int b = 1 + job; b < blocks.Length; b += workers.Count)
                    Follow(thread, b);
            }

            void Follow(int thread, int b)
            {
                Matrix block = blocks[b].States.States;
                layout.Freeze(block);
                filters[thread].Predict(blocks[b], row);
                block.Slice(0, height).CopyTo(kept.Predictions.Slice(b * height, height));
                filters[thread].Update(blocks[b], row, stackalloc double[Lanes.Count]);
                layout.Means(block).CopyTo(kept.Means.Slice(b * n, n));
            }
        }
        for (int p = 0; p < weights.Values.Length; p++)
            if (blocks[p / Lanes.Count].IsLost(p % Lanes.Count))
                weights.Drop(p);
        weights.Normalise();
        return rows;
    }

    /// <param name="prediction">The joint Gaussian of the next row and this one.</param>
    /// <param name="later">The draws at the next row.</param>
    /// <param name="states">The means at this row, which become the draws.</param>
    private void DrawBackwards(in Matrix prediction, in Matrix later, in Matrix states)
    {
        ReadOnlySpan<int> noisy = layout.Noisy;
        LaneGaussians.Factor(prediction, layout.Size, root);
        random.FillNormal(deviates.Values);
        Span<Vector512<double>> factor = root.Values.Vectors();
        Span<Vector512<double>> z = deviates.Values.Vectors();
        Span<Vector512<double>> predicted = layout.Means(prediction).Values.Vectors();
        for (int a = 0; a < noisy.Length; a++)
        {
            Vector512<double> rest = later.Values.Vectors()[noisy[a]] - predicted[noisy[a]];
            for (int b = 0; b < a; b++)
                rest -= factor[LaneGaussians.At(a, b)] * z[b];
            Vector512<double> pivot = factor[LaneGaussians.At(a, a)];
            z[a] = Vector512.GreaterThan(pivot, Vector512<double>.Zero) & (rest / pivot);
        }
        for (int a = noisy.Length; a < layout.Size; a++)
        for (int b = 0; b <= a; b++)
            states.Values.Vectors()[noisy[a - noisy.Length]] += factor[LaneGaussians.At(a, b)] * z[b];
    }

    /// <summary>Every block before the row's update, and its means after it, one block below another.</summary>
    private sealed record KeptRow(Matrix Predictions, Matrix Means);
}
