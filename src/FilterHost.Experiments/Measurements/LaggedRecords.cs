using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;

namespace FilterHost.Experiments.Measurements;

/// <summary>
/// The records whose doses have a lag. The lag may be unknown, so no row can stand at such a dose's time. Each record becomes
/// inputs that are constant in its subject.
/// </summary>
internal static class LaggedRecords
{
    private const int MostRecords = 200;

    /// <summary>For each compartment that `doses` gives a lag, as many as the subject with the most has.</summary>
    public static LaggedRecord[] Of(RecordFile file, DoseKeys[] doses)
    {
        List<LaggedRecord> lagged = [];
        foreach (DoseKeys dose in doses.Where(dose => dose.DelaysRecords).DistinctBy(dose => dose.To!.Text))
        {
            SourceWord compartment = dose.To!;
            Check(file, compartment);
            int most = file.Subjects.Max(subject => DosesInto(compartment, subject, file).Length);
            lagged.AddRange(Enumerable.Range(0, most).Select(place => new LaggedRecord(compartment, place)));
        }
        return [.. lagged];
    }

    /// <summary>The values of the inputs in one subject.</summary>
    public static Dictionary<string, double> Values(LaggedRecord[] lagged, SubjectRecords subject, RecordFile file)
    {
        Dictionary<string, double> values = [];
        foreach (IGrouping<SourceWord, LaggedRecord> group in lagged.GroupBy(names => names.Compartment))
        {
            DosingRecord[] doses = DosesInto(group.Key, subject, file);
            foreach (LaggedRecord names in group)
            {
                DosingRecord? dose = doses.ElementAtOrDefault(names.Place);
                values[names.Time] = (dose ?? subject.Records[^1]).Time;
                values[names.Amount] = dose?.Amount ?? 0;
                values[names.Every] = dose is { FurtherDoses: > 0 } ? dose.Interval : 1;
                values[names.Count] = dose is null ? 0 : dose.FurtherDoses + 1;
            }
        }
        return values;
    }

    private static DosingRecord[] DosesInto(SourceWord compartment, SubjectRecords subject, RecordFile file) =>
        [
            .. subject.Records.Where(record =>
                record is { IsDose: true, Amount: > 0 }
                && file.Keys.Compartments.ElementAtOrDefault(record.Target)?.Text == compartment.Text
            ),
        ];

    private static void Check(RecordFile file, SourceWord compartment)
    {
        string[] known = Array.ConvertAll(file.Keys.Compartments, name => name.Text);
        if (!known.Contains(compartment.Text))
            throw new InputException(
                $"'{compartment.Text}' is not among `data.compartments`.",
                compartment.Location,
                Spelling.Suggest(compartment.Text, known)
            );
        foreach (SubjectRecords subject in file.Subjects)
        {
            DosingRecord[] doses = DosesInto(compartment, subject, file);
            if (doses.Length == 0)
                continue;
            if (subject.Records.Find(record => record is { IsDose: true, IsSteady: true }) is { } steady)
                throw Refused("SS 1", steady, "List the earlier doses with ADDL.");
            if (subject.Records.Find(record => record.IsReset) is { } reset)
                throw Refused("A reset", reset, "Let the time run on through the washout.");
            if (Array.Find(doses, dose => dose.Rate > 0) is { } infusion)
                throw Refused("RATE", infusion, "Write the infusion under `doses`, with `over` and `lag`.");
            if (doses.Length > MostRecords)
                throw Refused($"A subject with over {MostRecords} records of doses", doses[MostRecords], "Join them with ADDL.");
        }

        InputException Refused(string what, DosingRecord record, string remedy) =>
            new($"{what} is not supported together with the lag of '{compartment.Text}'.", file.At(record), remedy);
    }
}
