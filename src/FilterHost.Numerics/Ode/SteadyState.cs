namespace FilterHost.Numerics.Ode;

/// <summary>
/// Finds where one path comes to rest. Integration decides which steady state that is, and Newton's method says how far the path
/// still is from it, and then gives it to rounding error, with the conserved totals of the start.
/// </summary>
/// <remarks>
/// The path is followed over stretches that grow tenfold. A root counts once the path has been within ten tolerances of it after
/// two stretches in a row, and has had ten of the slowest mode's lifetimes in which to leave it. Where the roots are not
/// isolated, as at the end of an epidemic, or the rates depend on time, <see cref="SlowDrift"/> judges the path alone.
/// </remarks>
internal sealed class SteadyState : IOdeSystem
{
    /// <summary>A linearly implicit step this long is Newton's step.</summary>
    private const double Forever = 1e30;

    /// <summary>
    /// Over more of the fastest lifetimes than this, rounding would show in the totals of the multistep solver.
    /// </summary>
    private const double MostLifetimes = 1e9;

    /// <summary>A mode that is slower than this share of its own species' rates may be a total that no law names.</summary>
    private const double RoundingShare = 1e-12;

    private const int MostIterations = 6;

    private readonly IProblem problem;
    private readonly IOdeSystem flow;
    private readonly LinearisedDrift drift;
    private readonly ConservingFactors factors;
    private readonly int n;
    private readonly Matrix value;
    private readonly Matrix tolerances;
    private readonly double[] change;
    private OdeSolver? conservingSolver;

    /// <param name="problem">The problem.</param>
    /// <param name="flow">Its equations for one state.</param>
    public SteadyState(IProblem problem, IOdeSystem flow)
    {
        this.problem = problem;
        this.flow = flow;
        n = problem.States.Count;
        drift = new LinearisedDrift(problem.Dynamics);
        factors = new ConservingFactors(problem);
        value = new Matrix(1, n);
        tolerances = new Matrix(1, n);
        change = new double[n];
    }

    /// <summary>The steps that the last search tried.</summary>
    public int Steps { get; private set; }

    public double ImplicitCost => flow.ImplicitCost;

    public double FastestRate => drift.FastestRate;

    /// <summary>Moves the state to the end of its path, which has no stop after this time.</summary>
    public void Find(Span<double> state, double time, int maxSteps)
    {
        Span<double> current = value.Row(0);
        state[..n].CopyTo(current);
        double[] totals = factors.Totals(time, current);

        // The multistep solver's errors add up to about ten times those of the one-step methods, and may stay in the result.
        double relativeTolerance = Math.Max(
            problem.Solver.RelativeTolerance / 10,
            Math.Min(problem.Solver.RelativeTolerance, 1e-12)
        );
        var path = new PathSolver(problem, problem.Solver with { RelativeTolerance = relativeTolerance, MaxSteps = maxSteps });
        var watch = new SlowDrift(this, value);
        path.Begin(time, current, double.PositiveInfinity);
        drift.MoveTo(time, current);
        bool isMultistep = true;
        int timesNear = 0;
        Steps = 0;
        for (double length = 1; length <= SlowDrift.LongestTime; length *= 10)
        {
            isMultistep &= length * drift.FastestRate < MostLifetimes;
            if (isMultistep)
            {
                path.Advance(time + length, current);
                Steps = (int)path.Steps;
            }
            else
            {
                IntegrateConserving(time, time + length, maxSteps);
            }
            time += length;

            drift.MoveTo(time, current);
            double? lifetime = problem.Dynamics.DependsOnTime ? null : LifetimeNearRoot(time);
            timesNear = lifetime is null ? 0 : timesNear + 1;
            bool isAtRoot = timesNear >= 2 && length >= 10 * lifetime && Polish(time, totals);
            bool mayYetLeave = length < 10 * lifetime;
            if (isAtRoot || (watch.HasSettled(time, length, value) && !mayYetLeave))
            {
                current.CopyTo(state);
                return;
            }
        }
        throw Failure(time, value, SlowDrift.NotSettled);
    }

    public void Rates(double time, in Matrix y, in Matrix rates) => flow.Rates(time, y, rates);

    public double NextSwitch(double from, double to, in Matrix y) => to;

    public void Tolerances(in Matrix before, in Matrix after, in Matrix tolerances) => flow.Tolerances(before, after, tolerances);

    public void Linearise(double time, in Matrix y) => drift.MoveTo(time, y.Row(0));

    public void Factor(double c) => factors.Factor(c, drift);

    public void Solve(in Matrix r) => factors.Solve(r.Values);

    public ComputationException Failure(double time, in Matrix y, string cause) => flow.Failure(time, y, cause);

    private void IntegrateConserving(double from, double to, int maxSteps)
    {
        conservingSolver ??= new OdeSolver(this, 1, n, problem.Solver);
        conservingSolver.MaxSteps = maxSteps;
        conservingSolver.StepSize = 0;
        value.CopyTo(conservingSolver.Value);
        conservingSolver.Integrate(from, to);
        conservingSolver.Value.CopyTo(value);
        Steps += conservingSolver.Steps;
    }

    /// <summary>The slowest mode's lifetime, if Newton's step finds an isolated root close by; otherwise null.</summary>
    private double? LifetimeNearRoot(double time)
    {
        Tolerances(value, value, tolerances);
        if (!(NewtonStep(time, null) < SlowDrift.Visible))
            return null;

        // Inverse iteration: −J⁻¹ multiplies each mode by its lifetime. Entries that nothing moves take no part.
        for (int i = 0; i < n; i++)
            change[i] = IsMoved(i) ? tolerances[0, i] * (1.5 + Math.Sin(1 + (double)i * i)) : 0;
        double lifetime = 0;
        for (int round = 0; round < 3; round++)
        {
            double size = InTolerances(change);
            if (size == 0)
                return 0;
            Dense.Scale(Forever / size, change);
            factors.Solve(change);
            lifetime = InTolerances(change);
        }
        bool isIsolated = lifetime < SlowDrift.LongestTime / 10 && lifetime * RoundingShare * RateOfTerms(change) < 1;
        return isIsolated ? lifetime : null;
    }

    private bool IsMoved(int row)
    {
        ReadOnlySpan<int> starts = drift.Pattern.RowStarts;
        return drift.Entries.AsSpan(starts[row]..starts[row + 1]).ContainsAnyExcept(0);
    }

    /// <summary>How fast a mode would be if its terms did not cancel: Σ_k |J_ik x_k| over x_i, for its largest entry i.</summary>
    private double RateOfTerms(double[] mode)
    {
        int row = Enumerable.Range(0, n).MaxBy(i => Math.Abs(mode[i]) / tolerances[0, i]);
        double sum = 0;
        for (int entry = drift.Pattern.RowStarts[row]; entry < drift.Pattern.RowStarts[row + 1]; entry++)
            sum += Math.Abs(drift.Entries[entry] * mode[drift.Pattern.EntryColumns[entry]]);
        return sum / Math.Abs(mode[row]);
    }

    /// <summary>Newton's method. If it does not converge, the state stays as it was.</summary>
    private bool Polish(double time, double[] totals)
    {
        Span<double> current = value.Row(0);
        double[] before = [.. current];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] missing = factors.Totals(time, current);
            for (int law = 0; law < missing.Length; law++)
                missing[law] = totals[law] - missing[law];
            double distance = NewtonStep(time, missing);
            Dense.AddScaled(1, change, current);
            if (distance < 0.01)
                return true;
            drift.MoveTo(time, current);
        }
        before.CopyTo(current);
        drift.MoveTo(time, current);
        return false;
    }

    /// <summary>Finds the change Δ with J Δ = −f and L Δ = what the totals lack, and gives its size in tolerances.</summary>
    private double NewtonStep(double time, double[]? missing)
    {
        problem.Dynamics.Evaluate(time, value.Row(0), change);
        Dense.Scale(Forever, change);
        Factor(Forever);
        factors.Solve(change, missing);
        return InTolerances(change);
    }

    /// <summary>The largest entry; NaN if any is.</summary>
    private double InTolerances(double[] values)
    {
        double largest = 0;
        for (int i = 0; i < n; i++)
            largest = Math.Max(largest, Math.Abs(values[i]) / tolerances[0, i]);
        return largest;
    }
}
