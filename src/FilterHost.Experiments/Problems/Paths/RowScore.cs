using FilterHost.Numerics;
using FilterHost.Numerics.Readings;

namespace FilterHost.Experiments.Problems.Paths;

/// <summary>The likelihood of a row of readings of a state that is known exactly, with its slopes.</summary>
/// <remarks>
/// Independent readings each follow their own <see cref="ReadingLaw"/>. For correlated ones, with v = y − h and a = R⁻¹v,
/// <code>
/// log L = log N(v; 0, R)    ∂log L/∂h = a    ∂log L/∂R = ½ (a a′ − R⁻¹).
/// </code>
/// A reading without noise must agree with its expected value, and then adds nothing.
/// </remarks>
internal sealed class RowScore
{
    private readonly Problem problem;
    private readonly Observable[] observables;
    private readonly SparsePattern pattern;
    private readonly int[] diagonal;
    private readonly double[] shapes;
    private readonly double[] whitened;
    private readonly Matrix covariance;
    private readonly Matrix root;
    private CorrelatedLimits? correlatedLimits;
    private bool lacksSlopes;

    public RowScore(Problem problem)
    {
        this.problem = problem;
        observables = problem.Compiled.Observables;
        pattern = problem.ReadingCovariance.Pattern;
        int m = observables.Length;
        diagonal = new int[m];
        for (int j = 0; j < m; j++)
        {
            int place = pattern.ColumnsOf(j).IndexOf(j);
            diagonal[j] = place < 0 ? -1 : pattern.RowStarts[j] + place;
        }
        IsCorrelated = pattern.Count > diagonal.Count(entry => entry >= 0);
        Expected = new double[m];
        Noise = new double[pattern.Count];
        shapes = new double[m];
        whitened = new double[m];
        covariance = new Matrix(IsCorrelated ? m : 0, m);
        root = covariance.Clone();
    }

    public bool IsCorrelated { get; }

    /// <summary>h, at the last row.</summary>
    public double[] Expected { get; }

    /// <summary>The entries of R, at the last row.</summary>
    public double[] Noise { get; }

    public double Variance(int observable) => diagonal[observable] < 0 ? 0 : Noise[diagonal[observable]];

    /// <param name="time">The row's time.</param>
    /// <param name="state">The state.</param>
    /// <param name="readings">The row, each on its own scale; NaN where missing.</param>
    /// <exception cref="ComputationException">A reading is impossible.</exception>
    public double Log(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> readings)
    {
        problem.Observation.Evaluate(time, state, Expected);
        problem.ReadingCovariance.Entries.Evaluate(time, state, Noise);
        problem.ReadingShapes.Evaluate(time, state, shapes);
        lacksSlopes = false;
        double sum = 0;
        for (int j = 0; j < observables.Length; j++)
        {
            if (Censored.IsMissing(readings[j]))
                continue;
            if (!double.IsFinite(Expected[j] + Variance(j)) || Variance(j) < 0)
                throw problem.Failure(time, state, $"the expected value or the variance of '{observables[j].Name}' is not valid");
            if (!IsCorrelated)
                sum += LogOfOne(j, time, state, readings[j]);
        }
        return IsCorrelated ? LogOfAll(time, state, readings) + LogOfLimits(time, state, readings) : sum;
    }

    /// <summary>The slopes of the last row's log-likelihood. They are NaN if a reading had no noise, or was censored and correlated.</summary>
    public void Slopes(ReadOnlySpan<double> readings, Span<double> byExpected, Span<double> byNoise, Span<double> byShape)
    {
        byExpected.Fill(lacksSlopes ? double.NaN : 0);
        byNoise.Clear();
        byShape.Clear();
        if (lacksSlopes)
            return;
        if (IsCorrelated)
        {
            CorrelatedSlopes(readings, byExpected, byNoise);
            return;
        }
        for (int j = 0; j < observables.Length; j++)
        {
            if (!Censored.IsMissing(readings[j]))
                (byExpected[j], byNoise[diagonal[j]], byShape[j]) = LawOf(j).Slopes(readings[j], Expected[j]);
        }
    }

    private ReadingLaw LawOf(int j) => new(observables[j].Distribution, Variance(j), shapes[j]);

    private double LogOfOne(int j, double time, ReadOnlySpan<double> state, double reading)
    {
        bool isExact = Variance(j) == 0 && observables[j].Distribution == ReadingDistribution.Normal;
        lacksSlopes |= isExact;
        if (isExact && !Censored.Is(reading))
        {
            CheckExactAgreement(j, time, state, reading - Expected[j]);
            return 0;
        }
        double score = LawOf(j).Log(reading, Expected[j]);
        if (double.IsFinite(score))
            return score;
        string text = Censored.Text(reading, "G6");
        string cause = $"the reading {text} of '{observables[j].Name}' is impossible where {Expected[j]:G6} is expected";
        throw problem.Failure(time, state, cause);
    }

    /// <summary>The censored readings of a correlated row, given its others.</summary>
    private double LogOfLimits(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> readings)
    {
        if (!Censored.Any(readings))
            return 0;
        lacksSlopes = true;
        correlatedLimits ??= new CorrelatedLimits(pattern);
        double score = correlatedLimits.Log(readings, Expected, Noise, stride: 1);
        return double.IsFinite(score) ? score : throw problem.Failure(time, state, "a censored reading is impossible");
    }

    /// <summary>With R = U′U over the readings present, solves U′u = v.</summary>
    private double LogOfAll(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> readings)
    {
        covariance.Values.Clear();
        for (int j = 0; j < observables.Length; j++)
        {
            whitened[j] = double.IsNaN(readings[j]) ? 0 : readings[j] - Expected[j];
            for (int entry = pattern.RowStarts[j]; entry < pattern.RowStarts[j + 1]; entry++)
            {
                int k = pattern.EntryColumns[entry];
                if (!double.IsNaN(readings[j] + readings[k]))
                    covariance[j, k] = Noise[entry];
            }
        }
        SquareRoot.Factor(covariance, root);

        int rank = 0;
        double logDeterminant = 0;
        for (int j = 0; j < observables.Length; j++)
        {
            if (root[j, j] == 0)
            {
                if (!double.IsNaN(readings[j]))
                    CheckExactAgreement(j, time, state, whitened[j]);
                whitened[j] = 0;
                continue;
            }
            whitened[j] /= root[j, j];
            Dense.AddScaled(-whitened[j], root.Row(j)[(j + 1)..], whitened.AsSpan(j + 1));
            logDeterminant += 2 * Math.Log(root[j, j]);
            rank++;
        }
        return NormalDensity.Log(rank, logDeterminant, Dense.Dot(whitened, whitened));
    }

    /// <summary>With w_j = U′⁻¹e_j: a_j = w_j′u, and entry (j, k) of R⁻¹ is w_j′w_k.</summary>
    private void CorrelatedSlopes(ReadOnlySpan<double> readings, Span<double> byExpected, Span<double> byNoise)
    {
        Matrix inverseRoot = covariance;
        inverseRoot.Values.Clear();
        for (int j = 0; j < observables.Length; j++)
        {
            if (double.IsNaN(readings[j]))
                continue;
            inverseRoot[j, j] = 1;
            SquareRoot.Whiten(root, inverseRoot.Row(j));
            byExpected[j] = Dense.Dot(inverseRoot.Row(j), whitened);
        }
        for (int j = 0; j < observables.Length; j++)
        {
            for (int entry = pattern.RowStarts[j]; entry < pattern.RowStarts[j + 1]; entry++)
            {
                int k = pattern.EntryColumns[entry];
                byNoise[entry] = (byExpected[j] * byExpected[k] - Dense.Dot(inverseRoot.Row(j), inverseRoot.Row(k))) / 2;
            }
        }
    }

    private void CheckExactAgreement(int j, double time, ReadOnlySpan<double> state, double deviation)
    {
        lacksSlopes = true;
        double size = Math.Abs(Expected[j]) + Math.Sqrt(Variance(j));
        if (Math.Abs(deviation) <= 100 * problem.Solver.RelativeTolerance * size)
            return;
        throw problem.Failure(
            time,
            state,
            $"the reading of '{observables[j].Name}' has no noise, yet it is {deviation:G4} away from a value that is known "
                + "exactly (give the reading an sd, or the model some process noise)"
        );
    }
}
