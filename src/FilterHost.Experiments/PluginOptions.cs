namespace FilterHost.Experiments;

/// <summary>Where parts come from. Plugins run with the program's own rights, so list only what you trust.</summary>
public sealed class PluginOptions
{
    /// <summary>
    /// Folders of plugins, single plugins' folders, or DLLs. At first, only the <c>plugins</c> folder beside the program.
    /// </summary>
    public List<string> Folders { get; } = [Path.Combine(AppContext.BaseDirectory, "plugins")];

    /// <summary>
    /// Classes with an export attribute that are loaded already. Each replaces any plugin's part that has its id.
    /// </summary>
    public List<Type> Parts { get; } = [];
}
