namespace FilterHost.Contracts;

/// <summary>A part that works on a problem, and may refuse one.</summary>
public interface IProblemPart
{
    /// <summary>Why this part cannot serve the problem, such as "27 dimensions, at most 3"; null if it can.</summary>
    string? WhyNot(IProblem problem) => null;
}
