using System.Text.Json;

namespace FilterHost.Tests.Data;

/// <summary>What a user is told about a data file: by <c>describe</c>, and in a refusal.</summary>
public sealed class DescribeDataTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_plate_is_described_with_its_wells_times_units_and_skipped_lines()
    {
        string path = scratch.Write(
            "plate.txt",
            "User\tKim\n\nOD600\nTime [min]\tT (C)\tA1\tA2\n0\t30\t0.1\t0.2\n30\t30\t0.3\t0.4\n\nEnd of run\n"
        );

        JsonElement found = Shell.Run("describe", path, "--set", "data.time_unit=h", "--json").Json;

        JsonElement table = found.GetProperty("tables")[0];
        Assert.Equal("plain", found.GetProperty("reader").GetString());
        Assert.Equal("OD600", table.GetProperty("title").GetString());
        Assert.Equal([0, 0.5], table.GetProperty("times").Deserialize<double[]>());
        Assert.Equal(["A1", "A2"], table.GetProperty("series").Deserialize<string[]>());
        Assert.Equal("C", table.GetProperty("columns")[1].GetProperty("unit").GetString());
        Assert.Equal(["0.2", "0.4"], table.GetProperty("columns")[3].GetProperty("first_cells").Deserialize<string[]>());
        Assert.Equal(
            [1, 8],
            found.GetProperty("skipped").EnumerateArray().Select(lines => lines.GetProperty("first_line").GetInt32())
        );
    }

    [Fact]
    public void A_long_table_is_described_with_the_key_that_gives_its_series()
    {
        string path = scratch.Write("long.csv", "time,cell,y\n0,a,1.5\n1,a,2.5\n2,a,3.5\n0,b,4.5\n1,b,5.5\n2,b,6.5\n");

        TableDescription table = Lab.Bench.DescribeData(path).Readers[0].Tables[0];

        Assert.Equal(["a", "b"], table.Series);
        Assert.Equal(
            table.Series,
            DataFiles.Read(path, $"series: {table.SeriesKey.Single()}").Series.Select(series => series.Name)
        );
    }

    [Fact]
    public void Lag_times_among_a_plates_results_head_no_table()
    {
        string path = scratch.Write(
            "results.csv",
            "Time,A1,A2\n0:00:00,0.1,0.2\n0:04:00,0.3,0.4\n\nResults\n,1,2\n"
                + "A,0.7,0.5,Max V\n,0:10:00,0:20:00,Lagtime\nB,3.9,3.6,Max V\n,0:30:00,0:40:00,Lagtime\n"
        );

        Assert.Equal("plain", Assert.Single(Lab.Bench.DescribeData(path).Readers).Id);
    }

    [Fact]
    public void An_empty_name_is_refused_as_such()
    {
        var refusal = Assert.Throws<InputException>(() => Lab.Bench.Run(Experiment.Parse("model: michaelis-menten\ndata: ''")));

        Assert.Equal("The file's name is empty.", refusal.Cause);
    }

    [Fact]
    public void A_table_that_needs_a_key_is_shown_with_its_refusal()
    {
        string path = scratch.Write("clock.csv", "time,y\n0:00,1\n0:30,2\n");

        Assert.Contains("data.clock", Lab.Bench.DescribeData(path).Readers[0].Tables[0].Refusal.Remedy);
        Assert.Equal([0, 30], Lab.Bench.DescribeData(path, new Setting("clock", "minutes-seconds")).Readers[0].Tables[0].Times);
    }

    [Theory]
    [InlineData("model.txt", "x = 1\nx' = -x\n", false)]
    [InlineData("faulty.txt", "x = 1\nx' = -x +* 2\n", false)]
    [InlineData("experiment.cfg", "model: nfkb\n", false)]
    [InlineData("data.txt", "time\ty\n0\t1\n", true)]
    [InlineData("headless.txt", "0\t1\n1\t2\n", true)]
    [InlineData("data.dat", "time y\n0 1\n", true)]
    public void Data_are_told_from_models_and_experiments(string name, string text, bool isData) =>
        Assert.Equal(isData, Lab.Bench.IsDataFile(scratch.Write(name, text)));

    [Fact]
    public void The_advised_column_of_times_reads_the_file()
    {
        string path = scratch.Write("odd.csv", "Gain,Offset\n3,4\n\ny,Kim's age\n5,0\n3,2\n4,4\n");

        var error = Assert.Throws<InputException>(() => DataFiles.Read(path));

        Assert.Equal("0=5 2=3 4=4", DataFiles.Read(path, error.Remedy.Split('`')[3]).Summary());
    }

    [Fact]
    public void The_console_prints_the_lines_under_a_refusal() =>
        Shell.Run("describe", scratch.Write("once.csv", ",1,2\nA,0.3,0.2\nB,0.1,0.1\n")).Fails(2, "2: A | 0.3 | 0.2");
}
