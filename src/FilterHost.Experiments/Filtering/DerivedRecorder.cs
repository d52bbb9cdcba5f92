using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Measurements;
using FilterHost.Experiments.Problems;
using FilterHost.Experiments.Problems.Equations;

namespace FilterHost.Experiments.Filtering;

/// <summary>Keeps the derived quantities at each row, and says where one has no value.</summary>
internal sealed class DerivedRecorder
{
    /// <summary>The share of the posterior at which a formula may have no value before the user is told.</summary>
    private const double NegligibleShare = 0.005;

    private readonly DerivedQuantities derived;
    private readonly ProblemKeys keys;
    private readonly FormulaRecorder formulas;
    private readonly double[]?[]? truths;

    public DerivedRecorder(Problem problem, Series series)
    {
        derived = problem.Compiled.Derived;
        keys = problem.Compiled.Keys;
        formulas = new FormulaRecorder(problem, problem.AtRows(derived.Function), derived.IsLogNormal, series.Times.Length);
        truths = series.Truth?.Evaluate([.. derived.Items.Select(item => item.Formula)]);
    }

    public IEnumerable<Estimate> Estimates => formulas.Traces.Select(EstimateOf);

    public void Record(int row, double time, Gaussian posterior, INotices notices)
    {
        formulas.Record(row, time, posterior);
        for (int i = 0; i < formulas.Traces.Count; i++)
        {
            if (double.IsNaN(formulas.Traces[i].Mean[row]))
                notices.Add(Undefined(i, "at the estimate, so its cells are empty"));
        }
    }

    public void Record(int row, double time, IStateSample sample, INotices notices)
    {
        formulas.Record(row, time, sample);
        for (int i = 0; i < formulas.Traces.Count; i++)
        {
            if (double.IsNaN(formulas.Traces[i].Mean[row]))
                notices.Add(Undefined(i, "over most of the posterior, so its cells are empty"));
            else if (formulas.DefinedShare(i) < 1 - NegligibleShare)
                notices.Add(Undefined(i, "over some of the posterior, which its estimate leaves out"));
        }
    }

    private Estimate EstimateOf(StateTrace trace, int i)
    {
        string name = derived.Items[i].Name;
        return new Estimate(name, null, trace with { Truth = truths?[i] }) { Unit = keys.UnitOf(name) };
    }

    private Notice Undefined(int i, string where) =>
        new Notice("derived-undefined", $"The derived quantity '{derived.Items[i].Name}' is not defined {where}.");
}
