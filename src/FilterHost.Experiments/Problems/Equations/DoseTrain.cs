using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Values;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems.Equations;

/// <summary>The times of a dose that has a lag or repeats, which are known once the run-time parameters are.</summary>
internal sealed class DoseTrain
{
    private const int MostDoses = 100_000;

    private readonly DoseKeys dose;
    private readonly double start;
    private readonly CompiledFunction timing;

    /// <param name="model">The graph.</param>
    /// <param name="dose">The dose.</param>
    /// <param name="time">One of its times.</param>
    /// <param name="jump">Null if the equations give the dose, so that its timing is only checked.</param>
    public DoseTrain(ModelGraph model, DoseKeys dose, SourceFormula time, CompiledFunction? jump)
    {
        this.dose = dose;
        Jump = jump;
        start = model.Start;
        foreach (SourceFormula source in dose.Timing)
        {
            Dependence refused = jump is null ? Dependence.Time : Dependence.Varying;
            if (model.Graph.Depends(model.Running.Lower(source.Formula), refused) || UsesMovingState(model, source))
                throw new InputException("A dose's timing cannot depend on states or on time.", source.Location);
        }
        Expr[] formulas =
        [
            time.Formula,
            dose.Lag?.Formula ?? 0,
            dose.Every?.Formula ?? 1,
            dose.Count?.Formula ?? 1,
            dose.Over?.Formula ?? 1,
        ];
        timing = model.Compile(Array.ConvertAll(formulas, model.Nominal.Lower), 0);
        Begun = model.Running.Lower(DoseExpansion.Begun(dose, DoseExpansion.First(dose, time.Formula)));
    }

    public CompiledFunction? Jump { get; }

    /// <summary>The node of the number of doses so far, whose switches give the derivatives of their times.</summary>
    public int Begun { get; }

    public IReadOnlyList<int> Timing => timing.Nodes;

    /// <exception cref="InputException">A value is out of its range.</exception>
    public IEnumerable<(double Time, CompiledFunction? Jump)> Stops(double[] parameters)
    {
        double[] values = timing.Interpret(parameters, start, []);
        double first = values[0] + values[1];
        double every = values[2];
        double count = Math.Floor(values[3] + 0.5);
        Require(values[1] >= 0, "lag", values[1], dose.Lag, "0 or more");
        Require(every > 0, "every", every, dose.Every, "above 0");
        Require(count is >= 0 and <= MostDoses, "count", values[3], dose.Count, $"from 0 to {MostDoses:N0}");
        Require(values[4] > 0, "over", values[4], dose.Over, "above 0");
        if (!(first >= start))
            throw new InputException(
                $"The dose at {first} comes before the start, {start}.",
                dose.Time[0].Location,
                "Set `start` to an earlier time."
            );
        return Jump is null
            ? []
            : Enumerable.Range(0, (int)count).Select(k => (Tidy(first + k * every), (CompiledFunction?)Jump));
    }

    private static bool UsesMovingState(ModelGraph model, SourceFormula source) =>
        model.Names.Reach(source.Formula).Any(name => model.Layout.IndexOf(name) < model.Layout.ModelStates);

    private static void Require(bool holds, string key, double value, SourceFormula? source, string range)
    {
        if (!holds || !double.IsFinite(value))
            throw new InputException($"A dose's `{key}` is {value}.", source?.Location, $"It must be {range}.");
    }

    /// <summary>A dose at 3 × 0.1 belongs to the row at 0.3.</summary>
    private double Tidy(double time) => Math.Max(start, RoundTime.Of(time));
}
