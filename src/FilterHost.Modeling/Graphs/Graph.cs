namespace FilterHost.Modeling.Graphs;

/// <summary>
/// Formulas as numbered nodes, in which equal subexpressions are one node and operands come before their users.
/// Constants are folded and signs are moved outward, so that x·y and −x·y share their work. Not thread-safe.
/// </summary>
internal sealed class Graph
{
    private const int MostNodes = 5_000_000;
    private const int LargestMultipliedPower = 16;

    private readonly List<Node> nodes = [];
    private readonly List<Dependence> dependences = [];
    private readonly Dictionary<Node, int> numbers = [];
    private readonly List<CodeCall> calls = [];

    public Graph()
    {
        Zero = Constant(0);
        One = Constant(1);
        Time = Intern(new(NodeKind.Time), Dependence.Time);
    }

    public int Zero { get; }

    public int One { get; }

    public int Time { get; }

    public Node this[int node] => nodes[node];

    public Dependence DependenceOf(int node) => dependences[node];

    public bool Depends(int node, Dependence on) => (dependences[node] & on) != 0;

    public CodeCall CallOf(int node) => calls[nodes[node].Index];

    public int[] Operands(int node) => nodes[node].Kind == NodeKind.Call ? CallOf(node).Arguments : nodes[node].Operands();

    public int Constant(double value) =>
        Intern(new(NodeKind.Constant, Payload: BitConverter.DoubleToInt64Bits(value + 0.0)), Dependence.None);

    /// <summary>The node as a comparison: itself if it is one, and otherwise whether it differs from 0.</summary>
    public int Truth(int node) => this[node].IsComparison ? node : Apply(Op.NotEqual, node, Zero);

    public int Parameter(int index) => Intern(new(NodeKind.Parameter, Payload: index), Dependence.Parameters);

    public int State(int index) => Intern(new(NodeKind.State, Payload: index), Dependence.State);

    public int CallResult(CodeFunction function, int[] arguments, int result)
    {
        int index = calls.FindIndex(call => call.Function == function && call.Arguments.AsSpan().SequenceEqual(arguments));
        if (index < 0)
        {
            index = calls.Count;
            calls.Add(new(function, arguments));
        }
        Dependence dependence = arguments.Aggregate(Dependence.Parameters, (all, argument) => all | dependences[argument]);
        if (dependence.HasFlag(Dependence.State))
            dependence |= Dependence.Nonlinear;
        int callNode = Intern(new(NodeKind.Call, Payload: index), dependence);
        return Intern(new(NodeKind.CallResult, A: callNode, Payload: result), dependence);
    }

    public int Add(int a, int b) => Apply(Op.Add, a, b);

    public int Subtract(int a, int b) => Apply(Op.Subtract, a, b);

    public int Multiply(int a, int b) => Apply(Op.Multiply, a, b);

    public int Divide(int a, int b) => Apply(Op.Divide, a, b);

    public int Negate(int a) => Apply(Op.Negate, a);

    /// <summary>An operation on one, two or three nodes.</summary>
    public int Apply(Op op, int a, int b = -1, int c = -1)
    {
        if (IsConstant(a) && (b < 0 || IsConstant(b)) && (c < 0 || IsConstant(c)))
            return Constant(Arithmetic.Apply(op, ValueOf(a), ValueOf(b), ValueOf(c)));
        if (Simplify(op, a, b, c) is { } simpler)
            return simpler;
        if (op is Op.Add or Op.Multiply && a > b)
            (a, b) = (b, a);

        Dependence dependence = dependences[a];
        if (b >= 0)
            dependence |= dependences[b];
        if (c >= 0)
            dependence |= dependences[c];
        if (dependence.HasFlag(Dependence.State) && !KeepsLinear(op, a, b))
            dependence |= Dependence.Nonlinear;
        return Intern(new(NodeKind.Operation, op, a, b, c), dependence);
    }

    /// <summary>The nodes that the roots need, operands first. The walk includes a leaf but does not look into it.</summary>
    public List<int> InOrder(IEnumerable<int> roots, Func<int, bool> isLeaf)
    {
        var order = new List<int>();
        var seen = new HashSet<int>();
        var pending = new Stack<(int Node, bool IsReady)>();
        foreach (int root in roots)
        {
            pending.Push((root, false));
            while (pending.TryPop(out var next))
            {
                if (next.IsReady)
                {
                    order.Add(next.Node);
                    continue;
                }
                if (!seen.Add(next.Node))
                    continue;
                pending.Push((next.Node, true));
                if (isLeaf(next.Node))
                    continue;
                int[] operands = Operands(next.Node);
                for (int i = operands.Length - 1; i >= 0; i--)
                    pending.Push((operands[i], false));
            }
        }
        return order;
    }

    /// <summary>The node with its states and time replaced.</summary>
    public int Substitute(int root, Func<int, int> state, int time) => Substitute(root, state, time, _ => null);

    /// <summary>The node for states whose given entries hold their exponentials.</summary>
    public int WithExponentials(int root, IReadOnlyCollection<int> entries)
    {
        return Substitute(root, LogarithmIfGiven, Time, CancelExponential);

        int LogarithmIfGiven(int entry) => entries.Contains(entry) ? Apply(Op.Log, State(entry)) : State(entry);

        // exp(ln x) is x.
        int? CancelExponential(Node node)
        {
            if (!node.Is(Op.Exp))
                return null;
            Node operand = nodes[node.A];
            return operand.Kind == NodeKind.State && entries.Contains(operand.Index) ? node.A : null;
        }
    }

    /// <summary>Where <paramref name="shortcut"/> gives a replacement for a node, that is taken as it stands.</summary>
    private int Substitute(int root, Func<int, int> state, int time, Func<Node, int?> shortcut)
    {
        var replaced = new Dictionary<int, int> { [-1] = -1 };
        foreach (int number in InOrder([root], node => !Depends(node, Dependence.Varying)))
            replaced[number] = shortcut(nodes[number]) ?? Rebuild(number);
        return replaced[root];

        int Rebuild(int number)
        {
            if (!Depends(number, Dependence.Varying))
                return number;
            Node node = nodes[number];
            switch (node.Kind)
            {
                case NodeKind.State:
                    return state(node.Index);
                case NodeKind.Time:
                    return time;
                case NodeKind.Operation:
                    return Apply(node.Op, replaced[node.A], replaced[node.B], replaced[node.C]);
                case NodeKind.CallResult:
                    int[] arguments = [.. Operands(node.A).Select(argument => replaced[argument])];
                    return CallResult(CallOf(node.A).Function, arguments, node.Index);
                default:
                    return number;
            }
        }
    }

    private bool IsConstant(int node) => nodes[node].Kind == NodeKind.Constant;

    /// <summary>A constant's value; 0 for an operand that is absent.</summary>
    private double ValueOf(int node) => node < 0 ? 0 : nodes[node].Value;

    private bool KeepsLinear(Op op, int a, int b) =>
        op switch
        {
            Op.Add or Op.Subtract or Op.Negate => true,
            Op.Multiply => !Depends(a, Dependence.State) || !Depends(b, Dependence.State),
            Op.Divide => !Depends(b, Dependence.State),
            Op.If => !Depends(a, Dependence.State),
            _ => false,
        };

    private int? Simplify(Op op, int a, int b, int c) =>
        op switch
        {
            Op.Negate => Negated(a),
            Op.Add when a == Zero => b,
            Op.Add or Op.Subtract when b == Zero => a,
            Op.Add when Negated(b) is { } positive => Subtract(a, positive),
            Op.Add when Negated(a) is { } positive => Subtract(b, positive),
            Op.Subtract when a == Zero => Negate(b),
            Op.Subtract when Negated(b) is { } positive => Add(a, positive),
            Op.Multiply or Op.Divide when a == Zero => Zero,
            Op.Multiply when b == Zero => Zero,
            Op.Multiply when a == One => b,
            Op.Multiply or Op.Divide when b == One => a,
            Op.Multiply or Op.Divide when Negated(a) is { } positive => Negate(Apply(op, positive, b)),
            Op.Multiply or Op.Divide when Negated(b) is { } positive => Negate(Apply(op, a, positive)),
            Op.Power when IsConstant(b) => ConstantPower(a, nodes[b].Value),
            Op.Log when nodes[a].Is(Op.Exp) => nodes[a].A,
            Op.If when IsConstant(a) => a == Zero ? c : b,
            Op.If when b == c => b,
            _ => null,
        };

    /// <summary>x, if the node is −x.</summary>
    private int? Negated(int node) =>
        nodes[node] switch
        {
            { Kind: NodeKind.Constant, Value: < 0 } constant => Constant(-constant.Value),
            { Kind: NodeKind.Operation, Op: Op.Negate } negation => negation.A,
            _ => null,
        };

    private int? ConstantPower(int x, double exponent)
    {
        if (exponent == 0.5)
            return Apply(Op.Sqrt, x);
        if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestMultipliedPower)
            return null;
        return exponent < 0 ? Divide(One, Repeated((int)-exponent)) : Repeated((int)exponent);

        // By repeated squaring.
        int Repeated(int count)
        {
            if (count == 0)
                return One;
            if (count % 2 == 1)
                return Multiply(Repeated(count - 1), x);
            int half = Repeated(count / 2);
            return Multiply(half, half);
        }
    }

    private int Intern(Node node, Dependence dependence)
    {
        if (numbers.TryGetValue(node, out int number))
            return number;
        if (nodes.Count == MostNodes)
            throw new InputException(
                $"The model and its derivatives need more than {MostNodes:N0} operations.",
                null,
                "Simplify its formulas."
            );
        number = nodes.Count;
        nodes.Add(node);
        dependences.Add(dependence);
        numbers[node] = number;
        return number;
    }
}
