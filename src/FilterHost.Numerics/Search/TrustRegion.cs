using FilterHost.Numerics.Search;

namespace FilterHost.Numerics;

/// <summary>The best step that a quadratic model offers within a ball, measured in each axis's unit, and the bounds.</summary>
public sealed class TrustRegion(SearchCoordinate[] axes, double[] at, int? held)
{
    private const double LargestRadius = 3;

    private readonly double[] units = [.. axes.Select((axis, i) => axis.Unit(at[i]))];

    /// <summary>The radius for the next step: larger if the model foretold this one's gain, and smaller if it did not.</summary>
    /// <param name="radius">The radius within which the step was found.</param>
    /// <param name="step">The step.</param>
    /// <param name="ratio">The gain that was found, over the gain that the model expected.</param>
    /// <param name="isTaken">Whether the search moves by the step.</param>
    public double NextRadius(double radius, double[] step, double ratio, bool isTaken)
    {
        if (ratio > 0.7)
            return Math.Clamp(2 * Length(step), radius, LargestRadius);
        if (ratio >= 0.25)
            return radius;
        return double.MinNumber(Length(step), radius) / (isTaken ? 2 : 4);
    }

    /// <summary>An axis whose step would cross a bound stops there, and the step of the others is found again.</summary>
    public double[] Step(QuadraticModel model, double radius)
    {
        var step = new double[axes.Length];
        List<int> free = [];
        for (int i = 0; i < axes.Length; i++)
        {
            int downhill = model.Gradient[i] > 0 ? -1 : 1;
            if (i != held && !axes[i].IsAtBound(at[i], downhill))
                free.Add(i);
        }

        while (free.Count > 0)
        {
            Move[] moves = MovesOf(free, model, step, radius);
            if (FirstBlocked(moves) is not { } blocked)
            {
                foreach (Move move in moves)
                    step[move.Axis] = move.Wanted;
                break;
            }
            step[blocked.Axis] = blocked.Allowed;
            free.Remove(blocked.Axis);
        }
        return step;
    }

    /// <summary>The length of a step, in the axes' units.</summary>
    private double Length(double[] step)
    {
        double square = 0;
        for (int i = 0; i < step.Length; i++)
            square += step[i] / units[i] * (step[i] / units[i]);
        return Math.Sqrt(square);
    }

    /// <summary>The move that meets its bound soonest; null if none does.</summary>
    private static Move? FirstBlocked(Move[] moves)
    {
        Move? first = null;
        double leastShare = 1;
        foreach (Move move in moves)
        {
            double share = move.Allowed / move.Wanted;
            if (!(share < leastShare))
                continue;
            first = move;
            leastShare = share;
        }
        return first;
    }

    /// <summary>The best moves of the free axes, given the step of those that have stopped.</summary>
    private Move[] MovesOf(List<int> free, QuadraticModel model, double[] step, double radius)
    {
        double[] change = model.Change(step);
        var gradient = new double[free.Count];
        double[][] hessian = JaggedMatrix.Zero(free.Count);
        for (int a = 0; a < free.Count; a++)
        {
            int i = free[a];
            gradient[a] = (model.Gradient[i] + change[i]) * units[i];
            for (int b = 0; b < free.Count; b++)
                hessian[a][b] = model.Hessian[i][free[b]] * units[i] * units[free[b]];
        }
        double[] inUnits = BallStep.Find(gradient, hessian, radius);

        var moves = new Move[free.Count];
        for (int a = 0; a < free.Count; a++)
        {
            int i = free[a];
            double wanted = inUnits[a] * units[i];
            double allowed = Math.Clamp(wanted, axes[i].Min - at[i], axes[i].Max - at[i]);
            moves[a] = new Move(i, wanted, allowed);
        }
        return moves;
    }

    /// <summary>How far the model would take an axis, and how far its bounds let it go.</summary>
    private readonly record struct Move(int Axis, double Wanted, double Allowed);
}
