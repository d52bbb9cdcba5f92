using System.Text.RegularExpressions;
using FilterHost.Formats.Petab.Files;
using FilterHost.Formats.Petab.Translation;

namespace FilterHost.Formats.Petab;

/// <summary>
/// Parameter estimation problems in PEtab versions 1 and 2 (Schmiester et al. 2021). The tables become additions to the SBML model,
/// its default experiment and its data, so the host needs to know nothing of them.
/// </summary>
[ExportFormat("petab", "PEtab 1 and 2 problems: an SBML model with conditions, measurements and parameters to fit")]
internal sealed partial class PetabFormat(ISourceReader reader) : IFormat
{
    public IReadOnlyList<string> Extensions => [".yaml", ".yml"];

    public string Example => ExampleProblem.Yaml;

    public IReadOnlyDictionary<string, string> ExampleCompanions => ExampleProblem.Companions;

    public bool Recognises(SourceText source) => OwnKey().IsMatch(source.Text);

    public ModelDefinition Read(SourceText source)
    {
        ProblemFile problem = ProblemFile.Read(source);
        var draft = new ModelDraft(reader.ReadModel(problem.Model.Path, problem.Model.Location));

        Mapping.Read(Tables(problem.Mappings), draft);
        var parameters = new Parameters(Tables(problem.Parameters), draft, problem.Version);
        Table[] conditions = Tables(problem.Conditions);
        IDesign design = ReadDesign();
        Table[] observableTables = Tables(problem.Observables);
        var observables = new Observables(observableTables, draft, problem.Version);
        Measurement[] measurements = Measurement.ReadAll(Tables(problem.Measurements), design, observables, draft);

        var data = new DataSheet(measurements, draft);
        observables.Apply(data);
        design.Apply(data, observables.Mentioned);
        IEnumerable<string> written = conditions.Concat(observableTables).SelectMany(WordsOf).Select(draft.NameOf);
        parameters.NoteUnused(written.Concat(data.Overrides.Select(cell => cell.Name)));
        return draft.Finish(data.Finish());

        IDesign ReadDesign()
        {
            if (problem.Version == 1)
                return new Conditions(conditions, draft, parameters.Ids);
            var changes = new ConditionChanges(conditions, draft, parameters.Ids);
            return new Experiments(Tables(problem.Experiments), changes, draft, problem.ModelId);
        }

        Table[] Tables(IEnumerable<FileReference> files) =>
            [.. files.Select(file => new Table(reader.Read(file.Path, file.Location)))];
    }

    private static IEnumerable<string> WordsOf(Table table)
    {
        IEnumerable<string> cells = table.Rows.SelectMany(row => table.Headings.Select(heading => row[heading]));
        return cells.Distinct().SelectMany(cell => Word().Matches(cell)).Select(word => word.Value);
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    /// <summary>A key that every PEtab version has at its top level, and no experiment file has.</summary>
    [GeneratedRegex("""^(\{?|[ ]+(?="))["']?(format_version|parameter_files?)["']?[ \t]*:""", RegexOptions.Multiline)]
    private static partial Regex OwnKey();
}
