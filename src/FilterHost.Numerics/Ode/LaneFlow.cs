using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FilterHost.Numerics.Ode;
using FilterHost.Numerics.Sparse;

namespace FilterHost.Numerics;

/// <summary>
/// Integrates blocks of states in SIMD lanes with one shared sequence of steps. Besides being faster, this makes the solver's
/// error a smooth function of the start, so it cancels in the differences between sigma points.
/// </summary>
public sealed class LaneFlow : IOdeSystem
{
    private const int Lanes = StateBlock.Lanes;

    private readonly IProblem problem;
    private readonly IStateFunction drift;
    private readonly LaneTolerance tolerance;
    private readonly double[] state;
    private readonly int n;
    private readonly int blocks;
    private readonly OdeSolver solver;

    // The solver holds these entries on their natural scale.
    private readonly int[] constantLogs;
    private LaneLu? factors;
    private Matrix jacobians;
    private Matrix linearisedAt;
    private Matrix callerStates;

    /// <summary>Allocates the solver for this many blocks.</summary>
    public LaneFlow(IProblem problem, int blocks)
    {
        this.problem = problem;
        n = problem.States.Count;
        this.blocks = blocks;
        constantLogs = StateEntries.ConstantLogs(problem);
        drift = problem.Dynamics.WithExponentials(constantLogs);
        tolerance = new LaneTolerance(problem.Solver.RelativeTolerance, [.. problem.Solver.AbsoluteTolerances]);
        state = new double[n];
        solver = new OdeSolver(this, blocks * n, Lanes, problem.Solver, parts: blocks, StateEntries.StillAtEnd(problem));
    }

    /// <summary>The step to try next, negative once the problem has proved stiff; 0 to choose afresh.</summary>
    public double StepSize
    {
        get => solver.StepSize;
        set => solver.StepSize = value;
    }

    /// <summary>The most steps in one call. It starts at the problem's limit.</summary>
    public int MaxSteps
    {
        get => solver.MaxSteps;
        set => solver.MaxSteps = value;
    }

    /// <summary>The steps that the last call tried.</summary>
    public int Steps => solver.Steps;

    /// <summary>Whether an error names the state at fault. That takes far longer than a solve.</summary>
    internal bool ExplainsFailures { get; init; } = true;

    double IOdeSystem.ImplicitCost => 4;

    LaneTolerance IOdeSystem.LaneTolerance => tolerance;

    double IOdeSystem.FastestRate => JacobianEntries.FastestRate(drift.Jacobian.Pattern, jacobians.Values, Lanes);

    /// <summary>Moves the states from one time to another.</summary>
    /// <param name="states">The blocks, one below another: entry i of lane l in block b is at [b n + i, l].</param>
    /// <param name="from">The start.</param>
    /// <param name="to">The end, with no stop in between.</param>
    public void Advance(in Matrix states, double from, double to)
    {
        callerStates = states;
        states.CopyTo(solver.Value);
        Span<Vector512<double>> outside = states.Values.Vectors();
        Span<Vector512<double>> inside = solver.Value.Values.Vectors();
        for (int first = 0; first < inside.Length; first += n)
            foreach (int i in constantLogs)
                inside[first + i] = Vector512.Exp(outside[first + i]);
        solver.Integrate(from, to);
        inside = solver.Value.Values.Vectors();
        for (int first = 0; first < inside.Length; first += n)
            foreach (int i in constantLogs)
                inside[first + i] = outside[first + i];
        solver.Value.CopyTo(states);
    }

    double IOdeSystem.NextSwitch(double from, double to, in Matrix y)
    {
        // The problem reads only entries that stay still, so the caller's states serve, which are on the problem's scale.
        for (int block = 0; block < blocks; block++)
            to = problem.NextSwitch(from, to, callerStates.Slice(block * n, n));
        return to;
    }

    void IOdeSystem.Rates(double time, in Matrix y, in Matrix rates)
    {
        // The stages ask for one block, and that call is a mere jump.
        if (y.Rows == n)
            drift.EvaluateLanes(time, y.Values, rates.Values);
        else
            RatesOfAllBlocks(time, y, rates);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RatesOfAllBlocks(double time, in Matrix y, in Matrix rates)
    {
        Span<double> states = y.Values;
        Span<double> results = rates.Values;
        for (int first = 0; first < states.Length; first += n * Lanes)
            drift.EvaluateLanes(time, states[first..], results[first..]);
    }

    void IOdeSystem.Tolerances(in Matrix before, in Matrix after, in Matrix tolerances) =>
        tolerance.Fill(before, after, tolerances);

    void IOdeSystem.Linearise(double time, in Matrix y)
    {
        if (factors is null)
        {
            factors = new LaneLu(drift.Jacobian.Pattern);
            jacobians = new Matrix(drift.Jacobian.Pattern.Count, Lanes);
        }
        linearisedAt = y;
        drift.Jacobian.Entries.EvaluateLanes(time, y.Values, jacobians.Values);
    }

    void IOdeSystem.Factor(double c) => factors!.Factor(c, jacobians.Values, linearisedAt.Values);

    void IOdeSystem.Solve(in Matrix r) => factors!.Solve(r.Values);

    /// <summary>Blames the state that is changing fastest for its size, or whose rates are not numbers.</summary>
    ComputationException IOdeSystem.Failure(double time, in Matrix y, string cause)
    {
        if (!ExplainsFailures)
            return new ComputationException(cause);
        var rates = new double[n];
        double highestSpeed = -1;
        int fastestPoint = 0;
        for (int point = 0; point < blocks * Lanes; point++)
        {
            drift.Evaluate(time, Read(y, point), rates);
            for (int i = 0; i < n; i++)
            {
                double size = Math.Abs(state[i]) + tolerance.Floors[i];
                double speed = double.IsNaN(rates[i]) ? double.PositiveInfinity : Math.Abs(rates[i]) / size;
                if (speed > highestSpeed)
                {
                    highestSpeed = speed;
                    fastestPoint = point;
                }
            }
        }
        Read(y, fastestPoint);
        foreach (int i in constantLogs)
            state[i] = Math.Log(state[i]);
        return problem.Failure(time, state, cause);
    }

    private double[] Read(in Matrix y, int point)
    {
        for (int i = 0; i < n; i++)
            state[i] = y[point / Lanes * n + i, point % Lanes];
        return state;
    }
}
