using System.Reflection;
using System.Text.RegularExpressions;

namespace FilterHost.Tests.Manual;

/// <summary>All that a part can declare has a row of its own in the authors' manual.</summary>
public class DeclarationListTests
{
    private static readonly Type[] Types = typeof(IFilter).Assembly.GetExportedTypes();
    private static readonly string Pages = string.Concat(
        Directory.GetFiles(Repository.PathOf("docs"), "plugin*.md").Select(File.ReadAllText)
    );

    private static IEnumerable<PropertyInfo> Traits =>
        Types.Where(type => type.Name.EndsWith("Traits", StringComparison.Ordinal)).SelectMany(type => type.GetProperties());

    [Fact]
    public void Every_trait_is_explained() => AssertExplained(Traits.Select(trait => $"{trait.DeclaringType.Name}.{trait.Name}"));

    [Fact]
    public void Every_feature_and_every_value_of_a_trait_is_explained() =>
        AssertExplained(
            from type in Traits.Select(trait => trait.PropertyType).Distinct()
            where type.IsEnum
            from name in Enum.GetNames(type)
            select type == typeof(ProblemFeatures) ? name : $"{type.Name}.{name}"
        );

    [Fact]
    public void Every_optional_member_and_interface_is_explained()
    {
        Type[] runs = [typeof(IFilterRun), typeof(IStepper)];
        Type[] exports = [.. Types.Where(type => type.IsAssignableTo(typeof(ExportPartAttribute)))];
        IEnumerable<Type> parts = Types.Where(type => exports.Any(export => export.Name == $"Export{type.Name[1..]}Attribute"));
        IEnumerable<string> members =
            from type in parts.Concat(runs).Append(typeof(IProblemPart)).Append(typeof(ITableReader))
            from method in type.GetMethods()
            where !method.IsAbstract && method.Name != "get_Traits"
            select $"{type.Name}.{method.Name.Replace("get_", "")}";
        IEnumerable<MemberInfo> flags = exports.SelectMany(type => type.GetProperties()).Where(property => property.CanWrite);
        IEnumerable<MemberInfo> interfaces = Types.Where(type => type.GetInterfaces().Intersect(runs).Any());

        AssertExplained(members.Concat(flags.Concat(interfaces).Append(typeof(ISavable)).Select(member => member.Name)));
    }

    [Fact]
    public void Every_template_is_listed() =>
        AssertExplained(
            Directory
                .GetDirectories(Repository.PathOf("src/FilterHost.Templates/kinds"))
                .Select(folder => $"filterhost-{Path.GetFileName(folder)}")
        );

    private static void AssertExplained(IEnumerable<string> names)
    {
        string[] wanted = [.. names];
        IEnumerable<string> rows = Regex.Matches(Pages, @"(?m)^\| `([^`]+)` \| \S").Select(row => row.Groups[1].Value);
        string missing = string.Join(", ", wanted.Except(rows));

        Assert.True(wanted.Length > 5, "The search finds too few names.");
        Assert.True(missing == "", $"docs/plugin*.md have no row for: {missing}");
    }
}
