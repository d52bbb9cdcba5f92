using System.Diagnostics;

namespace FilterHost.Cli.Printing;

/// <summary>
/// Shows progress once work has taken a while: on a screen as one line that is rewritten, in a log as a line now and then.
/// </summary>
internal sealed class ProgressLine(Terminal terminal) : IProgress<WorkProgress>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly TimeLeft timeLeft = new();
    private double nextReport = terminal.ErrorIsScreen ? 0.7 : 3;
    private int shownLength;

    public void Report(WorkProgress value)
    {
        lock (clock)
        {
            double seconds = clock.Elapsed.TotalSeconds;
            double? secondsLeft = timeLeft.After(value, seconds);
            if (seconds < nextReport)
                return;
            nextReport = seconds + (terminal.ErrorIsScreen ? 0.2 : 10);
            string left = secondsLeft is { } needed ? $", about {Math.Ceiling(needed)} s left" : "";
            string text = $"{value.Stage}: {100 * value.Fraction:F0}%{left}";
            terminal.Errors.Write(terminal.ErrorIsScreen ? $"\r{text.PadRight(shownLength)}" : text + "\n");
            shownLength = text.Length;
        }
    }

    public void Dispose()
    {
        if (terminal.ErrorIsScreen && shownLength > 0)
            terminal.Errors.Write($"\r{new string(' ', shownLength)}\r");
    }
}
