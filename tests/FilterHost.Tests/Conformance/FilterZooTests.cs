using System.Globalization;
using System.Text.RegularExpressions;
using FilterHost.Conformance;
using FilterHost.Hosting;

namespace FilterHost.Tests.Conformance;

/// <summary>Generated problems catch each mistake, and shrink it to its cause. Declarations do not excuse it.</summary>
public class FilterZooTests
{
    private const string Generated = "generated-problems";

    [FullTheory]
    [InlineData(Slip.CorrectsSixteenStates, "17 states")]
    [InlineData(Slip.UsesEightReadings, "9 observables")]
    [InlineData(Slip.KeepsReadingNoiseUnlessStateMatters, "time in reading noise")]
    [InlineData(Slip.KeepsReadingNoiseAcrossInputs, "input in reading noise")]
    [InlineData(Slip.KeepsFirstProcessNoise, "in process noise")]
    [InlineData(Slip.StepsAtNextTime, "map .* time in")]
    [InlineData(Slip.DynamicsAtIntervalStart, "flow .* time in")]
    [InlineData(Slip.IgnoresJumpSlopes, "timed event")]
    [InlineData(Slip.DiagonalPrior, "correlated start")]
    [InlineData(Slip.DiagonalProcessNoise, "correlated process noise")]
    [InlineData(Slip.SkipsRepeatedTimes, "repeated times")]
    [InlineData(Slip.StopsUpdatingCovariance, "6\\d rows")]
    [InlineData(Slip.FloorsReadingNoise, "units")]
    [InlineData(Slip.ZeroInnovationWhenEmpty, "empty cells")]
    [InlineData(Slip.CountsEmptyCellsInLikelihood, "empty cells")]
    [InlineData(Slip.DiagonalPrediction, "2 observables")]
    public void A_rarer_mistake_is_shrunk_to_its_cause(Slip slip, string cause) => A_mistake_is_shrunk_to_its_cause(slip, cause);

    [Theory]
    [InlineData(Slip.CorrectsEightStates, "9 states")]
    [InlineData(Slip.IgnoresDrift, "1 state, 1 observable, 1 row, estimated parameter, drift\\.")]
    [InlineData(Slip.KeepsFirstReadingNoise, "in reading noise")]
    [InlineData(Slip.KeepsFirstSlopes, "in observables|log scale")]
    [InlineData(Slip.ObservesAtLastTime, "time in (observables|reading noise)")]
    [InlineData(Slip.StartsAtZero, "1 state, 1 observable, 1 row, nonzero start\\.")]
    public void A_mistake_is_shrunk_to_its_cause(Slip slip, string cause)
    {
        using var zoo = new Zoo($"slip={slip}");

        Assert.Matches($"smallest problem found to show it is [^.]*({cause})", zoo.Failure(Generated));
    }

    [Theory]
    [InlineData(Slip.DoublesReadings, "tracking")]
    [InlineData(Slip.BiasesReadings, "tracking")]
    [InlineData(Slip.CorrectsEightStates, "tracking")]
    [InlineData(Slip.KeepsFirstReadingNoise, "tracking")]
    [InlineData(Slip.KeepsFirstSlopes, "tracking")]
    [InlineData(Slip.IgnoresDrift, Generated)]
    [InlineData(Slip.UsesEightReadings, "order-invariance")]
    [InlineData(Slip.FloorsReadingNoise, "unit-invariance")]
    [InlineData(Slip.StartsAtZero, "time-invariance")]
    public void Reading_data_its_own_way_excuses_no_mistake(Slip slip, string check)
    {
        using var zoo = new Zoo($"slip={slip}", "excused=true");

        Assert.Matches("Expected .* got .* Usual cause: ", zoo.Failure(check));
    }

    [FullTheory]
    [InlineData(Slip.CorrectsEightStates)]
    [InlineData(Slip.IgnoresDrift)]
    [InlineData(Slip.KeepsFirstReadingNoise)]
    [InlineData(Slip.KeepsFirstSlopes)]
    [InlineData(Slip.ObservesAtLastTime)]
    [InlineData(Slip.StartsAtZero)]
    public void The_wider_allowance_of_a_sampler_hides_no_common_mistake(Slip slip)
    {
        using var zoo = new Zoo($"slip={slip}", "method=sampling");

        Assert.Matches("Expected .* got .* Usual cause: ", zoo.Failure(Generated));
    }

    [Fact]
    public void A_second_order_term_of_the_wrong_sign_is_caught()
    {
        using var zoo = new Zoo($"slip={Slip.SubtractsCurvature}");

        Assert.Contains("Expected the mean of the square", zoo.Run("curvature").Message);
    }

    [Theory]
    [InlineData("coarse=true", Generated)]
    [InlineData("excused=true", "tracking unit-invariance order-invariance time-invariance")]
    public void Without_a_mistake_it_passes(string setting, string checks)
    {
        using var zoo = new Zoo(setting);

        Assert.All(checks.Split(' '), check => Assert.Equal(new CheckResult(CheckOutcome.Passed, ""), zoo.Run(check)));
    }

    [Theory]
    [InlineData(Slip.IgnoresJumpSlopes)]
    [InlineData(Slip.StepsAtNextTime)]
    public void The_saved_experiment_shows_the_mistake_and_a_sound_filter_gives_its_answer(Slip slip)
    {
        using var zoo = new Zoo($"slip={slip}");
        string path = Zoo.SavedIn(zoo.Failure(Generated));
        string[][] table =
        [
            .. File.ReadLines(Path.Combine(Path.GetDirectoryName(path), "expected.csv")).Select(line => line.Split(',')),
        ];
        double expected = double.Parse(table[^1][Array.IndexOf(table[0], "x0_sd")], CultureInfo.InvariantCulture);
        Workbench fresh = Workbench.Create(options => options.Parts.Add(typeof(ZooFilter)));

        double faulty = fresh.Run(Experiment.Load(path))["x0"].Last.Sd;
        double sound = fresh.Run(Experiment.Load(path).With("filter", "{id: zoo, slip: none}"))["x0"].Last.Sd;

        Assert.InRange(sound / expected, 0.9999, 1.0001);
        Assert.NotInRange(faulty / expected, 0.999, 1.001);
    }

    [Fact]
    public void Skipped_checks_are_listed_together_under_a_heading()
    {
        string output = Shell.Run("verify", "ode").Succeeds().Output;

        Assert.Matches(@"NOT CHECKED: \d+ of the \d+ promises of the simulator 'ode'\r?\nskip", output);
        Assert.DoesNotMatch(@"(?s)NOT CHECKED.*\npass", output);
    }

    [Fact]
    public void A_filter_whose_numbers_no_check_can_try_is_not_proved()
    {
        Workbench bench = Workbench.Create(options => options.Parts.Add(typeof(ZooFilter)));
        PartInfo part = bench.Plugins.Find(PartKind.Filter, "zoo");
        CheckReport serves = new("", "serves", new CheckResult(CheckOutcome.Passed, ""));
        CheckReport skipped = new("", "tracking", new CheckResult(CheckOutcome.Skipped, "It refuses the problem."));

        Assert.Equal(CheckOutcome.Failed, Evidence.Lacking(bench, part, [serves, skipped]).Result.Outcome);
        Assert.Null(Evidence.Lacking(bench, part, [serves, skipped with { Result = serves.Result }]));
    }

    /// <summary>The zoo's filter with some options, and the folders that its failures leave.</summary>
    private sealed class Zoo : IDisposable
    {
        private readonly IReadOnlyList<Check> checks;
        private readonly List<string> saved = [];

        public Zoo(params string[] settings)
        {
            Workbench bench = Workbench.Create(options =>
            {
                options.Folders.Clear();
                options.Parts.Add(typeof(ZooFilter));
            });
            PartInfo part = bench.Plugins.Find(PartKind.Filter, "zoo");
            bench.Preset(part, settings.Select(AsSetting));
            checks = Check.For(bench, part);
        }

        public static string SavedIn(string message) => Regex.Match(message, "filterhost run \"([^\"]+)\"").Groups[1].Value;

        public CheckResult Run(string name) => checks.Single(check => check.Name == name).Run();

        public string Failure(string name)
        {
            CheckResult result = Run(name);
            Assert.Equal(CheckOutcome.Failed, result.Outcome);
            Assert.True(File.Exists(SavedIn(result.Message)), result.Message);
            saved.Add(SavedIn(result.Message));
            return result.Message;
        }

        public void Dispose() => saved.ForEach(path => Directory.Delete(Path.GetDirectoryName(path), recursive: true));

        private static Setting AsSetting(string text)
        {
            string[] halves = Regex.Replace(text, "(?<=[a-z])[A-Z]", "-$0").ToLowerInvariant().Split('=');
            return new Setting(halves[0], halves[1]);
        }
    }
}
