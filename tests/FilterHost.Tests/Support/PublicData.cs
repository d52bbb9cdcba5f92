namespace FilterHost.Tests.Support;

public sealed class PublicDataFactAttribute : FactAttribute
{
    public PublicDataFactAttribute() => Skip = Repository.WhyNoPublicData;
}

public sealed class PublicDataTheoryAttribute : TheoryAttribute
{
    public PublicDataTheoryAttribute() => Skip = Repository.WhyNoPublicData;
}
