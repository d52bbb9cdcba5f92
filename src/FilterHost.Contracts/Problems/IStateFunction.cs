namespace FilterHost.Contracts;

/// <summary>A compiled function of time and the state. Results must not overlap arguments. Only the host implements it.</summary>
public interface IStateFunction
{
    /// <summary>The number of results.</summary>
    int Count { get; }

    /// <summary>Whether any result depends on the state.</summary>
    bool DependsOnState { get; }

    /// <summary>Whether any result depends on time directly.</summary>
    bool DependsOnTime { get; }

    /// <summary>Whether any result can change when <see cref="IProblem.Revision"/> does.</summary>
    bool DependsOnInputs { get; }

    /// <summary>Whether it has the form A(t) z + b(t).</summary>
    bool IsLinear { get; }

    /// <summary>The exact derivative: results by states.</summary>
    IMatrixFunction Jacobian { get; }

    /// <summary>
    /// The same function, for states in which these entries are replaced by their exponentials. Log-scale parameters that stay
    /// constant over many evaluations then need not be exponentiated in each.
    /// </summary>
    IStateFunction WithExponentials(IReadOnlyCollection<int> entries);

    /// <summary>Evaluates at one state.</summary>
    void Evaluate(double time, ReadOnlySpan<double> state, Span<double> results);

    /// <summary>Evaluates at <see cref="StateBlock.Lanes"/> states at once. Entry i of lane l is at [i × Lanes + l].</summary>
    void EvaluateLanes(double time, ReadOnlySpan<double> states, Span<double> results);
}

/// <summary>A sparse matrix that depends on time and the state. Only the host implements it.</summary>
public interface IMatrixFunction
{
    /// <summary>Where it can be nonzero.</summary>
    SparsePattern Pattern { get; }

    /// <summary>The entries, in the pattern's order.</summary>
    IStateFunction Entries { get; }

    /// <summary>Writes the whole matrix, zeros included.</summary>
    void Evaluate(double time, ReadOnlySpan<double> state, in Matrix result);
}
