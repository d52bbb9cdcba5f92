using FilterHost.Numerics;

namespace FilterHost.Filters.Ibis.Inner;

/// <summary>Divides what is uncertain between the particles and the filter that each of them carries.</summary>
internal sealed class Unknowns
{
    /// <summary>Beyond this many, the starts of noisy states are left to the inner filter even where that is approximate.</summary>
    private const int MostSampledStarts = 12;

    private readonly IProblem problem;

    public Unknowns(IProblem problem)
    {
        this.problem = problem;
        Noisy = FindNoisy(problem);
        IsLinearGivenParticle = Noisy.Length == 0 || (IsLinearInNoisy(problem.Dynamics) && IsLinearInNoisy(problem.Observation));
        int[] uncertain = [.. problem.UncertainAtStart];
        Carried = Array.FindAll(uncertain, entry => IsCarried(entry, uncertain.Length));
        Sampled = Array.FindAll(uncertain, entry => !Carried.Contains(entry));
    }

    /// <summary>The entries that process noise reaches, directly or through others.</summary>
    public int[] Noisy { get; }

    /// <summary>The entries whose starts are the particles' coordinates.</summary>
    public int[] Sampled { get; }

    /// <summary>The entries whose uncertain starts are the inner filter's prior.</summary>
    public int[] Carried { get; }

    public bool IsLinearGivenParticle { get; }

    /// <summary>The deviates, for <see cref="IProblem.StartAt"/>, of one column of points.</summary>
    public void ReadDeviates(in Matrix points, int column, Span<double> deviates)
    {
        deviates.Clear();
        for (int i = 0; i < Sampled.Length; i++)
            deviates[Sampled[i]] = points[i, column];
    }

    /// <summary>How a start changes with each carried deviate.</summary>
    public double[][] CarriedSlopes(double[] deviates, double[] start)
    {
        if (Carried.Length == 0)
            return [];
        var slopes = new double[Carried.Length][];
        for (int k = 0; k < slopes.Length; k++)
        {
            deviates[Carried[k]] = 1;
            slopes[k] = Dense.Difference(problem.StartAt(deviates), start);
            deviates[Carried[k]] = 0;
        }
        return slopes;
    }

    private static int[] FindNoisy(IProblem problem)
    {
        if (!problem.Features.HasFlag(ProblemFeatures.ProcessNoise))
            return [];
        bool[] isNoisy = StateEntries.Noisy(problem, problem.Noise.Channels);

        // Jumps are known only as they come, and any of them may copy a noisy state into another.
        if (problem.Features.HasFlag(ProblemFeatures.Jumps))
            for (int i = 0; i < isNoisy.Length; i++)
                isNoisy[i] |= problem.States[i].Role != StateRole.Parameter;

        StateEntries.MarkDriven(problem, isNoisy);
        return [.. Enumerable.Range(0, isNoisy.Length).Where(i => isNoisy[i])];
    }

    /// <summary>Sampling a start spares the inner filter from linearising over its whole prior.</summary>
    private bool IsCarried(int entry, int uncertain)
    {
        StateEntry state = problem.States[entry];
        if (!Noisy.Contains(entry) || state.Role == StateRole.Parameter)
            return false;
        bool isExact =
            IsLinearGivenParticle && !state.IsPositive && !problem.Features.HasFlag(ProblemFeatures.NonGaussianReadings);
        return isExact || uncertain > MostSampledStarts;
    }

    private bool IsLinearInNoisy(IStateFunction function)
    {
        if (function.IsLinear)
            return true;
        ReadOnlySpan<int> columns = function.Jacobian.Pattern.EntryColumns;
        SparsePattern curvature = function.Jacobian.Entries.Jacobian.Pattern;
        for (int entry = 0; entry < columns.Length; entry++)
            if (Noisy.Contains(columns[entry]) && curvature.ColumnsOf(entry).ContainsAny(Noisy))
                return false;
        return true;
    }
}
