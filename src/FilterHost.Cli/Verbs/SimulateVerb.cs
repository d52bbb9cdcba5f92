using System.CommandLine;
using System.Text.Json;
using FilterHost.Cli.Printing;
using FilterHost.Cli.Sessions;

namespace FilterHost.Cli.Verbs;

internal sealed class SimulateVerb : ExperimentVerb
{
    private readonly Option<string?> output;
    private readonly Option<string?> folder;
    private readonly Option<string?> from;
    private readonly Option<string?> until;
    private readonly Option<string?> points;
    private readonly Option<string?> select;
    private readonly Option<string?> plot;
    private readonly Option<int?> replicates;
    private readonly Option<bool> summary;
    private readonly Option<bool> observe;

    public SimulateVerb()
        : base("simulate", "Simulates the model, and gives the trajectory as CSV.", "--model model.ant --until 10 --points 101")
    {
        output = Flag<string?>("--out", "A file for the CSV, in place of standard output.", "FILE");
        folder = Flag<string?>("--folder", "A result folder for the CSV, with a summary and a report.", "DIR");
        from = Flag<string?>("--from", "The time of the first row.", "T");
        until = Flag<string?>("--until", "The time of the last row.", "T");
        points = Flag<string?>("--points", "The number of rows, both ends included.", "N");
        select = Flag<string?>("--select", "The columns after time, such as 'amount(S1),conc(S2),k1'.", "a,b");
        plot = Flag<string?>("--plot", "Also draw it: one figure as .svg, or one for each column as .html.", "FILE");
        replicates = Flag<int?>("--replicates", "How many independent runs.", "N");
        summary = Flag<bool>("--summary", "Give each column's mean and sd over the replicates.");
        observe = Flag<bool>("--observe", "Give noisy readings in place of states.");
    }

    public override int Execute(Session session)
    {
        var request = new SimulationRequest
        {
            Select = SplitList(session.Get(select) ?? ""),
            Replicates = session.Get(replicates) ?? 1,
            Summary = session.Get(summary),
            Observe = session.Get(observe),
            IncludesStart = session.Get(points) is not null,
        };
        Experiment experiment = Load(session);
        string? resultFolder = session.Get(folder);
        if (resultFolder is not null)
            Saving.CheckFolder(resultFolder);
        SimulationResult result = session.Work(options => session.Workbench.Simulate(experiment, request, options));
        session.Notify(result.CodedNotices);
        if (session.Get(plot) is { } picture)
            result.SavePlot(picture);
        // Among readings NaN marks one that was lost. In a trajectory it is the value.
        string notANumber = request.Observe ? "" : "NaN";
        if (resultFolder is not null)
            result.Save(resultFolder, notANumber, session.Cancellation);
        if (session.Get(output) is { } path)
            result.SaveCsv(path, notANumber);
        else if (resultFolder is null && !session.WantsJson)
            result.WriteCsv(session.Terminal.Output, notANumber);
        if (session.WantsJson)
            session.PrintJson(json => WriteColumns(json, result));
        return ExitCode.Done;
    }

    private static void WriteColumns(Utf8JsonWriter json, SimulationResult result) =>
        json.WriteObjects("columns", result.Table.Columns, column =>
        {
            json.WriteString("name", column.Name);
            json.WriteNumbers("values", column.Values);
        });

    /// <summary>A flag for the rows sets aside the file's other ways of giving them.</summary>
    protected override IEnumerable<ExperimentEdit> OwnEdits(Session session)
    {
        if ((session.Get(until) ?? session.Get(points) ?? session.Get(from)) is null)
            yield break;
        yield return ExperimentEdit.Text("simulate.times", null, "--until");
        yield return ExperimentEdit.Text("simulate.reactions", null, "--until");
        if (session.Get(from) is { } first)
            yield return ExperimentEdit.Text("simulate.from", first, "--from");
        if (session.Get(until) is { } last)
            yield return ExperimentEdit.Text("simulate.until", last, "--until");
        if (session.Get(points) is { } count)
            yield return ExperimentEdit.Text("simulate.points", count, "--points");
    }
}
