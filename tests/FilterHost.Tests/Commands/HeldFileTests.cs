using FilterHost.Data.Files;
using FilterHost.Reports;
using FilterHost.Reports.Folders;

namespace FilterHost.Tests.Commands;

/// <summary>Windows will not rename a file that Excel shows. A stand-in refuses likewise; tools/trials has the real thing.</summary>
public sealed class HeldFileTests : IDisposable
{
    private static readonly string[] Names = ["estimates.csv", "figures/01-x.svg", "report.html"];
    private readonly Scratch scratch = new();

    public HeldFileTests() => Write("old", FileMover.Default);

    public static TheoryData<string> AllNames => [.. Names, Manifest.FileName];

    private string Folder => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Theory, MemberData(nameof(AllNames))]
    public void The_old_result_stays_whole_and_the_new_one_is_saved_beside_it(string held)
    {
        string[] before = Contents(Folder);
        scratch.Write("out-2/notes.txt", "mine");

        InputException error = Assert.Throws<InputException>(() => Write("new", Holding(held)));

        Assert.Contains($"{Path.GetFileName(held)}' is open in another program", error.Message);
        Assert.Contains($"saved in '{Folder}-3'", error.Message);
        Assert.Equal(before, Contents(Folder));
        Assert.Empty(Directory.GetFileSystemEntries(Folder, ".filterhost*"));
        Write("new", FileMover.Default);
        Assert.NotEqual(before, Contents(Folder));
        Assert.Equal(Contents(Folder), Contents(Folder + "-3"));
    }

    [Fact]
    public void The_user_is_told_before_the_work_but_not_for_a_file_of_their_own()
    {
        scratch.Write("out/mine.csv", "mine");
        string[] before = Contents(Folder);
        var folder = new ResultFolder(Folder) { Mover = Holding("estimates.csv") };

        Assert.Contains("estimates.csv' is open in another program", Assert.Throws<InputException>(folder.CheckWritable).Message);

        new ResultFolder(Folder) { Mover = Holding("mine.csv") }.CheckWritable();
        Assert.Equal(before, Contents(Folder));
    }

    [Fact]
    public void A_file_that_cannot_even_be_read_loses_neither_result()
    {
        string[] before = Contents(Folder);

        using (File.Open(Path.Combine(Folder, Manifest.FileName), FileMode.Open, FileAccess.ReadWrite, FileShare.None))
        {
            Assert.Contains("Close that file", Assert.Throws<InputException>(() => Saving.CheckFolder(Folder)).Message);
            Assert.Contains(
                $"saved in '{Folder}-2'",
                Assert.Throws<InputException>(() => Write("new", FileMover.Default)).Message
            );
        }

        Assert.Equal(before, Contents(Folder));
        Assert.Equal("new", File.ReadAllText(scratch.PathOf("out-2/estimates.csv")));
    }

    [Fact]
    public void A_file_that_is_held_for_a_moment_is_waited_for()
    {
        Write("new", Holding("estimates.csv", refusals: 3));

        Assert.Equal("new", File.ReadAllText(Path.Combine(Folder, "estimates.csv")));
    }

    [Fact]
    public void A_single_file_that_is_held_stays_and_the_new_one_is_saved_beside_it()
    {
        string path = Path.Combine(Folder, "estimates.csv");

        var error = Assert.Throws<InputException>(() =>
            WholeFile.Write(path, file => file.Write("new"u8), Holding("estimates.csv"))
        );

        Assert.Contains("estimates-2.csv", error.Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal("new", File.ReadAllText(Path.Combine(Folder, "estimates-2.csv")));
    }

    [Fact]
    public void A_name_that_the_system_forbids_is_refused_before_the_work()
    {
        string folder = scratch.PathOf(Path.Combine("missing", new string('x', 300)));

        Assert.Contains("cannot be written", Assert.Throws<InputException>(() => Saving.CheckFolder(folder)).Message);
        Assert.Equal([Folder], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_copy_replaces_a_result_but_not_the_files_of_the_user()
    {
        string kept = scratch.PathOf("kept");
        Shell.Run("simulate", "--model", "altitude", "--folder", kept).Succeeds();
        Assert.Equal(Shell.Run("simulate", "--model", "altitude").Output, File.ReadAllText(Path.Combine(kept, "trajectory.csv")));
        string mine = scratch.Write("kept/estimates.csv", "mine");

        Shell.Run("copy", Folder, kept).Fails(2, "estimates.csv' is in the way");
        Assert.Equal("mine", File.ReadAllText(mine));
        File.Delete(mine);
        Shell.Run("copy", Folder, kept).Succeeds();
        Assert.Equal(Contents(Folder), Contents(kept));

        File.Delete(Path.Combine(Folder, "report.html"));
        Shell.Run("copy", Folder, kept).Fails(2, "not a whole result");
    }

    private static string[] Contents(string folder) =>
        [
            .. Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Order()
                .Select(file => $"{Path.GetRelativePath(folder, file)}: {File.ReadAllText(file)}"),
        ];

    private Excel Holding(string name, int refusals = int.MaxValue) => new(Path.GetFullPath(name, Folder), refusals);

    private void Write(string text, FileMover mover)
    {
        ResultFile[] files = [.. Names.Select(name => ResultFile.Text(name, writer => writer.Write(text)))];
        new ResultFolder(Folder) { Mover = mover }.Write(files, json => json.Write("format", text), default);
    }

    private sealed class Excel(string held, int refusals) : FileMover
    {
        private int refused;

        protected override TimeSpan Pause => TimeSpan.Zero;

        protected override void Rename(string from, string to, bool overwrite)
        {
            bool isHeld = Path.GetFullPath(from) == held || Path.GetFullPath(to) == held;
            if (isHeld && refused++ < refusals)
                throw new IOException("The file is being used by another process.", SharingViolation);
            base.Rename(from, to, overwrite);
        }
    }
}
