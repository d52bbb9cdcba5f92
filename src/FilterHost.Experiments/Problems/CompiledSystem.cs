using FilterHost.Experiments.Keys;
using FilterHost.Experiments.Problems.Compilation;
using FilterHost.Experiments.Problems.Equations;
using FilterHost.Experiments.Problems.Layout;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Problems;

/// <summary>
/// A model and an experiment, checked and compiled once. Every series, replicate and trial makes its problem from this.
/// </summary>
internal sealed class CompiledSystem
{
    private readonly StateEquations equations;
    private readonly Lazy<CompiledChannels> reactions;
    private readonly Lazy<SwitchEquations> switches;
    private readonly Lazy<CompiledFunction> conservedTotals;

    /// <param name="model">The model.</param>
    /// <param name="keys">The experiment.</param>
    /// <param name="tunables">The parameters whose values are given at run time.</param>
    public CompiledSystem(ModelDefinition model, ProblemKeys keys, IEnumerable<string>? tunables = null)
    {
        List<SourceFormula> formulas = SourceFormula.AllIn(keys);
        Entry<ObserveKeys>[] counted = RowRises.Counted(keys);
        keys = LagExpansion.Expand(model, keys);
        (model, keys) = DoseExpansion.Expand(model, keys);
        keys = RecordExpansion.Expand(model, keys);
        (model, keys) = Disturbances.Expand(model, keys);
        (model, keys) = RowRises.Expand(model, keys);
        Model = model;
        Keys = keys;
        var names = new Vocabulary(model, keys);
        foreach (SourceFormula source in formulas)
            names.Check(source.Formula, source.Location);

        // The state, and the graph that every function of it is built in.
        var layout = new StateLayout(model, keys, names, formulas);
        equations = new StateEquations(model, keys, names, layout);
        Expr[] rates = equations.Rates();
        SourceWord[]? recorded = keys.Recorded?.Doses.Select(name => new SourceWord(name, SourceWord.Generated)).ToArray();
        DoseColumns = recorded ?? [.. keys.Doses.Select(dose => dose.Column).OfType<SourceWord>()];
        string[] inputs = [.. keys.Inputs.Select(input => input.Name)];
        string[] doses = keys.Recorded?.Doses ?? [.. DoseColumns.Select((_, i) => $"dose {i}")];
        string[] tuned = [.. (tunables ?? []).Union(ChangedWhileSettling(names)).Except(inputs)];
        Graph = new ModelGraph(names, layout, rates, [.. inputs, .. doses, .. tuned], keys.Start)
        {
            ClockShift = keys.FollowsFilesClock ? RecordedDosing.ClockShift : null,
        };
        Tunables = Array.ConvertAll(tuned, GivenValue);

        // How it moves.
        TimeStep = FindTimeStep();
        States = equations.Entries(rates, TimeStep);
        Dynamics = Graph.Compile(States.Select(state => state.Equation));
        Noise = Compile(equations.Noise(TimeStep));
        reactions = new(() => Compile(equations.Reactions()));
        conservedTotals = new(() => Graph.Compile(HasTrends ? [] : [.. ConservationLaws.Of(this)]));
        CheckLangevinHasReactions();

        // How it is read.
        var readings = new ReadingEquations(keys, names, layout);
        Observables = readings.Observables();
        Observation = Graph.Compile(Observables.Select(observable => observable.Formula));
        ReadingCovariance = Graph.CompileMatrix(readings.ReadingCovariance(), Observables.Length);
        ReadingShapes = Graph.Compile(readings.Shapes());
        AdditiveNoise = Graph.CompileMatrix(readings.ProcessCovariance(), States.Length);
        CrossCovariance = Graph.CompileMatrix(readings.CrossCovariance(), Observables.Length);
        CheckCrossCovarianceIsDiscrete();

        // How it starts and jumps.
        Prior = new PriorEquations(Graph, keys);
        Events = new EventEquations(Graph, model.Events);
        Jumps = new JumpEquations(Graph, keys, Events, IntegratedFormulas(rates), keys.Inputs.Length)
        {
            Rises = counted.Length > 0 ? new RowRises(Graph, counted) : null,
        };
        Equilibration = keys.Equilibrate is null ? null : new Equilibration(Graph, keys.Equilibrate);

        Derived = new DerivedQuantities(Graph, keys);
        CheckUnitsHaveOwners();
        Graph.RefuseMissing();
        Features = FindFeatures();
        int[] moving = [.. Dynamics.Nodes, .. Events.WatchedTriggers];
        MovingInputs = inputs.Length == 0 ? [] : [.. Graph.ParametersIn(moving).Where(index => index < inputs.Length)];
        switches = new(() => new SwitchEquations(Graph, Dynamics, Jumps));
    }

    public ModelDefinition Model { get; }

    public ProblemKeys Keys { get; }

    public ModelGraph Graph { get; }

    /// <summary>The columns whose values follow the inputs among the run-time parameters.</summary>
    public SourceWord[] DoseColumns { get; }

    public int ParameterCount => Keys.Inputs.Length + DoseColumns.Length;

    /// <summary>Whether a problem must be told of each row before it is stepped to.</summary>
    public bool FollowsRows => ParameterCount > 0 || Jumps.Rises is not null;

    /// <summary>The experiment's values of the parameters that follow those of the rows.</summary>
    public double[] Tunables { get; }

    public Equilibration? Equilibration { get; }

    public double Start => Graph.Start;

    public double? TimeStep { get; }

    public ProblemFeatures Features { get; }

    /// <summary>Whether the state follows one path that no reading can change, whatever the run-time parameters are.</summary>
    public bool IsCertain =>
        Prior.IsCertain
        && (Features & (ProblemFeatures.ProcessNoise | ProblemFeatures.CorrelatedNoise | ProblemFeatures.PositiveStates)) == 0;

    /// <summary>The inputs that the equations or the watched triggers use.</summary>
    public int[] MovingInputs { get; }

    public SwitchEquations Switches => switches.Value;

    public StateEntry[] States { get; }

    public Observable[] Observables { get; }

    public CompiledFunction Dynamics { get; }

    public CompiledChannels Noise { get; }

    public CompiledChannels Reactions => reactions.Value;

    public CompiledFunction ConservedTotals => conservedTotals.Value;

    public CompiledMatrix AdditiveNoise { get; }

    public CompiledFunction Observation { get; }

    public CompiledMatrix ReadingCovariance { get; }

    public CompiledFunction ReadingShapes { get; }

    public CompiledMatrix CrossCovariance { get; }

    public PriorEquations Prior { get; }

    public EventEquations Events { get; }

    public JumpEquations Jumps { get; }

    public DerivedQuantities Derived { get; }

    public IEnumerable<Notice> Notices
    {
        get
        {
            if (equations.SplitReactions.Count == 0)
                return Model.CodedNotices;
            string reactions = Spelling.List(equations.SplitReactions);
            string message = $"For their noise, these reactions were split into a forward and a backward rate: {reactions}.";
            return [.. Model.CodedNotices, new Notice("reactions-split", message)];
        }
    }

    /// <summary>Whether the experiment adds to any rate, which may break what the reactions conserve.</summary>
    private bool HasTrends => Keys.ProcessNoise.Trend.Length > 0 || Keys.Estimate.Any(entry => entry.Value.Trend is not null);

    private CompiledChannels Compile(Channel[] channels) =>
        new(
            channels,
            Graph.Compile(channels.Select(channel => channel.Weight)),
            Graph.CompileMatrix(channels.Select(channel => channel.Direction), States.Length)
        );

    private IEnumerable<string> ChangedWhileSettling(Vocabulary names) =>
        Keys.Equilibrate?.With.Select(entry => names.Settable(entry.Name, entry.Location).Name) ?? [];

    private double GivenValue(string parameter)
    {
        Quantity quantity = Graph.Names.Find(parameter)!;
        return Graph.Constant(new SourceFormula(quantity.Initial ?? double.NaN, quantity.Location ?? SourceWord.Generated));
    }

    private double? FindTimeStep()
    {
        SourceFormula? eulerStep = Keys.EulerStep;
        if (eulerStep is not null && Model.TimeStep is not null)
            throw new InputException("The model is a discrete map already.", eulerStep.Location, "Remove `euler_step`.");
        double? step = eulerStep is null ? Model.TimeStep : Graph.Constant(eulerStep);
        if (step <= 0)
            throw new InputException($"The time step must be above 0, and is {step}.", eulerStep?.Location);
        return step;
    }

    /// <summary>The formulas that a solver integrates, and whose switches it must not step over. A map has none.</summary>
    private List<Expr> IntegratedFormulas(Expr[] rates)
    {
        if (TimeStep is not null)
            return [];
        List<Expr> formulas = [.. rates];
        foreach (Channel channel in Noise.Items)
        {
            formulas.AddRange(channel.Direction.Select(move => move.By));
            formulas.Add(channel.Weight);
        }
        foreach (SourceFormula[] row in Keys.ProcessNoise.Covariance ?? [])
            formulas.AddRange(row.Select(entry => entry.Formula));
        return formulas;
    }

    private void CheckLangevinHasReactions()
    {
        if (Keys.ProcessNoise.Langevin is { } langevin && Model.Reactions.Count == 0)
            throw new InputException(
                "Langevin noise comes from reactions, and this model has none.",
                langevin.Location,
                "Use `process_noise: {variance: ...}`."
            );
    }

    private void CheckCrossCovarianceIsDiscrete()
    {
        SourceFormula? first = Keys.CrossCovariance?.FirstOrDefault()?.FirstOrDefault();
        if (first is not null && TimeStep is null)
            throw new InputException(
                "`cross_covariance` needs discrete time.",
                first.Location,
                "Use a map, or set `euler_step`."
            );
    }

    private void CheckUnitsHaveOwners()
    {
        string[] owners =
        [
            "time",
            .. Graph.Names.Quantities.Select(quantity => quantity.Name),
            .. Observables.Select(observable => observable.Name),
            .. Keys.Derive.Select(entry => entry.Name),
        ];
        Entry<string>? stray = Keys.Units.FirstOrDefault(entry => !owners.Contains(entry.Name));
        if (stray is not null)
            throw new InputException(
                $"There is no '{stray.Name}' to give a unit.",
                stray.Location,
                Spelling.Suggest(stray.Name, owners)
            );
    }

    private ProblemFeatures FindFeatures()
    {
        ProblemFeatures features = TimeStep is null ? ProblemFeatures.ContinuousTime : ProblemFeatures.DiscreteTime;
        CompiledFunction[] functions = [.. Jumps.All, Dynamics, Observation];
        if (functions.Any(function => function.Dependence.HasFlag(Dependence.Nonlinear)))
            features |= ProblemFeatures.Nonlinear;
        if (!Noise.Weights.IsZero || !AdditiveNoise.Entries.IsZero)
            features |= ProblemFeatures.ProcessNoise;
        if (Jumps.All.Any())
            features |= ProblemFeatures.Jumps;
        if (Events.Triggered is not null)
            features |= ProblemFeatures.TriggeredEvents;
        if (Observables.Any(observable => observable.Distribution != ReadingDistribution.Normal))
            features |= ProblemFeatures.NonGaussianReadings;
        if (States.Any(state => state.IsPositive))
            features |= ProblemFeatures.PositiveStates;
        if (!CrossCovariance.Entries.IsZero)
            features |= ProblemFeatures.CorrelatedNoise;
        return features;
    }
}
