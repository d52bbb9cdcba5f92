using System.Diagnostics.CodeAnalysis;
using FilterHost.Experiments;
using Xunit;

namespace FilterHost.Conformance.Xunit;

/// <summary>Gives a part every check of its contract, each as a separate test.</summary>
/// <example><code>public class MineTests : ConformanceTests&lt;Mine&gt;;</code></example>
/// <typeparam name="TPart">A class with an export attribute, such as <see cref="ExportFilterAttribute"/>.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "xunit finds a theory's cases through a static member.")]
public abstract class ConformanceTests<TPart>
{
    private static readonly Lazy<IReadOnlyList<Check>> All = new(() =>
    {
        Workbench bench = Workbench.Create(options => options.Parts.Add(typeof(TPart)));
        return Check.For(bench, bench.Plugins.Parts.Single(part => part.Type == typeof(TPart)));
    });

    /// <summary>The names of the checks.</summary>
    public static TheoryData<string> Checks => [.. All.Value.Select(check => check.Name)];

    /// <summary>Runs one check.</summary>
    [SkippableTheory, MemberData(nameof(Checks))]
    public void Keeps(string promise) => All.Value.Single(check => check.Name == promise).Run().Report();
}

/// <summary>Turns the result of a check into that of a skippable test.</summary>
public static class CheckResultExtensions
{
    /// <summary>Fails or skips the running test, with the check's message.</summary>
    public static void Report(this CheckResult result)
    {
        Skip.If(result.Outcome == CheckOutcome.Skipped, result.Message);
        Assert.True(result.Outcome == CheckOutcome.Passed, result.Message);
    }
}
