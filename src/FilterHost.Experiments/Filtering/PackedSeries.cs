using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;

namespace FilterHost.Experiments.Filtering;

/// <summary>A series' result as plain data, for its way back from another process.</summary>
internal sealed record PackedSeries(
    double[] Times,
    StateTrace[] States,
    ReadingTrace[] Readings,
    double? LogLikelihood,
    double[] LastMean,
    double[] LastCovariance,
    (double, int)[] Innovations,
    double[]? EffectiveSizes,
    FilterTraits Filter,
    StateTrace[] Estimates,
    StateTrace[]? Smoothed,
    PackedSeries? Forecast,
    PackedCurves? Curves,
    Dictionary<string, Finding> Findings,
    Notice[] Notices,
    ParameterSample[] Draws
)
{
    public static PackedSeries Of(SeriesResult result)
    {
        Trace trace = result.Trace;
        return new(
            trace.Times,
            [.. trace.States],
            [.. trace.Readings],
            trace.LogLikelihood,
            trace.Last.Mean,
            trace.Last.HasCovariance ? trace.Last.Covariance.Values.ToArray() : [],
            trace.NormalisedInnovations,
            trace.EffectiveSizes,
            trace.Filter,
            [.. result.Estimates.Select(estimate => estimate.Trace)],
            result.Smoothed?.Select(estimate => estimate.Trace).ToArray(),
            result.Forecast is { } forecast ? Of(forecast) : null,
            result.Curves is { } curves ? PackedCurves.Of(curves) : null,
            new(result.Findings),
            [.. result.Notices],
            result.Draws
        );
    }

    public SeriesResult Unpack(Series data, CompiledSystem compiled)
    {
        Problem problem = data.NewProblem(compiled);
        var last = new Gaussian(LastMean.Length);
        LastMean.CopyTo(last.Mean, 0);
        if (LastCovariance.Length > 0)
            LastCovariance.CopyTo(last.Covariance.Values);
        var trace = new Trace(Times, States, WithLimits(data, problem))
        {
            LogLikelihood = LogLikelihood,
            Last = last,
            NormalisedInnovations = Innovations,
            EffectiveSizes = EffectiveSizes,
            Filter = Filter,
            Replay = data.Replay(problem),
        };
        return new SeriesResult(data, problem, trace)
        {
            Estimates = Named(Estimates),
            Smoothed = Smoothed is null ? null : Named(Smoothed),
            Forecast = Forecast?.Unpack(data, compiled),
            Curves = Curves?.Unpack(Named, compiled.Observables),
            Findings = Findings,
            Notices = Notices,
            Draws = Draws,
        };

        Estimate[] Named(StateTrace[] traces)
        {
            var estimates = new List<Estimate>();
            foreach (((string name, StateEntry? entry), StateTrace own) in EstimateRecorder.Names(compiled).Zip(traces))
                estimates.Add(new Estimate(name, entry, own) { Unit = compiled.Keys.UnitOf(name) });
            return [.. estimates];
        }
    }

    /// <summary>A censored reading arrives as a plain NaN, so the readings are taken from the data. A forecast has none.</summary>
    private ReadingTrace[] WithLimits(Series data, Problem problem)
    {
        if (!data.HasCensoredReadings || !Times.SequenceEqual(data.Times))
            return Readings;
        return [.. Readings.Zip(data.SeenBy(Filter).OnOwnScales(problem), (trace, values) => trace with { Values = values })];
    }
}
