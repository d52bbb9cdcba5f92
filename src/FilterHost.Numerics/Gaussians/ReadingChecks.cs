namespace FilterHost.Numerics.Gaussians;

/// <summary>The ways in which a reading can fail an update. The estimate's step must hold the row's prediction.</summary>
internal static class ReadingChecks
{
    /// <summary>A reading needs a finite prediction, and a noise whose variance is not negative.</summary>
    /// <param name="estimate">The estimate.</param>
    /// <param name="j">The observable.</param>
    /// <param name="value">Its expected value, or its innovation.</param>
    /// <param name="noiseVariance">The variance of its noise.</param>
    public static void CheckPrediction(GaussianEstimate estimate, int j, double value, double noiseVariance)
    {
        if (!double.IsFinite(value) || !double.IsFinite(estimate.Step.Predicted.Covariance[j, j]) || noiseVariance < 0)
            throw Failure(estimate, $"the expected value or the variance of '{Name(estimate, j)}' is not valid");
    }

    /// <summary>A reading without noise of something that is known exactly must equal it.</summary>
    public static void CheckExactAgreement(GaussianEstimate estimate, int j, double deviation)
    {
        double size = Math.Abs(estimate.Step.Predicted.Mean[j]) + Math.Sqrt(estimate.Step.Predicted.Covariance[j, j]);
        if (Math.Abs(deviation) <= 100 * estimate.Problem.Solver.RelativeTolerance * size)
            return;
        throw Failure(
            estimate,
            $"the reading of '{Name(estimate, j)}' has no noise, yet it is {deviation:G4} away from a value that is known "
                + "exactly (give the reading an sd, or the model some process noise)"
        );
    }

    /// <summary>The error for a reading whose probability is zero.</summary>
    public static ComputationException Impossible(GaussianEstimate estimate, int j, double reading, double expected) =>
        Failure(
            estimate,
            $"the reading {Censored.Text(reading, "G6")} of '{Name(estimate, j)}' is impossible where {expected:G6} is expected"
        );

    private static string Name(GaussianEstimate estimate, int j) => estimate.Problem.Observables[j].Name;

    private static ComputationException Failure(GaussianEstimate estimate, string cause) =>
        estimate.Problem.Failure(estimate.Time, estimate.Mean, cause);
}
