using FilterHost.Experiments.Execution;

namespace FilterHost.Experiments;

/// <summary>How to carry out a piece of work. None of this changes its results.</summary>
public sealed record RunOptions
{
    /// <summary>The most threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told now and then how far the work is, from any thread.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Lets a run, a comparison or a fit resume after a kill, and may send its work to a cluster.</summary>
    public Journal? Journal { get; init; }

    /// <summary>For a caller that reads the rows alone, as the conformance checks do.</summary>
    internal bool SkipsCurves { get; init; }

    /// <summary>Keeps finished units of work in the journal, and may send them elsewhere.</summary>
    internal Executor? Executor { get; init; }
}

/// <summary>How far a piece of work is.</summary>
/// <param name="Stage">What is being done.</param>
/// <param name="Fraction">How much of it is done, from 0 to 1.</param>
public readonly record struct WorkProgress(string Stage, double Fraction);
