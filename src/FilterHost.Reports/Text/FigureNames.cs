namespace FilterHost.Reports.Text;

/// <summary>Plain words for the keys under which <c>summary.json</c> has its numbers.</summary>
internal static class FigureNames
{
    private const string Shrinkage = "shrinkage_";

    private static readonly Dictionary<string, string> Words = new()
    {
        ["abs_percent"] = "mean absolute error (%)",
        ["aic"] = "AIC",
        ["beyond_one_sd"] = "share of errors beyond 1 sd",
        ["beyond_two_sd"] = "share of errors beyond 2 sd",
        ["bic"] = "BIC",
        ["chi2"] = "chi-squared",
        ["convergence_time"] = "time to settle near the truth",
        ["coverage"] = "share of 95% intervals that hold the truth",
        ["fraction_outside"] = "share of autocorrelations outside the band",
        ["frozen_rank"] = "rank at one time",
        ["late_mean"] = "mean estimate over the last rows",
        ["least_effective_draws"] = "fewest effective draws in a series",
        ["ljung_box"] = "Ljung-Box statistic",
        ["log_evidence_se"] = "standard error of the log evidence",
        ["log_likelihood"] = "log-likelihood",
        ["log_likelihood_se"] = "standard error of the log-likelihood",
        ["nees"] = "mean squared error against the truth, in sds",
        ["nis"] = "mean squared prediction error, in sds",
        ["nrmse"] = "relative root mean square error",
        ["p_value"] = "p-value",
        ["rel_percent"] = "mean signed error (%)",
        ["residual_rms"] = "root mean square residual",
        ["rmse"] = "root mean square error",
        ["sampled_log_likelihood"] = "log-likelihood by importance sampling",
        ["sampled_log_likelihood_se"] = "its standard error",
        ["starts_agreeing"] = "starts that agree",
        ["trajectory_rank"] = "rank over the whole path",
        ["worst_row"] = "row of the worst error",
        ["worst_time"] = "time of the worst error",
    };

    /// <summary>A key such as <c>p_value.conc</c>. What follows a dot is the user's name, and stays as it is written.</summary>
    public static string Of(string key)
    {
        if (key.StartsWith(Shrinkage, StringComparison.Ordinal))
            return $"shrinkage of {key[Shrinkage.Length..]}";
        string[] parts = key.Split('.', 2);
        string words = Words.GetValueOrDefault(parts[0]) ?? parts[0].Replace('_', ' ');
        return parts.Length == 1 ? words : $"{words}: {parts[1]}";
    }

    public static string Value(string key, double value)
    {
        if (key.StartsWith(Shrinkage, StringComparison.Ordinal))
            return $"{(int)Math.Round(100 * value)}%";
        bool isRough = key.EndsWith("_se", StringComparison.Ordinal) || key.EndsWith("draws", StringComparison.Ordinal);
        return Wording.Number(value, isRough ? 2 : 6);
    }

    public static string Spread(RandomEffect effect) => effect.IsLog ? $"sd of ln {effect.Name}" : $"sd of {effect.Name}";
}
