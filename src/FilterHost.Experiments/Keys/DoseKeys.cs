using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Keys;

internal sealed record DoseKeys : PartOptions
{
    [Option("When the dose is given.")]
    public SourceFormula[] Time { get; init; } = [];

    [Option("How much each state gains.")]
    public Entry<SourceFormula>[] Add { get; init; } = [];

    [Option("For an infusion, how long it takes to give the amount.")]
    public SourceFormula? Over { get; init; }

    [Option("The time between repeats.")]
    public SourceFormula? Every { get; init; }

    [Option("How many doses there are, the first included.")]
    public SourceFormula? Count { get; init; }

    [Option("How long after its time each dose takes effect.")]
    public SourceFormula? Lag { get; init; }

    [Option("A data column of doses, each given at its row's time, before the reading.")]
    public SourceWord? Column { get; init; }

    [Option("The state that gains the column's doses.")]
    public SourceWord? To { get; init; }

    /// <summary>Whether it has been written into the model's rates or events, and so needs no jump.</summary>
    public bool IsInEquations { get; init; }

    /// <summary>Whether it is written as the lag of the dosing records for one compartment.</summary>
    public bool DelaysRecords =>
        this is { To: not null, Lag: not null, Time: [], Add: [], Over: null, Every: null, Count: null }
        && string.Equals(Column?.Text, "AMT", StringComparison.OrdinalIgnoreCase);

    public IEnumerable<SourceFormula> Timing => Time.Concat([Lag, Every, Count, Over]).OfType<SourceFormula>();
}
