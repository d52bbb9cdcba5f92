using FilterHost.Experiments.Filtering;
using FilterHost.Experiments.Measurements;

namespace FilterHost.Experiments.Jobs.Fitting;

/// <summary>
/// Runs each series of a fitted population at its own values. Those were fitted to its readings, so its errors there are too small,
/// most of all in a short series. The diagnostics therefore judge it at a draw of the values given the readings, where the errors of
/// a right model have their stated size.
/// </summary>
internal static class IndividualRuns
{
    public static SeriesBatch Of(EstimationContext context, Estimation estimation, CurvePlan? curves, RunOptions options)
    {
        long seed = context.Space.Tuned.Keys.Seed;
        SeriesRunner runner = context.TunedRunner with { Curves = curves };
        Series[] own = [.. context.TunedData.Zip(estimation.Population!.Individuals, AtOwnValues)];
        SeriesBatch batch = SeriesBatch.Run(runner with { Diagnostics = [] }, own, seed, options);
        if (batch.Failures.Count > 0 || SeriesValues.Of(context, estimation) is not { } values)
            return SeriesBatch.Run(runner, own, seed, options);

        Series[] drawn = [.. own.Select(AtDraw)];
        SeriesBatch judged = SeriesBatch.Run(runner with { Curves = null }, drawn, seed, options);
        if (judged.Failures.Count > 0)
            return SeriesBatch.Run(runner, own, seed, options);
        return batch with
        {
            Results = [.. batch.Results.Zip(judged.Results, (run, other) => run with { Findings = other.Findings })],
        };

        Series AtDraw(Series series, int i) =>
            series with
            {
                Tuned = new Propagation(context, values[i], options).Draw(RandomStreams.ForJudging(seed, i)),
            };
    }

    private static Series AtOwnValues(Series series, Individual own) =>
        series with
        {
            Tuned = [.. own.Parameters.Select(found => found.Value)],
        };
}
