using FilterHost.Numerics;

namespace FilterHost.Experiments.Measurements;

/// <summary>The times that rows may have.</summary>
/// <param name="Start">When the prior holds.</param>
/// <param name="Step">The step of a map; null in continuous time.</param>
/// <param name="Unit">The model's unit of time, if it has one.</param>
internal sealed record TimeAxis(double Start, double? Step, string? Unit = null)
{
    /// <summary>Why a row cannot have this time; null if it can.</summary>
    public (string Cause, string Remedy)? WhyNot(double time)
    {
        if (double.IsNaN(time) || (double.IsInfinity(time) && Step is not null))
            return ("A row has no finite time.", "Give it one, or remove the row.");
        if (time < Start)
            return ($"The time {time} comes before the start, {Start}.", "Set `start` to the first row's time, or earlier.");
        double steps = (time - Start) / Step ?? 0;
        if (Math.Abs(steps - Math.Round(steps)) > Timeline.GridTolerance + 1e-11 * steps)
            return (
                $"The time {time} is not a whole number of steps of {Step} after the start.",
                "Change the step, `start` or the times."
            );
        return null;
    }
}
