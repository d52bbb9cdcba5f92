namespace FilterHost.Conformance.Suites;

/// <summary>What the suites of a filter share: its declarations, which decide the checks that apply to it.</summary>
internal abstract class FilterSuiteBase(Workbench bench, PartInfo part) : Suite(bench, part)
{
    protected FilterTraits Traits => Instance<IFilter>().Traits;

    protected bool IsGaussian => Traits.Method == FilterMethod.Gaussian;

    protected bool IsSampler => Traits.Method == FilterMethod.Sampling;

    protected bool ReadsOwnWay => Traits.ReadsDataAs is not null;

    protected void Require(ProblemFeatures feature) =>
        Expect.SkipIf(!Traits.Handles.HasFlag(feature), $"It does not declare {feature}.");

    protected void RequirePlainReadings() => Expect.SkipIf(ReadsOwnWay, "It reads the data differently.");
}
