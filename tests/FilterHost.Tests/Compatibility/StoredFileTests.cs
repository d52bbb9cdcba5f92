namespace FilterHost.Tests.Compatibility;

/// <summary>What a user stored in format 1 must open. If one of these fails, add a migration, and leave the files alone.</summary>
public sealed class StoredFileTests : IDisposable
{
    private static readonly string Stored = Repository.PathOf("tests/fixtures/format-1");
    private readonly Scratch scratch = StoredFiles.CopyOf(Stored);

    public static TheoryData<string> Filters =>
        [.. Directory.GetFiles(Path.Combine(Stored, "checkpoints")).Select(Path.GetFileNameWithoutExtension)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("run", "experiment.yaml", "run")]
    [InlineData("run", "run/experiment.yaml", "run")]
    [InlineData("fit", "fit/unfitted.yaml", "fit")]
    public void An_experiment_gives_its_stored_tables_again(string command, string experiment, string result)
    {
        Shell.Run(command, scratch.PathOf(experiment), "--out", scratch.PathOf("again")).Succeeds();

        foreach (string file in Directory.GetFiles(Path.Combine(Stored, result), "*.csv"))
        {
            Table now = Lab.CsvFile(scratch.PathOf($"again/{Path.GetFileName(file)}"));
            Table stored = Lab.CsvFile(file);
            if (Path.GetFileName(file) == "landmarks.csv")
                PutExtremesOfConstantsFirst(stored);
            foreach ((string column, double[] then) in stored.Columns)
                Assert.Equal(then, now[column], (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-3 * Math.Max(1, Math.Abs(a)));
        }
    }

    /// <summary>In the stored file, rounding errors chose the times of a constant's lowest and highest value.</summary>
    private static void PutExtremesOfConstantsFirst(Table landmarks)
    {
        for (int row = 0; row < landmarks["first"].Length; row++)
        {
            if (landmarks["highest"][row] - landmarks["lowest"][row] > 1e-13 * landmarks["highest"][row])
                continue;
            landmarks["lowest_time"][row] = landmarks["first_time"][row];
            landmarks["highest_time"][row] = landmarks["first_time"][row];
        }
    }

    [Theory, InlineData("run"), InlineData("fit")]
    public void A_result_folder_is_replaced_whole_and_its_summary_keeps_every_key(string command)
    {
        scratch.Write($"{command}/notes.txt", "mine");
        Shell.Run(command, scratch.PathOf("experiment.yaml"), "--out", scratch.PathOf(command)).Succeeds();

        Assert.Equal("mine", File.ReadAllText(scratch.PathOf($"{command}/notes.txt")));
        Assert.Subset(StoredFiles.SummaryKeys(scratch.PathOf(command)), StoredFiles.SummaryKeys(Path.Combine(Stored, command)));
    }

    [Theory, MemberData(nameof(Filters))]
    public void A_checkpoint_resumes(string filter)
    {
        string data = File.ReadAllText(scratch.PathOf("data.csv"));
        string[] command =
        [
            "stream",
            scratch.PathOf("live.yaml"),
            "--filter",
            filter,
            .. filter == "dropout-kf" ? (string[])["--set", "euler_step=0.5"] : [],
        ];

        Table unbroken = Lab.Csv(Shell.Pipe(data, command).Succeeds().Output);
        Table resumed = Lab.Csv(
            Shell.Pipe(data, [.. command, "--checkpoint", scratch.PathOf($"checkpoints/{filter}.checkpoint")]).Succeeds().Output
        );

        // The checkpoint holds six rows. A later version may draw other samples, so those filters get their Monte Carlo error.
        double tolerance = filter is "particle" or "enkf" ? 0.3 : 1e-3;
        Assert.Equal([4, 5, 6, 7], resumed["time"]);
        Assert.All(["X", "X_sd"], column =>
            Assert.Equal(unbroken[column].Skip(6), resumed[column], (a, b) => Math.Abs(a - b) <= tolerance)
        );
    }

    [Fact]
    public void No_command_flag_key_part_or_option_has_gone() =>
        Assert.Empty(File.ReadAllLines(Path.Combine(Stored, "surface.txt")).Except(Surface.Today()));
}
