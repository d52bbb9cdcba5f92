using FilterHost.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace FilterHost.Experiments;

/// <summary>Adds FilterHost to a program's services.</summary>
public static class ServiceCollectionExtensions
{
    /// <summary>
    /// Registers the <see cref="Workbench"/> and the host's services. A part may import any service in the collection.
    /// </summary>
    public static IServiceCollection AddFilterHost(this IServiceCollection services, Action<PluginOptions>? configure = null)
    {
        var options = new PluginOptions();
        configure?.Invoke(options);
        services.TryAddSingleton<ISourceReader>(
            provider => new SourceReader(() => provider.GetRequiredService<Workbench>().Parts));
        services.TryAddSingleton<ISimulators>(provider => provider.GetRequiredService<Workbench>().Parts);
        services.TryAddSingleton(provider => new PluginCatalog(options.Folders, options.Parts, provider));
        services.TryAddSingleton(provider => new Workbench(provider.GetRequiredService<PluginCatalog>()));
        return services;
    }
}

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
