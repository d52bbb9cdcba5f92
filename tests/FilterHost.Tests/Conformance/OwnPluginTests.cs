using FilterHost.Conformance;
using FilterHost.Conformance.Xunit;
using FilterHost.Hosting;

namespace FilterHost.Tests.Conformance;

/// <summary>Every part that discovery finds goes through the kit, so none can be left out.</summary>
public class OwnPluginTests
{
    public static TheoryData<PartKind, string> Parts =>
        Lab.Bench.Plugins.Parts.Aggregate(new TheoryData<PartKind, string>(), (all, part) =>
        {
            all.Add(part.Kind, part.Id);
            return all;
        });

    [Theory, MemberData(nameof(Parts))]
    public void The_part_keeps_every_promise_that_applies(PartKind kind, string id)
    {
        // Generated problems take seconds for each filter, so the quick tests give them to two.
        bool triesGenerated = FullFactAttribute.WhySkipped is null || id is "ekf" or "ukf";
        PartInfo part = Lab.Bench.Plugins.Find(kind, id);
        var results = Check
            .For(Lab.Bench, part)
            .Where(check => triesGenerated || !check.Name.StartsWith("generated-", StringComparison.Ordinal))
            .Select(check => (check.Name, Result: check.Run()))
            .ToArray();

        Assert.All(results, item =>
            Assert.True(item.Result.Outcome != CheckOutcome.Failed, $"{item.Name}: {item.Result.Message}")
        );
        Assert.True(results.Count(item => item.Result.Outcome == CheckOutcome.Passed) >= 4);
        Assert.Null(Evidence.Lacking(Lab.Bench, part, [.. results.Select(item => new CheckReport(id, item.Name, item.Result))]));
    }

    [Fact]
    public void The_console_verifies_by_id_or_file_and_fails_a_damaged_one()
    {
        using var scratch = new Scratch();
        string file = Lab.Bench.Plugins.Find(PartKind.Simulator, "ode").Plugin.Path;

        Assert.Contains(" 0 failed", Shell.Run("verify", "ode").Succeeds().Output);
        Assert.Contains("known-solution", Shell.Run("verify", file).Succeeds().Output);
        Assert.Contains("FAIL", Shell.Run("verify", scratch.Write("empty.dll", "")).Fails(1).Output);
        Shell.Run("verify", "odde").Fails(2, "'ode'");
    }
}

/// <summary>The one line that an author writes.</summary>
public class TextbookFilterTests : ConformanceTests<TextbookFilter>;
