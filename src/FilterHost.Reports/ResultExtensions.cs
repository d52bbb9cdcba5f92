using System.Text;

namespace FilterHost.Reports;

/// <summary>Saves results. A folder appears whole or not at all, and files that FilterHost did not write are never touched.</summary>
public static class ResultExtensions
{
    /// <summary>Writes the estimates, the summary, the resolved experiment and the report.</summary>
    /// <exception cref="InputException">The folder cannot be written, or holds other files with the same names.</exception>
    public static void Save(this RunResult result, string folder, CancellationToken cancellation = default)
    {
        var page = new Page(result.Provenance.Title);
        RunReport.Write(page, result);
        Save(folder, result.Provenance, RunTables.Of(result), page, json => Summary.Write(json, result), cancellation);
    }

    /// <summary>The content of <c>summary.json</c>.</summary>
    public static string ToJson(this RunResult result) => Json.Text(json => Summary.Write(json, result));

    private static void Save(
        string folder, Provenance provenance, IEnumerable<ResultFile> tables, Page page, Action<Json> summary, CancellationToken cancellation)
    {
        (string yaml, var copies) = provenance.ForFolder();
        ProvenanceSection.Write(page, provenance, yaml);
        ResultFile[] files =
        [
            .. tables,
            ResultFile.Editable("experiment.yaml", Encoding.UTF8.GetBytes(yaml)),
            .. copies.Select(copy => ResultFile.Editable(copy.Path, copy.Bytes)),
            .. page.FigureFiles,
            ResultFile.Text("report.html", page.WriteTo),
        ];
        new ResultFolder(folder).Write(files, summary, cancellation);
    }
}
