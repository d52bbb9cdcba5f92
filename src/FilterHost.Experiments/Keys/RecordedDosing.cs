using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Keys;

/// <summary>
/// What a file of dosing records asks of the equations, and the names of the values that each of its rows gives them. Only what
/// the file uses is compiled in.
/// </summary>
internal sealed record RecordedDosing
{
    /// <summary>Which of its subject's resets a row is, from 1.</summary>
    public const string Reset = "dosing_reset";

    /// <summary>How far a series' time is ahead of the time in the file, once a reset has set the clock back.</summary>
    public const string ClockShift = "dosing_clock_shift";

    /// <summary>1 in a row whose dose is the last of an endless train.</summary>
    public const string Steady = "dosing_steady";

    /// <summary>The time between the doses of that train; 0 for an endless infusion.</summary>
    public const string Interval = "dosing_interval";

    /// <summary>How many infusions of the train run throughout each interval.</summary>
    public const string Overlap = "dosing_overlap";

    /// <summary>When one more infusion ends, in an interval that ends at the start.</summary>
    public const string Until = "dosing_until";

    /// <summary>1 in a row that the file does not list, which ends no count since the last row.</summary>
    public const string Unlisted = "dosing_unlisted";

    /// <summary>Whether an observable counts since the last row.</summary>
    public bool MarksUnlisted { get; init; }

    /// <summary>The compartments that get boluses.</summary>
    public SourceWord[] Boluses { get; init; } = [];

    public SourceWord[] Infusions { get; init; } = [];

    /// <summary>The compartments that are infused at a steady state. They are among <see cref="Infusions"/>.</summary>
    public SourceWord[] SteadyInfusions { get; init; } = [];

    /// <summary>The records whose boluses have a lag, and so are not given at their rows.</summary>
    public LaggedRecord[] Lagged { get; init; } = [];

    /// <summary>The most resets in one subject.</summary>
    public int Resets { get; init; }

    public SourceLocation? FirstReset { get; init; }

    public SourceLocation? FirstSteadyState { get; init; }

    /// <summary>The first reset that sets the clock back.</summary>
    public SourceLocation? FirstClockChange { get; init; }

    /// <summary>The values that hold from their row until the next.</summary>
    public string[] Inputs =>
        [
            .. Infusions.Select(RateInto),
            .. If(FirstClockChange is not null, ClockShift),
            .. Lagged.SelectMany(record => record.Inputs),
        ];

    /// <summary>The values that act at their row alone.</summary>
    public string[] Doses =>
        [
            .. Boluses.Select(BolusInto),
            .. If(MarksUnlisted, Unlisted),
            .. If(Resets > 0, Reset),
            .. If(FirstSteadyState is not null, Steady, Interval),
            .. If(SteadyInfusions.Length > 0, Overlap, Until),
            .. SteadyInfusions.Select(SteadyRateInto),
        ];

    public bool IsLagged(SourceWord compartment) => Lagged.Any(record => record.Compartment.Text == compartment.Text);

    /// <summary>Whether a column is one of those that the records are rewritten with.</summary>
    public static bool IsGenerated(string heading) => heading.StartsWith("dosing_", StringComparison.Ordinal);

    public static string BolusInto(SourceWord compartment) => $"dosing_bolus_{compartment.Text}";

    public static string RateInto(SourceWord compartment) => $"dosing_rate_{compartment.Text}";

    public static string SteadyRateInto(SourceWord compartment) => $"dosing_steady_rate_{compartment.Text}";

    private static string[] If(bool isUsed, params string[] names) => isUsed ? names : [];
}
