using FilterHost.Conformance.Problems;
using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Parts;
using FilterHost.Experiments.Settings;
using FilterHost.Experiments.Values;
using FilterHost.Numerics;

namespace FilterHost.Conformance.Suites;

/// <summary>The checks of one contract, for one part.</summary>
internal abstract class Suite(Workbench bench, PartInfo part)
{
    public static readonly RunOptions OneThread = new() { Threads = 1, SkipsCurves = true };

    public Promise Declaration =>
        new(
            "declaration",
            "The part can be created, and its options are described and have valid defaults.",
            "a constructor that throws or imports what the host lacks, or an option without [Option]",
            CheckDeclaration
        );

    public abstract IEnumerable<Promise> Promises { get; }

    protected Workbench Bench => bench;

    protected PartInfo Part => part;

    /// <summary>
    /// The default experiments of the models at hand, for a part that is too special for the kit's own problems.
    /// </summary>
    protected IEnumerable<Experiment> CatalogExperiments
    {
        get
        {
            // Listing them compiles every model, so it waits until the kit's own problems have been refused.
            foreach (Combination served in Bench.Combinations().Where(one => one.Part == Part && one.WhyNot is null))
                yield return Experiment.Parse($"model: {served.Model.Id}");
        }
    }

    protected static RunContext ContextFor(int seed) => new(new RandomStream(seed), new NoticeBoard());

    protected T Instance<T>() => Bench.Parts.Create<T>(Part).Instance;

    /// <summary>
    /// The first experiment that the part does not refuse. If it refuses all, the check is skipped with its reason.
    /// </summary>
    protected Experiment Served<T>(params IEnumerable<Experiment> candidates)
        where T : IProblemPart
    {
        foreach (Experiment candidate in candidates)
        {
            if (WhyNot<T>(candidate) is null)
                return candidate;
        }
        throw new SkippedException($"It refuses the problem: {WhyNot<T>(candidates.First())}.");
    }

    /// <summary>The first of these problems that the part, which is a filter, does not refuse, with that filter named.</summary>
    protected KnownProblem Accepted(params KnownProblem[] candidates)
    {
        Experiment served = Served<IFilter>(candidates.Select(candidate => candidate.Experiment));
        KnownProblem problem = candidates.First(candidate => candidate.Experiment == served);
        return problem with { Experiment = served.With("filter.id", Part.Id) };
    }

    protected string? WhyNot<T>(Experiment experiment)
        where T : IProblemPart => Suitability.WhyNot(Bench.Parts.Create<T>(Part), Bench.Compile(experiment));

    /// <summary>So that no part passes by refusing everything.</summary>
    protected static Promise Serves(Action find) =>
        new(
            "serves",
            "The part accepts at least one problem that the kit can try it on.",
            "WhyNot or the declared features refuse too much",
            () => FailIfSkipped(find)
        );

    private void CheckDeclaration()
    {
        Rejection? rejection = Bench.Plugins.Probe(Part);
        Expect.That(rejection is null, "a part", rejection?.Reason);
        Expect.That(!string.IsNullOrWhiteSpace(Part.Title), "a title", "none");
        if (Bench.Parts.Create<object>(Part).Options is not { } defaults)
            return;

        IEnumerable<OptionInfo> described = OptionInfo
            .Of(defaults.GetType())
            .Where(option => option.Declaration.Description != "");
        HashSet<string> describedNames = [.. described.Select(option => option.Property.Name)];
        foreach (var property in defaults.GetType().GetProperties())
        {
            if (property.SetMethod is { IsPublic: true })
                Expect.That(describedNames.Contains(property.Name), $"a description of {property.Name}", "none");
        }

        // The defaults must be accepted when a user writes them out.
        var writtenOut = (YamlMap)Binder.Unbind(defaults)!;
        Bench.Parts.Create<object>(Part, new ChosenPart(YamlScalar.Of(Part.Id), writtenOut));
    }

    private static void FailIfSkipped(Action find)
    {
        try
        {
            find();
        }
        catch (SkippedException refusal)
        {
            throw new BrokenPromiseException($"Expected a problem that it serves, got none. {refusal.Message}");
        }
    }
}
