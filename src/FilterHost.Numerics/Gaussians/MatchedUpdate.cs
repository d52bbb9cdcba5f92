using FilterHost.Numerics.Readings;

namespace FilterHost.Numerics.Gaussians;

/// <summary>
/// The update for readings that are not normal. Each reading in turn gives the exact moments of its own expected value, and the
/// Gaussian is moved and scaled along that direction to match them (assumed density filtering).
/// </summary>
/// <remarks>
/// Let the expected reading h have mean μ and variance s² before a reading, and μ⁺ and s⁺² after it. With the regression
/// c = Cov(z, h)/s²:
/// <code>
/// mean ← mean + c (μ⁺ − μ)    P ← P − c c′ (s² − s⁺²)
/// </code>
/// </remarks>
internal sealed class MatchedUpdate : ISavable
{
    private const double OutlierSds = 4;
    private const int LongestRunOfOutliers = 2;

    private readonly GaussianEstimate estimate;
    private readonly IProblem problem;
    private readonly int n;
    private readonly int m;

    // Row k is one direction of spread: its change of the readings, then of the state. The two vectors have the same layout.
    private readonly Matrix spread;
    private readonly double[] shift;
    private readonly double[] direction;

    private readonly Matrix root;
    private readonly Matrix readingCovariance;
    private readonly double[] shapes;

    // Negative for a run below the prediction.
    private readonly int[] outliersInARow;
    private readonly Notice?[] outlierNotices;
    private readonly Notice?[] changeNotices;

    public MatchedUpdate(GaussianEstimate estimate)
    {
        this.estimate = estimate;
        problem = estimate.Problem;
        n = estimate.Mean.Length;
        m = estimate.Step.Innovations.Length;
        spread = new Matrix(n, m + n);
        shift = new double[m + n];
        direction = new double[m + n];
        root = new Matrix(n, n);
        readingCovariance = new Matrix(m, m);
        shapes = new double[m];
        outliersInARow = new int[m];
        outlierNotices = new Notice?[m];
        changeNotices = new Notice?[m];
    }

    public void SaveOrRestore(StateArchive archive) => archive.Values(outliersInARow.AsSpan());

    public void Apply(ReadOnlySpan<double> readings, in Matrix moved, in Matrix noise)
    {
        FilterStep step = estimate.Step;
        noise.CopyTo(step.Predicted.Covariance);
        Dense.AddTransposedProduct(moved, moved, step.Predicted.Covariance);
        problem.ReadingCovariance.Evaluate(estimate.Time, estimate.Mean, readingCovariance);
        problem.ReadingShapes.Evaluate(estimate.Time, estimate.Mean, shapes);
        ref readonly Matrix prior = ref estimate.Root();
        for (int k = 0; k < n; k++)
        {
            moved.Row(k).CopyTo(spread.Row(k));
            prior.Row(k).CopyTo(spread.Row(k)[m..]);
        }

        Array.Clear(shift);
        step.LogLikelihood = 0;
        for (int j = 0; j < m; j++)
        {
            if (Censored.IsMissing(readings[j]))
                continue;
            double curvature = Math.Max(0, noise[j, j] - readingCovariance[j, j]);
            step.LogLikelihood += TakeIn(j, readings[j], curvature);
        }
        Dense.AddScaled(1, shift.AsSpan(m), estimate.Mean);
        for (int k = 0; k < n; k++)
            spread.Row(k)[m..].CopyTo(root.Row(k));
        estimate.SetRoot(root, hasCancelled: false);
    }

    /// <summary>Conditions on one reading, and returns its log-likelihood.</summary>
    /// <param name="j">The observable.</param>
    /// <param name="reading">Its reading.</param>
    /// <param name="curvature">The variance of its expected value that no direction explains.</param>
    private double TakeIn(int j, double reading, double curvature)
    {
        var law = new ReadingLaw(problem.Observables[j].Distribution, readingCovariance[j, j], shapes[j]);
        double expected = estimate.Step.Predicted.Mean[j] + shift[j];
        double explained = ExplainedVariance(j);
        bool isOnItsSide = Censored.Is(reading) && Censored.Margin(reading, expected) > 0;
        double error = isOnItsSide ? 0 : Censored.Limit(reading) - expected;
        ScalarPosterior posterior = ScalarPosterior.Of(expected, explained + curvature, reading, law);
        double logEvidence = posterior.LogEvidence;
        if (!double.IsFinite(logEvidence))
            throw ReadingChecks.Impossible(estimate, j, reading, expected);

        double errorInSds = error / Math.Sqrt(explained + curvature + law.Variance);
        if (law.Distribution == ReadingDistribution.Student && IsLastingChange(j, errorInSds, canMove: explained > 0))
        {
            // Widen the estimate until the reading is one sd away, and weigh the reading again.
            double widened = error * error;
            Move(j, explained, by: 0, widened);
            explained = widened;
            posterior = ScalarPosterior.Of(expected, explained + curvature, reading, law);
        }
        if (explained > 0)
        {
            double total = explained + curvature;
            double share = explained / total;
            double newVariance = explained - share * share * (total - posterior.Variance);
            Move(j, explained, by: share * (posterior.Mean - expected), newVariance);
        }
        return logEvidence;
    }

    /// <summary>
    /// A Gaussian cannot hold both "an outlier" and "a step", so a run of outliers on one side is taken to be a step.
    /// </summary>
    private bool IsLastingChange(int j, double sds, bool canMove)
    {
        int side = Math.Abs(sds) > OutlierSds ? Math.Sign(sds) : 0;
        outliersInARow[j] = side == Math.Sign(outliersInARow[j]) ? outliersInARow[j] + side : side;
        if (side == 0)
            return false;
        bool isLasting = canMove && Math.Abs(outliersInARow[j]) > LongestRunOfOutliers;
        string name = problem.Observables[j].Name;
        Notice?[] notices = isLasting ? changeNotices : outlierNotices;
        notices[j] ??= isLasting
            ? new Notice("lasting-change", $"'{name}' stayed far from its prediction, which was followed as a real change.")
            : new Notice("outlier-discounted", $"A reading of '{name}' was discounted as an outlier.");
        estimate.Notices.Add(notices[j]!);
        return isLasting;
    }

    private double ExplainedVariance(int j)
    {
        double sum = 0;
        for (int k = 0; k < n; k++)
            sum += spread[k, j] * spread[k, j];
        return sum;
    }

    /// <summary>Moves expected reading j, and sets its variance. All else follows by its regression on that reading.</summary>
    private void Move(int j, double variance, double by, double newVariance)
    {
        Array.Clear(direction);
        for (int k = 0; k < n; k++)
            Dense.AddScaled(spread[k, j] / variance, spread.Row(k), direction);
        Dense.AddScaled(by, direction, shift);
        double growth = Math.Sqrt(Math.Max(newVariance, 0) / variance) - 1;
        for (int k = 0; k < n; k++)
            Dense.AddScaled(growth * spread[k, j], direction, spread.Row(k));
    }
}
