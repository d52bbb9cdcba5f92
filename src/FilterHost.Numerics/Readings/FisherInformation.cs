namespace FilterHost.Numerics;

/// <summary>
/// The information about a fit's unknowns. A reading with innovation v and sd s costs log s + z²/2, with z = v/s, and adds
/// ∇v∇v′/s² + (1 + z²) ∇log s ∇log s′. That is Fisher's information on average, since E z² = 1, and it keeps the steps of a search
/// short where s is far too small.
/// </summary>
public static class FisherInformation
{
    /// <summary>The matrix as rows, for a trial that has <see cref="TrialDerivatives.Slopes"/>.</summary>
    /// <param name="trial">The trial.</param>
    /// <param name="stretches">For each unknown, the derivative of its value by the coordinate that the caller works in.</param>
    public static double[][] Of(Trial trial, double[] stretches)
    {
        double[][] information = JaggedMatrix.Zero(stretches.Length);
        foreach (SeriesTrial series in trial.Series)
        {
            int[] seen = [.. series.Unknowns];
            double[][] own = Of(series, Array.ConvertAll(seen, i => stretches[i]));
            for (int a = 0; a < seen.Length; a++)
            {
                for (int b = 0; b < seen.Length; b++)
                    information[seen[a]][seen[b]] += own[a][b];
            }
        }
        return information;
    }

    /// <summary>Σ w w′, over w = ∇v/s and w = √(1 + z²) ∇log s for each reading.</summary>
    private static double[][] Of(SeriesTrial series, double[] stretches)
    {
        int count = stretches.Length;
        double[][] information = JaggedMatrix.Zero(count);
        var weighted = new double[count];
        for (int k = 0; k < series.Sds.Length; k++)
        {
            double sd = series.Sds[k];
            double z = series.Innovations[k] / sd;
            if (!double.IsFinite(z + sd))
                continue;
            Add(series.InnovationSlopes.AsSpan(k * count, count), 1 / sd);
            Add(series.SdSlopes.AsSpan(k * count, count), Math.Sqrt(1 + z * z) / sd);
        }
        return information;

        void Add(ReadOnlySpan<double> slopes, double weight)
        {
            for (int i = 0; i < count; i++)
                weighted[i] = slopes[i] * stretches[i] * weight;
            for (int i = 0; i < count; i++)
            {
                if (weighted[i] != 0)
                    Dense.AddScaled(weighted[i], weighted, information[i]);
            }
        }
    }
}
