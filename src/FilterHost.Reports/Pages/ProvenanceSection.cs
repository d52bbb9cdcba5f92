using FilterHost.Experiments.Results;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>The end of every report: what is needed to make it again.</summary>
internal static class ProvenanceSection
{
    private const int MostCharacters = 60_000;

    public static void Write(Page page, Provenance provenance, string file, string yaml)
    {
        page.Heading("How this was made");
        page.Paragraph("To make it again, run this in the result folder:");
        bool hasOwnPlugins = provenance.Parts.Any(part =>
            !part.Plugin.Path.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal)
        );
        string pluginsFlag = hasOwnPlugins ? " --plugins YOUR-PLUGINS" : "";
        page.Code($"filterhost {provenance.Command} {file} --out ../again{pluginsFlag}");
        string equations = string.Join('\n', ModelText.Equations(provenance.Model));
        page.Details("The model's equations", () => page.Code(Shortened(equations)));
        page.Details("The settings", () => page.Code(Shortened(yaml)));
        page.Details("Versions and inputs", () => page.Table(Versions(provenance)));
    }

    /// <summary>A sentence to put before others; empty if the page is named for its model.</summary>
    public static string ModelOf(Provenance provenance) =>
        provenance.Model.Name == provenance.Title || provenance.Model.Name == ""
            ? ""
            : $"The model is '{provenance.Model.Name}'. ";

    private static List<string[]> Versions(Provenance provenance)
    {
        List<string[]> rows =
        [
            ["What", "Version or SHA-256"],
            ["FilterHost", Provenance.HostVersion],
        ];
        foreach (var part in provenance.Parts)
            rows.Add([$"{part}, from {part.Plugin.Name}", part.Plugin.Version.ToString(3)]);
        foreach (var input in provenance.Inputs)
            rows.Add([Path.GetFileName(input.Path), input.Sha256]);
        return rows;
    }

    private static string Shortened(string text) =>
        text.Length <= MostCharacters ? text : $"{text[..MostCharacters]}\n... (cut short here)";
}
