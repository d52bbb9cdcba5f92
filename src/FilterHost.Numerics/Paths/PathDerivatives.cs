using System.Runtime.InteropServices;
using FilterHost.Numerics.Sparse;

namespace FilterHost.Numerics.Paths;

/// <summary>
/// The derivatives of a recorded path by its start and by some parameters p. They are those of the solver's own steps, held fixed.
/// A step y = known + c f(y, p) gives, for the sensitivities S = ∂y/∂p,
/// <code>
/// (I − c J) S = known(S) + c ∂f/∂p.
/// </code>
/// <see cref="Forward"/> solves that for all parameters at once, side by side in vectors. <see cref="Backward"/> applies the
/// transposes in reverse, the discrete adjoint, which gives the gradient of one number at a cost that hardly grows with p.
/// </summary>
/// <remarks>The functions must have the inputs that they had when the path was recorded.</remarks>
internal sealed class PathDerivatives
{
    private readonly IMatrixFunction byStates;
    private readonly IMatrixFunction byParameters;
    private readonly SparseLu factors;
    private readonly double[] stateSlopes;
    private readonly double[] parameterSlopes;
    private readonly int size;
    private readonly Dictionary<int, (BackwardDifferences History, Matrix Now)> forwardByWidth = [];

    // The entries of the parameters' own derivatives that are not 0. Those of parameter q begin at seedStarts[q].
    private readonly int[] seedStarts;
    private readonly List<(int Column, double Weight)> seeds = [];

    /// <param name="byStates">J = ∂f/∂y.</param>
    /// <param name="byParameters">∂f/∂p, states by parameters.</param>
    public PathDerivatives(IMatrixFunction byStates, IMatrixFunction byParameters)
    {
        this.byStates = byStates;
        this.byParameters = byParameters;
        size = byStates.Pattern.Rows;
        factors = new SparseLu(byStates.Pattern);
        stateSlopes = new double[byStates.Pattern.Count];
        parameterSlopes = new double[byParameters.Pattern.Count];
        seedStarts = new int[byParameters.Pattern.Columns + 1];
    }

    private BackwardDifferences AdjointHistory => field ??= new BackwardDifferences((size + 3) & ~3);

    /// <param name="record">The path.</param>
    /// <param name="atStart">S at its start, with a column for each unknown. It is copied before anything is read.</param>
    /// <param name="ofParameters">The derivatives of the parameters by those unknowns.</param>
    /// <param name="read">Gets the number of each reading with its S, which the next overwrites.</param>
    public void Forward(PathRecord record, in Matrix atStart, in Matrix ofParameters, Action<int, Matrix> read)
    {
        if (!forwardByWidth.ContainsKey(atStart.Columns))
            forwardByWidth[atStart.Columns] = (new BackwardDifferences(atStart.Values.Length), atStart.Clone());
        (BackwardDifferences history, Matrix now) = forwardByWidth[atStart.Columns];
        FindSeeds(ofParameters);
        atStart.CopyTo(now);
        now.Values.CopyTo(history[0]);
        history[1].Clear();
        Span<double> weights = stackalloc double[BackwardDifferences.HighestOrder + 1];
        foreach (PathMove move in record.Moves)
        {
            switch (move.Kind)
            {
                case MoveKind.Begin:
                    Linearise(record, move);
                    FindFirstDifference(history[0], move.Amount, now);
                    now.Values.CopyTo(history[1]);
                    break;
                case MoveKind.Step:
                    Linearise(record, move);
                    history.Combine(BackwardDifferences.Known(move.Order), now.Values);
                    AddParameterSlopes(move.Amount, now);
                    factors.Solve(now);
                    history.Push(move.Order, now.Values);
                    break;
                case MoveKind.Rescale:
                    history.Rescale(move.Order, move.Amount);
                    break;
                default:
                    BackwardDifferences.Interpolating(move.Amount, weights);
                    history.Combine(weights[..(move.Order + 1)], now.Values);
                    read(move.Index, now);
                    break;
            }
        }
    }

    /// <summary>The derivatives of a number L that depends on the states that were read.</summary>
    /// <param name="record">The path.</param>
    /// <param name="byReading">Gives ∂L/∂y at a reading, by its number, from the last to the first.</param>
    /// <param name="byStart">Gets ∂L/∂y at the start. It is written after the last reading has been asked for.</param>
    /// <param name="gradient">Has ∂L/∂p, through this path, added to it.</param>
    public void Backward(PathRecord record, Func<int, double[]> byReading, Span<double> byStart, Span<double> gradient)
    {
        BackwardDifferences history = AdjointHistory;
        history.Clear();
        var adjoint = new double[history[0].Length];
        var ofState = new double[history[0].Length];
        Span<double> weights = stackalloc double[BackwardDifferences.HighestOrder + 1];
        for (int i = record.Moves.Count - 1; i >= 0; i--)
        {
            PathMove move = record.Moves[i];
            switch (move.Kind)
            {
                case MoveKind.Begin:
                    Linearise(record, move);
                    AddTransposed(byStates.Pattern, stateSlopes, move.Amount, history[1], history[0]);
                    AddTransposed(byParameters.Pattern, parameterSlopes, move.Amount, history[1], gradient);
                    break;
                case MoveKind.Step:
                    Linearise(record, move);
                    history[0].CopyTo(ofState);
                    history.PushTransposed(move.Order, adjoint);
                    factors.SolveTransposed(adjoint);
                    AddTransposed(byParameters.Pattern, parameterSlopes, move.Amount, adjoint, gradient);
                    history.CombineTransposed(BackwardDifferences.Known(move.Order), adjoint);
                    if (IsShort(move.Amount))
                        RedoStateAdjoint(ofState, move.Amount, adjoint, history[0]);
                    break;
                case MoveKind.Rescale:
                    history.RescaleTransposed(move.Order, move.Amount);
                    break;
                default:
                    BackwardDifferences.Interpolating(move.Amount, weights);
                    history.CombineTransposed(weights[..(move.Order + 1)], byReading(move.Index));
                    break;
            }
        }
        history[0][..size].CopyTo(byStart);
    }

    /// <summary>result += scale × A′ values. A slope that is not finite, as of √x at 0, is left out.</summary>
    private static void AddTransposed(
        SparsePattern pattern,
        double[] entries,
        double scale,
        ReadOnlySpan<double> values,
        Span<double> result
    )
    {
        ReadOnlySpan<int> starts = pattern.RowStarts;
        ReadOnlySpan<int> columns = pattern.EntryColumns;
        for (int row = 0; row < pattern.Rows; row++)
        {
            double weight = scale * values[row];
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
                result[columns[entry]] += weight * Finite(entries[entry]);
        }
    }

    private static double Finite(double slope) => double.IsFinite(slope) ? slope : 0;

    /// <summary>Whether |c J| is under 1.</summary>
    private bool IsShort(double c)
    {
        foreach (double slope in stateSlopes)
        {
            if (!(Math.Abs(c * slope) < 1))
                return false;
        }
        return true;
    }

    /// <summary>
    /// A step gives D_0 the adjoint λ_0 + ν − μ, where μ = Σ λ_j and (I − c J)′ ν = μ. Where steps grow over many decades, as they do
    /// when a species leaves zero, μ is huge, and that difference loses every digit. It equals c J′ν, which loses none.
    /// </summary>
    private void RedoStateAdjoint(ReadOnlySpan<double> later, double c, ReadOnlySpan<double> solved, Span<double> result)
    {
        later.CopyTo(result);
        AddTransposed(byStates.Pattern, stateSlopes, c, solved, result);
    }

    private void FindSeeds(in Matrix ofParameters)
    {
        seeds.Clear();
        for (int parameter = 0; parameter < ofParameters.Rows; parameter++)
        {
            ReadOnlySpan<double> row = ofParameters.Row(parameter);
            for (int column = 0; column < row.Length; column++)
            {
                if (row[column] != 0)
                    seeds.Add((column, row[column]));
            }
            seedStarts[parameter + 1] = seeds.Count;
        }
    }

    private void Linearise(PathRecord record, in PathMove move)
    {
        ReadOnlySpan<double> state = record.StateOf(move, size);
        byStates.Entries.Evaluate(move.Time, state, stateSlopes);
        byParameters.Entries.Evaluate(move.Time, state, parameterSlopes);
        if (move.Kind == MoveKind.Step)
            factors.Factor(move.Amount, stateSlopes, state);
    }

    /// <summary>h (J S + ∂f/∂p).</summary>
    private void FindFirstDifference(ReadOnlySpan<double> sensitivities, double h, in Matrix result)
    {
        SparsePattern pattern = byStates.Pattern;
        result.Values.Clear();
        for (int row = 0; row < size; row++)
        {
            for (int entry = pattern.RowStarts[row]; entry < pattern.RowStarts[row + 1]; entry++)
            {
                ReadOnlySpan<double> source = sensitivities.Slice(pattern.EntryColumns[entry] * result.Stride, result.Columns);
                Dense.AddScaled(h * Finite(stateSlopes[entry]), source, result.Row(row));
            }
        }
        AddParameterSlopes(h, result);
    }

    private void AddParameterSlopes(double scale, in Matrix result)
    {
        ReadOnlySpan<int> starts = byParameters.Pattern.RowStarts;
        ReadOnlySpan<int> columns = byParameters.Pattern.EntryColumns;
        Span<double> values = result.Values;
        ReadOnlySpan<(int Column, double Weight)> weights = CollectionsMarshal.AsSpan(seeds);
        for (int row = 0; row < size; row++)
        {
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                double slope = scale * Finite(parameterSlopes[entry]);
                for (int k = seedStarts[columns[entry]]; k < seedStarts[columns[entry] + 1]; k++)
                    values[row * result.Stride + weights[k].Column] += slope * weights[k].Weight;
            }
        }
    }
}
