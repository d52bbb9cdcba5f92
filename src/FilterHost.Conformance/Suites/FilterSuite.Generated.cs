using FilterHost.Conformance.Generated;
using MathNet.Numerics.Statistics;

namespace FilterHost.Conformance.Suites;

/// <summary>A filter on generated problems, which mix all that a problem can hold.</summary>
internal sealed partial class FilterSuite
{
    private const string ShrunkCause = "it mishandles what is left in that smallest problem";

    private IEnumerable<Promise> OnGeneratedProblems =>
        [
            new(
                "generated-problems",
                "On random problems of every size and kind it gives the exact answer; if it reads data its own way, the exact forecast.",
                ShrunkCause,
                CheckGeneratedProblems
            ),
            new("generated-smoothing", "On random problems its smoothed rows are exact.", ShrunkCause, CheckGeneratedSmoothing),
            new(
                "generated-checkpoints",
                "On random problems a restored run goes on with exactly the numbers of an unbroken one.",
                "something that changes from row to row is left out of SaveOrRestore",
                CheckGeneratedCheckpoints
            ),
            new(
                "tracking",
                "However it reads the data, it follows a slow simulated truth, with intervals that hold it.",
                "the readings are scaled, shifted or partly unused, or their noise or slopes are stale",
                () => new FaultSearch(Bench, Part).Try(Enumerable.Range(0, ReadsOwnWay ? 8 : 1).Select(Recipes.Slow), Tracks)
            ),
            new(
                "unit-invariance",
                "Other units for the states and the readings give the same answer in those units.",
                "an absolute jitter, floor or threshold, or an sd taken for a variance",
                CheckUnitInvariance
            ),
            new(
                "order-invariance",
                "The order of the states and of the observables does not matter.",
                "a loop that stops short, or an index of one kind used for another",
                () => CheckInvariance(Twists.ReversedOrder, "in the other order")
            ),
            new(
                "time-invariance",
                "Moving the start, the rows and the formulas along the clock changes nothing.",
                "time is counted from 0 and not from IProblem.Start",
                () => CheckInvariance(Twists.NonzeroStart, "from a start at 0")
            ),
        ];

    private static IEnumerable<Recipe> Varied(int count) => Enumerable.Range(0, count).Select(Recipes.Varied);

    /// <summary>A row costs a sampler or a grid a thousand times more, so they get fewer problems, and mostly maps.</summary>
    private static IEnumerable<Recipe> Cheap() =>
        Varied(7)
            .Select(recipe => recipe.States * recipe.Rows > 12 ? recipe with { IsMap = true } : recipe)
            .Concat(Recipes.OneChangeEach().Where(recipe => recipe.IsMap).Select(recipe => recipe with { States = 1 }));

    private static Moments[] PosteriorsOf(IEnumerable<RowAnswer> rows) => [.. rows.Select(row => row.Posterior)];

    /// <summary>
    /// Rows are judged once the prior has been forgotten, and against what the exact filter makes of the same data, so that an
    /// unlucky truth fails no one.
    /// </summary>
    private static void Tracks(FilterTrial trial)
    {
        const int Settling = 8;
        const int LeastRows = 30;
        GeneratedProblem problem = trial.Problem;
        if (problem.Recipe.Rows < Settling + LeastRows)
            return;
        Moments[] own = PosteriorsOf(trial.Filter(seed: 1).Skip(Settling));
        Moments[] exact = PosteriorsOf(problem.Exact.Skip(Settling));
        for (int j = 0; j < Math.Min(problem.Recipe.Observables, problem.Recipe.States); j++)
        {
            int i = problem.Recipe.States - 1 - j;
            string name = problem.Equations.States[i].Name;
            double[] truth = [.. problem.Truth.Skip(Settling).Select(row => row[i])];

            double error = Error(own) / Math.Max(Error(exact), 1);
            Expect.That(error <= 2.5, $"errors in {name} of at most 2.5 times the exact filter's", $"{error:G3} times");
            double least = Coverage(exact) - 0.2;
            Expect.That(Coverage(own) >= least, $"the intervals of {name} to hold the truth in {least:P0} of rows", $"{Coverage(own):P0}");
            double width = own.Select((row, k) => row.Sd(i) / exact[k].Sd(i)).Median();
            Expect.That(width <= 4, $"an sd of {name} of at most 4 times the exact filter's", $"{width:G3} times");

            double Error(Moments[] rows) => rows.Select((row, k) => (row.Mean[i] - truth[k]) / exact[k].Sd(i)).RootMeanSquare();

            double Coverage(Moments[] rows) =>
                rows.Select((row, k) => row.Lower(i) <= truth[k] && truth[k] <= row.Upper(i) ? 1.0 : 0).Average();
        }
    }

    /// <summary>A sampler that seems wrong on few seeds is given more, so that chance neither fails it nor costs much time.</summary>
    private void OverSeeds<T>(Func<int, T> run, Action<T[]> judge)
    {
        int[] counts = IsSampler ? [1, 3, 8] : [1];
        List<T> runs = [];
        foreach (int count in counts)
        {
            while (runs.Count < count)
                runs.Add(run(runs.Count + 1));
            try
            {
                judge([.. runs]);
                return;
            }
            catch (BrokenPromiseException) when (count < counts[^1])
            {
                continue;
            }
        }
    }

    private AnswerJudge JudgeOf(FilterTrial trial) =>
        new(trial.Problem, AnswerJudge.AllowanceFor(Traits.Method, trial.Problem.Recipe));

    private void CheckGeneratedProblems()
    {
        IEnumerable<Recipe> recipes = IsGaussian ? Varied(30).Concat(Recipes.OneChangeEach()) : Cheap();
        recipes = recipes.Select(recipe => recipe with { IsBlind = ReadsOwnWay });
        new FaultSearch(Bench, Part).Try(recipes, trial => OverSeeds(trial.Filter, runs => Compare(trial, runs)));

        void Compare(FilterTrial trial, RowAnswer[][] runs)
        {
            if (ReadsOwnWay)
                JudgeOf(trial).Posteriors(PosteriorsOf(trial.Problem.Exact), Array.ConvertAll(runs, PosteriorsOf));
            else
                JudgeOf(trial).Rows(trial.Problem.Exact, runs, Traits.Likelihood == LikelihoodKind.Predictive);
        }
    }

    private void CheckGeneratedSmoothing()
    {
        Expect.SkipIf(AnyRun() is not ISmoothingRun, "Its run is not an ISmoothingRun.");
        IEnumerable<Recipe> recipes = Varied(IsGaussian ? 8 : 2).Select(recipe => recipe with { IsBlind = ReadsOwnWay });
        var search = new FaultSearch(Bench, Part) { Smooths = true };
        search.Try(recipes, trial => OverSeeds(trial.Smooth, runs => JudgeOf(trial).Posteriors(trial.Problem.Smoothed(), runs)));
    }

    private void CheckGeneratedCheckpoints()
    {
        Expect.SkipIf(AnyRun() is not ISavable, "Its run is not ISavable.");
        new FaultSearch(Bench, Part).Try(IsGaussian ? Varied(4) : [Recipes.Varied(1)], trial => RestoreBeforeEachRow(trial.Prepared));
    }

    private void CheckUnitInvariance()
    {
        bool hasRadii = Traits.NoiseBounds is { } bounds && bounds.StateRadius + bounds.ParameterRadius + bounds.ReadingRadius > 0;
        Expect.SkipIf(hasRadii, "Its noise bounds have units of their own.");
        CheckInvariance(Twists.Units, "in units of 1");
    }

    /// <summary>
    /// Compares the filter with itself, on a problem with the twist and without. That needs no exact answer, so it is the main
    /// check of a filter that reads data its own way. Others have had the twist in every generated problem, and get one plain one.
    /// </summary>
    private void CheckInvariance(Twists twist, string other)
    {
        var search = new FaultSearch(Bench, Part);
        var plain = new Recipe(Seed: 3000, States: 2, Observables: 2, Rows: 2, IsMap: true, Twists.None);
        IEnumerable<Recipe> recipes = ReadsOwnWay ? Varied(6) : [plain];
        search.Try(recipes.Select(recipe => recipe with { Twists = recipe.Twists | twist }), trial =>
        {
            Recipe recipe = trial.Problem.Recipe;
            if (!recipe.Has(twist) || search.TrialOf(recipe.Without(twist)) is not { } twin)
                return;

            // Both answers err, and the twin's is from a single seed.
            double allowance = 3 * AnswerJudge.AllowanceFor(Traits.Method, recipe);
            var judge = new AnswerJudge(trial.Problem, allowance);
            Moments[] expected = PosteriorsOf(twin.Filter(seed: 1));
            try
            {
                OverSeeds(seed => PosteriorsOf(trial.Filter(seed)), runs => judge.Posteriors(expected, runs));
            }
            catch (BrokenPromiseException broken)
            {
                throw new BrokenPromiseException($"{broken.Message} The expected value is its own {other}.");
            }
        });
    }
}
