using System.Text.RegularExpressions;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>
/// The report of a fit: the verdict, the data with the curve, and the fitted values; then the states, the search and the checks.
/// </summary>
internal static class FitReport
{
    private const int MostParameters = 400;
    private const int MostOpenParameters = 24;
    private const int MostOpenSeries = 96;
    private const int MostColumns = 6;
    private const int MostCorrelated = 30;

    public static void Write(Page page, FitResult result, CancellationToken cancellation)
    {
        RunResult drawn = result.Total ?? result.Run;
        RunResult judged = result.Run with { CodedNotices = [.. result.Run.CodedNotices.Select(InPlainWords)] };
        PopulationEstimate? population = result.Estimation.Population;
        PopulationView? view = population is null ? null : result.ViewPopulation!(cancellation);

        page.Verdict(VerdictSentence.Of(judged));
        page.Note(ProvenanceSection.ModelOf(result.Run.Provenance) + Subtitle(result));
        if (view is null)
            DataSection.Write(page, drawn);
        else
            PopulationSection.WriteCurves(page, result.Run, view);
        if (GroupTable.Of(result) is { } groups)
        {
            page.Heading("The groups of wells");
            page.Table(groups.Rows);
            page.Note(
                $"{groups.Caption} These intervals allow for errors that come in runs, which a single well's do not. They leave "
                    + "out what all the wells share, such as a wrong model or blank."
            );
        }
        WriteValues(page, result);
        if (drawn.Series is [{ Name: null } only])
            RunReport.WriteConstants(page, only, "Other constants");
        PlateSection.Write(page, result.Run, [.. PopulationSection.OwnValues(population), .. PlateSection.PerSeries(result)]);
        ChecksSection.Write(page, judged);

        if (population is not null)
            PopulationSection.Write(page, result.Run, population, view!);
        if (drawn.Series[0].Name is not null)
            RunReport.WriteOverview(page, drawn);
        if (view is not null || DataSection.HasPanels(drawn))
            DataSection.WriteWorst(page, drawn);
        RunReport.WriteStates(page, drawn, showsLearning: drawn.Series[0].Problem is not Problem { Compiled.IsCertain: true });
        if (result.Total is not null)
            page.Note(TotalNote(result));
        RunReport.WritePosterior(page, SampledUnknown.Of(result.Estimation));
        RunReport.WritePosterior(page, SampledUnknown.Of(drawn.WorstFirst.First()));
        page.Section("The search", result.Estimation.Plots, kind: FigureKind.Search);
        if (result.Estimation.Correlations is { Count: > 1 and <= MostCorrelated } correlations)
        {
            page.Heading("Correlations of the fitted values");
            page.Table(CorrelationTable(result.Estimation, correlations));
        }
        RunReport.WriteDiagnostics(page, result.Run);

        Notice InPlainWords(Notice notice)
        {
            string message = notice.Message;
            foreach (RandomEffect effect in result.Estimation.Population?.Effects ?? [])
                message = Regex.Replace(message, $@"(?<![\w`]){Regex.Escape(effect.SpreadName)}\b", _ =>
                    $"the {FigureNames.Spread(effect)}"
                );
            return notice with { Message = message };
        }
    }

    public static string Subtitle(FitResult result)
    {
        double? marginal = result.Estimation.Population?.Individuals.Sum(individual => individual.LogLikelihood);
        return $"{result.Method}. {RunReport.Subtitle(result.Run, marginal)}";
    }

    /// <summary>What the bands hold. A species that an undetermined value governs looks better known than it is.</summary>
    public static string TotalNote(FitResult result)
    {
        const string Carried =
            "These estimates and their bands carry the uncertainty of the fitted values, as the files "
            + "named -total do. estimates.csv takes those values as exact.";
        Notice? omission = result.Run.CodedNotices.FirstOrDefault(notice => notice.Code == "bands-omit-some");
        return omission is null ? Carried : $"{Carried} {omission.Message} What depends on that is less certain than it looks.";
    }

    /// <summary>The measures of the whole fit, as a sentence; empty if there are none.</summary>
    public static string Figures(FitResult result)
    {
        string list = string.Join(", ", Measures(result).Select(measure => $"{measure[0]} {measure[1]}"));
        return list == "" ? "" : $"{char.ToUpperInvariant(list[0])}{list[1..]}.";
    }

    public static List<string[]> Parameters(FitResult result, int most)
    {
        Dictionary<string, string?> displayNames = result.Run.Provenance.Model.Quantities.ToDictionary(
            quantity => quantity.Name,
            quantity => quantity.DisplayName
        );
        List<string[]> rows =
        [
            ["Name", "Estimate", "95% from", "to", "Remark"],
        ];
        foreach (ParameterEstimate parameter in result.Estimation.Parameters.Take(most))
        {
            string value = Wording.Number(parameter.Value, 5);
            string lower = Wording.Number(parameter.Lower);
            string upper = Wording.Number(parameter.Upper);
            string name = Wording.WithDisplayName(
                NameOf(parameter, result.Estimation),
                displayNames.GetValueOrDefault(parameter.Name)
            );
            rows.Add([name, value, lower, upper, parameter.Remark ?? ""]);
        }
        return rows;
    }

    private static void WriteValues(Page page, FitResult result)
    {
        int count = result.Estimation.Parameters.Count;
        OwnEstimates[] own = count > MostOpenParameters ? OwnEstimates.Of(result) : [];
        bool isBySeries =
            own.Length is > 1 and <= MostColumns && count - own.Length * result.Run.Series.Count <= MostOpenParameters;
        if (count > 0)
            page.Heading(result.Run.Provenance.Command == "fit" ? "Fitted values" : "Given values");
        if (isBySeries)
            WriteBySeries();
        else if (count > 0)
            page.Table(WithUnits(Parameters(result, MostOpenParameters)));
        if (result.Estimation.Population is not null)
            page.Note("An sd is the spread between the series. An sd of ln of 0.2 means that they differ by about 20%.");
        if (count > MostOpenParameters)
            page.Details("The fitted values in full; fit.csv has all", () =>
                page.Table(WithUnits(Parameters(result, MostParameters)))
            );
        string[][] measures =
        [
            ["Measure", "Value"],
            .. Measures(result),
        ];
        if (measures.Length > 1)
            page.Details("Measures of the fit", () => page.Table(measures));

        void WriteBySeries()
        {
            HashSet<ParameterEstimate> owned = [.. own.SelectMany(value => value.BySeries.Values)];
            List<string[]> all = WithUnits(Parameters(result, count));
            string[][] shared = [.. all.Skip(1).Where((_, i) => !owned.Contains(result.Estimation.Parameters[i]))];
            if (shared.Length > 0)
                page.Table([all[0], .. shared]);
            List<string[]> rows = OwnEstimates.Table(result, own);
            page.Details(
                "Each series' own values, with their 95% intervals",
                () => page.Table([.. rows.Take(1 + MostParameters)]),
                isOpen: result.Run.Series.Count <= MostOpenSeries
            );
        }

        // The columns that no row fills are left out.
        List<string[]> WithUnits(List<string[]> rows)
        {
            CompiledSystem compiled = ((Problem)result.Run.Series[0].Problem).Compiled;
            IEnumerable<string> units = result
                .Estimation.Parameters.Select(one =>
                    compiled.Keys.UnitOf(one.Name) ?? compiled.Graph.Names.Find(one.Name)?.Unit ?? ""
                )
                .Prepend("Unit");
            string[][] all = [.. rows.Zip(units, (row, unit) => (string[])[.. row[..^1], unit, row[^1]])];
            return [.. all.Select(row => row.Where((_, column) => all.Skip(1).Any(other => other[column] != "")).ToArray())];
        }
    }

    private static IEnumerable<string[]> Measures(FitResult result) =>
        result
            .Estimation.Figures.Where(figure => !figure.Key.Contains('.'))
            .Select(figure => new[] { FigureNames.Of(figure.Key), FigureNames.Value(figure.Key, figure.Value) });

    private static string NameOf(ParameterEstimate parameter, Estimation estimation) =>
        estimation.Population?.Effects.FirstOrDefault(effect => effect.SpreadName == parameter.Name) is { } spread
            ? FigureNames.Spread(spread)
            : parameter.Name;

    private static List<string[]> CorrelationTable(Estimation estimation, IEnumerable<double[]> correlations)
    {
        string[] names = [.. estimation.Parameters.Select(parameter => NameOf(parameter, estimation))];
        List<string[]> rows =
        [
            ["", .. names],
        ];
        foreach ((string name, double[] row) in names.Zip(correlations))
        {
            IEnumerable<string> cells = row.Select(correlation => double.IsNaN(correlation) ? "" : $"{correlation:0.00;-0.00}");
            rows.Add([name, .. cells]);
        }
        return rows;
    }
}
