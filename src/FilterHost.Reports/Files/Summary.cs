namespace FilterHost.Reports;

/// <summary>The members of <c>summary.json</c>.</summary>
internal static class Summary
{
    public const int Format = 1;

    public static void Write(Json json, RunResult result)
    {
        json.Write("format", Format);
        json.Write("log_likelihood", result.LogLikelihood);
        json.Write("simulated", result.IsSimulated);
        WriteSeries(json, result.Series[0]);
        json.Write("notices", result.Notices);
        WriteProvenance(json, result.Provenance);
    }

    private static void WriteSeries(Json json, SeriesResult series)
    {
        json.Write("rows", series.Trace.Times.Length);
        json.Map("estimates", series.Estimates.Where(estimate => estimate.Count > 0), estimate => estimate.Name, estimate =>
        {
            json.Write("estimate", estimate.Last.Value);
            json.Write("sd", estimate.Last.Sd);
            json.Write("lower", estimate.Last.Lower);
            json.Write("upper", estimate.Last.Upper);
            json.Write("quantity", Wording.Quantity(estimate.Entry));
            if (estimate.Entry?.Unit is { } unit) json.Write("unit", unit);
            if (estimate.Truth(estimate.Count - 1) is { } truth) json.Write("truth", truth);
        });
        json.Map("diagnostics", series.Findings, finding => finding.Key, finding =>
        {
            json.Write("verdict", Wording.Verdict(finding.Value.Verdict));
            json.Write("message", finding.Value.Message);
            json.Write("figures", finding.Value.Figures);
        });
    }

    private static void WriteProvenance(Json json, Provenance provenance)
    {
        json.Write("model", provenance.Plan.Model.Definition.Name);
        json.Write("seed", provenance.Plan.Keys.Seed);
        json.Object("versions", () =>
        {
            json.Write("host", Provenance.HostVersion);
            json.Map("plugins", provenance.Parts.GroupBy(part => part.Plugin.Name), plugin => plugin.Key, plugin =>
            {
                json.Write("version", plugin.First().Plugin.Version.ToString(3));
                json.Write("parts", plugin.Select(part => part.Id));
            });
        });
        json.Array("inputs", provenance.Inputs, file =>
        {
            json.Write("file", Path.GetFileName(file.Path));
            json.Write("sha256", file.Sha256);
        });
    }
}
