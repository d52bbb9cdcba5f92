using System.Reflection;
using System.Runtime.InteropServices;

namespace FilterHost.Hosting;

/// <summary>
/// The assemblies that always load from the host, whatever a plugin's folder holds. A second copy of the contracts would
/// make a second IFilter, to which no plugin could be cast.
/// </summary>
internal static class SharedAssemblies
{
    public const string Contracts = "FilterHost.Contracts";

    public static readonly string[] Names =
        [Contracts, "FilterHost.Numerics", "FilterHost.Modeling", "MathNet.Numerics", "System.Composition.AttributedModel"];

    public static Version VersionOf(string name) => Assembly.Load(name).GetName().Version!;

    public static bool IsInRuntime(string name) => File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), name + ".dll"));
}
