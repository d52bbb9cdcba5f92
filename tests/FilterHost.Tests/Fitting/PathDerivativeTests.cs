using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Jobs.Fitting;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;

namespace FilterHost.Tests.Fitting;

/// <summary>Each link of the chain rule, forward and by the adjoint, against central differences.</summary>
public class PathDerivativeTests
{
    private const string Rows = "time,y\n0,0.3\n0.7,1.1\n1.9,0.8\n3.1,1.4\n3.1,1.2\n4.3,0.6\n6.05,0.9";
    private const string RowsToRest = Rows + "\ninf,0.7";
    private const string Chain =
        "-> A; m*s; m = 1; A -> B; k*A^2; B -> ; d*B; A = a; B = 0; a = 2; s = 0.3; k = 0.8; d = 0.4; p = 1.3; q = 0.63";
    private const string ReadsB = "observe: {y: {formula: B, sd: 0.2}}\n";
    private const string Fit = "fit: [a, s, k, d, p, q]\n";

    [Theory]
    [InlineData("")]
    [InlineData("; -> B; p*exp(-q*time)")]
    [InlineData("; -> B; piecewise(q, time > p, 0)")]
    [InlineData("; -> B; piecewise(q, time > p && time <= 2*p, 0); -> A; piecewise(0, time < p, q*B)")]
    [InlineData("; -> B; piecewise(1, time % p < q, 0)")]
    [InlineData("; -> B; q*floor(time/p)")]
    [InlineData("; -> B; piecewise(1, sin(p*time) > q, 0)")]
    [InlineData("; -> B; q*max(time - p, 0)")]
    [InlineData("; -> B; piecewise(q, A < p, 0)")]
    [InlineData("; -> B; piecewise(q, A < p*time, 0)")]
    [InlineData("; -> B; q*floor(A*p)")]
    [InlineData("; -> A; piecewise(q*B^p, B > 0, 0)")]
    [InlineData("; at time > p: A = A + q*time")]
    [InlineData("; at time >= p: B = q*B^2; -> B; piecewise(q, time > p, 0)")]
    [InlineData("; at q after time > p: A = 3")]
    [InlineData("; at A < p: A = A + q")]
    [InlineData("; at A < p: A = 2*A, k = k*q; at time > 2*p: B = B*q")]
    [InlineData("; at q after A < p: A = A + B*time")]
    [InlineData("; at q*B after A < p, fromTrigger = false: A = A + B")]
    [InlineData("; at A < p: A = 3; at A > 2.5: B = B + q")]
    [InlineData("; at A < p && B > q: B = 0.1")]
    [InlineData("; at time == p: B = B + q; at B > 50: B = 0")]
    public void Formulas_and_events(string more) => Check(Lab.Define(Chain + more, ReadsB + Fit, Rows));

    [Theory]
    [InlineData("doses: [{time: [0, 1.9, 2.5], add: {A: p*q}}]")]
    [InlineData("doses: [{time: [p, 3*p], add: {A: q*B}}]")]
    [InlineData("equilibrate: true")]
    [InlineData("equilibrate: {with: {m: p*q}, then: {A: A*q + 1}}\ndoses: [{time: [0, 1], add: {B: q}}]")]
    public void Doses_and_settling(string keys) => Check(Lab.Define(Chain, ReadsB + Fit + keys, RowsToRest));

    /// <summary>With no size to go by, the solver's first steps are tiny, and then grow over dozens of decades.</summary>
    [Theory]
    [InlineData("k*A", "doses: [{time: 0, add: {A: a}, lag: p}]")]
    [InlineData("k*A", "doses: [{time: [0.5, 2.5], add: {A: a}}]")]
    [InlineData("k*A", "doses: [{time: 0, add: {A: a}, lag: q, over: p}]")]
    [InlineData("1e5*k*A^2", "doses: [{time: 0, add: {A: a}, lag: p}]")]
    public void Doses_into_a_body_that_starts_empty(string absorption, string keys)
    {
        string model = $"A -> B; {absorption}; B -> ; d*s*B; A = 0; B = 0; a = 2; s = 0.3; k = 0.8; d = 0.4; p = 1.3; q = 0.63";
        Check(Lab.Define(model, ReadsB + Fit + keys, Rows));
    }

    [Theory]
    [InlineData("A -> B; k*A; B -> A; d*B^2; A = a; B = s")] // a conserved total
    [InlineData("A -> B; k*A; A -> C; d*A; A = a; B = s; C = 0")] // a branch
    [InlineData("B + I -> 2 I; k*B*I; I -> ; d*I*p*2; B = a; I = s")] // an epidemic
    [InlineData("A' = d*B - k*A; B' = (k*A - d*B)/p; A = a; B = s")] // a total whose weights are fitted
    [InlineData("A -> B; k*A; B -> A; d*B; A = a*d; B = a*k")] // at rest from the start
    [InlineData("A -> B; 1e4*k*A; B -> A; 1e4*d*B; B -> C; 1e-3*p*B; C -> B; 1e-3*q*C; A = a; B = s; C = 0")]
    [InlineData("A -> B; k*A; B -> A; d*B; A = a; B = 0; at B > p: A = A + q")]
    [InlineData("A -> B; piecewise(k, time < p, q)*A; A -> C; d*A; A = a; B = s; C = 0")]
    public void Steady_states_that_remember_their_start(string reactions)
    {
        string model = reactions.Replace("k*", "m*k*") + "; m = 1; a = 2; s = 0.3; k = 0.8; d = 0.4; p = 1.3; q = 0.63";
        Check(Lab.Define(model, ReadsB + Fit, "time,y\ninf,0.7"), step: 1e-3);
        Check(Lab.Define(model, ReadsB + Fit + "equilibrate: {with: {m: 2}}", Rows), step: 1e-3);
    }

    [Theory]
    [InlineData("{formula: p*B + q, sd: q + 0.1*p*B}")]
    [InlineData("{formula: B + p, sd: q, distribution: lognormal}")]
    [InlineData("{formula: B + p, sd: q, scale: log10}")]
    [InlineData("{formula: p*B, sd: q, distribution: laplace}")]
    [InlineData("{formula: B, sd: q, distribution: student, df: 3*p}")]
    [InlineData("{formula: p*B + q, distribution: poisson}")]
    [InlineData("{formula: 10*p*B + 7.3, p: q, distribution: binomial}")]
    public void Readings(string law) => Check(Lab.Define(Chain, $"observe: {{y: {law}}}\n{Fit}", "time,y\n0,1\n1,3\n2.5,2\n4,5"));

    [Fact]
    public void Correlated_readings_with_gaps()
    {
        const string Keys = "observe: {A: {}, B: {}}\nreading_covariance: [[p, 0.3*q*A], [0.3*q*A, q + B]]\n";
        Check(Lab.Define(Chain, Keys + Fit, "time,A,B\n0.5,1,0.4\n1,,1\n2,0.5,\n3,0.2,1.5"));
    }

    [Theory]
    [InlineData("{time: 0.1, lag: q, add: {A: p}}")]
    [InlineData("{time: 0, lag: q, every: p, count: 3, add: {A: k}}")]
    [InlineData("{time: 0, every: p, count: 3, add: {A: k}}")]
    [InlineData("{time: 0, over: q, add: {A: p}}")]
    [InlineData("{time: [0.05, 2], lag: s, over: q, every: p, count: 2, add: {A: k}}")]
    [InlineData("{time: 0, over: 2*p + q, every: p, count: 3, add: {B: k}}")]
    public void Infusions_repeats_and_lags(string dose) => Check(Lab.Define(Chain, $"{ReadsB}{Fit}doses: [{dose}]", Rows));

    [Theory]
    [InlineData("0,.,1,1,0,1.5,2,0")]
    [InlineData("0,.,1,1,0,1.5,1,1")]
    [InlineData("0,.,1,1,2,1.5,0,1")]
    [InlineData("0,.,1,1,0.4,1.5,1,1")]
    [InlineData("0,.,0,1,0.4,0,0,1")]
    public void Dosing_records(string first)
    {
        const string Keys = "data: {layout: nonmem, compartments: [A]}\n";
        const string Later =
            "0.7,1.1,0,0,0,0,0,0\n1.5,0.8,0,0,0,0,0,0\n2,.,1,1,0.5,0,0,0\n3.1,1.4,0,0,0,0,0,0\n"
            + "0,.,2,4,0,0,0,0\n1,0.6,0,0,0,0,0,0\n2,.,1,1,0,1,0,1\n3,0.9,0,0,0,0,0,0";
        Check(
            Lab.Define(Chain, ReadsB.Replace("{y:", "{DV:") + Keys + Fit, $"TIME,DV,AMT,EVID,RATE,II,ADDL,SS\n{first}\n{Later}")
        );
    }

    [Fact]
    public void Inputs_late_inputs_and_doses_of_rows()
    {
        const string Keys = """
            observe: {y: {formula: g*B + u, sd: 0.2}}
            inputs: {u: u, g: g}
            doses: [{column: dose, to: A}]
            data: {late_inputs: [u]}

            """;
        const string Data = "time,y,u,g,dose\n0.5,1,,1,0\n1,2,,2,1\n2,1,0.78,2,0\n3,2,0.78,1,0\n4,1,2,1,0.5\n5,3,2,3,0";
        Check(Lab.Define(Chain + "; -> A; u*q; u = p*q; g = 1", Keys + Fit, Data));
    }

    [Theory]
    [InlineData("")]
    [InlineData("; at A < p: A = A + q")]
    public void Maps(string more)
    {
        const string Keys = "euler_step: 0.05\ndoses: [{time: 2, add: {B: p*q}}]\n";
        Check(Lab.Define(Chain + more, ReadsB + Fit + Keys, Rows));
    }

    [Theory]
    [InlineData("; -> B; piecewise(q, time > p, 0) + piecewise(1, time > 1.3, 0)", "")]
    [InlineData("; -> B; piecewise(q, time > p - 1.3, 0)", "")]
    [InlineData("; at time > p + 0.6: B = 2", "")]
    [InlineData("", "doses: [{time: 0.7*p/1.3, add: {B: 1}}]")]
    public void Where_there_is_no_derivative_none_is_given(string more, string keys)
    {
        (PathLikelihood[] series, double[] values) = Prepare(Lab.Define(Chain + more, ReadsB + Fit + keys, Rows));
        foreach (PathWants wants in (PathWants[])[PathWants.Gradient, PathWants.Slopes])
        {
            PathTrial trial = series[0].Evaluate(values, new PathRequest(wants));
            Assert.True(double.IsFinite(trial.LogLikelihood));
            Assert.Null(trial.Gradient);
        }
    }

    [Fact]
    public void A_hopeless_trial_is_given_up_and_leaves_no_trace()
    {
        (PathLikelihood[] series, double[] values) = Prepare(Lab.Define(Chain, ReadsB + Fit, Rows));
        PathLikelihood likelihood = series[0];
        PathTrial whole = likelihood.Evaluate(values, new PathRequest());
        double ceiling = -7 * Math.Log(0.2 * Math.Sqrt(2 * Math.PI));
        Lab.Near(ceiling, likelihood.Ceiling(values), 1e-12);

        PathTrial low = likelihood.Evaluate([9, 9, 9, 0.1, 1, 1], new PathRequest { Floor = whole.LogLikelihood });
        PathTrial spent = likelihood.Evaluate(values, new PathRequest(PathWants.Slopes) { MostSteps = 10 });
        PathTrial again = likelihood.Evaluate(values, new PathRequest { Floor = whole.LogLikelihood - 1e-9 });

        Assert.Equal(PathEnd.BelowFloor, low.End);
        Assert.Equal(PathEnd.OutOfSteps, spent.End);
        Assert.InRange(spent.Steps, 10, 20);
        Assert.Equal((PathEnd.Finished, whole.LogLikelihood, whole.Steps), (again.End, again.LogLikelihood, again.Steps));
    }

    /// <summary>Large problems are checked along one direction, in which every unknown moves.</summary>
    [PublicDataTheory]
    [InlineData("Beer_MolBioSystems2014")]
    [InlineData("Boehm_JProteomeRes2014")]
    [InlineData("Bruno_JExpBot2016")]
    [InlineData("Crauste_CellSystems2017")]
    [InlineData("Elowitz_Nature2000")]
    [InlineData("Fujita_SciSignal2010")]
    [InlineData("Liu_IFACPapersOnLine2025")]
    [InlineData("Raimundez_PCB2020")]
    public void Published_problems(string name)
    {
        (PathLikelihood[] all, double[] values) = Prepare(Lab.Bench.Open(Repository.Public($"petab-real/{name}/{name}.yaml")));
        double[] direction = [.. values.Select((value, k) => value * Math.Sin(1 + k * k))];
        foreach (PathLikelihood series in all.Where((_, i) => i % (1 + all.Length / 6) == 0))
            CheckAlong(series, values, [direction], step: 1e-6, tolerance: 1e-3);
    }

    private static (PathLikelihood[] Series, double[] Values) Prepare(Experiment experiment)
    {
        ResolvedExperiment resolved = Lab.Bench.Resolve(experiment.With("solver.rtol", 1e-12));
        var space = new FitSpace(resolved, Lab.Bench.Resolver, resolved.Data.Series, new NoticeBoard());
        Assert.True(space.Tuned.Compiled.IsCertain);
        IEnumerable<Series> data = space.Tuned.Data.Series;
        return ([.. data.Select(series => new PathLikelihood(space.Tuned.Compiled, series))], space.Given);
    }

    private static void Check(Experiment experiment, double step = 2e-5)
    {
        (PathLikelihood[] series, double[] values) = Prepare(experiment);
        double[][] axes = [.. values.Select((_, k) => values.Select((value, i) => i == k ? value : 0).ToArray())];
        CheckAlong(series.Single(), values, axes, step, tolerance: 2e-5);
    }

    private static void CheckAlong(PathLikelihood series, double[] values, double[][] directions, double step, double tolerance)
    {
        PathTrial plain = series.Evaluate(values, new PathRequest());
        PathTrial forward = series.Evaluate(values, new PathRequest(PathWants.Slopes));
        PathTrial adjoint = series.Evaluate(values, new PathRequest(PathWants.Gradient));
        Assert.NotNull(forward.Gradient);
        Assert.NotNull(adjoint.Gradient);
        Lab.Near(plain.LogLikelihood, forward.LogLikelihood, 1e-8, 1e-8);
        foreach ((int k, double[] direction) in directions.Index())
        {
            PathTrial[] moved = [.. ((int[])[-2, -1, 1, 2]).Select(steps => Moved(direction, steps * step))];
            double slope = Difference(trial => trial.LogLikelihood);
            double size = 1 + forward.Gradient.Zip(direction).Sum(pair => Math.Abs(pair.First * pair.Second));
            Lab.Near(slope, Along(forward.Gradient, 0), 0, tolerance * size, $"gradient {k}");
            Lab.Near(Along(forward.Gradient, 0), Along(adjoint.Gradient, 0), 0, 1e-6 * size, $"adjoint {k}");
            for (int i = 0; i < plain.Sds.Length; i++)
            {
                double innovation = Difference(trial => trial.Innovations[i]);
                double sd = Difference(trial => trial.Sds[i]);
                double floor = tolerance * plain.Sds[i];
                Lab.Near(innovation, Along(forward.InnovationSlopes!, i), tolerance, floor, $"innovation {i} by {k}");
                Lab.Near(sd, Along(forward.SdSlopes!, i), tolerance, floor, $"sd {i} by {k}");
            }

            // Of fourth order, since some likelihoods bend within a millionth of their parameters.
            double Difference(Func<PathTrial, double> of) =>
                (8 * (of(moved[2]) - of(moved[1])) - (of(moved[3]) - of(moved[0]))) / (12 * step);

            double Along(double[] slopes, int row) => direction.Select((by, j) => by * slopes[row * values.Length + j]).Sum();
        }

        PathTrial Moved(double[] direction, double by) =>
            series.Evaluate([.. values.Zip(direction, (value, change) => value + by * change)], new PathRequest());
    }
}
