using FilterHost.Data;

namespace FilterHost.Experiments;

/// <summary>A simulated table, and what the user should know about it.</summary>
public sealed record SimulationResult(Table Table, IReadOnlyList<string> Notices)
{
    /// <summary>The notices, each with a stable code.</summary>
    public IReadOnlyList<Notice> CodedNotices { get; init; } = [];

    /// <summary>The model's unit of time, if it names one.</summary>
    public string? TimeUnit { get; init; }

    internal string? ModelName { get; init; }

    internal long Seed { get; init; }

    /// <summary>For a selected name: the model's longer name for it, and whether it is never negative.</summary>
    internal Func<string, (string? DisplayName, bool IsNonNegative)> Describe { get; init; } = _ => default;
}
