using FilterHost.Experiments.Keys;

namespace FilterHost.Experiments.Measurements;

/// <summary>What covariates and columns of sds must hold, in a file and in a stream alike. Both are among the inputs.</summary>
internal sealed class ColumnRules(DataRequest request)
{
    private const string IfSeveral =
        "If these are several subjects, name their column under `data.series`, or for dosing records set `data.layout: nonmem`.";

    private readonly int[] covariates = [.. request.Covariates.Select(name => PlaceOf(name, request))];
    private readonly int[] noise = [.. request.NoiseColumns.Select(found => PlaceOf(found.Column.Text, request))];

    public bool IsCovariate(int input) => covariates.Contains(input);

    public bool IsNoise(int input) => noise.Contains(input);

    /// <summary>Why a row cannot be used; null if it can.</summary>
    /// <param name="readings">The row's readings.</param>
    /// <param name="inputs">Its inputs, with NaN in the empty cells.</param>
    /// <param name="earlier">Inputs that the series has had, or NaN.</param>
    public (string Cause, string Remedy)? WhyNot(
        ReadOnlySpan<double> readings,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<double> earlier
    )
    {
        foreach (int i in covariates)
        {
            if (Math.Abs(inputs[i] - earlier[i]) > 0)
            {
                string cause =
                    $"The covariate '{request.Inputs[i].Value.Text}' changes from {earlier[i]} to {inputs[i]} within a series.";
                return (cause, "Give it one value, or list it under `inputs`, where a value holds until the next row.");
            }
        }
        for (int k = 0; k < noise.Length; k++)
        {
            NoiseColumn found = request.NoiseColumns[k];
            if (double.IsNaN(readings[found.Observable]) || inputs[noise[k]] >= 0)
                continue;
            string fault = double.IsNaN(inputs[noise[k]]) ? "is empty" : "is negative";
            string cause =
                $"'{found.Column.Text}' {fault}, so the reading of '{request.Observables[found.Observable].Text}' has no sd.";
            return (cause, "Give one beside each reading, or empty the reading's cell.");
        }
        return null;
    }

    /// <summary>Checks each row of a series, and fills the empty cells of these columns in place.</summary>
    public void Complete(Series series)
    {
        if (covariates.Length + noise.Length == 0)
            return;
        double[] firsts = Array.ConvertAll(series.Parameters, column => column.FirstOrDefault(double.IsFinite, double.NaN));
        foreach (int i in covariates.Where(i => double.IsNaN(firsts[i])))
        {
            string where = series.Name is null ? "" : $" in the series '{series.Name}'";
            throw new InputException(
                $"The covariate '{request.Inputs[i].Value.Text}' has no value{where}.",
                series.Locate(0),
                "Give it one in any row of the series."
            );
        }
        for (int row = 0; row < series.Times.Length; row++)
        {
            double[] readings = Array.ConvertAll(series.Readings, column => column[row]);
            double[] inputs = Array.ConvertAll(series.Parameters, column => column[row]);
            if (WhyNot(readings, inputs, firsts) is not { } fault)
                continue;
            bool mayBeSeveral = series.Name is null && covariates.Any(i => Math.Abs(inputs[i] - firsts[i]) > 0);
            throw new InputException(
                fault.Cause,
                series.Locate(row),
                mayBeSeveral ? $"{fault.Remedy} {IfSeveral}" : fault.Remedy
            );
        }
        foreach (int i in covariates)
            Array.Fill(series.Parameters[i], firsts[i]);
        foreach (int i in noise)
            HoldNoise(series.Parameters[i], firsts[i]);
    }

    private static int PlaceOf(string name, DataRequest request) => Array.FindIndex(request.Inputs, input => input.Name == name);

    /// <summary>A row without a reading needs an sd only for the band round its prediction, so it takes the last.</summary>
    private static void HoldNoise(double[] column, double first)
    {
        double held = double.IsNaN(first) ? 0 : first;
        for (int row = 0; row < column.Length; row++)
        {
            held = double.IsNaN(column[row]) ? held : column[row];
            column[row] = held;
        }
    }
}
