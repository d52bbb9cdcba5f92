using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using FilterHost.Data.Cells;
using FilterHost.Experiments.Resolving;
using FilterHost.Modeling;
using static FilterHost.Experiments.Resolving.ExperimentWriter;

namespace FilterHost.Experiments.Jobs.Drafting;

/// <summary>Writes a first experiment file, with a comment on each thing that it guessed.</summary>
internal sealed partial class ExperimentDraft(ResolvedExperiment experiment, PartFactory parts)
{
    private const int MostSuggested = 8;

    private readonly ExperimentWriter file = new(experiment);

    /// <summary>The constants that the draft takes from the data or the plate map, and so does not offer to estimate.</summary>
    private readonly HashSet<string> given = [];

    /// <summary>The observables of a table of many series, for which a fit is offered.</summary>
    private string[] observedInMany = [];

    private StateEntry[] States =>
        [.. experiment.Compiled.States.Where(state => state.Role is StateRole.Species or StateRole.Variable)];

    /// <summary>A general model fits any curve, and scales its priors to the data.</summary>
    private bool IsGeneral => HasParameter(experiment.Model.DataSizeParameter);

    public string Write()
    {
        if (States.Length == 0)
            throw new InputException("The model has no states to estimate.");
        file.Line("# Run this with `filterhost run FILE`. Paths are relative to this file.");
        file.CopyModel();
        List<string> doneKeys = ["model"];
        DraftTable? table = experiment.HasData
            ? new DraftTable(experiment.DataSource, column => FormulaFor(column) is not null)
            : null;
        if (table is not null && RecordDraft.RecordsOf(experiment, table.Opened) is { } records)
        {
            doneKeys.Add("simulate");
            doneKeys.AddRange(new RecordDraft(experiment, records, file, Array.ConvertAll(States, state => state.Name)).Write());
        }
        else if (table is not null)
        {
            doneKeys.Add("simulate");
            doneKeys.AddRange(WriteData(table));
        }
        else if (experiment.Keys.Observe.Length == 0)
        {
            doneKeys.AddRange(WriteSimulation());
        }
        file.CopyAllBut(doneKeys);
        if (experiment.Keys.Estimate.Length == 0)
            SuggestEstimates();
        if (!file.Has("process_noise"))
        {
            file.Comment("If the diagnostics say that the filter lags, let the states stray from the model:");
            string alternative = experiment.Compiled.Model.Reactions.Count > 0 ? "   # or `langevin`, for molecule counts" : "";
            file.Line($"# process_noise: {{variance: {{{Quoted(States[0].Name)}: 0.01}}}}{alternative}");
        }
        if (!file.Has("filter"))
            WriteFilter();
        return file.ToString();
    }

    /// <summary>A named filter would keep `run` from choosing a better one, so one is named only if the default cannot serve.</summary>
    private void WriteFilter()
    {
        Hosting.PartInfo filter = parts.FilterFor(experiment, FirstThatServes(), experiment.FirstProblem()).Info;
        if (filter.IsDefault)
        {
            file.Comment("`run` chooses a filter, and says why. To choose for yourself, see `filterhost list filters`:");
            file.Line($"# filter: {filter.Id}");
            return;
        }
        file.Comment("`filterhost list filters` shows the others.");
        file.Key("filter", filter.Id);
    }

    private static string Rounded(double value)
    {
        string text = $"{value:G2}";
        return double.TryParse(text, out double rounded) ? Formula.Format(rounded) : text;
    }

    public static string Observe(string column, string formula, double sd) =>
        $"{Quoted(column)}: {{formula: {Quoted(formula)}, sd: {Rounded(sd)}}}";

    [GeneratedRegex(@"^\[|\]$|[ _.](obs|observed|measured|data|conc)$", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration();

    private PartChoice? FirstThatServes() =>
        parts
            .Catalog.Of(Hosting.PartKind.Filter)
            .OrderByDescending(part => part.IsDefault)
            .Where(part => parts.CanServe<IFilter>(part, experiment.FirstProblem()))
            .Select(part => new PartChoice(part.Id))
            .FirstOrDefault();

    private bool HasParameter([NotNullWhen(true)] string? name) => experiment.Keys.Parameters.Any(entry => entry.Name == name);

    private string[] WriteSimulation()
    {
        double[] start = experiment.FirstProblem().StartingState();
        double largest = start.Select(Math.Abs).Where(size => size > 0).DefaultIfEmpty(1).Max();
        file.Comment("What is measured, and how noisily. Each key is a data column.");
        file.Line("observe:");
        foreach (StateEntry state in States.Take(MostSuggested))
            file.Line($"  {Observe(state.Name, state.Name, 0.05 * largest)}");
        file.Comment("Without `data: FILE`, readings are simulated.");
        file.Line("simulate: {until: 10, points: 50}");
        return ["observe", "simulate"];
    }

    /// <returns>The keys that need not be copied afterwards.</returns>
    private List<string> WriteData(DraftTable table)
    {
        var data = new DataSurvey(table.Opened, experiment.Model.TimeUnit);
        (string Column, string? Formula)[] columns = [.. data.Columns.Select(column => (column, FormulaFor(column)))];
        var inputs = columns.Where(item => item.Formula is { } name && IsConstant(name)).ToArray();
        var observed = columns.Except(inputs).Where(item => item.Formula is not null).ToArray();
        string[] wells = observed.Length > 0 ? [] : WellsOf(data);
        string[] series = wells.Length > 0 ? wells : data.Labels;
        List<string> doneKeys = ["data", "observe", "parameters", "reading_covariance"];

        PlateDraft? plate = PlateDraft.Of(experiment);
        plate?.AddTo(table);
        if (plate is null && wells.Length > 1 && wells.All(Heading.IsWell))
            table.Remarks.Add("To name the wells and subtract blanks, draft again with a plate map: `--set data.map=FILE`.");
        foreach (string remark in data.Notices.Select(notice => notice.Message).Concat(table.Remarks))
            file.Line($"# {remark.ReplaceLineEndings(" ")}");
        if (series.Length > 0 && experiment.Keys.Data is { Series: [], Map: null })
            table.Keys["series"] = series;
        file.CopyDataWith(table.Keys);

        // A general model's priors are scaled to the record, so they must hold near it, and not 1,871 years before.
        bool beginsLate = IsGeneral && !file.Has("start") && data.Times.First > data.Times.Last - data.Times.First;
        if (data.Times.First < experiment.Compiled.Start || beginsLate)
        {
            file.Key("start", Formula.Format(data.Times.First));
            doneKeys.Add("start");
        }
        if (inputs.Length > 0)
        {
            var columnOfInput = new Dictionary<string, string>();
            foreach ((string column, string? name) in inputs)
                columnOfInput[name!] = column;
            file.Key("inputs", columnOfInput);
            doneKeys.Add("inputs");
            given.UnionWith(columnOfInput.Keys);
        }
        if (!file.Has("covariates") && plate?.Covariates() is { Count: > 0 } covariates)
        {
            file.Comment("Each well takes these constants from the plate map.");
            file.Key("covariates", covariates);
            given.UnionWith(covariates.Keys);
        }

        file.Comment("What each column measures. Each sd is the scatter of the readings about their neighbours.");
        file.Line("observe:");
        string[] read = observed.Length > 0 ? [.. observed.Select(item => item.Column)] : WriteGuessedObservable(data, wells);
        foreach ((string column, string? formula) in observed)
            file.Line($"  {Observe(column, formula!, data.Noise(column))}");
        IEnumerable<string> unused = data.Columns.Except(read).Except(inputs.Select(input => input.Column));
        foreach (string column in unused.Take(MostSuggested))
            file.Line($"  # {Observe(column, "...", data.Noise(column))}");

        WriteTimeUnit(data);
        WriteScales(data.Largest(read), data.Times.Last - data.Times.First);
        string[] observables = wells.Length > 0 ? ["reading"] : read;
        if (IsGeneral)
            WriteFit(observables, isPerSeries: series.Length > 0);
        else if (series.Length > 0)
            observedInMany = observables;
        return doneKeys;
    }

    /// <summary>The columns that are each a series: those that the user has named, or else a plate's wells.</summary>
    private string[] WellsOf(DataSurvey data)
    {
        if (data.Chosen.Length > 0 && experiment.Keys.Data!.Series is not [{ Text: "*" }])
            return data.Chosen;
        return data.Family.Length > 0 ? data.Family : data.Chosen;
    }

    /// <returns>The columns that it reads: the wells, or else the likeliest signal.</returns>
    private string[] WriteGuessedObservable(DataSurvey data, string[] wells)
    {
        string[] read = wells;
        if (wells.Length == 0)
        {
            string signal = data.Signal() ?? throw data.NoReadings();
            read = [signal];
        }
        string name = wells.Length > 0 ? "reading" : read[0];
        Expr? usual = experiment.Keys.Observe.FirstOrDefault()?.Value.Formula?.Formula;
        string guess = usual is null ? States[^1].Name : Formula.Format(usual);
        file.Line(
            $"  {Observe(name, guess, data.Noise(read))}   # CHECK: no column has a name from the model, so this is a guess"
        );
        return read;
    }

    private void WriteTimeUnit(DataSurvey data)
    {
        const string Check = "   # CHECK: the model names no unit. If its rates are in another, set data.time_unit to that one";
        if (experiment.Compiled.Model.TimeUnit is not null || file.Has("units") || data.TimeUnit is not { } unit)
            return;
        string remark = IsGeneral ? "" : Check;
        file.Line($"units: {{time: {Quoted(unit)}}}{remark}");
    }

    private void WriteScales(double size, double duration)
    {
        if (experiment.Keys.Parameters.Length == 0)
            return;
        var scales = new Dictionary<string, string>();
        if (HasParameter(experiment.Model.DataSizeParameter) && size > 0)
            scales[experiment.Model.DataSizeParameter] = Rounded(size);
        if (HasParameter(experiment.Model.DataDurationParameter) && duration > 0)
            scales[experiment.Model.DataDurationParameter] = Rounded(duration);
        if (IsGeneral)
            file.Comment(
                "The priors follow the size of the readings and the record's length. Change them with the column or the unit."
            );
        else
            file.Line("");
        file.CopyParameters(scales);
    }

    /// <summary>A general model's noise and shape are guesses, so the draft is also one for a fit.</summary>
    private void WriteFit(string[] observed, bool isPerSeries)
    {
        if (file.Has("fit") || file.Has("smooth"))
            return;
        file.Comment("`filterhost fit FILE` lets the data choose these, which gives better intervals than `run` does.");
        string?[] scales = [experiment.Model.DataSizeParameter, experiment.Model.DataDurationParameter];
        IEnumerable<string> estimated = experiment.Keys.Estimate.Select(entry => entry.Name);
        IEnumerable<string> constants = experiment
            .Keys.Parameters.Select(entry => entry.Name)
            .Where(name => !scales.Contains(name));
        IEnumerable<string> shape = estimated.Concat(constants.Distinct());
        file.Line("fit:");
        foreach (string name in shape.Concat(observed.Select(column => $"observe.{column}.sd")))
            file.Line($"  {Quoted(name)}: {(isPerSeries ? "{per_series: true}" : "{}")}");
        file.Comment("Smoothing gives each curve's first, last, lowest and highest values, such as its initial rate.");
        file.Line("smooth: true");
    }

    private bool IsConstant(string name) =>
        experiment.Compiled.Graph.Names.Find(name) is { Rule: null } && experiment.Compiled.Graph.Layout.IndexOf(name) is null;

    /// <summary>What a column measures, going by its heading: one of the default observables, or else a quantity.</summary>
    private string? FormulaFor(string column)
    {
        int known = Array.FindIndex(experiment.Keys.Observe, entry => Heading.Find(entry.Name, [column]).Length > 0);
        if (known >= 0)
            return Formula.Format(experiment.Compiled.Observables[known].Formula);

        Quantity[] quantities = [.. experiment.Compiled.Graph.Names.Quantities];
        string[] ids = Array.ConvertAll(quantities, quantity => quantity.Name);
        string[] displayNames = Array.ConvertAll(quantities, quantity => quantity.DisplayName ?? "");
        string bare = Decoration().Replace(Heading.WithoutUnit(column), "");
        foreach (string name in new[] { column, bare })
        {
            int[] matches = [.. Heading.Find(name, ids), .. Heading.Find(name, displayNames)];
            if (matches.Length > 0)
                return ids[matches[0]];
        }
        return null;
    }

    private void SuggestEstimates()
    {
        Quantity[] constants =
        [
            .. experiment
                .Model.Quantities.Where(quantity =>
                    quantity is { Kind: QuantityKind.Parameter, Initial: { Op: Op.Constant, Value: > 0 } }
                    && IsConstant(quantity.Name)
                    && !given.Contains(quantity.Name)
                )
                .Take(MostSuggested),
        ];
        if (constants.Length == 0)
            return;
        file.Comment(
            "To estimate constants, remove the # before `estimate` and before each. A log_sd of 0.5 is a factor of about 3 "
                + "either way."
        );
        file.Line("# estimate:");
        foreach (Quantity quantity in constants)
            file.Line($"#   {Quoted(quantity.Name)}: {{guess: {Formula.Format(quantity.Initial!)}, log_sd: 0.5}}");
        if (observedInMany.Length > 0 && !file.Has("fit"))
            SuggestFit(constants);
    }

    /// <summary>`run` treats each series alone. Series that differ in a known constant are as a rule meant to share the others.</summary>
    private void SuggestFit(Quantity[] constants)
    {
        file.Comment(
            "Or remove the # here, and use `filterhost fit FILE`. All the series share a value, unless it is `per_series`."
        );
        file.Line("# fit:");
        string sharing = given.Count > 0 ? "{}" : "{per_series: true}";
        IEnumerable<string> sds = observedInMany.Select(name => $"observe.{name}.sd");
        foreach (string name in constants.Select(quantity => quantity.Name).Concat(sds))
            file.Line($"#   {Quoted(name)}: {sharing}");
    }
}
