using FilterHost.Data.Cells;
using FilterHost.Experiments.Keys;

namespace FilterHost.Experiments.Resolving;

/// <summary>The labels of a plate map that are named as constants of the model, as a grid of each well's substrate may be.</summary>
internal static class MapConstants
{
    /// <summary>Those that the experiment does not use, each with its constant.</summary>
    public static IEnumerable<(string Label, string Constant)> Unused(ResolvedExperiment experiment, IEnumerable<string> labels)
    {
        ExperimentKeys keys = experiment.Keys;
        foreach (string label in labels)
        {
            string name = Heading.WithoutUnit(label).Trim();
            bool isConstant =
                experiment.Compiled.Graph.Names.Find(name) is { Rule: null }
                && experiment.Compiled.Graph.Layout.IndexOf(name) is null;
            bool isUsed =
                keys.Inputs.Any(input => input.Name == name)
                || experiment.DataRequest.Columns.Any(column => Heading.Find(column.Text, [label]).Length > 0);
            if (isConstant && !isUsed)
                yield return (label, name);
        }
    }

    /// <summary>A label that is the same in all the series changes nothing between them, and passes unremarked.</summary>
    public static IEnumerable<Notice> Notices(ResolvedExperiment experiment)
    {
        if (experiment.Data.Map is null)
            yield break;
        foreach ((string label, string constant) in Unused(experiment, experiment.Data.Series[0].Labels.Keys.Skip(1)))
        {
            string[] texts = [.. experiment.Data.Series.Select(series => series.Labels[label]).Distinct()];
            if (texts.Count(text => NumberCell.Number(text, DecimalMark.Point) is not null) < 2)
                continue;
            yield return new Notice(
                "map-label-unused",
                $"The plate map gives each well its '{label}', but the model's {constant} does not take those values. "
                    + $"To use them, write `covariates: {{{constant}: {ExperimentWriter.Quoted(label)}}}`."
            );
        }
    }
}
