using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FilterHost.Numerics.Ode;
using FilterHost.Numerics.Sparse;

namespace FilterHost.Numerics.LaneFilters;

/// <summary>Integrates a Gaussian in each lane: d mean/dt = f(t, mean) and dP/dt = J P + P J′ + Q.</summary>
internal sealed class LaneMomentFlow : IOdeSystem
{
    private readonly IProblem problem;
    private readonly LaneGaussians layout;
    private readonly IStateFunction drift;
    private readonly IStateFunction slopes;
    private readonly LaneNoise noise;
    private readonly LaneTolerance meanTolerance;
    private readonly double covarianceTolerance;
    private readonly Term[] terms;
    private readonly Matrix slopeValues;
    private readonly Matrix sds;
    private readonly int firstMean;

    // The solver holds these entries on their natural scale.
    private readonly int[] constantLogs;
    private Matrix callerMeans;
    private Linearisation? linearisation;

    public LaneMomentFlow(IProblem problem, LaneGaussians layout)
    {
        this.problem = problem;
        this.layout = layout;
        firstMean = layout.CovarianceRows;
        constantLogs = StateEntries.ConstantLogs(problem);
        drift = problem.Dynamics.WithExponentials(constantLogs);
        slopes = problem.Dynamics.Jacobian.Entries.WithExponentials(constantLogs);
        noise = new LaneNoise(problem, layout, constantLogs);
        meanTolerance = new LaneTolerance(problem.Solver.RelativeTolerance, [.. problem.Solver.AbsoluteTolerances]);

        // A likelihood feels a relative error in a variance far less than one in a mean, which is many sds large.
        covarianceTolerance = Math.Max(meanTolerance.Relative, Math.Min(1e-4, 100 * meanTolerance.Relative));
        slopeValues = new Matrix(slopes.Count, Lanes.Count);
        sds = new Matrix(layout.Size, Lanes.Count);
        terms = FindTerms();
        Solver = new OdeSolver(this, layout.Rows, Lanes.Count, problem.Solver, parts: 1, StateEntries.StillAtEnd(problem));
    }

    public OdeSolver Solver { get; }

    double IOdeSystem.ImplicitCost => 8;

    double IOdeSystem.FastestRate =>
        2 * JacobianEntries.FastestRate(problem.Dynamics.Jacobian.Pattern, slopeValues.Values, Lanes.Count);

    public void Advance(in Matrix block, double from, double to)
    {
        callerMeans = layout.Means(block);
        block.CopyTo(Solver.Value);
        Span<Vector512<double>> outside = callerMeans.Values.Vectors();
        foreach (int i in constantLogs)
            Solver.Value.Values.Vectors()[firstMean + i] = Vector512.Exp(outside[i]);
        Solver.Integrate(from, to);
        foreach (int i in constantLogs)
            Solver.Value.Values.Vectors()[firstMean + i] = outside[i];
        Solver.Value.CopyTo(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rates(double time, in Matrix y, in Matrix rates)
    {
        Span<double> means = y.Values[(firstMean * Lanes.Count)..];
        drift.EvaluateLanes(time, means, rates.Values[(firstMean * Lanes.Count)..]);
        slopes.EvaluateLanes(time, means, slopeValues.Values);
        Span<Vector512<double>> slope = slopeValues.Values.Vectors();
        Span<Vector512<double>> covariance = y.Values.Vectors();
        Span<Vector512<double>> change = rates.Values.Vectors();
        for (int row = 0; row < firstMean; row++)
            change[row] = default;
        foreach (Term term in terms)
            change[term.Row] += slope[term.Slope] * covariance[term.Source];
        noise.AddTo(change, time, means);
    }

    double IOdeSystem.NextSwitch(double from, double to, in Matrix y) => problem.NextSwitch(from, to, callerMeans);

    /// <summary>P_ab is judged against sd_a sd_b, which makes the test independent of units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IOdeSystem.Tolerances(in Matrix before, in Matrix after, in Matrix tolerances)
    {
        Span<Vector512<double>> earlier = before.Values.Vectors();
        Span<Vector512<double>> later = after.Values.Vectors();
        Span<Vector512<double>> result = tolerances.Values.Vectors();
        Span<Vector512<double>> sd = sds.Values.Vectors();
        double[] floors = meanTolerance.Floors;
        var share = Vector512.Create(meanTolerance.Relative);
        for (int i = 0; i < floors.Length; i++)
            result[firstMean + i] = LaneTolerance.OfRow(floors[i], share, earlier[firstMean + i], later[firstMean + i]);
        int row = 0;
        for (int a = 0; a < sd.Length; a++)
        {
            Vector512<double> variance = Vector512.MaxNative(Vector512.Abs(earlier[row + a]), Vector512.Abs(later[row + a]));
            double floor = 1e-2 * floors[layout.Noisy[a % layout.Noisy.Length]] / meanTolerance.Relative;
            sd[a] = Vector512.Sqrt(variance) + Vector512.Create(floor);
            for (int b = 0; b <= a; b++)
                result[row + b] = covarianceTolerance * sd[a] * sd[b];
            row += a + 1;
        }
    }

    void IOdeSystem.Linearise(double time, in Matrix y)
    {
        linearisation ??= new Linearisation(this);
        linearisation.MoveTo(time, y);
    }

    void IOdeSystem.Factor(double c) => linearisation!.Factor(c);

    void IOdeSystem.Solve(in Matrix r) => linearisation!.Solve(r);

    ComputationException IOdeSystem.Failure(double time, in Matrix y, string cause) => new(cause);

    /// <summary>(J P + P J′)_ab = Σ_k J_ak P_kb + Σ_k J_bk P_ka. The copies have no J.</summary>
    private Term[] FindTerms()
    {
        var found = new List<Term>();
        for (int a = 0; a < layout.Noisy.Length; a++)
        {
            foreach ((int slope, int k) in layout.NoisyIn(problem.Dynamics.Jacobian.Pattern, layout.Noisy[a]))
            {
                for (int b = 0; b < layout.Size; b++)
                    found.Add(new Term(LaneGaussians.At(a, b), slope, LaneGaussians.At(k, b)));
                found.Add(new Term(LaneGaussians.At(a, a), slope, LaneGaussians.At(k, a)));
            }
        }
        return [.. found];
    }

    /// <summary>The rate of one row gains one entry of J times another row.</summary>
    private readonly record struct Term(int Row, int Slope, int Source);

    /// <summary>
    /// The Jacobian of the whole system, for implicit steps. It is block triangular: the mean does not feel the covariance, and
    /// how the covariance feels the mean is found by a difference along the mean's own solution.
    /// </summary>
    private sealed class Linearisation
    {
        private readonly LaneMomentFlow flow;
        private readonly LaneLu meanFactors;
        private readonly LaneLu covarianceFactors;
        private readonly int[] entryOfTerm;
        private readonly Matrix meanSlopes;
        private readonly Matrix covarianceSlopes;
        private readonly Matrix point;
        private readonly Matrix rates;
        private readonly Matrix nudged;
        private readonly Matrix nudgedRates;
        private double time;
        private double scale;

        public Linearisation(LaneMomentFlow flow)
        {
            this.flow = flow;
            int rows = flow.firstMean;
            long[] cells = [.. flow.terms.Select(CellOf).Distinct().Order()];
            entryOfTerm = Array.ConvertAll(flow.terms, term => Array.BinarySearch(cells, CellOf(term)));
            int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => cells.Count(cell => cell / rows < row))];
            covarianceFactors = new LaneLu(new SparsePattern(rows, starts, Array.ConvertAll(cells, cell => (int)(cell % rows))));
            meanFactors = new LaneLu(flow.drift.Jacobian.Pattern);
            meanSlopes = new Matrix(flow.drift.Jacobian.Pattern.Count, Lanes.Count);
            covarianceSlopes = new Matrix(cells.Length, Lanes.Count);
            point = new Matrix(flow.layout.Rows, Lanes.Count);
            rates = point.Clone();
            nudged = point.Clone();
            nudgedRates = point.Clone();

            long CellOf(Term term) => (long)term.Row * rows + term.Source;
        }

        public void MoveTo(double time, in Matrix y)
        {
            this.time = time;
            y.CopyTo(point);
            flow.Rates(time, point, rates);
            flow.drift.Jacobian.Entries.EvaluateLanes(time, flow.layout.Means(point).Values, meanSlopes.Values);
            covarianceSlopes.Values.Clear();
            for (int t = 0; t < entryOfTerm.Length; t++)
                Dense.AddScaled(1, flow.slopeValues.Row(flow.terms[t].Slope), covarianceSlopes.Row(entryOfTerm[t]));
        }

        public void Factor(double c)
        {
            scale = c;
            meanFactors.Factor(c, meanSlopes.Values, flow.layout.Means(point).Values);
            covarianceFactors.Factor(c, covarianceSlopes.Values, point.Slice(0, flow.firstMean).Values);
        }

        public void Solve(in Matrix r)
        {
            int first = flow.firstMean;
            meanFactors.Solve(flow.layout.Means(r).Values);
            Span<Vector512<double>> solution = r.Values.Vectors();
            Span<Vector512<double>> at = point.Values.Vectors();

            // The nudge changes no entry of the mean by more than 1e-7 of its size.
            var reach = Vector512.Create(1e-100);
            for (int row = first; row < solution.Length; row++)
            {
                double floor = flow.meanTolerance.Floors[row - first] / flow.meanTolerance.Relative;
                reach = Vector512.MaxNative(
                    reach,
                    Vector512.Abs(solution[row]) / (Vector512.Abs(at[row]) + Vector512.Create(floor))
                );
            }
            Vector512<double> step = Vector512.Create(1e-7) / reach;
            point.CopyTo(nudged);
            for (int row = first; row < solution.Length; row++)
                nudged.Values.Vectors()[row] += step * solution[row];
            flow.Rates(time, nudged, nudgedRates);
            for (int row = 0; row < first; row++)
                solution[row] += scale * (nudgedRates.Values.Vectors()[row] - rates.Values.Vectors()[row]) / step;
            covarianceFactors.Solve(r.Slice(0, first).Values);
        }
    }
}
