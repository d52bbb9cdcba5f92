using FilterHost.Data;
using FilterHost.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace FilterHost.Experiments;

/// <summary>
/// FilterHost for programs: everything that the console does, it does through this. It may be used from many threads.
/// </summary>
/// <remarks>
/// Bad input throws <see cref="InputException"/>; a computation that cannot go on throws <see cref="ComputationException"/>.
/// </remarks>
public sealed class Workbench
{
    internal Workbench(PluginCatalog plugins) => (Plugins, Parts) = (plugins, new PartFactory(plugins));

    /// <summary>The parts that were found.</summary>
    public PluginCatalog Plugins { get; }

    internal PartFactory Parts { get; }

    /// <summary>A workbench with the plugins beside the program, and those in these further folders.</summary>
    public static Workbench Create(params IEnumerable<string> pluginFolders) =>
        Create(options => options.Folders.AddRange(pluginFolders));

    /// <summary>A workbench with its own choice of plugins.</summary>
    public static Workbench Create(Action<PluginOptions> configure) =>
        new ServiceCollection().AddFilterHost(configure).BuildServiceProvider().GetRequiredService<Workbench>();

    /// <summary>Reads an experiment file. A model file stands for that model with its default experiment.</summary>
    public Experiment Open(string path)
    {
        bool isYaml = Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml";
        return LoadedModel.FormatOf(InputFile.Read(path).ToText(), Parts, amongOwnEndings: isYaml) is null
            ? Experiment.Load(path)
            : Experiment.Empty.With(new Edit("model", new YamlScalar(path, new SourceLocation(path), IsQuoted: true)));
    }

    /// <summary>Filters the experiment's data, or data simulated from its model if it has none.</summary>
    public RunResult Run(Experiment experiment, RunOptions? options = null) => Run(Plan(experiment), options ?? new());

    /// <summary>
    /// Runs the experiment's <c>filters</c> on the same data, for each of its <c>replicates</c> and each value under <c>vary</c>.
    /// </summary>
    public ComparisonResult Compare(Experiment experiment, RunOptions? options = null) =>
        new CompareJob(Plan(experiment), options ?? new()).Run();

    /// <summary>Runs the experiment's estimator, and then the fitted experiment.</summary>
    public FitResult Fit(Experiment experiment, RunOptions? options = null) =>
        new FitJob(Plan(experiment), options ?? new()).Fit();

    /// <summary>Scores the experiment's own values, as a fit would, and changes nothing.</summary>
    public FitResult Evaluate(Experiment experiment, RunOptions? options = null) =>
        new FitJob(Plan(experiment), options ?? new()).Evaluate();

    /// <summary>Begins a run that is given its rows one at a time. The experiment's data are not read.</summary>
    public LiveRun Stream(Experiment experiment, RunOptions? options = null) => new(Plan(experiment), options ?? new());

    /// <summary>Which parts can serve which model's default experiment, and why the others cannot.</summary>
    public IReadOnlyList<Combination> Combinations() => [.. Experiments.Combinations.Of(Parts)];

    /// <summary>Simulates the experiment's model.</summary>
    public SimulationResult Simulate(Experiment experiment, SimulationRequest? request = null, RunOptions? options = null) =>
        new SimulateJob(Plan(experiment), request ?? new(), options ?? new()).Run();

    /// <summary>A commented experiment file that runs, from a model and perhaps a data file.</summary>
    public string Draft(Experiment experiment) => new ExperimentDraft(experiment, Parts).Write();

    /// <summary>Checks and compiles the experiment, and gives its problem as a filter would get it.</summary>
    public IProblem Compile(Experiment experiment) => Plan(experiment).FirstProblem();

    internal static RunResult Run(Plan plan, RunOptions options) => new RunJob(plan, options).Run();

    internal Plan Plan(Experiment experiment) => new(experiment, Parts);
}
