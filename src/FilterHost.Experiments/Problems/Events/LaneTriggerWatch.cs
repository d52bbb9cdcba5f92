using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FilterHost.Numerics;

namespace FilterHost.Experiments.Problems.Events;

/// <summary>Takes a block through a stretch as if it had no events, and makes the tests of <see cref="TriggerWatch"/> in lanes.</summary>
internal sealed class LaneTriggerWatch
{
    private readonly IStepper inner;
    private readonly IStateFunction gaps;
    private readonly IStateFunction triggers;
    private readonly Matrix before;
    private readonly Vector512<double>[] first;
    private readonly Vector512<double>[] middle;
    private readonly Vector512<double>[] last;

    public LaneTriggerWatch(IProblemWithEvents problem, IStepper inner)
    {
        this.inner = inner;
        gaps = problem.During(problem.Events.Gaps);
        triggers = problem.During(problem.Events.Triggers);
        before = new Matrix(problem.States.Count, Lanes.Count);
        first = new Vector512<double>[gaps.Count + triggers.Count];
        middle = new Vector512<double>[first.Length];
        last = new Vector512<double>[first.Length];
    }

    /// <returns>A bit for each lane in which a trigger has changed, or may have.</returns>
    public int Advance(StateBlock block, double from, double to)
    {
        double half = from + (to - from) / 2;
        block.States.CopyTo(before);
        Evaluate(from, block, first);
        if (from < half && half < to)
        {
            inner.Advance(block, from, half);
            from = half;
        }
        Evaluate(from, block, middle);
        inner.Advance(block, from, to);
        Evaluate(to, block, last);

        Vector512<double> eventful = default;
        for (int i = 0; i < gaps.Count; i++)
        {
            Vector512<double> sum = first[i] + last[i];
            eventful |= SignsDiffer(first[i], middle[i]) | SignsDiffer(first[i], last[i]);
            eventful |= Vector512.GreaterThan(8 * Vector512.Abs(middle[i] - sum / 2), Vector512.Abs(sum));
        }
        for (int i = gaps.Count; i < first.Length; i++)
            eventful |= ~(Vector512.Equals(first[i], middle[i]) & Vector512.Equals(first[i], last[i]));
        return (int)eventful.ExtractMostSignificantBits();
    }

    /// <summary>Puts one lane back to where the last stretch began.</summary>
    public void Rewind(StateBlock block, int lane)
    {
        before.CopyColumn(lane, block.States, lane);
    }

    private static Vector512<double> SignsDiffer(Vector512<double> one, Vector512<double> other)
    {
        Vector512<double> zero = default;
        Vector512<double> above = Vector512.GreaterThan(one, zero) ^ Vector512.GreaterThan(other, zero);
        Vector512<double> below = Vector512.LessThan(one, zero) ^ Vector512.LessThan(other, zero);
        return above | below;
    }

    private void Evaluate(double time, StateBlock block, Span<Vector512<double>> results)
    {
        Span<double> values = MemoryMarshal.Cast<Vector512<double>, double>(results);
        gaps.EvaluateLanes(time, block.States.Values, values);
        triggers.EvaluateLanes(time, block.States.Values, values[(gaps.Count * Lanes.Count)..]);
    }
}
