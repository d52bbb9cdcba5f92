using System.Xml.Linq;

namespace FilterHost.Tests.EndToEnd;

public class TutorialTests
{
    [Theory]
    [InlineData("docs/plugin-filters.md", "samples/third-party/AdaptiveFilter.cs")]
    [InlineData("docs/plugins.md", "samples/third-party/ThirdParty.csproj")]
    [InlineData("docs/embedding.md", "samples/embedding/Program.cs")]
    public void The_code_on_a_page_is_the_compiled_sample(string page, string sample) =>
        Assert.Contains($"\n{File.ReadAllText(Repository.PathOf(sample))}```\n", File.ReadAllText(Repository.PathOf(page)));

    [Theory]
    [InlineData("src/FilterHost.Templates/common/MyProject/MyProject.csproj")]
    [InlineData("src/FilterHost.Templates/common/MyProject.Tests/MyProject.Tests.csproj")]
    [InlineData("samples/third-party/ThirdParty.csproj")]
    public void Projects_for_outsiders_ask_for_this_version(string project) =>
        Assert.Equal(
            [typeof(IFilter).Assembly.GetName().Version.ToString(3)],
            XDocument
                .Load(Repository.PathOf(project))
                .Descendants("PackageReference")
                .Where(package => package.Attribute("Include").Value.StartsWith("FilterHost", StringComparison.Ordinal))
                .Select(package => package.Attribute("Version").Value)
                .Distinct()
        );
}
