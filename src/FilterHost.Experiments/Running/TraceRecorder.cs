using FilterHost.Numerics;

namespace FilterHost.Experiments;

/// <summary>Keeps, column by column, what diagnostics and results need of each step.</summary>
internal sealed class TraceRecorder
{
    private const int MostMarginals = 150;

    private readonly Problem problem;
    private readonly Series series;
    private readonly int rows;
    private readonly StateTrace[] states;
    private readonly ReadingTrace[] readings;
    private readonly List<(int, Marginal)>[] marginals;
    private readonly (double, int)[] innovations;
    private readonly (double, int)[]? errors;
    private readonly Distance innovationDistance, errorDistance;
    private readonly double[] fitted, deviations;
    private readonly Gaussian last;
    private double[]? effectiveSizes;

    public TraceRecorder(Problem problem, Series series)
    {
        (this.problem, this.series, rows) = (problem, series, series.Times.Length);
        int n = problem.States.Count, m = problem.Observables.Count;
        double[]?[] truths = series.Truth?.Evaluate([.. problem.States.Select(state => state.Symbol)]) ?? new double[]?[n];
        marginals = [.. truths.Select(_ => new List<(int, Marginal)>())];
        states = [.. truths.Select((truth, i) => new StateTrace(new double[rows], new double[rows]) { Truth = truth, Marginals = marginals[i] })];
        readings = [.. series.Readings.Select(values => new ReadingTrace(values, new double[rows], new double[rows], new double[rows], new double[rows]))];
        (innovations, errors) = (new (double, int)[rows], series.Truth is null ? null : new (double, int)[rows]);
        (innovationDistance, errorDistance) = (new Distance(m), new Distance(errors is null ? 0 : n));
        (fitted, deviations, last) = (new double[m], new double[n], new Gaussian(n));
        problem.Prior.CopyTo(last);
    }

    public void Record(int row, FilterStep step)
    {
        Gaussian posterior = step.Posterior;
        for (int i = 0; i < states.Length; i++)
        {
            states[i].Mean[row] = posterior.Mean[i];
            states[i].Sd[row] = Math.Sqrt(Math.Max(posterior.Covariance[i, i], 0));
            deviations[i] = posterior.Mean[i] - (states[i].Truth?[row] ?? double.NaN);
            if (step.Intervals is { } intervals)
            {
                if (states[i].Intervals is null) states[i] = states[i] with { Intervals = [.. Enumerable.Range(0, rows).Select(states[i].Interval)] };
                states[i].Intervals![row] = intervals[i];
            }
            else if (states[i].Intervals is { } kept)
            {
                kept[row] = (states[i] with { Intervals = null }).Interval(row);
            }
            if (step.Marginals is { } source && (rows - 1 - row) % (1 + (rows - 1) / MostMarginals) == 0) marginals[i].Add((row, source.Of(i)));
        }

        problem.Observation.Evaluate(series.Times[row], posterior.Mean, fitted);
        for (int j = 0; j < readings.Length; j++)
        {
            ReadingTrace reading = readings[j];
            (reading.Predicted[row], reading.PredictedSd[row]) = (step.Predicted.Mean[j], Math.Sqrt(Math.Max(step.Predicted.Covariance[j, j], 0)));
            (reading.Innovations[row], reading.Fitted[row]) = (double.IsNaN(reading.Values[row]) ? double.NaN : step.Innovations[j], fitted[j]);
            fitted[j] = reading.Innovations[row];
        }
        innovations[row] = innovationDistance.Of(fitted, step.Predicted.Covariance);
        errors?[row] = errorDistance.Of(deviations, posterior.Covariance);
        if (step.EffectiveSize is { } size) (effectiveSizes ??= new double[rows])[row] = size;
        if (row == rows - 1) posterior.CopyTo(last);
    }

    public Trace Finish(FilterDriver driver) => new(series.Times, states, readings)
    {
        LogLikelihood = driver.Traits.Likelihood == LikelihoodKind.None ? null : driver.LogLikelihood,
        Last = last,
        NormalisedInnovations = innovations,
        NormalisedErrors = errors,
        EffectiveSizes = effectiveSizes,
        Filter = driver.Traits,
        Replay = series.Replay(problem),
    };

    /// <summary>d′C⁻¹d over the entries of d that are not NaN, with the rank of that part of C.</summary>
    private sealed class Distance(int size)
    {
        private readonly Matrix part = new(size, size), root = new(size, size);
        private readonly double[] whitened = new double[size];

        public (double Square, int Count) Of(double[] deviation, in Matrix covariance)
        {
            for (int i = 0; i < size; i++)
            {
                whitened[i] = double.IsNaN(deviation[i]) ? 0 : deviation[i];
                for (int j = 0; j < size; j++) part[i, j] = double.IsNaN(deviation[i] + deviation[j]) ? 0 : covariance[i, j];
            }
            SquareRoot.Factor(part, root);
            int rank = SquareRoot.Whiten(root, whitened);
            return (Dense.Dot(whitened, whitened), rank);
        }
    }
}
