using FilterHost.Experiments.Results;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Files;

/// <summary>The members of <c>summary.json</c>.</summary>
internal static class Summary
{
    public const int Format = 1;

    public static void Write(Json json, RunResult result)
    {
        json.Write("format", Format);
        json.Write("log_likelihood", result.LogLikelihood);
        if (result.Filter is { } choice)
        {
            json.Write("filter", choice.Id);
            json.Write("filter_reason", choice.Reason);
        }
        json.Write("simulated", result.IsSimulated);
        json.Write("rows", result.Series.Sum(series => series.Trace.Times.Length));
        if (result.Series[0].Curves is not null)
            json.Write("curves_smoothed", result.Series.All(series => series.Curves is { IsSmoothed: true }));
        WriteFindings(json, result.Findings);
        if (result.Series is [{ Name: null } only])
            WriteEstimates(json, only);
        else
            WriteSeries(json, result);
        WriteNotices(json, result.CodedNotices);
        WriteProvenance(json, result.Provenance);
    }

    public static void Write(Json json, FitResult result)
    {
        Write(json, result.Run);
        json.Map(
            "fit",
            result.Estimation.Parameters,
            parameter => parameter.Name,
            parameter =>
            {
                json.Write("estimate", parameter.Value);
                json.Write("lower", parameter.Lower);
                json.Write("upper", parameter.Upper);
                if (parameter.Remark is { } remark)
                    json.Write("remark", remark);
            }
        );
        json.Write("finished", result.IsFinished);
        foreach (
            (string name, double value) in result.Estimation.Figures.Where(figure =>
                figure.Key is "log_evidence" or "aic" or "bic" or "chi2"
            )
        )
            json.Write(name, value);
        json.Write("fit_figures", result.Estimation.Figures);
    }

    /// <summary>Timings are left to the CSV file, so that this is the same in every run.</summary>
    public static void Write(Json json, SimulationResult result)
    {
        json.Write("format", Format);
        json.Write("columns", result.Table.Columns.Select(column => column.Name));
        WriteNotices(json, result.CodedNotices);
        json.Write("model", result.ModelName);
        json.Write("seed", result.Seed);
        json.Object("versions", () => json.Write("host", Provenance.HostVersion));
    }

    public static void Write(Json json, ComparisonResult result)
    {
        json.Write("format", Format);
        json.Write("ranked_by", result.RankedFigure);
        json.Array("comparison", result.InOrder, entry =>
        {
            json.Write("rank", entry.Rank);
            json.Write("behind", entry.Behind.Mean);
            json.Write("behind_se", entry.Behind.Error);
            json.Write("filter", entry.Label);
            json.Object("settings", () =>
            {
                foreach ((string key, string value) in entry.Settings)
                    json.Write(key, value);
            });
            json.Write("replicates", entry.Scores.Length);
            json.Write("failures", entry.Failures);
            json.Map(
                "figures",
                entry.Figures,
                figure => figure,
                figure =>
                {
                    (double median, double low, double high) = entry.Spread(figure);
                    json.Write("median", median);
                    json.Write("lower", low);
                    json.Write("upper", high);
                }
            );
        });
        WriteNotices(json, result.CodedNotices);
        WriteProvenance(json, result.Provenance);
    }

    private static void WriteSeries(Json json, RunResult result)
    {
        json.Map(
            "series",
            result.Series,
            series => series.Name!,
            series =>
            {
                json.Write("log_likelihood", series.Trace.LogLikelihood);
                if (series.Labels.Count > 0)
                    json.Object("labels", () => WriteLabels(json, series));
                WriteEstimates(json, series);
                WriteFindings(json, series.Findings);
            }
        );
        json.Map("failed_series", result.Failures, failure => failure.Key, failure => json.Write("error", failure.Value));
    }

    private static void WriteLabels(Json json, SeriesResult series)
    {
        foreach ((string label, string text) in series.Labels)
            json.Write(label, text);
    }

    private static void WriteEstimates(Json json, SeriesResult series)
    {
        json.Map(
            "estimates",
            series.Estimates.Where(estimate => estimate.Count > 0),
            estimate => estimate.Name,
            estimate =>
            {
                json.Write("estimate", estimate.Last.Value);
                json.Write("sd", estimate.Last.Sd);
                json.Write("lower", estimate.Last.Lower);
                json.Write("upper", estimate.Last.Upper);
                json.Write("quantity", Wording.Quantity(estimate.Entry));
                if (estimate.Unit is { } unit)
                    json.Write("unit", unit);
                if (estimate.Truth(estimate.Count - 1) is { } truth)
                    json.Write("truth", truth);
            }
        );
    }

    private static void WriteFindings(Json json, IReadOnlyDictionary<string, Finding> findings)
    {
        json.Map(
            "diagnostics",
            findings,
            finding => finding.Key,
            finding =>
            {
                json.Write("verdict", Wording.Verdict(finding.Value.Verdict));
                if (finding.Value.Code is { } code)
                    json.Write("code", code);
                if (finding.Value.Subject is { } subject)
                    json.Write("subject", subject);
                json.Write("message", finding.Value.Message);
                json.Write("figures", finding.Value.Figures);
            }
        );
    }

    private static void WriteNotices(Json json, IReadOnlyList<Notice> notices)
    {
        json.Write("notices", notices.Select(notice => notice.ToString()));
        json.Array("coded_notices", notices, notice =>
        {
            json.Write("code", notice.Code);
            json.Write("message", notice.ToString());
        });
    }

    private static void WriteProvenance(Json json, Provenance provenance)
    {
        json.Write("model", provenance.Model.Name);
        json.Write("seed", provenance.Seed);
        json.Object("versions", () =>
        {
            json.Write("host", Provenance.HostVersion);
            json.Map(
                "plugins",
                provenance.Parts.GroupBy(part => part.Plugin.Name),
                plugin => plugin.Key,
                plugin =>
                {
                    json.Write("version", plugin.First().Plugin.Version.ToString(3));
                    json.Write("build", $"{plugin.First().Plugin.Build}");
                    json.Write("parts", plugin.Select(part => part.Id));
                }
            );
        });
        json.Array("inputs", provenance.Inputs, file =>
        {
            json.Write("file", Path.GetFileName(file.Path));
            json.Write("sha256", file.Sha256);
        });
    }
}
