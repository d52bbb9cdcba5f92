using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Results;
using FilterHost.Numerics;

namespace FilterHost.Experiments.Filtering;

/// <summary>Keeps, column by column, what diagnostics and results need of each step.</summary>
internal sealed class TraceRecorder
{
    private readonly Problem problem;
    private readonly Series series;
    private readonly int rows;
    private readonly ReadingTrace[] readings;
    private readonly (double Square, int Count)[] innovations;
    private readonly (double Square, int Count)[]? errors;
    private readonly MahalanobisDistance innovationDistance;
    private readonly double[] fitted;
    private readonly double[] rowInnovations;
    private readonly double[] deviations;
    private readonly Gaussian last;
    private MahalanobisDistance? errorDistance;
    private double[]? effectiveSizes;

    public TraceRecorder(Problem problem, Series series, bool forCurves)
    {
        this.problem = problem;
        this.series = series;
        rows = series.Times.Length;
        int n = problem.States.Count;
        int m = problem.Observables.Count;
        Estimates = EstimateRecorder.AtRows(problem, series, forCurves);
        readings = Array.ConvertAll(series.OnOwnScales(problem), NewTrace);
        innovations = new (double, int)[rows];
        errors = series.Truth is null ? null : new (double, int)[rows];
        innovationDistance = new MahalanobisDistance(m);
        fitted = new double[m];
        rowInnovations = new double[m];
        deviations = new double[n];
        last = new Gaussian(n);
        problem.Prior.CopyTo(last);
    }

    public EstimateRecorder Estimates { get; }

    /// <summary>The estimated parameters after the last row, if the filter gives draws.</summary>
    public ParameterSample[] Draws { get; private set; } = [];

    public void Record(int row, FilterStep step, INotices notices)
    {
        Gaussian posterior = step.Posterior;
        Estimates.Record(row, series.Times[row], step, notices);
        // A covariance of zero has rank 0, so no error can be measured against it.
        if (errors is not null && posterior.HasCovariance)
        {
            errorDistance ??= new MahalanobisDistance(deviations.Length);
            for (int i = 0; i < deviations.Length; i++)
                deviations[i] = posterior.Mean[i] - (Estimates.States[i].Truth?[row] ?? double.NaN);
            errors[row] = errorDistance.Of(deviations, posterior.Covariance);
        }

        problem.Observation.Evaluate(series.Times[row], posterior.Mean, fitted);
        for (int j = 0; j < readings.Length; j++)
        {
            ReadingTrace reading = readings[j];
            rowInnovations[j] = double.IsNaN(reading.Values[row]) ? double.NaN : step.Innovations[j];
            reading.Predicted[row] = step.Predicted.Mean[j];
            reading.PredictedSd[row] = Math.Sqrt(Math.Max(step.Predicted.Covariance[j, j], 0));
            reading.Innovations[row] = rowInnovations[j];
            reading.Fitted[row] = fitted[j];
            if (step.PredictedIntervals is not null || reading.PredictedIntervals is not null)
                RecordInterval(j, row, step.PredictedIntervals?[j]);
        }
        innovations[row] = innovationDistance.Of(rowInnovations, step.Predicted.Covariance);
        if (step.EffectiveSize is { } size)
        {
            effectiveSizes ??= new double[rows];
            effectiveSizes[row] = size;
        }
        if (row < rows - 1)
            return;
        posterior.CopyTo(last);
        Draws = step.Sample?.Parameters(problem.States) ?? [];
    }

    public Trace Finish(FilterDriver driver) =>
        new(series.Times, Estimates.States, readings)
        {
            LogLikelihood = driver.Traits.Likelihood == LikelihoodKind.None ? null : driver.LogLikelihood,
            Last = last,
            NormalisedInnovations = innovations,
            NormalisedErrors = errors,
            EffectiveSizes = effectiveSizes,
            Filter = driver.Traits,
            Replay = series.Replay(problem),
        };

    private void RecordInterval(int j, int row, (double, double)? interval)
    {
        if (readings[j].PredictedIntervals is null)
            readings[j] = readings[j] with
            {
                PredictedIntervals = [.. Enumerable.Range(0, rows).Select(readings[j].PredictedInterval)],
            };
        readings[j].PredictedIntervals![row] = interval
            ?? (readings[j] with { PredictedIntervals = null }).PredictedInterval(row);
    }

    private ReadingTrace NewTrace(double[] values) =>
        new(values, new double[rows], new double[rows], new double[rows], new double[rows]);

    /// <summary>d′C⁻¹d over the entries of d that are not NaN, with the rank of that part of C.</summary>
    private sealed class MahalanobisDistance(int size)
    {
        private readonly Matrix part = new(size, size);
        private readonly Matrix root = new(size, size);
        private readonly double[] whitened = new double[size];

        public (double Square, int Count) Of(double[] deviation, in Matrix covariance)
        {
            for (int i = 0; i < size; i++)
            {
                whitened[i] = double.IsNaN(deviation[i]) ? 0 : deviation[i];
                for (int j = 0; j < size; j++)
                    part[i, j] = double.IsNaN(deviation[i] + deviation[j]) ? 0 : covariance[i, j];
            }
            SquareRoot.Factor(part, root);
            int rank = SquareRoot.Whiten(root, whitened);
            return (Dense.Dot(whitened, whitened), rank);
        }
    }
}
