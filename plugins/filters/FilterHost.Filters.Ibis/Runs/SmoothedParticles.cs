using FilterHost.Filters.Ibis.Particles;
using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Runs;

/// <summary>What a smoother is to go through.</summary>
/// <param name="Sampler">The particles after the last row.</param>
/// <param name="Rows">The problem has each one's inputs while it is current.</param>
/// <param name="RowCount">How many they are.</param>
/// <param name="MostParticles">How many paths are worth following.</param>
internal sealed record SmoothingRequest(TemperedSampler Sampler, IEnumerable<Row> Rows, int RowCount, int MostParticles);

/// <summary>The particles whose paths a smoother follows, one to a column, and their weights.</summary>
internal sealed record SmoothedParticles(Matrix Points, Weights Weights)
{
    /// <summary>A long series is smoothed with fewer particles, so as to keep about this many numbers.</summary>
    private const double MostNumbers = 4e7;
    private const int FewestParticles = 256;

    /// <summary>All particles with their weights, or fewer that are spread evenly over the weight.</summary>
    public static SmoothedParticles Choose(SmoothingRequest request, int numbersPerRow)
    {
        TemperedSampler sampler = request.Sampler;
        double numbersPerParticle = (double)request.RowCount * numbersPerRow;
        Matrix all = sampler.Particles.Points;
        double affordable = Math.Max(FewestParticles, Math.Min(request.MostParticles, MostNumbers / numbersPerParticle));
        int count = Lanes.Padded((int)Math.Min(all.Columns, affordable));
        var weights = new Weights(count);
        if (count == all.Columns)
        {
            sampler.Weights.CopyTo(weights);
            return new SmoothedParticles(all, weights);
        }
        var points = new Matrix(all.Rows, count);
        int chosen = -1;
        double reached = 0;
        for (int p = 0; p < count; p++)
        {
            while (reached < (p + 0.5) / count && chosen < all.Columns - 1)
            {
                chosen++;
                reached += sampler.Weights.Values[chosen];
            }
            all.CopyColumn(chosen, points, p);
        }
        return new SmoothedParticles(points, weights);
    }
}
