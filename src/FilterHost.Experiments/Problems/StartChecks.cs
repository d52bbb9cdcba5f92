using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Values;
using FilterHost.Modeling.Graphs;
using FilterHost.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FilterHost.Experiments.Problems;

/// <summary>Refuses noise that is not a covariance at the prior mean, before any filter can make nonsense of it.</summary>
internal static class StartChecks
{
    public static void Run(CompiledSystem compiled, double[] parameters, double[] mean)
    {
        ProblemKeys keys = compiled.Keys;
        foreach ((string name, SourceFormula variance, _) in keys.ProcessNoise.Variance)
            CheckSign($"The process noise variance of '{name}'", variance);
        foreach ((string name, EstimateKeys estimate, _) in keys.Estimate)
            CheckSign($"The drift of '{name}'", estimate.Drift);
        foreach ((string name, ObserveKeys observe, _) in keys.Observe)
            CheckSign($"The noise of '{name}'", observe.Sd ?? observe.Variance);
        if (keys.ProcessNoise.Covariance is { } process)
            CheckCovariance("'process_noise.covariance'", At(compiled.AdditiveNoise), process);
        if (keys.ReadingCovariance is { } reading)
            CheckCovariance("'reading_covariance'", At(compiled.ReadingCovariance), reading);
        if (keys.CrossCovariance is not { } cross)
            return;

        // The joint covariance is [Q S; S′ R], where Q is the additive noise plus G′ diag(w) G from the channels.
        Matrix<double> g = At(compiled.Noise.Directions);
        Matrix<double> s = At(compiled.CrossCovariance);
        double[] weights =
        [
            .. compiled.Noise.Weights.Interpret(parameters, compiled.Start, mean).Select(weight => Math.Max(weight, 0)),
        ];
        Matrix<double> q = At(compiled.AdditiveNoise) + g.Transpose() * CreateMatrix.DenseOfDiagonalArray(weights) * g;
        Matrix<double> joint = CreateMatrix.DenseOfMatrixArray(
            new[,]
            {
                { q, s },
                { s.Transpose(), At(compiled.ReadingCovariance) },
            }
        );
        CheckCovariance("With 'cross_covariance', the joint covariance of the process and reading noise", joint, cross);

        Matrix<double> At(CompiledMatrix function) => function.Interpret(parameters, compiled.Start, mean).ToMathNet();

        void CheckSign(string what, SourceFormula? source)
        {
            if (source is null or { Formula.Op: Op.Constant })
                return;
            CompiledFunction function = compiled.Graph.Compile(source);
            if ((function.Dependence & Dependence.Varying) != 0)
                return;
            double value = function.Interpret(parameters, compiled.Start, mean)[0];
            if (value < 0 || !double.IsFinite(value))
                throw new InputException($"{what} is {value}.", source.Location, "It must be finite, and 0 or more.");
        }
    }

    /// <summary>The test is made on the correlations, so that it does not depend on units.</summary>
    private static void CheckCovariance(string what, Matrix<double> covariance, SourceFormula[][] source)
    {
        SourceLocation? location = source.FirstOrDefault()?.FirstOrDefault()?.Location;
        double[] scale = [.. covariance.Diagonal().Select(variance => variance == 0 ? 1e-100 : Math.Sqrt(Math.Abs(variance)))];
        Matrix<double> correlation = covariance.MapIndexed((i, j, value) => value / scale[i] / scale[j]);
        if (correlation.Exists(value => !double.IsFinite(value)))
            throw new InputException($"{what} has an entry that is not finite.", location);
        var asymmetry = correlation.Find2((a, b) => Math.Abs(a - b) > 1e-9 * Math.Max(1, Math.Abs(a)), correlation.Transpose());
        if (asymmetry is not null)
        {
            (int row, int column, _, _) = asymmetry;
            throw new InputException(
                $"{what} is not symmetric: the entries ({row + 1}, {column + 1}) and ({column + 1}, {row + 1}) differ.",
                location
            );
        }
        if (IsIndefinite(correlation))
            throw new InputException(
                $"{what} is indefinite (not positive semidefinite): it gives some combination a negative variance.",
                location,
                "Raise the variances, or lower the covariances."
            );
    }

    private static bool IsIndefinite(Matrix<double> correlation)
    {
        if (correlation.RowCount == 0)
            return false;
        if (correlation.Exists(value => Math.Abs(value) > 1 + 1e-9))
            return true;
        return correlation.Evd(Symmetricity.Symmetric).EigenValues.Any(value => value.Real < -1e-9);
    }
}
