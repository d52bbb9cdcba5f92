using FilterHost.Numerics.Readings;

namespace FilterHost.Numerics.Gaussians;

/// <summary>
/// The Kalman update on square roots. Triangularising the <see cref="JointSpread"/> gives [S½ W; 0 U⁺]: the innovation's root, the
/// whitened gain and the posterior root, with no subtraction of variances. The mean gains W′u, where S½′u is the innovation.
/// </summary>
internal sealed class RootUpdate : ISavable
{
    private readonly GaussianEstimate estimate;
    private readonly int n;
    private readonly int m;
    private readonly JointSpread joint;
    private readonly Matrix triangle;
    private readonly Matrix posterior;
    private readonly double[] deviation;
    private double lastTime = double.NaN;

    public RootUpdate(GaussianEstimate estimate)
    {
        this.estimate = estimate;
        n = estimate.Mean.Length;
        m = estimate.Step.Innovations.Length;
        joint = new JointSpread(n, m);
        posterior = new Matrix(n, n);
        triangle = new Matrix(m + n, m + n);
        deviation = new double[m + n];
    }

    public void SaveOrRestore(StateArchive archive) => lastTime = archive.Value(lastTime);

    public void Apply(ReadOnlySpan<int> present, in Matrix moved, in Matrix noise)
    {
        FilterStep step = estimate.Step;
        noise.CopyTo(step.Predicted.Covariance);
        Dense.AddTransposedProduct(moved, moved, step.Predicted.Covariance);
        step.LogLikelihood = 0;
        if (present.IsEmpty)
            return;

        // Whether the covariance is safe again shows only after a prediction, and not at a replicate of the same time.
        bool hasCancelled = estimate.IsFactored && estimate.Time == lastTime;
        lastTime = estimate.Time;
        Array.Clear(deviation);
        foreach (int j in present)
        {
            ReadingChecks.CheckPrediction(estimate, j, step.Innovations[j], noise[j, j]);
            hasCancelled |= noise[j, j] < GaussianEstimate.SmallestSafeShare * step.Predicted.Covariance[j, j];
            deviation[j] = step.Innovations[j];
        }
        joint.LayOut(present, moved, estimate.Root(), noise);
        SquareRoot.Triangularise(joint.Directions, triangle);

        double squaredDistance = 0;
        double logDeterminant = 0;
        int rank = 0;
        foreach (int j in present)
        {
            if (triangle[j, j] == 0)
            {
                ReadingChecks.CheckExactAgreement(estimate, j, deviation[j]);
                continue;
            }
            double whitened = deviation[j] / triangle[j, j];
            Dense.AddScaled(-whitened, triangle.Row(j), deviation);
            squaredDistance += whitened * whitened;
            logDeterminant += 2 * Math.Log(triangle[j, j]);
            rank++;
        }
        // The elimination has left −W′u after the innovations.
        Dense.AddScaled(-1, deviation.AsSpan(m), estimate.Mean);
        step.LogLikelihood = NormalDensity.Log(rank, logDeterminant, squaredDistance);

        ReadPosteriorRoot();
        estimate.SetRoot(posterior, hasCancelled);
    }

    /// <summary>A state that exact readings determine gets a variance of 0, and not of rounding error.</summary>
    private void ReadPosteriorRoot()
    {
        for (int i = 0; i < n; i++)
        {
            double variance = 0;
            for (int k = 0; k <= i; k++)
                variance += triangle[m + k, m + i] * triangle[m + k, m + i];
            bool isDetermined = variance <= SquareRoot.NegligibleSd * SquareRoot.NegligibleSd * estimate.Covariance[i, i];
            for (int k = 0; k < n; k++)
                posterior[k, i] = isDetermined ? 0 : triangle[m + k, m + i];
        }
    }
}
