using System.Text.RegularExpressions;

namespace FilterHost.Tests.Compatibility;

/// <summary>What a user stored with release 2 must open. If one of these fails, add a migration, and leave the files alone.</summary>
public sealed class StoredRelease2Tests : IDisposable
{
    /// <summary>A later version may draw other samples, so those filters get their Monte Carlo error, in sds.</summary>
    private const double SamplingError = 0.4;

    private static readonly string Stored = Repository.PathOf("tests/fixtures/release-2");

    /// <summary>Their rows are draws, or lie at times that a later version may choose otherwise.</summary>
    private static readonly Regex FreeRows = new("^(draws|curves|observables)");

    private readonly Scratch scratch = StoredFiles.CopyOf(Stored);

    /// <summary>Each result folder is named for the command that made it, from the experiment beside it.</summary>
    public static TheoryData<string, string> Results => ResultsWith("estimates.csv");

    public static TheoryData<string, string> WholeResults => ResultsWith("correlations.csv");

    public static TheoryData<string> Checkpoints =>
        [.. Directory.GetFiles(Path.Combine(Stored, "live"), "*.checkpoint").Select(Path.GetFileNameWithoutExtension)];

    public void Dispose() => scratch.Dispose();

    [Theory, MemberData(nameof(Results))]
    public void An_experiment_replaces_its_stored_result_with_the_same_tables(string example, string command)
    {
        string folder = scratch.PathOf($"{example}/{command}");
        bool isWhole = File.Exists(Path.Combine(folder, "summary.json"));
        if (!isWhole)
            Directory.Delete(folder, recursive: true);
        scratch.Write($"{example}/{command}/notes.txt", "mine");

        Shell.Run(command, scratch.PathOf($"{example}/experiment.yaml"), "--out", folder).Succeeds();

        AssertSameTables(example, command, folder);
        Assert.Equal("mine", File.ReadAllText(Path.Combine(folder, "notes.txt")));
        if (isWhole)
            Assert.Subset(StoredFiles.SummaryKeys(folder), StoredFiles.SummaryKeys(Path.Combine(Stored, example, command)));
    }

    [Theory, MemberData(nameof(WholeResults))]
    public void A_result_folder_runs_again_from_its_own_copies(string example, string command)
    {
        string experiment = command == "fit" ? "unfitted.yaml" : "experiment.yaml";
        Directory.Move(scratch.PathOf($"{example}/{command}"), scratch.PathOf("moved"));

        Shell.Run(command, scratch.PathOf($"moved/{experiment}"), "--out", scratch.PathOf("again")).Succeeds();

        AssertSameTables(example, command, scratch.PathOf("again"));
        if (command == "fit")
            Shell.Run("run", scratch.PathOf("moved/experiment.yaml"), "--out", scratch.PathOf("fitted")).Succeeds();
    }

    [Fact]
    public void A_simulation_replaces_its_stored_folder()
    {
        string folder = scratch.PathOf("simulation/simulate");

        Shell.Run("simulate", scratch.PathOf("simulation/experiment.yaml"), "--folder", folder).Succeeds();

        AssertSameTables("simulation", "simulate", folder);
        Assert.Subset(StoredFiles.SummaryKeys(folder), StoredFiles.SummaryKeys(Path.Combine(Stored, "simulation/simulate")));
    }

    [Theory, MemberData(nameof(Checkpoints))]
    public void A_checkpoint_resumes(string name)
    {
        string live = scratch.PathOf($"live/{name}");
        string data = File.ReadAllText(scratch.PathOf("live/data.csv"));

        Table resumed = Lab.Csv(
            Shell.Pipe(data, "stream", $"{live}.yaml", "--checkpoint", $"{live}.checkpoint").Succeeds().Output
        );

        // The checkpoint holds four rows, and the file beside it the answers of an unbroken run.
        Table unbroken = Lab.CsvFile($"{live}.csv");
        Assert.Equal([5, 6, 7], resumed["time"]);
        AssertSame(
            new Table(unbroken.Columns.Select(column => (column.Name, column.Values[4..]))),
            resumed,
            IsSampled(name),
            name
        );
    }

    [Fact]
    public void No_command_flag_key_part_or_option_has_gone() =>
        Assert.Empty(File.ReadAllLines(Path.Combine(Stored, "surface.txt")).Except(Surface.Today()));

    [Fact]
    public void Every_key_and_reader_that_the_release_added_is_in_a_stored_experiment()
    {
        string[] earlier = File.ReadAllLines(Repository.PathOf("tests/fixtures/format-1/surface.txt"));
        string[] added = [.. File.ReadAllLines(Path.Combine(Stored, "surface.txt")).Except(earlier)];
        string experiments = string.Concat(
            Directory.GetFiles(Stored, "*.yaml", SearchOption.AllDirectories).Select(File.ReadAllText)
        );

        Assert.Contains("key population", added);
        foreach (string[] words in added.Select(line => line.Split(' ')))
        {
            if (words is ["key", .., string key])
                Assert.Contains($"{key}:", experiments);
            if (words is ["reader" or "filter" or "estimator", string id])
                Assert.Contains($": {id}", experiments);
        }
    }

    private static TheoryData<string, string> ResultsWith(string file)
    {
        var results = new TheoryData<string, string>();
        foreach (string found in Directory.GetFiles(Stored, file, SearchOption.AllDirectories).Order())
        {
            DirectoryInfo result = new FileInfo(found).Directory;
            results.Add(result.Parent.Name, result.Name);
        }
        return results;
    }

    private static bool IsSampled(string name) => Regex.IsMatch(name, "ibis|particle|enkf|chosen-filter|posterior");

    private static void AssertSameTables(string example, string command, string again)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Stored, example, command), "*.csv"))
        {
            string name = Path.GetFileName(file);
            string now = Path.Combine(again, name);
            Assert.Subset(Headings(now), Headings(file));
            if (name == "labels.csv")
                Assert.Equal(File.ReadAllText(file), File.ReadAllText(now));
            else if (!FreeRows.IsMatch(name))
                AssertSame(Lab.CsvFile(file), Lab.CsvFile(now), IsSampled(example), name);
        }

        static HashSet<string> Headings(string file) => [.. File.ReadLines(file).First().Split(',')];
    }

    /// <summary>Of a sampler's table, only the values that have an sd beside them can be judged.</summary>
    private static void AssertSame(Table stored, Table now, bool isSampled, string what)
    {
        Assert.Equal(stored.Rows, now.Rows);
        foreach ((string column, double[] then) in stored.Columns)
        {
            double[] sds = stored.Columns.FirstOrDefault(other => other.Name == $"{column}_sd").Values;
            if (isSampled && sds is null && column != "time")
                continue;
            foreach ((int row, double value) in then.Index())
            {
                double chance = isSampled && sds is not null ? SamplingError * sds[row] : 0;
                if (!value.Equals(now[column][row]))
                    Lab.Near(value, now[column][row], 1e-3, 1e-3 + chance, $"{what}: {column} in row {row + 1}");
            }
        }
    }
}
