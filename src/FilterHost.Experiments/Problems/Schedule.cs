namespace FilterHost.Experiments;

/// <summary>The stops of one run: those known from the start, and the dose of the coming row.</summary>
internal sealed class Schedule
{
    private readonly JumpEquations equations;
    private readonly (double Time, CompiledFunction? Jump)[] stops;
    private readonly double[] times;
    private readonly (IStateFunction[] Alone, IStateFunction[] WithDose)[] jumps;
    private readonly IStateFunction[] dose;

    public Schedule(JumpEquations equations, Binding binding)
    {
        (this.equations, stops) = (equations, [.. equations.Stops(binding.Values)]);
        dose = equations.ColumnDoses is { } column ? [binding.Bind(column)] : [];
        var groups = stops.GroupBy(stop => stop.Time, stop => stop.Jump).ToArray();
        times = [.. groups.Select(group => group.Key)];
        jumps = [.. from same in groups
                    let alone = same.OfType<CompiledFunction>().Select(binding.Bind).ToArray<IStateFunction>()
                    select (alone, alone.Concat(dose).ToArray())];
    }

    /// <summary>The time of the coming row, if it has a dose; otherwise NaN.</summary>
    public double DoseTime { get; set; }

    public double NextStop(double time)
    {
        double next = double.PositiveInfinity;
        if (times.Length > 0 && time < times[^1])
        {
            int found = Array.BinarySearch(times, time);
            next = times[found >= 0 ? found + 1 : ~found];
        }
        return DoseTime > time && DoseTime < next ? DoseTime : next;
    }

    public IStateFunction[] JumpsAt(double stop) => (Array.BinarySearch(times, stop), stop == DoseTime) switch
    {
        ( >= 0 and var found, var hasDose) => hasDose ? jumps[found].WithDose : jumps[found].Alone,
        (_, var hasDose) => hasDose ? dose : [],
    };

    public IEnumerable<CompiledFunction> AtStart(double start, bool hasDose) =>
        stops.Where(stop => stop.Time == start).Select(stop => stop.Jump).Append(hasDose ? equations.ColumnDoses : null)
            .OfType<CompiledFunction>();
}
