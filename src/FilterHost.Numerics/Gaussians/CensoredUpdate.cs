using FilterHost.Numerics.Readings;

namespace FilterHost.Numerics.Gaussians;

/// <summary>
/// The update for a row of normal readings of which some are censored. It works on the joint Gaussian of the readings and the
/// state, so their noises may be correlated. Ordinary readings come first, since they leave it Gaussian. Each censored one then
/// gives it the moments of a <see cref="NormalTail"/>.
/// </summary>
internal sealed class CensoredUpdate
{
    // An sd that earlier readings have cut to this share of what it was is rounding error.
    private const double SmallestShare = 1e-13;

    private readonly GaussianEstimate estimate;
    private readonly int n;
    private readonly int m;

    private readonly JointSpread joint;
    private readonly int[] present;

    // The joint's directions. The two vectors are laid out as each direction is.
    private readonly Matrix spread;
    private readonly double[] shift;
    private readonly double[] covariances;

    private readonly Matrix stateSpread;
    private readonly Matrix root;

    public CensoredUpdate(GaussianEstimate estimate)
    {
        this.estimate = estimate;
        n = estimate.Mean.Length;
        m = estimate.Step.Innovations.Length;
        joint = new JointSpread(n, m);
        present = new int[m];
        spread = joint.Directions;
        shift = new double[m + n];
        covariances = new double[m + n];
        stateSpread = new Matrix(n + m, n);
        root = new Matrix(n, n);
    }

    public void Apply(ReadOnlySpan<double> readings, in Matrix moved, in Matrix noise)
    {
        FilterStep step = estimate.Step;
        noise.CopyTo(step.Predicted.Covariance);
        Dense.AddTransposedProduct(moved, moved, step.Predicted.Covariance);
        bool hasCancelled = estimate.IsFactored;
        int count = 0;
        for (int j = 0; j < m; j++)
        {
            if (Censored.IsMissing(readings[j]))
                continue;
            ReadingChecks.CheckPrediction(estimate, j, step.Predicted.Mean[j], noise[j, j]);
            hasCancelled |= noise[j, j] < GaussianEstimate.SmallestSafeShare * step.Predicted.Covariance[j, j];
            present[count] = j;
            count++;
        }
        joint.LayOut(present.AsSpan(0, count), moved, estimate.Root(), noise);
        Array.Clear(shift);

        step.LogLikelihood = 0;
        for (int j = 0; j < m; j++)
        {
            if (!double.IsNaN(readings[j]))
                step.LogLikelihood += TakeOrdinary(j, readings[j]);
        }
        for (int j = 0; j < m; j++)
        {
            if (Censored.Is(readings[j]))
                step.LogLikelihood += TakeCensored(j, readings[j]);
        }

        Dense.AddScaled(1, shift.AsSpan(m), estimate.Mean);
        for (int k = 0; k < n + m; k++)
            spread.Row(k).Slice(m, n).CopyTo(stateSpread.Row(k));
        SquareRoot.Triangularise(stateSpread, root);
        estimate.SetRoot(root, hasCancelled);
    }

    private double TakeOrdinary(int j, double reading)
    {
        double variance = FindCovariances(j);
        double innovation = reading - Expected(j);
        if (variance == 0)
        {
            ReadingChecks.CheckExactAgreement(estimate, j, innovation);
            return 0;
        }
        Move(j, innovation / variance, weight: 1);
        return NormalDensity.Log(1, Math.Log(variance), innovation * innovation / variance);
    }

    private double TakeCensored(int j, double reading)
    {
        double variance = FindCovariances(j);
        NormalTail tail = NormalTail.Of(reading, Expected(j), variance);
        if (!double.IsFinite(tail.LogProbability))
            throw ReadingChecks.Impossible(estimate, j, reading, Expected(j));
        if (variance > 0)
            Move(j, tail.Pull, tail.Weight);
        return tail.LogProbability;
    }

    /// <summary>Finds reading j's covariance with everything, and returns its variance.</summary>
    private double FindCovariances(int j)
    {
        Array.Clear(covariances);
        for (int k = 0; k < n + m; k++)
            Dense.AddScaled(spread[k, j], spread.Row(k), covariances);
        double floor = SmallestShare * SmallestShare * estimate.Step.Predicted.Covariance[j, j];
        return covariances[j] > floor ? covariances[j] : 0;
    }

    /// <summary>The reading keeps √(1 − weight) of its spread, and all else follows by its regression on the reading.</summary>
    private void Move(int j, double pull, double weight)
    {
        Dense.AddScaled(pull, covariances, shift);
        double growth = (Math.Sqrt(1 - weight) - 1) / covariances[j];
        for (int k = 0; k < n + m; k++)
            Dense.AddScaled(growth * spread[k, j], covariances, spread.Row(k));
    }

    private double Expected(int j) => estimate.Step.Predicted.Mean[j] + shift[j];
}
