namespace FilterHost.Conformance;

/// <summary>
/// A part that declares little, or refuses much, can skip every check of its results and fail none. That is not a pass.
/// </summary>
internal static class Evidence
{
    /// <summary>The failure of a part that has passed no check of its results; null if it has passed one, or failed any.</summary>
    public static CheckReport? Lacking(Workbench bench, PartInfo part, IReadOnlyList<CheckReport> tried)
    {
        if (tried.Any(check => check.Result.Outcome == CheckOutcome.Failed))
            return null;
        string[] proofs = OnlyDescribes(bench, part) ? ["finding"] : ProofsOf(part.Kind);
        if (tried.Any(check => check.Result.Outcome == CheckOutcome.Passed && proofs.Contains(check.Name)))
            return null;
        string message =
            $"Nothing is proved, since every check of its results was skipped ({string.Join(", ", proofs)}). "
            + "Let it serve the problem of one of them, if need be with --set.";
        return new CheckReport(part.ToString(), "proved", new CheckResult(CheckOutcome.Failed, message));
    }

    /// <summary>A diagnostic that judges no filter answers a question of its own, so its contract holds only the form of that answer.</summary>
    private static bool OnlyDescribes(Workbench bench, PartInfo part) =>
        part.Kind == PartKind.Diagnostic && bench.Parts.Create<IDiagnostic>(part).Instance.Traits.Detects == FilterFaults.None;

    /// <summary>The checks that hold a part's results to something known.</summary>
    private static string[] ProofsOf(PartKind kind) =>
        kind switch
        {
            PartKind.Filter => ["linear-gaussian", "uneven-times", "discrete-time", "counts", "tracking"],
            PartKind.Simulator => ["known-solution", "gaussian-moments", "reaction-moments", "maps"],
            PartKind.Diagnostic => ["false-alarms"],
            PartKind.Estimator => ["recovers", "population"],
            PartKind.Model => ["default-experiment", "derivatives"],
            _ => ["example"],
        };
}
