using FilterHost.Numerics;
using MathNet.Numerics.Distributions;

namespace FilterHost.Conformance.Problems;

/// <summary>
/// Each of N subjects has n readings of μ + η_i with noise of sd σ, where μ is a median or its logarithm, and η_i ~ N(0, ω²). The
/// subjects' averages are independent and normal with mean μ and variance λ = ω² + σ²/n, from which everything follows.
/// </summary>
internal sealed class RandomIntercepts
{
    public const int Subjects = 40;
    public const double GivenMedian = 2;
    public const double GivenSpread = 0.5;
    private const int Rows = 3;
    private const double Noise = 0.3;
    private const double AverageVariance = Noise * Noise / Rows;
    private readonly double[][] readings = new double[Subjects][];
    private readonly double squares;

    public RandomIntercepts(bool isLog, int seed)
    {
        IsLog = isLog;
        var random = new RandomStream(seed);
        for (int i = 0; i < Subjects; i++)
        {
            double own = Scaled(3) + 0.35 * random.NextNormal();
            readings[i] = [.. Enumerable.Range(0, Rows).Select(_ => own + Noise * random.NextNormal())];
        }
        Centre = readings.Average(own => own.Average());
        squares = readings.Sum(own => Math.Pow(own.Average() - Centre, 2));
    }

    public bool IsLog { get; }

    public string SpreadName => IsLog ? "m_log_sd" : "m_sd";

    /// <summary>The μ of greatest likelihood.</summary>
    public double Centre { get; }

    /// <summary>The ω of greatest likelihood.</summary>
    public double Spread => Math.Sqrt(squares / Subjects - AverageVariance);

    public double CentreError => Math.Sqrt(squares / (Subjects - 1) / Subjects);

    public Experiment Experiment
    {
        get
        {
            string population = $"population: {{m: {{{(IsLog ? "log_sd" : "sd")}: {Formula.Format(GivenSpread)}}}}}";
            string observe = $"observe: {{y: {{formula: x + {(IsLog ? "ln(m)" : "m")}, sd: {Formula.Format(Noise)}}}}}";
            string keys = $"data: {{series: subject}}\n{population}\n{observe}";
            Experiment experiment = ReactionProblems.Network(keys, model =>
            {
                model.Parameter("m", GivenMedian);
                model.Rate(model.Parameter("x", 0), 0);
            });
            int[] cells = [.. Enumerable.Range(0, Subjects * Rows)];
            double[] subjects = Array.ConvertAll(cells, cell => 1.0 + cell / Rows);
            double[] times = Array.ConvertAll(cells, cell => 1.0 + cell % Rows);
            return experiment.WithData(
                new Table(("subject", subjects), ("time", times), ("y", [.. readings.SelectMany(own => own)]))
            );
        }
    }

    public double Scaled(double median) => IsLog ? Math.Log(Math.Max(median, 0)) : median;

    /// <summary>The confidence that the median is below a value, by Student's t.</summary>
    public double MedianBelow(double median) => StudentT.CDF(Centre, CentreError, Subjects - 1, Scaled(median));

    /// <summary>The same for the spread, since the sum of squares over λ is χ².</summary>
    public double SpreadBelow(double spread) =>
        1 - ChiSquared.CDF(Subjects - 1, squares / (Math.Pow(Math.Max(spread, 0), 2) + AverageVariance));

    /// <summary>A subject's η given its readings, which is its average's error shrunk by ω²/λ.</summary>
    public Normal Effect(int subject, double median, double spread)
    {
        double kept = spread * spread / (spread * spread + AverageVariance);
        return NormalLaw.Of(kept * (readings[subject].Average() - Scaled(median)), Math.Sqrt(kept * AverageVariance));
    }

    /// <summary>A subject's marginal likelihood is p(y | η) p(η) / p(η | y), at any η.</summary>
    public double LogLikelihood(int subject, double median, double spread) =>
        readings[subject].Sum(reading => Normal.PDFLn(Scaled(median), Noise, reading))
        + Normal.PDFLn(0, spread, 0)
        - Effect(subject, median, spread).DensityLn(0);
}
