using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Measurements;

/// <summary>One row of a subject's series.</summary>
/// <param name="Time">When it takes effect. This never falls.</param>
/// <param name="Written">Its time by the file's clock.</param>
/// <param name="Cause">The record that it follows from.</param>
/// <param name="IsListed">Whether it is that record's own row, and so has its cells.</param>
/// <param name="Values">Those of the values that <see cref="RecordedDosing"/> names which are not 0.</param>
internal sealed record RegimenRow(
    double Time,
    double Written,
    DosingRecord Cause,
    bool IsListed,
    Dictionary<string, double> Values
);

/// <summary>
/// Plays a subject's records in order, and so turns them into rows: one for each record, each further dose, and each end of an
/// infusion. A bolus is then a row's dose, and the sum of the running infusions an input, as in any other table.
/// </summary>
internal sealed class Regimen
{
    private const int MostRows = 1_000_000;

    private readonly SourceWord[] compartments;
    private readonly TimeAxis axis;
    private readonly Func<DosingRecord, SourceLocation> locate;
    private readonly PriorityQueue<(DosingRecord Dose, bool IsEnd), (double Time, int Order)> due = new();
    private readonly List<DosingRecord> running = [];
    private readonly List<RegimenRow> rows = [];
    private double clockShift;
    private int resets;
    private int planned;

    public Regimen(SubjectRecords subject, SourceWord[] compartments, TimeAxis axis, Func<DosingRecord, SourceLocation> locate)
    {
        this.compartments = compartments;
        this.axis = axis;
        this.locate = locate;
        foreach (DosingRecord record in subject.Records)
        {
            PlayUpTo(record.Time);
            Play(record);
        }
        Rows = [.. rows];
        PlayUpTo(double.PositiveInfinity);
        Planned = [.. rows.Skip(Rows.Length)];
    }

    /// <summary>The rows up to the last record.</summary>
    public RegimenRow[] Rows { get; }

    /// <summary>The further doses and the ends of infusions that come after it.</summary>
    public RegimenRow[] Planned { get; }

    private void PlayUpTo(double time)
    {
        while (due.TryPeek(out (DosingRecord Dose, bool IsEnd) next, out (double Time, int) when) && when.Time <= time)
        {
            due.Dequeue();
            if (next.IsEnd)
            {
                running.Remove(next.Dose);
                AddRow(when.Time, next.Dose, isListed: false, []);
            }
            else
            {
                AddRow(when.Time, next.Dose, isListed: false, Give(next.Dose, when.Time));
            }
        }
    }

    private void Play(DosingRecord record)
    {
        // An input's first value holds from the start, and a first infusion must not.
        if (rows.Count == 0 && record.Rate > 0 && record.Time > axis.Start)
            AddRow(axis.Start, record, isListed: false, []);
        if (record.IsReset || record.IsSteady)
        {
            due.Clear();
            running.Clear();
        }

        Dictionary<string, double> doses = [];
        if (record.IsReset)
        {
            clockShift += Math.Max(rows[^1].Written - record.Time, 0);
            resets++;
            doses[RecordedDosing.Reset] = resets;
        }
        if (record is { IsReset: true, IsSteady: true })
        {
            AddRow(record.Time, record, isListed: false, doses);
            doses = [];
        }
        if (record.IsDose)
        {
            foreach ((string name, double value) in Give(record, record.Time).Concat(SteadyTrain(record)))
                doses[name] = value;
            for (int k = 1; k <= record.FurtherDoses; k++)
                Plan(record.Time + k * record.Interval, record, isEnd: false);
        }
        AddRow(record.Time, record, isListed: true, doses);
    }

    /// <returns>The bolus, if it is one. An infusion is set running.</returns>
    private Dictionary<string, double> Give(DosingRecord dose, double time)
    {
        if (dose.Amount == 0)
            return [];
        if (dose.Rate == 0)
            return new() { [RecordedDosing.BolusInto(compartments[dose.Target])] = dose.Amount };
        Infuse(dose, time + dose.Amount / dose.Rate);
        return [];
    }

    /// <summary>The endless train of doses before this one. Its last infusions still run, if they last longer than II.</summary>
    private Dictionary<string, double> SteadyTrain(DosingRecord dose)
    {
        if (!dose.IsSteady)
            return [];
        Dictionary<string, double> train = new() { [RecordedDosing.Steady] = 1, [RecordedDosing.Interval] = dose.Interval };
        if (axis.WhyNot(axis.Start + dose.Interval) is not null)
            throw new InputException($"II is not a whole number of steps of {axis.Step}.", locate(dose), "Change the step.");
        if (dose.Rate == 0)
            return train;

        double duration = dose.Amount / dose.Rate;
        double overlap = dose.Interval > 0 ? Math.Floor(duration / dose.Interval) : 0;
        double remainder = Math.Clamp(duration - overlap * dose.Interval, 0, dose.Interval);
        for (int earlier = 1; earlier <= overlap; earlier++)
            Infuse(dose, dose.Time + duration - earlier * dose.Interval);
        train[RecordedDosing.SteadyRateInto(compartments[dose.Target])] = dose.Rate;
        train[RecordedDosing.Overlap] = overlap;
        train[RecordedDosing.Until] = axis.Start - (dose.Interval - remainder);
        return train;
    }

    private void Infuse(DosingRecord dose, double end)
    {
        running.Add(dose);
        Plan(end, dose, isEnd: true);
    }

    private void Plan(double time, DosingRecord dose, bool isEnd)
    {
        planned++;
        if (planned > MostRows)
            throw new InputException($"The subject has more than the limit of {MostRows:N0} doses.", locate(dose), "Use SS 1.");
        due.Enqueue((dose, isEnd), (RoundTime.Of(time), planned));
    }

    /// <summary>A dose that follows another row of its time comes an instant later, and so does a steady state at the start.</summary>
    private void AddRow(double written, DosingRecord cause, bool isListed, Dictionary<string, double> doses)
    {
        if (axis.WhyNot(written) is { } fault)
            throw new InputException(fault.Cause, locate(cause), fault.Remedy);
        double previous = rows.Count > 0 ? rows[^1].Time : axis.Start;
        double time = Math.Max(written + clockShift, previous);
        bool mustFollow = doses.Count > 0 && (rows.Count > 0 || cause.IsSteady);
        if (mustFollow && time == previous)
            time = DoseTiming.InstantAfter(previous, axis.Step);

        Dictionary<string, double> values = new(doses) { [RecordedDosing.ClockShift] = clockShift };
        values[RecordedDosing.Unlisted] = isListed ? 0 : 1;
        foreach (DosingRecord infusion in running)
        {
            string name = RecordedDosing.RateInto(compartments[infusion.Target]);
            values[name] = values.GetValueOrDefault(name) + infusion.Rate;
        }
        rows.Add(new RegimenRow(time, written, cause, isListed, values));
    }
}
