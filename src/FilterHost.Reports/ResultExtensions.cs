using System.Diagnostics.CodeAnalysis;
using System.Text;
using FilterHost.Data.Files;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Files;
using FilterHost.Reports.Folders;
using FilterHost.Reports.Pages;
using FilterHost.Reports.Text;

namespace FilterHost.Reports;

/// <summary>
/// Saves results. A folder appears whole or not at all, and files that FilterHost did not write are never touched.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads extend different types, so no call is ambiguous.")]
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

    /// <summary>Writes the comparison's tables, its summary, its experiment and its report.</summary>
    /// <exception cref="InputException">The folder cannot be written, or holds other files with the same names.</exception>
    public static void Save(this ComparisonResult result, string folder, CancellationToken cancellation = default)
    {
        var page = new Page(result.Provenance.Title);
        ComparisonReport.Write(page, result);
        Save(folder, result.Provenance, ComparisonTables.Files(result), page, json => Summary.Write(json, result), cancellation);
    }

    /// <summary>The content of <c>summary.json</c>.</summary>
    public static string ToJson(this ComparisonResult result) => Json.Text(json => Summary.Write(json, result));

    /// <summary>Writes the fitted experiment with its run, and the experiment that the fit started from.</summary>
    /// <exception cref="InputException">The folder cannot be written, or holds other files with the same names.</exception>
    public static void Save(this FitResult result, string folder, CancellationToken cancellation = default)
    {
        Provenance provenance = result.Run.Provenance;
        var page = new Page(provenance.Title);
        FitReport.Write(page, result, cancellation);

        List<ResultFile> tables = [.. RunTables.Of(result.Run), .. FitTables.Of(result.Estimation)];
        if (result.Total is { } total)
            tables.AddRange(RunTables.Estimates(total.Series, "-total"));
        Save(folder, provenance, tables, page, json => Summary.Write(json, result), cancellation);
    }

    /// <summary>The content of <c>summary.json</c>.</summary>
    public static string ToJson(this FitResult result) => Json.Text(json => Summary.Write(json, result));

    /// <summary>
    /// Draws the trajectories: in one figure if the path ends in <c>.svg</c>, or as a page with one for each column.
    /// </summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SavePlot(this SimulationResult result, string path)
    {
        if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            Plot plot = new SimulationPlots(result).Together();
            WholeFile.WriteText(path, writer => writer.Write(SvgFigure.Draw(plot, "f", FigureSize.Large)));
            return;
        }
        WholeFile.WriteText(path, PageOf(result).WriteTo);
    }

    /// <summary>Writes the table as <c>trajectory.csv</c>, with a summary and a report.</summary>
    /// <param name="result">The simulation.</param>
    /// <param name="folder">The result folder.</param>
    /// <param name="notANumber">The text for NaN, as in <see cref="RowExtensions.WriteCsv"/>.</param>
    /// <param name="cancellation">Stops it, and leaves the folder as it was.</param>
    /// <exception cref="InputException">The folder cannot be written, or holds other files with the same names.</exception>
    public static void Save(
        this SimulationResult result,
        string folder,
        string notANumber,
        CancellationToken cancellation = default
    )
    {
        Page page = PageOf(result);
        ResultFile[] files =
        [
            ResultFile.Text("trajectory.csv", writer => result.WriteCsv(writer, notANumber)),
            .. page.FigureFiles,
            ResultFile.Text("report.html", page.WriteTo),
        ];
        new ResultFolder(folder).Write(files, json => Summary.Write(json, result), cancellation);
    }

    private static Page PageOf(SimulationResult result)
    {
        var page = new Page("Simulation");
        page.Section("Trajectories", new SimulationPlots(result).Apart());
        return page;
    }

    private static void Save(
        string folder,
        Provenance provenance,
        IEnumerable<ResultFile> tables,
        Page page,
        Action<Json> summary,
        CancellationToken cancellation
    )
    {
        Recipe recipe = provenance.Recipe.Value;
        ProvenanceSection.Write(page, provenance, recipe.Experiments[0].Path, recipe.Experiments[0].Text);
        ResultFile[] files =
        [
            .. tables,
            .. recipe.Experiments.Select(experiment =>
                ResultFile.Editable(experiment.Path, Encoding.UTF8.GetBytes(experiment.Text))
            ),
            .. recipe.Copies.Select(copy => ResultFile.Editable(copy.Path, copy.Bytes)),
            .. page.FigureFiles,
            ResultFile.Text("report.html", page.WriteTo),
        ];
        new ResultFolder(folder).Write(files, summary, cancellation);
    }
}
