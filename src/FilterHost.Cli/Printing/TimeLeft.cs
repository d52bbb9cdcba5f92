namespace FilterHost.Cli.Printing;

/// <summary>
/// Estimates how long a stage still needs, from its own pace. Starting up, and the stages before it, say nothing about that.
/// </summary>
internal sealed class TimeLeft
{
    private const double LeastSeconds = 1.5;
    private const double LeastProgress = 0.02;

    private string? stage;
    private double lastFraction;
    private (double Seconds, double Fraction) older;
    private (double Seconds, double Fraction) newer;
    private double began;

    /// <returns>The seconds that are left; null until the stage has shown its pace.</returns>
    public double? After(WorkProgress progress, double seconds)
    {
        // Threads may report slightly out of order, but a long step back is the same stage begun again.
        if (progress.Stage != stage || progress.Fraction < lastFraction / 2)
        {
            stage = progress.Stage;
            began = seconds;
            older = (seconds, progress.Fraction);
            newer = older;
        }
        lastFraction = progress.Fraction;

        // The pace is that of the later part of the stage so far, since code is slow while it is still being compiled.
        if (seconds - began > 2 * (newer.Seconds - began))
        {
            older = newer;
            newer = (seconds, progress.Fraction);
        }
        double done = progress.Fraction - older.Fraction;
        bool isKnown = seconds - began >= LeastSeconds && done > 0 && progress.Fraction is >= LeastProgress and < 1;
        return isKnown ? (seconds - older.Seconds) * (1 - progress.Fraction) / done : null;
    }
}
