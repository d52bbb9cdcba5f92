using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Numerics.Paths;

namespace FilterHost.Experiments.Problems.Paths;

/// <summary>
/// The tape's variables for the present state and parameters of a path, and the chain rule through a function of them:
/// dg = g_x dx + g_p dp + g_t dτ.
/// </summary>
internal sealed class PathVariables(CompiledSystem compiled, Tape tape)
{
    /// <summary>An entry that comes from the present flow. Its variable is made when it is first needed.</summary>
    private const int Unread = -2;

    private readonly int[] state = new int[compiled.States.Length];
    private readonly FlowSlopes slopes = new(compiled);
    private readonly List<FlowLink> flows = [];
    private int flowsInUse;

    public Tape Tape => tape;

    /// <summary>The run-time parameters that hold up to the coming row.</summary>
    public int[] Parameters { get; } = new int[compiled.Graph.ParameterCount];

    /// <summary>The present time, which moves with the unknowns at some stops.</summary>
    public int Time { get; set; }

    public int this[int entry]
    {
        get
        {
            if (state[entry] == Unread)
                state[entry] = flows[flowsInUse - 1].Output(tape, entry);
            return state[entry];
        }
    }

    /// <summary>Begins again, with a state that no unknown moves.</summary>
    public void Clear()
    {
        flowsInUse = 0;
        Time = Tape.None;
        Array.Fill(state, Tape.None);
    }

    public void SetState(ReadOnlySpan<int> variables) => variables.CopyTo(state);

    public int[] ReadState()
    {
        for (int i = 0; i < state.Length; i++)
            state[i] = this[i];
        return [.. state];
    }

    /// <summary>dx ← dx + sign × rates × dτ.</summary>
    public void Shift(double sign, ReadOnlySpan<double> rates)
    {
        for (int i = 0; i < state.Length; i++)
        {
            tape.Add(this[i], 1);
            tape.Add(Time, sign * rates[i]);
            state[i] = tape.Sum();
        }
    }

    /// <returns>Where the solver must record the flow that begins here.</returns>
    public PathRecord BeginFlow(ReadOnlySpan<double> parameters)
    {
        int[] start = ReadState();
        if (flowsInUse == flows.Count)
            flows.Add(new FlowLink(slopes));
        FlowLink flow = flows[flowsInUse];
        flowsInUse++;
        flow.Begin(start, Parameters, parameters);
        tape.AddLink(flow);
        return flow.Record;
    }

    /// <summary>Takes the state from the flow's last reading.</summary>
    public void ReadFlow() => Array.Fill(state, Unread);

    /// <summary>The variables of all results of a function.</summary>
    /// <param name="function">The function.</param>
    /// <param name="parameters">The values of the run-time parameters.</param>
    /// <param name="time">The time.</param>
    /// <param name="inputs">The values of the state, and then of any further inputs.</param>
    /// <param name="further">The variables of those further inputs.</param>
    public int[] Apply(
        CompiledFunction function,
        ReadOnlySpan<double> parameters,
        double time,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<int> further = default
    )
    {
        double[] entries = function.Slopes.Entries.Interpret(parameters, time, inputs);
        var results = new int[function.Nodes.Count];
        for (int row = 0; row < results.Length; row++)
        {
            AddRow(function, entries, row, 1, Parameters, further);
            results[row] = tape.Sum();
        }
        return results;
    }

    /// <summary>Adds a multiple of the differential of one result to the tape's open sum.</summary>
    /// <param name="function">The function.</param>
    /// <param name="entries">The entries of its <see cref="CompiledFunction.Slopes"/>.</param>
    /// <param name="row">Which result.</param>
    /// <param name="scale">The multiple.</param>
    /// <param name="parameters">The variables of the run-time parameters.</param>
    /// <param name="further">Those of the inputs that follow the state.</param>
    public void AddRow(
        CompiledFunction function,
        ReadOnlySpan<double> entries,
        int row,
        double scale,
        ReadOnlySpan<int> parameters,
        ReadOnlySpan<int> further = default
    )
    {
        SparsePattern pattern = function.Slopes.Pattern;
        for (int entry = pattern.RowStarts[row]; entry < pattern.RowStarts[row + 1]; entry++)
        {
            if (entries[entry] == 0)
                continue;
            int column = pattern.EntryColumns[entry];
            int variable;
            if (column == pattern.Columns - 1)
                variable = Time;
            else if (column >= function.Inputs)
                variable = parameters[column - function.Inputs];
            else
                variable = column < state.Length ? this[column] : further[column - state.Length];
            tape.Add(variable, scale * entries[entry]);
        }
    }
}
