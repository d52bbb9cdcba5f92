using FilterHost.Modeling.Graphs;

namespace FilterHost.Modeling.Kernels;

/// <summary>
/// The part of a graph that some results need, renumbered in order of execution. It is immutable, and can be interpreted.
/// </summary>
internal sealed class Listing
{
    /// <param name="graph">The whole graph.</param>
    /// <param name="results">What to compute.</param>
    /// <param name="hoisted">
    /// If given, it receives the nodes that depend on parameters alone. The listing then reads them as its parameters.
    /// </param>
    public Listing(Graph graph, IReadOnlyList<int> results, List<int>? hoisted = null)
    {
        List<int> order = graph.InOrder(results, IsHoisted);
        var lineOf = new Dictionary<int, int>(order.Count + 1) { [-1] = -1 };
        Lines = new Node[order.Count];
        for (int line = 0; line < order.Count; line++)
        {
            int number = order[line];
            Node node = graph[number];
            lineOf[number] = line;
            if (hoisted is not null && IsHoisted(number))
            {
                if (node.Kind == NodeKind.Constant && !double.IsNaN(node.Value))
                    Numbers.Add(line);
                Lines[line] = new(NodeKind.Parameter, Payload: hoisted.Count);
                hoisted.Add(number);
                continue;
            }
            Lines[line] = node with { A = lineOf[node.A], B = lineOf[node.B], C = lineOf[node.C] };
            if (node.Kind == NodeKind.Call)
            {
                int[] arguments = [.. graph.Operands(number).Select(argument => lineOf[argument])];
                Calls[line] = new CodeCall(graph.CallOf(number).Function, arguments);
            }
        }
        Results = [.. results.Select(result => lineOf[result])];

        bool IsHoisted(int node) => hoisted is not null && !graph.Depends(node, Dependence.Varying);
    }

    /// <summary>Lines that are already in order. The caller adds their numbers and calls.</summary>
    public Listing(Node[] lines, int[] results)
    {
        Lines = lines;
        Results = results;
    }

    public Node[] Lines { get; }

    /// <summary>The line of each result.</summary>
    public int[] Results { get; }

    /// <summary>The hoisted lines that are plain numbers, and so never NaN.</summary>
    public HashSet<int> Numbers { get; } = [];

    /// <summary>The calls of C# code, by line.</summary>
    public Dictionary<int, CodeCall> Calls { get; } = [];

    /// <summary>The lines that a line reads.</summary>
    public int[] Operands(int line) => Lines[line].Kind == NodeKind.Call ? Calls[line].Arguments : Lines[line].Operands();

    public double[] Interpret(ReadOnlySpan<double> parameters, double time = 0, ReadOnlySpan<double> state = default)
    {
        var results = new double[Results.Length];
        Interpret(parameters, time, state, results);
        return results;
    }

    public void Interpret(ReadOnlySpan<double> parameters, double time, ReadOnlySpan<double> state, Span<double> results)
    {
        Span<double> values = Lines.Length <= 512 ? stackalloc double[Lines.Length] : new double[Lines.Length];
        Dictionary<int, double[]>? returned = Calls.Count > 0 ? [] : null;
        for (int line = 0; line < Lines.Length; line++)
        {
            Node node = Lines[line];
            if (node.Kind == NodeKind.Call)
                returned![line] = Call(Calls[line], values);
            values[line] = node.Kind switch
            {
                NodeKind.Constant => node.Value,
                NodeKind.Parameter => parameters[node.Index],
                NodeKind.State => state[node.Index],
                NodeKind.Time => time,
                NodeKind.Operation => Arithmetic.Apply(
                    node.Op,
                    values[node.A],
                    node.B < 0 ? 0 : values[node.B],
                    node.C < 0 ? 0 : values[node.C]
                ),
                NodeKind.CallResult => returned![node.A][node.Index],
                _ => 0,
            };
        }
        for (int i = 0; i < Results.Length; i++)
            results[i] = values[Results[i]];
    }

    private static double[] Call(CodeCall call, ReadOnlySpan<double> values)
    {
        double[] arguments = new double[call.Arguments.Length];
        double[] results = new double[call.Function.Results];
        for (int i = 0; i < arguments.Length; i++)
            arguments[i] = values[call.Arguments[i]];
        call.Function.Evaluate(arguments, results);
        return results;
    }
}
