using System.Runtime.CompilerServices;
using FilterHost.Numerics.Sparse;

namespace FilterHost.Numerics.Ode;

/// <summary>
/// Solves (I − c J) x = r for any c, however large. A conserved total L z makes J singular, so that rounding in r would pile up
/// in it. For each total, the equation of one species is therefore replaced by L x = 0, which the exact solution meets.
/// </summary>
internal sealed class ConservingFactors
{
    /// <summary>A law's row of J is −L × this/c, beside which the identity vanishes.</summary>
    private const double LawScale = 1e30;

    private static readonly ConditionalWeakTable<SparsePattern, Layout> Layouts = [];

    private readonly SparsePattern jacobianPattern;
    private readonly IStateFunction? totals;
    private readonly Layout layout;
    private readonly SparseLu factors;
    private readonly double[] entries;
    private readonly double[] weights;

    public ConservingFactors(IProblem problem)
    {
        jacobianPattern = problem.Dynamics.Jacobian.Pattern;
        if (problem is IConservingProblem { ConservedTotals: { Count: > 0, IsLinear: true, DependsOnTime: false } known })
            totals = known;
        layout = Layouts.GetValue(jacobianPattern, pattern => LayOut(pattern, totals?.Jacobian.Pattern));
        factors = new SparseLu(layout.Pattern);
        entries = new double[layout.Pattern.Count];
        weights = new double[totals?.Jacobian.Pattern.Count ?? 0];
    }

    /// <summary>The values of the totals.</summary>
    public double[] Totals(double time, ReadOnlySpan<double> state)
    {
        var values = new double[totals?.Count ?? 0];
        totals?.Evaluate(time, state, values);
        return values;
    }

    public void Factor(double c, LinearisedDrift drift)
    {
        totals?.Jacobian.Entries.Evaluate(drift.Time, drift.State, weights);
        for (int row = 0; row < layout.LawOfRow.Length; row++)
        {
            int law = layout.LawOfRow[row];
            Span<double> own = entries.AsSpan(layout.Pattern.RowStarts[row]..layout.Pattern.RowStarts[row + 1]);
            if (law < 0)
            {
                drift.Entries.AsSpan(jacobianPattern.RowStarts[row], own.Length).CopyTo(own);
                continue;
            }
            weights.AsSpan(totals!.Jacobian.Pattern.RowStarts[law], own.Length).CopyTo(own);
            Dense.Scale(-LawScale / c, own);
        }
        factors.Factor(c, entries, drift.State);
    }

    /// <summary>Overwrites r with x.</summary>
    /// <param name="values">r.</param>
    /// <param name="changesOfTotals">L x, if it is not to be 0.</param>
    public void Solve(Span<double> values, double[]? changesOfTotals = null)
    {
        for (int row = 0; row < layout.LawOfRow.Length; row++)
        {
            int law = layout.LawOfRow[row];
            if (law >= 0)
                values[row] = LawScale * (changesOfTotals?[law] ?? 0);
        }
        factors.Solve(values);
    }

    /// <summary>Each law takes the row of a moving species that no other law holds.</summary>
    private static Layout LayOut(SparsePattern jacobian, SparsePattern? laws)
    {
        int n = jacobian.Rows;
        int[] lawOfRow = [.. Enumerable.Repeat(-1, n)];
        if (laws is null)
            return new Layout(jacobian, lawOfRow);

        var uses = new int[n];
        foreach (int column in laws.EntryColumns)
            uses[column]++;
        for (int law = 0; law < laws.Rows; law++)
        {
            int[] own = [.. laws.ColumnsOf(law).ToArray().Where(i => uses[i] == 1 && !jacobian.ColumnsOf(i).IsEmpty)];
            if (own.Length > 0)
                lawOfRow[own[0]] = law;
        }

        List<int> starts = [0];
        List<int> columns = [];
        for (int row = 0; row < n; row++)
        {
            columns.AddRange(lawOfRow[row] < 0 ? jacobian.ColumnsOf(row) : laws.ColumnsOf(lawOfRow[row]));
            starts.Add(columns.Count);
        }
        return new Layout(new SparsePattern(n, [.. starts], [.. columns]), lawOfRow);
    }

    private sealed record Layout(SparsePattern Pattern, int[] LawOfRow);
}
