using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static FilterHost.Conformance.Problems.LinearProblem;

namespace FilterHost.Conformance.Problems;

/// <summary>Problems for the features that a filter may declare, each with an answer that is far off without its feature.</summary>
internal static class FeatureProblems
{
    private static readonly double[][] CorrelatedRows =
    [
        [1, 2.5, -2],
        [2, 0.2, 2.5],
        [3, 2, Missing],
        [4, Missing, Missing],
        [5, -0.5, 3],
        [7, 1.2, 1],
    ];

    private static readonly LinearProblem PairMap = Pair with { A = MatrixOf([0.2, 0.1], [0.7, 0.7]), IsMap = true };

    /// <summary>A flow and a map with a lognormal rate of decay, whose posterior is too skewed for a linear update.</summary>
    public static KnownProblem[] UnknownRate => [UnknownRateIn(isMap: false), UnknownRateIn(isMap: true)];

    /// <summary>A flow and a map in which one cell of a row is a number, and the other is censored at a limit of its own.</summary>
    public static KnownProblem[] PartlyCensored => [PartlyCensoredIn(isMap: false), PartlyCensoredIn(isMap: true)];

    /// <summary>
    /// x rises at the rate 1 from about 1, and falls by 2 whenever it passes 3. The rows are seven sds or more from those times,
    /// so every path has fallen equally often, and the Kalman filter of x plus its falls is exact.
    /// </summary>
    public static KnownProblem Sawtooth(bool hasNoise, bool hasReadings)
    {
        const double Sd = 0.1;
        double density = hasNoise ? 0.002 : 0;
        double[] times = hasNoise ? [1, 3] : [1, 3, 5];
        double[] readings = Array.ConvertAll(times, time => hasReadings ? 2 + 0.1 * Math.Sin(2 * time) : Missing);
        LinearProblem rising = Walk with { B = [1], Mean = [1], Sd = [Sd], Q = Scalar(density), R = Scalar(Sd * Sd) };
        ExactRow[] unfolded = rising.With([.. times.Select((time, falls) => new[] { time, readings[falls] + 2 * falls })]).Rows;

        string noise = hasNoise ? $"process_noise: {{variance: {{x: {Formula.Format(density)}}}}}" : "";
        string keys = $"{noise}\ninitial: {{x: {{sd: 0.1}}}}\nobserve: {{y: {{formula: x, sd: 0.1}}}}";
        Experiment experiment = ReactionProblems.Network(keys, model =>
        {
            Expr x = model.Parameter("x", 1);
            model.Rate(x, 1);
            model.Event("fall", Formula.Parse("x > 3"), (x, x - 2));
        });
        ExactRow[] rows =
        [
            .. unfolded.Select((row, falls) => new ExactRow([row.Mean[0] - 2 * falls], row.Sd, row.LogLikelihood)),
        ];
        return new KnownProblem(experiment.WithData(new Table(("time", times), ("y", readings))), rows);
    }

    /// <summary>
    /// A map whose next step's noise w has the covariance C with the row's noise v. The row's innovation e, of covariance S, then
    /// tells of w: E w = C S⁻¹ e, Cov w = Q − C S⁻¹ C′, and Cov(x, w) = −K C′ (Anderson and Moore 1979).
    /// </summary>
    public static KnownProblem Correlated()
    {
        Matrix<double> cross = Of(MatrixOf([0.4, 0.1], [0, -0.4]));
        Matrix<double> a = Of(PairMap.A);
        Vector<double> mean = CreateVector.DenseOfArray(PairMap.Mean);
        Matrix<double> p = CreateMatrix.DenseOfDiagonalArray(PairMap.Sd).PointwisePower(2);
        Vector<double> noiseMean = 0 * mean;
        Matrix<double> correction = 0 * p;
        List<ExactRow> answers = [];
        double now = 0;
        foreach (double[] row in CorrelatedRows)
        {
            for (; now < row[0]; now++)
            {
                mean = a * mean + CreateVector.DenseOfArray(PairMap.B) + noiseMean;
                p = a * p * a.Transpose() + Of(PairMap.Q) - correction;
                noiseMean *= 0;
                correction *= 0;
            }
            int[] present = [.. Enumerable.Range(0, 2).Where(j => !double.IsNaN(row[j + 1]))];
            double logLikelihood = present.Length > 0 ? Update(row, present) : 0;
            answers.Add(new ExactRow([.. mean], [.. p.Diagonal().PointwiseSqrt()], logLikelihood));
        }
        Experiment experiment = PairMap.With(CorrelatedRows).Experiment.With("cross_covariance", "[[0.4, 0.1], [0, -0.4]]");
        return new KnownProblem(experiment, [.. answers]);

        double Update(double[] row, int[] present)
        {
            Matrix<double> pick = CreateMatrix.Dense(present.Length, 2, (k, j) => present[k] == j ? 1.0 : 0);
            Matrix<double> h = pick * Of(PairMap.H);
            Matrix<double> c = cross * pick.Transpose();
            Matrix<double> s = h * p * h.Transpose() + pick * Of(PairMap.R) * pick.Transpose();
            Vector<double> innovation = CreateVector.DenseOfEnumerable(present.Select(j => row[j + 1])) - h * mean;
            Matrix<double> gain = s.Solve(h * p).Transpose();
            Matrix<double> carried = a * gain * c.Transpose();
            mean += gain * innovation;
            p -= gain * h * p;
            noiseMean = c * s.Solve(innovation);
            correction = c * s.Solve(c.Transpose()) + carried + carried.Transpose();
            return -(Math.Log((2 * Math.PI * s).Determinant()) + innovation * s.Solve(innovation)) / 2;
        }
    }

    private static Matrix<double> Of(double[,] entries) => CreateMatrix.DenseOfArray(entries);

    private static KnownProblem UnknownRateIn(bool isMap)
    {
        double[] times = [1, 2];
        double[] readings = [2.5, 1];
        var model = new ModelBuilder("decay") { TimeStep = isMap ? 1 : null };
        Expr x = model.Parameter("x", 10);
        Expr k = model.Parameter("k", 0.5);
        if (isMap)
            model.Next(x, x * Formula.Parse("exp(-k)"));
        else
            model.Rate(x, -k * x);
        Experiment experiment = Experiment
            .Parse("estimate: {k: {guess: 0.5, log_sd: 1}}\nobserve: {y: {formula: x, sd: 1}}\ndiagnostics: none")
            .WithModel(model.Build())
            .WithData(new Table(("time", times), ("y", readings)));
        return new KnownProblem(experiment, [After(1), After(2)]) { Slack = 0.1 };

        static double Path(double logRate, double time) => 10 * Math.Exp(-Math.Exp(logRate) * time);

        ExactRow After(int rows) =>
            Quadrature.Solve(
                NormalLaw.Of(Math.Log(0.5), 1),
                z =>
                    Enumerable
                        .Range(0, rows)
                        .Aggregate(1.0, (all, row) => all * Normal.PDF(Path(z, times[row]), 1, readings[row])),
                z => Path(z, times[rows - 1]),
                z => z
            );
    }

    private static KnownProblem PartlyCensoredIn(bool isMap)
    {
        LinearProblem still = Walk with
        {
            A = Scalar(isMap ? 1 : 0),
            Q = Scalar(0),
            H = MatrixOf([1], [2]),
            R = MatrixOf([1, 0], [0, 1]),
            Mean = [2],
            IsMap = isMap,
        };
        Experiment experiment = still
            .With([1, 2.5, 0])
            .Experiment.With("reading_covariance", "null")
            .With("observe.y0.sd", "1")
            .With("observe.y1.sd", "1.5")
            .WithData(new Table(("time", [1]), ("y0", [2.5]), ("y1", [Censored.Below(3)])));
        ExactRow exact = Quadrature.Solve(NormalLaw.Of(2, 1), x => Normal.PDF(x, 1, 2.5) * Normal.CDF(2 * x, 1.5, 3), x => x);
        return new KnownProblem(experiment, [exact]) { Slack = 0.05 };
    }
}
