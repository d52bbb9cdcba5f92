using FilterHost.Numerics;
using MathNet.Numerics.Distributions;

namespace FilterHost.Filters.Ibis.Runs;

/// <summary>One draw of the state for each particle, and the step that describes them.</summary>
internal sealed class DrawnStates : IStateSample
{
    private readonly Weights weights;
    private readonly ParticleSummary summary;

    public DrawnStates(IProblem problem, Weights weights)
    {
        this.weights = weights;
        summary = new ParticleSummary(problem, weights, new Workers(1));
        summary.Step.Sample = this;
        States = new Matrix(problem.States.Count, weights.Values.Length);
    }

    /// <summary>The draws, one to a column.</summary>
    public Matrix States { get; }

    public FilterStep Step => summary.Step;

    public ReadOnlySpan<double> Weights => weights.Values;

    /// <summary>Each row holds the same evenly spaced normal quantiles in its own random order, which lessens the error of draws.</summary>
    public static Matrix StratifiedNormals(int rows, int count, IRandomStream random)
    {
        var normals = new Matrix(rows, count);
        for (int i = 0; i < rows; i++)
        {
            Span<double> row = normals.Row(i);
            for (int p = 0; p < count; p++)
            {
                int place = (int)((p + 1) * random.NextUniform());
                row[p] = row[place];
                row[place] = i == 0 ? Normal.InvCDF(0, 1, (p + 0.5) / count) : normals[0, p];
            }
        }
        return normals;
    }

    public FilterStep Describe() => summary.Describe(States);

    public void Read(int draw, Span<double> state) => States.ReadColumn(draw, state);
}
