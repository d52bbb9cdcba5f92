using FilterHost.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace FilterHost.Conformance.Problems;

/// <summary>
/// Readings of a + t log b with normal noise, under normal priors of a and log b. The posterior of θ = (a, log b) is normal:
/// precision P₀⁻¹ + X′X/σ², and mean P (P₀⁻¹ θ₀ + X′y/σ²). One unknown is on each scale, and the two are correlated.
/// </summary>
internal sealed class Regression
{
    public static readonly string[] Names = ["a", "b"];
    private static readonly double[] Times = [0.5, 1, 1.5, 2, 2.5, 3];
    private static readonly Matrix<double> Design = CreateMatrix.Dense(Times.Length, 2, (row, k) => k == 0 ? 1 : Times[row]);
    private readonly double noise;

    /// <summary>The truth is the given number of prior sds from the guess, or else is drawn from the prior.</summary>
    private Regression(double noise, double[] priorSds, int seed, double? offset = null)
    {
        this.noise = noise;
        Priors = [NormalLaw.Of(5, priorSds[0]), NormalLaw.Of(Math.Log(2), priorSds[1])];
        var random = new RandomStream(seed);
        Vector<double> truth = CreateVector.Dense(2, k => Priors[k].Mean + Priors[k].StdDev * (offset ?? random.NextNormal()));
        Readings = Design * truth + CreateVector.Dense(Times.Length, _ => noise * random.NextNormal());

        Matrix<double> priorPrecision = CreateMatrix.DenseOfDiagonalArray([.. Priors.Select(prior => prior.Precision)]);
        Vector<double> priorMean = CreateVector.Dense(2, k => Priors[k].Mean);
        Covariance = (priorPrecision + Design.TransposeThisAndMultiply(Design) / (noise * noise)).Inverse();
        Mean = Covariance * (priorPrecision * priorMean + Design.TransposeThisAndMultiply(Readings) / (noise * noise));
    }

    /// <summary>Of a and log b.</summary>
    public Normal[] Priors { get; }

    public Vector<double> Readings { get; }

    public Vector<double> Mean { get; }

    public Matrix<double> Covariance { get; }

    public double Correlation => Covariance[0, 1] / Math.Sqrt(Covariance[0, 0] * Covariance[1, 1]);

    /// <summary>p(y) = p(y | θ) p(θ) / p(θ | y), at the posterior mean.</summary>
    public double LogEvidence =>
        LogLikelihood([.. Mean])
        + Priors.Select((prior, k) => prior.DensityLn(Mean[k])).Sum()
        + Math.Log((2 * Math.PI * Covariance).Determinant()) / 2;

    /// <summary>The problem, put in each way that an estimator may want it. The drift is too small to change the answer.</summary>
    public Experiment[] Experiments => [With(Estimate(drift: "")), With(Estimate(drift: ", drift: 1e-10"))];

    /// <summary>
    /// The data outweigh the prior 400 to 1, and b is known to 2%. So confidence and credible intervals agree, on either scale.
    /// </summary>
    public static Regression Sharp(int seed) => new(noise: 0.04, priorSds: [1, 0.4], seed);

    /// <summary>The prior matters as much as the data and pulls against them, and b is far from normal.</summary>
    public static Regression Vague(int seed) => new(noise: 2.5, priorSds: [1.5, 0.9], seed, offset: 2);

    /// <summary>A value on the scale on which it is normal.</summary>
    public static double Scaled(int unknown, double value) => unknown == 0 ? value : Math.Log(Math.Max(value, 0));

    /// <summary>Series 1, 2, … with b known, each of whose own a has its level as its estimate, with an sd of 0.4.</summary>
    public static Experiment Separate(double[] levels)
    {
        const string Keys = "data: {series: subject}\nfit: {a: {min: 0, max: 10, per_series: true}}";
        double[] subjects = [.. levels.SelectMany((_, i) => Times.Select(_ => i + 1.0))];
        double[] times = [.. levels.SelectMany(_ => Times)];
        double[] readings =
        [
            .. levels.SelectMany(level => Times.Select((t, row) => level + t * Math.Log(2) + Math.Pow(-1, row))),
        ];
        return Unread(Keys, noise: 1).WithData(new Table(("subject", subjects), ("time", times), ("y", readings)));
    }

    public Normal Posterior(int unknown) => NormalLaw.Of(Mean[unknown], Math.Sqrt(Covariance[unknown, unknown]));

    public double LogLikelihood(double[] scaled) =>
        (Readings - Design * CreateVector.Dense(scaled)).Sum(error => Normal.PDFLn(0, noise, error));

    private string Estimate(string drift) =>
        FormattableString.Invariant(
            $"estimate: {{a: {{guess: 5, sd: {Priors[0].StdDev}}}, b: {{guess: 2, log_sd: {Priors[1].StdDev}{drift}}}}}"
        );

    private Experiment With(string keys) => Unread(keys, noise).WithData(new Table(("time", Times), ("y", [.. Readings])));

    private static Experiment Unread(string keys, double noise)
    {
        string observe = $"observe: {{y: {{formula: a + x, sd: {Formula.Format(noise)}}}}}";
        return ReactionProblems.Network($"{keys}\n{observe}", model =>
        {
            model.Parameter("a", 5);
            model.Parameter("b", 2);
            model.Rate(model.Parameter("x", 0), Formula.Parse("ln(b)"));
        });
    }
}
