using System.Text.RegularExpressions;
using FilterHost.Data.Cells;
using FilterHost.Data.Plates;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Resolving;

namespace FilterHost.Experiments.Jobs.Drafting;

/// <summary>What a draft takes from a plate map: which wells are the blanks, and the constants that differ from well to well.</summary>
internal sealed partial class PlateDraft(ResolvedExperiment experiment, WellLabels labels)
{
    /// <summary>Null if the experiment has no map.</summary>
    public static PlateDraft? Of(ResolvedExperiment experiment) =>
        PlateRequest.Read(experiment.DataSource.Keys) is { } plate ? new PlateDraft(experiment, plate.Labels) : null;

    /// <summary>Says what was read from the map, and takes the wells that it calls blanks for such.</summary>
    public void AddTo(DraftTable table)
    {
        table.Remarks.Add($"The plate map has {labels.Summary()}.");
        if (experiment.DataSource.Keys.Blank.Length > 0)
            return;
        foreach (string label in labels.Map.Labels)
        {
            string[] texts = labels.TextsOf(label);
            string[] blanks = Array.FindAll(texts, text => BlankWord().IsMatch(text));
            if (blanks.Length == 0 || blanks.Length == texts.Length && labels.Map.Labels.Count == 1)
                continue;
            table.Keys["blank"] = new Dictionary<string, string[]> { [label] = blanks };
            table.Remarks.Add("CHECK: `data.blank` subtracts the mean of those wells from the others, at each time.");
            return;
        }
        table.Remarks.Add("CHECK: no blanks are subtracted. Call them `blank` in the map, or choose them with `data.blank`.");
    }

    /// <summary>Each constant that a label is named after, with the label, if all the samples have a number for it.</summary>
    public Dictionary<string, string> Covariates()
    {
        PlateRequest plate = PlateRequest.Read(experiment.DataSource.Keys)!;
        MappedWell[] samples =
        [
            .. labels.Map.Wells.Where(well => plate.IsChosen(well) && !well.Cells.Values.Any(IsGuessedBlank)),
        ];
        var covariates = new Dictionary<string, string>();
        foreach ((string label, string constant) in MapConstants.Unused(experiment, labels.Map.Labels))
        {
            if (samples.All(well => NumberCell.Number(labels.TextOf(well, label), DecimalMark.Point) is not null))
                covariates[constant] = label;
        }
        return covariates;

        bool IsGuessedBlank(MapCell cell) => plate.Keys.Blank.Length == 0 && BlankWord().IsMatch(cell.Text);
    }

    [GeneratedRegex(@"^(blank|blanks|blk)[ _-]?\d*$", RegexOptions.IgnoreCase)]
    private static partial Regex BlankWord();
}
