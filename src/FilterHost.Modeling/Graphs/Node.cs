namespace FilterHost.Modeling.Graphs;

/// <summary>One operation in a <see cref="Graph"/>. Operands are numbers of earlier nodes, or -1.</summary>
/// <param name="Kind">What sort of node it is.</param>
/// <param name="Op">An operation's meaning.</param>
/// <param name="A">The first operand.</param>
/// <param name="B">The second operand.</param>
/// <param name="C">The third operand.</param>
/// <param name="Payload">The bits of a constant, or the index of a state, parameter, call or call result.</param>
internal readonly record struct Node(NodeKind Kind, Op Op = Op.Constant, int A = -1, int B = -1, int C = -1, long Payload = 0)
{
    public double Value => BitConverter.Int64BitsToDouble(Payload);

    public int Index => (int)Payload;

    public bool IsComparison => Kind == NodeKind.Operation && Op is >= Op.Less and <= Op.NotEqual;

    /// <summary>Those of A, B and C that it has. A call's arguments are in its <see cref="CodeCall"/>.</summary>
    public int[] Operands() =>
        this switch
        {
            { A: < 0 } => [],
            { B: < 0 } => [A],
            { C: < 0 } => [A, B],
            _ => [A, B, C],
        };

    public bool Is(Op op) => Kind == NodeKind.Operation && Op == op;
}

internal enum NodeKind : byte
{
    Constant,
    Parameter,
    State,
    Time,
    Operation,

    /// <summary>A call of C# code, which has many results.</summary>
    Call,

    /// <summary>One result of the call A.</summary>
    CallResult,
}

[Flags]
internal enum Dependence : byte
{
    None = 0,
    Parameters = 1,
    Time = 2,
    State = 4,

    /// <summary>On the state, and not linearly.</summary>
    Nonlinear = 8,

    /// <summary>What changes from one evaluation of a kernel to the next.</summary>
    Varying = Time | State,
}

/// <summary>C# code with the nodes of its arguments.</summary>
internal sealed record CodeCall(CodeFunction Function, int[] Arguments);
