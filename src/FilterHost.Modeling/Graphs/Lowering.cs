namespace FilterHost.Modeling.Graphs;

/// <summary>Turns formulas into graph nodes.</summary>
/// <param name="graph">Where the nodes go.</param>
/// <param name="resolve">The node for whatever depends on the model: a name, time, an amount, a rate of change or a lag.</param>
internal sealed class Lowering(Graph graph, Func<Expr, int> resolve)
{
    private readonly Dictionary<Expr, int> lowered = [];

    public int Lower(Expr formula)
    {
        if (formula.Op == Op.Constant)
            return graph.Constant(formula.Value);
        if (lowered.TryGetValue(formula, out int node))
            return node;
        Recursion.GuardDepth();
        if (formula.Op is Op.Symbol or Op.Time or Op.Amount or Op.Concentration or Op.RateOf or Op.Lag)
            return resolve(formula);

        var operands = new int[formula.Arguments.Count];
        for (int i = 0; i < operands.Length; i++)
            operands[i] = Lower(formula.Arguments[i]);
        node = Combine(formula, operands);
        lowered[formula] = node;
        return node;
    }

    // Logic becomes arithmetic on 0 and 1, which needs no further instructions and no branches.
    private int Combine(Expr formula, int[] x) =>
        (formula.Op, x.Length) switch
        {
            (Op.Code, _) => graph.CallResult(formula.Code!, x, (int)formula.Value),
            (Op.Add, _) => x.Aggregate(graph.Zero, graph.Add),
            (Op.Multiply, _) => x.Aggregate(graph.One, graph.Multiply),
            (Op.Min or Op.Max, > 0) => x.Aggregate((a, b) => graph.Apply(formula.Op, a, b)),
            (Op.And, _) => x.Select(graph.Truth).Aggregate(graph.One, graph.Multiply),
            (Op.Or, _) => graph.Truth(x.Select(graph.Truth).Aggregate(graph.Zero, graph.Add)),
            (Op.Xor, _) => x.Select(graph.Truth).Aggregate(graph.Zero, (a, b) => graph.Apply(Op.NotEqual, a, b)),
            (Op.Not, 1) => graph.Apply(Op.Equal, x[0], graph.Zero),
            (Op.If, 3) => graph.Apply(Op.If, x[0], x[1], x[2]),
            (>= Op.Subtract and <= Op.NotEqual, 2) => graph.Apply(formula.Op, x[0], x[1]),
            (>= Op.Negate, 1) => graph.Apply(formula.Op, x[0]),
            _ => throw new InputException($"The operation {formula.Op} cannot take {x.Length} argument(s)."),
        };
}
