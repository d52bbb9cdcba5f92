using System.Collections.Concurrent;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems.Compilation;

/// <summary>
/// The graph of one problem, with its scopes. Only the values that differ between rows, series or trials are parameters of its
/// kernels. All others are folded in, so that a compartment of size 1 or a Hill exponent of 2 costs nothing.
/// </summary>
internal sealed class ModelGraph
{
    private readonly Dictionary<string, int> parameters;
    private readonly ConcurrentDictionary<Expr, CompiledFunction> byFormula = [];
    private readonly SortedDictionary<string, Quantity> missing = new(StringComparer.Ordinal);
    private readonly Dictionary<int[], CompiledFunction> compiled = new(
        EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), nodes => nodes.Aggregate(0, HashCode.Combine))
    );

    /// <param name="names">The quantities.</param>
    /// <param name="layout">The states.</param>
    /// <param name="rates">Each state's derivative in time.</param>
    /// <param name="parameterNames">The quantities whose values are given at run time.</param>
    /// <param name="start">When the prior holds.</param>
    public ModelGraph(
        Vocabulary names,
        StateLayout layout,
        IReadOnlyList<Expr> rates,
        IEnumerable<string> parameterNames,
        SourceFormula? start
    )
    {
        Names = names;
        Layout = layout;
        Rates = rates;
        Derivatives = new Derivatives(Graph);
        parameters = parameterNames.Index().ToDictionary(parameter => parameter.Item, parameter => parameter.Index);
        Running = new RunningScope(this, []);
        Nominal = new StartScope(this, (_, _, _) => null);
        Fixed = new StartScope(this, (_, quantity, _) =>
            layout.IndexOf(quantity.Name) is { } index && layout.Slots[index].Role == StateRole.Parameter
                ? Running.Named(quantity.Name)
                : null
        );
        if (start is not null)
            Start = Constant(start);
    }

    /// <summary>Held while the graph grows, since runs on other threads may ask for new functions.</summary>
    public Lock Gate { get; } = new();

    public Graph Graph { get; } = new();

    public Derivatives Derivatives { get; }

    public Vocabulary Names { get; }

    public StateLayout Layout { get; }

    public IReadOnlyList<Expr> Rates { get; }

    public double Start { get; }

    /// <summary>The input that `time` in formulas is behind the series' own time by; null if they are the same.</summary>
    public string? ClockShift { get; init; }

    public RunningScope Running { get; }

    /// <summary>The start, with estimated parameters at the model's values.</summary>
    public StartScope Nominal { get; }

    /// <summary>Constants during a run. One that is defined from an estimated parameter follows it.</summary>
    public StartScope Fixed { get; }

    /// <summary>How many values are given at run time: inputs, doses and tunables.</summary>
    public int ParameterCount => parameters.Count;

    /// <summary>Any thread may ask this, since the graph does not grow.</summary>
    public int? PlaceOfParameter(string name) => parameters.TryGetValue(name, out int index) ? index : null;

    public int? ParameterNode(string name) => parameters.TryGetValue(name, out int index) ? Graph.Parameter(index) : null;

    /// <summary>A node for each entry of the state: the jump that changes nothing, as a new array to change.</summary>
    public int[] StateNodes() => [.. Enumerable.Range(0, Layout.Slots.Count).Select(Graph.State)];

    /// <summary>Notes a quantity without a value, so that one error can name them all.</summary>
    public int Missing(Quantity quantity)
    {
        missing[quantity.Name] = quantity;
        return Graph.Constant(double.NaN);
    }

    public void RefuseMissing()
    {
        if (missing.Count == 0)
            return;
        throw new InputException(
            $"No value is given for {string.Join(", ", missing.Keys.Select(name => $"'{name}'"))}.",
            missing.Values.First().Location,
            "Give each one in the model, or under `parameters` in the experiment."
        );
    }

    /// <summary>The value of a formula that must be known before any run.</summary>
    public double Constant(SourceFormula source)
    {
        lock (Gate)
        {
            Names.Check(source.Formula, source.Location);
            Node node = Graph[Nominal.Lower(source.Formula)];
            RefuseMissing();
            if (node.Kind == NodeKind.Constant && double.IsFinite(node.Value))
                return node.Value;
            throw new InputException(
                $"'{Formula.Format(source.Formula)}' must be a finite number that is the same for the whole experiment.",
                source.Location
            );
        }
    }

    /// <summary>Whether the nodes use any of the first so many run-time parameters.</summary>
    public bool UsesParametersBelow(int count, IEnumerable<int> roots) => ParametersIn(roots).Any(index => index < count);

    /// <summary>The run-time parameters that the nodes use.</summary>
    public IEnumerable<int> ParametersIn(IEnumerable<int> roots) =>
        Graph
            .InOrder(roots, node => !Graph.Depends(node, Dependence.Parameters))
            .Where(node => Graph[node].Kind == NodeKind.Parameter)
            .Select(node => Graph[node].Index);

    /// <summary>The times at which the formulas switch. An adaptive solver could step right over a short pulse.</summary>
    public IEnumerable<int> SwitchTimes(IEnumerable<int> roots) =>
        Graph.InOrder([.. roots], node => !Graph.Depends(node, Dependence.Time)).Select(SwitchTime).OfType<int>();

    /// <summary>Where the node changes sides, if it is a comparison of the form a + b·time.</summary>
    public int? SwitchTime(int node)
    {
        if (Graph[node] is not { Kind: NodeKind.Operation, Op: (>= Op.Less and <= Op.NotEqual) or Op.Min or Op.Max } comparison)
            return null;
        if ((Graph.DependenceOf(node) & Dependence.Varying) != Dependence.Time)
            return null;
        int gap = Graph.Subtract(comparison.A, comparison.B);
        int slope = Derivatives.ByTime(gap);
        bool isSmooth = Graph.InOrder([gap], IsTimeless).All(inner => IsTimeless(inner) || IsArithmetic(Graph[inner]));
        if (!isSmooth || slope == Graph.Zero || Graph.Depends(slope, Dependence.Varying))
            return null;
        int intercept = Graph.Substitute(gap, Graph.State, Graph.Zero);
        return Graph.Negate(Graph.Divide(intercept, slope));

        bool IsTimeless(int inner) => !Graph.Depends(inner, Dependence.Time);

        static bool IsArithmetic(Node inner) =>
            inner.Kind == NodeKind.Time || inner.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate;
    }

    public CompiledFunction Compile(IEnumerable<Expr> formulas, IReadOnlyList<string>? extraInputs = null)
    {
        lock (Gate)
        {
            RunningScope scope = extraInputs is null ? Running : new RunningScope(this, extraInputs);
            scope.DeclareExtraInputs();
            return Compile([.. formulas.Select(scope.Lower)], Layout.Slots.Count + (extraInputs?.Count ?? 0));
        }
    }

    /// <summary>One formula of the experiment, without the lock if it has been asked for before.</summary>
    public CompiledFunction Compile(SourceFormula source) => byFormula.GetOrAdd(source.Formula, formula => Compile([formula]));

    public CompiledFunction Compile(int[] nodes, int inputs)
    {
        lock (Gate)
        {
            int[] key = [inputs, .. nodes];
            if (!compiled.TryGetValue(key, out CompiledFunction? function))
            {
                function = new CompiledFunction(this, nodes, inputs);
                compiled.Add(key, function);
            }
            return function;
        }
    }

    /// <summary>A matrix from its rows. Entries that are identically zero are left out.</summary>
    public CompiledMatrix CompileMatrix(IEnumerable<IEnumerable<(int Column, Expr Value)>> rows, int columns)
    {
        lock (Gate)
        {
            return CompileMatrix(
                rows.Select(row => row.Select(entry => KeyValuePair.Create(entry.Column, Running.Lower(entry.Value)))),
                columns,
                Layout.Slots.Count
            );
        }
    }

    public CompiledMatrix CompileMatrix(IEnumerable<IEnumerable<KeyValuePair<int, int>>> rows, int columns, int inputs)
    {
        List<int> starts = [0];
        List<int> entryColumns = [];
        List<int> nodes = [];
        foreach (var row in rows)
        {
            foreach ((int column, int node) in row.Where(entry => entry.Value != Graph.Zero).OrderBy(entry => entry.Key))
            {
                entryColumns.Add(column);
                nodes.Add(node);
            }
            starts.Add(nodes.Count);
        }
        return new CompiledMatrix(new SparsePattern(columns, [.. starts], [.. entryColumns]), Compile([.. nodes], inputs));
    }
}
