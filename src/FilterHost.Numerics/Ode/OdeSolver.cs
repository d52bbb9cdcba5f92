using FilterHost.Numerics.Problems;
using static FilterHost.Numerics.Ode.OdeWorkspace;

namespace FilterHost.Numerics.Ode;

/// <summary>
/// Adaptive integration. It starts explicit, and turns implicit when stability and not accuracy limits the step, and enough steps
/// remain for that to pay. The next interval then starts implicit, unless an update or a jump has set off a fast transient, which
/// the explicit method follows more cheaply.
/// </summary>
/// <remarks>
/// A step is accepted if its error, in units of the tolerance, is at most 1. The explicit method's next step is then
/// h × 0.9 error^−0.17 × (last error)^0.04. The problem is taken to be stiff once h |λ| keeps exceeding 1.2, for the fastest
/// eigenvalue λ.
/// </remarks>
internal sealed class OdeSolver
{
    private const int MostForcedSteps = 100;
    private const int SignsOfStiffness = 10;
    private const int MostShortImplicitSteps = 10;

    /// <summary>If one part errs by more, the step must be much shorter whatever the others do.</summary>
    private const double HopelessError = 10;

    private readonly IOdeSystem system;
    private readonly OdeWorkspace work;
    private readonly DormandPrince explicitMethod;
    private Rosenbrock? implicitMethod;
    private Stretch stretch;
    private double elapsed;
    private int steps;
    private int forcedSteps;

    /// <param name="system">The equations.</param>
    /// <param name="rows">The rows of y.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="settings">The limits.</param>
    /// <param name="parts">How many equal parts its rows fall into, which do not interact.</param>
    /// <param name="stillRows">How many rows at the end of each part never change.</param>
    public OdeSolver(IOdeSystem system, int rows, int columns, SolverSettings settings, int parts = 1, int stillRows = 0)
    {
        this.system = system;
        MaxSteps = settings.MaxSteps;
        work = new OdeWorkspace(rows, columns, parts, stillRows);
        explicitMethod = new DormandPrince(system, work);
    }

    /// <summary>y: set it, integrate, and read it.</summary>
    public ref readonly Matrix Value => ref work[State];

    /// <summary>
    /// The step to try next, with a minus sign if it is implicit; 0 to choose afresh. It is all that one call leaves for the next.
    /// </summary>
    public double StepSize { get; set; }

    public int MaxSteps { get; set; }

    /// <summary>The steps that the last integration tried.</summary>
    public int Steps => steps;

    public void Integrate(double from, double to)
    {
        var limit = new StopLimit(MaxSteps, to);
        while (from < to)
        {
            double end = system.NextSwitch(from, to, Value);
            if (double.IsPositiveInfinity(end))
                Settle(from);
            else
                Cross(from, end);
            if (end < to && limit.Count() is { } cause)
                throw system.Failure(end, Value, cause);
            from = end;
        }
    }

    private void Cross(double from, double to)
    {
        stretch = new Stretch(from, to);
        elapsed = 0;
        steps = 0;
        forcedSteps = 0;
        explicitMethod.Restart();
        EvaluateFirstSlope();
        if (StepSize < 0 && ResumeImplicit())
            return;
        if (StepSize <= 0)
            StepSize = FirstStep();

        // Each time that the implicit method has not paid, it takes more to try it again.
        int neededSigns = SignsOfStiffness;
        while (!RunExplicit(neededSigns) && !RunImplicit(10 * StepSize))
            neededSigns = Math.Min(4 * neededSigns, 1000);
    }

    /// <summary>
    /// The first step is short enough for the first slope to hold, since a long one would damp a fast mode even if that grows.
    /// </summary>
    /// <returns>Whether the integration is over; otherwise the explicit method would be cheaper.</returns>
    private bool ResumeImplicit()
    {
        double h = Math.Min(-StepSize, stretch.Length);
        double forSlope = StepForSmallChange();
        if (forSlope < h)
            h = forSlope;
        system.Linearise(stretch.At(0), work[State, 0]);
        double stableStep = 2 / system.FastestRate;
        StepSize = Math.Min(h, stableStep);
        return h > system.ImplicitCost * stableStep && RunImplicit(h);
    }

    /// <summary>Integrates over ever longer stretches, until nothing moves.</summary>
    private void Settle(double time)
    {
        var watch = new SlowDrift(system, Value, work.Parts);
        for (double length = 1; length <= SlowDrift.LongestTime; length *= 10)
        {
            Cross(time, time + length);
            time += length;
            if (watch.HasSettled(time, length, Value))
            {
                StepSize = 0;
                return;
            }
        }
        throw system.Failure(time, Value, SlowDrift.NotSettled);
    }

    private double Now => elapsed >= stretch.Length ? stretch.To : stretch.From + elapsed;

    /// <summary>Never 0, though an event just after time 0 leaves an interval so short that any share of it underflows.</summary>
    private double SmallestStep => Math.Max(Math.Max(4e-15 * elapsed, 1e-40 * stretch.Length), double.Epsilon);

    /// <returns>Whether the integration is over; otherwise the problem is stiff.</returns>
    private bool RunExplicit(int neededSigns)
    {
        double logLastError = Math.Log(1e-4);
        double largestGrowth = 10;
        int stiffSigns = 0;
        while (stiffSigns < neededSigns)
        {
            double h = NextStep(StepSize);
            bool couldPay = stretch.Length - elapsed > h * (80 + 10 * system.ImplicitCost);
            double hopelessError = h > SmallestStep ? HopelessError : double.MaxValue;
            double error = explicitMethod.Try(stretch, elapsed, h, findsRate: couldPay, hopelessError);
            bool isAccurate = error <= 1; // false for NaN
            if (!isAccurate && h > SmallestStep)
            {
                double shrinkage = double.IsFinite(error) ? Math.Max(0.1, 0.9 * Math.Pow(error, -0.2)) : 0.1;
                StepSize = h * shrinkage;
                largestGrowth = 1;

                // Where the state moves by less than its last digit, only the steps that fail show how fast its modes are.
                if (couldPay && h * explicitMethod.FastestRate > 1e4)
                    stiffSigns += 4;
                continue;
            }
            if (!isAccurate)
                ForceThrough(h, error);

            bool isNearInstability = couldPay && h * explicitMethod.FastestRate > 1.2;
            stiffSigns = isNearInstability ? stiffSigns + 2 : Math.Max(0, stiffSigns - 1);
            explicitMethod.Accept();

            // Proportional-integral control keeps the step steady at the edge of stability. A step cut short teaches nothing.
            double logError = Math.Log(Math.Max(error, 1e-8));
            double growth = 0.9 * Math.Exp(0.04 * logLastError - 0.17 * logError);
            double proposal = h * Math.Clamp(growth, 0.2, largestGrowth);
            StepSize = h < StepSize ? Math.Max(StepSize, proposal) : proposal;
            logLastError = Math.Max(logError, -9);
            largestGrowth = 10;
            if (MoveOn(h))
                return true;
        }
        return false;
    }

    /// <summary>
    /// The smallest step is forced through, to cross a jump in the rates. If that goes on, the solution is singular.
    /// </summary>
    private void ForceThrough(double h, double error)
    {
        forcedSteps++;
        if (double.IsFinite(error) && forcedSteps <= MostForcedSteps)
            return;
        int badPoint = explicitMethod.FirstBadPoint(h);
        throw system.Failure(Now, work[badPoint], "the solution blows up or leaves the range where the equations hold");
    }

    /// <summary>Meanwhile <see cref="StepSize"/> is the explicit method's step, against which the implicit ones must pay.</summary>
    /// <returns>Whether the integration is over; otherwise the explicit method would be cheaper.</returns>
    private bool RunImplicit(double proposal)
    {
        implicitMethod ??= new Rosenbrock(system, work);
        double payingStep = StepSize * system.ImplicitCost;
        double largestGrowth = 8;
        int shortSteps = 0;
        while (shortSteps < MostShortImplicitSteps)
        {
            double h = NextStep(proposal);
            double error = implicitMethod.Try(stretch, elapsed, h);
            double growth = 0.8 * Math.Pow(error, -1.0 / Rosenbrock.Order);
            double next = h * (double.IsFinite(error) ? Math.Clamp(growth, 0.1, largestGrowth) : 0.1);
            shortSteps = h < payingStep || h <= SmallestStep ? shortSteps + 1 : 0;
            if (!(error <= 1))
            {
                proposal = next;
                largestGrowth = 1;
                continue;
            }

            // A step cut short teaches nothing.
            proposal = h < proposal ? Math.Max(proposal, next) : next;
            largestGrowth = 8;
            work.Swap(Candidate, State);
            if (MoveOn(h))
            {
                if (proposal > payingStep)
                    StepSize = -proposal;
                return true;
            }
            EvaluateFirstSlope();
        }
        return false;
    }

    private double NextStep(double proposal)
    {
        steps++;
        if (steps > MaxSteps)
            throw system.Failure(
                Now,
                Value,
                $"the solver has taken {MaxSteps:N0} steps since t = {stretch.From:G6} (the limit is solver.max_steps)"
            );
        double remaining = stretch.Length - elapsed;
        return proposal > 0.99 * remaining ? remaining : Math.Min(Math.Max(proposal, SmallestStep), remaining);
    }

    /// <returns>Whether that step has reached the end.</returns>
    private bool MoveOn(double h)
    {
        elapsed = h >= stretch.Length - elapsed ? stretch.Length : elapsed + h;
        return elapsed >= stretch.Length;
    }

    private void EvaluateFirstSlope()
    {
        system.Rates(stretch.At(elapsed), Value, work[FirstSlope]);
        if (!work.IsFinite(FirstSlope))
            throw system.Failure(Now, Value, "the rates of change are not finite");
    }

    /// <summary>A hundredth of the time in which the state would change by its own size.</summary>
    private double StepForSmallChange()
    {
        system.Tolerances(Value, Value, work[Tolerance]);
        return 0.01 * work.Size(State) / work.Size(FirstSlope);
    }

    private double FirstStep()
    {
        double h = StepForSmallChange();
        return h > 0 && h < 1e-3 * stretch.Length ? h : 1e-3 * stretch.Length;
    }
}
