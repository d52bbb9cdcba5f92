using FilterHost.Reports;

namespace FilterHost.Tests.Dosing;

/// <summary>Files of dosing records as people write them, and what is said of those that cannot be read.</summary>
public sealed class RecordFileTests : IDisposable
{
    private const string Layout = "data: {layout: nonmem, compartments: [Gut, Central]}\n";
    private const string ReadsDv = "observe: {DV: {formula: Central, sd: 1}}\n";
    private const string Plain = "ID,TIME,DV,AMT,EVID,MDV\n1,0,.,60,1,1\n1,1.5,30.5,.,0,0\n2,0,.,30,1,1\n2,2,18,.,0,0\n";

    private static readonly string Case = Repository.PathOf("tests/fixtures/populations/dosing-records");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_reference_case_holds_row_by_row()
    {
        RunResult run = Experiment.Load(Path.Combine(Case, "experiment.yaml")).Run();
        IEnumerable<double> predicted = run.Series.SelectMany(series =>
            series.Trace.Readings[0].Predicted.Where((_, row) => !double.IsNaN(series.Trace.Readings[0].Values[row]))
        );
        double[] expected = [.. Lab.CsvFile(Path.Combine(Case, "expected.csv"))["predicted"]];
        Assert.Equal(expected, predicted, (a, b) => Math.Abs(a - b) < 1e-7);
        Lab.Near(93.88979705, LogLikelihood(run), 0, 1e-5);
        Assert.Empty(run.CodedNotices);
    }

    [Fact]
    public void A_saved_fit_of_each_series_reruns_to_the_same_numbers()
    {
        scratch.Write("model.ant", Superposition.Model);
        scratch.Write("pk.csv", Plain + "2,3,.,30,4,1\n2,4,15,.,0,0\n");
        const string Keys =
            "model: model.ant\ndata: {file: pk.csv, layout: nonmem, compartments: [Gut]}\nfit: {ke: {per_series: true}}\n";
        string experiment = scratch.Write("experiment.yaml", Keys + ReadsDv);
        double fitted = Shell
            .Run("fit", experiment, "--out", scratch.PathOf("fit"), "--json")
            .Json.GetProperty("log_likelihood")
            .GetDouble();
        File.Delete(scratch.PathOf("pk.csv"));
        string saved = scratch.PathOf("fit/experiment.yaml");
        Lab.Near(
            fitted,
            Shell.Run("run", saved, "--out", scratch.PathOf("again"), "--json").Json.GetProperty("log_likelihood").GetDouble(),
            1e-6
        );
    }

    [Theory]
    [InlineData("#ID,TIME,DV,AMT,EVID,MDV\n1,0,.,60,1,1\n1,1.5,30.5,.,0,0\n2,0,.,30,1,1\n2,2,18,.,0,0")]
    [InlineData("# ID TIME DV AMT EVID MDV\n1 0 . 60 1 1\n1 1.5 30.5 . 0 0\n2 0 . 30 1 1\n2 2 18 . 0 0")]
    [InlineData("C ID TIME DV AMT EVID MDV\n1 0 . 60 1 1\n1 1.5 30.5 . 0 0\n2 0 . 30 1 1\n2 2 18 . 0 0")]
    [InlineData("CID,TIME,DV,AMT,EVID,MDV\n1,0,.,60,1,1\n1,1.5,30.5,.,0,0\n2,0,.,30,1,1\n2,2,18,.,0,0")]
    [InlineData("@ID,TIME,DV,AMT,EVID,MDV\n1,0,.,60,1,1\n1,1.5,30.5,.,0,0\n2,0,.,30,1,1\n2,2,18,.,0,0")]
    [InlineData("ID;TIME;DV;AMT\n1;0;.;60\n1;1,5;30.5;.\n2;0;.;30\n2;2;18;.")]
    [InlineData("id time dv amt\n1 0 0 60\n1 1.5 30.5 0\n2 0 0 30\n2 2 18 0")]
    [InlineData("C,ID,TIME,DV,AMT\n.,1,0,.,60\nC,1,9,99,.\n.,1,1.5,30.5,.\n,2,0,,30\n,2,2,18,")]
    [InlineData("ID,TIME,DV,AMT\n1,0,.,60\nC1,1,99,.\n#1,1,99,.\n1,1.5,30.5,.\n2,0,NA,30\n2,2,18,NA")]
    [InlineData("ID;TIME;DV;AMT;MDV\nA;0;lost;60;1\nA;1,5;30,5;.;0\nCarl;0;.;30;1\nCarl;1;haemolysed;.;1\nCarl;2;18;.;0")]
    public void The_habits_of_real_files_change_nothing(string text)
    {
        RunResult run = Read(text);
        Assert.Equal(2, run.Series.Count);
        Lab.Near(LogLikelihood(Read(Plain)), LogLikelihood(run), 1e-9);
    }

    [Theory]
    [InlineData("RATE", "1,1,.,5,1,-1", "RATE -1")]
    [InlineData("RATE", "1,1,.,5,1,-2", "RATE -2")]
    [InlineData("RATE", "1,1,.,0,1,3", "AMT is 0")]
    [InlineData("SS", "1,1,.,5,1,2", "SS 2")]
    [InlineData("SS", "1,1,.,5,1,1", "II is 0")]
    [InlineData("ADDL", "1,1,.,5,1,-1", "negative ADDL")]
    [InlineData("CMT", "1,1,.,.,2,-2", "CMT -2")]
    [InlineData("CMT", "1,1,.,5,1,3", "CMT 3")]
    [InlineData("DUR", "1,1,.,5,1,2", "DUR")]
    [InlineData("CENS,LIMIT", "1,1,2,.,0,1,0", "LIMIT")]
    [InlineData("CENS", "1,1,2,.,0,2", "CENS 2")]
    [InlineData("X", "1,1,.,5,101,.", "EVID 101")]
    [InlineData("X", "1,1,2,5,0,.", "AMT is 5")]
    [InlineData("X", "1,1,.,#VALUE!,1,.", "AMT is '#VALUE!'")]
    [InlineData("X", "1,0.2,2,.,0,.", "TIME falls")]
    [InlineData("X", "2,1,2,.,0,.", "ID 2 comes back")]
    public void What_is_not_built_is_refused_by_name_with_its_line(string column, string row, string phrase)
    {
        InputException error = Assert.Throws<InputException>(() =>
            Read($"ID,TIME,DV,AMT,EVID,{column}\n2,0,1,.,0,.\n1,0.5,.,60,1,.\n{row}")
        );
        Assert.Contains(phrase, error.Message);
        Assert.Equal(4, error.Location!.Line);
    }

    [Fact]
    public void A_first_dose_without_a_time_is_not_passed_over() =>
        Assert.Equal(2, Assert.Throws<InputException>(() => Read("ID,TIME,DV,AMT\n1,,.,60\n1,1,20,.")).Location!.Line);

    [Fact]
    public void Cmt_says_what_a_reading_measures()
    {
        const string Data = "TIME,DV,AMT,CMT\n0,.,60,1\n1,20,.,1\n1,30,.,2";
        Assert.Contains("CMT 1 and CMT 2", Assert.Throws<InputException>(() => Read(Data)).Message);
        RunResult run = Read(Data, "observe: {Gut: {sd: 1}, Central: {sd: 1}}");
        Assert.Equal([double.NaN, 20, double.NaN], run.Series[0].Trace.Readings[0].Values);
        Assert.Equal([double.NaN, double.NaN, 30], run.Series[0].Trace.Readings[1].Values);
    }

    [Fact]
    public void Cens_covariates_inputs_and_sds_are_those_of_a_plain_table()
    {
        const string Keys = "observe: {DV: {formula: Central, sd: SD}}\ncovariates: {ka: KA}\ninputs: {ke: KE}\n";
        const string Records =
            "TIME,DV,AMT,II,ADDL,CENS,KA,KE,SD\n0,.,60,2,1,0,2,0.1,.\n1,50,.,.,.,1,.,0.3,2\n3,70,.,.,.,-1,2,.,3\n4,55,.,.,.,0,2,0.2,1";
        const string Table = "time,DV,KA,KE,SD\n0,,2,0.1,\n1,<50,2,0.3,2\n3,>70,2,0.3,3\n4,55,2,0.2,1";
        RunResult plain = Lab.Define(Superposition.Model, Keys + "doses: [{time: [0, 2], add: {Gut: 60}}]")
            .With("data.file", scratch.Write("plain.csv", Table))
            .Run();
        Lab.Near(LogLikelihood(plain), LogLikelihood(Read(Records, Keys)), 1e-9);
    }

    [Theory]
    [InlineData("TIME,DV,AMT,CMT,II,ADDL\n0,.,60,2,2,1\n2,50,.,2,.,.", "reading-at-further-dose")]
    [InlineData("TIME,DV,AMT,CMT\n0,.,60,1\n2,50,.,1", "reading-of-other-compartment")]
    [InlineData("TIME,DV,AMT\n0,.,60\n1,.,.\n2,50,.", "reading-empty")]
    public void Doubts_are_noticed(string text, string code) => Assert.Equal(code, Assert.Single(Read(text).CodedNotices).Code);

    [Theory]
    [InlineData("data: {series: ID}\n", true)]
    [InlineData("data: {series: ID, layout: plain}\n", false)]
    public void Records_without_a_layout_bring_a_warning(string data, bool warns)
    {
        RunResult run = Lab.Define(Superposition.Model, data + ReadsDv, Plain).Run();
        Assert.Equal(warns, run.CodedNotices.Any(notice => notice.Code == "records-ignored"));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("units: {time: s}", false)]
    [InlineData("units: {time: h}", false)]
    public void Clock_times_with_an_interval_need_their_unit(string units, bool warns)
    {
        RunResult run = Read("TIME,DV,AMT,II,ADDL\n0:00:00,.,60,12,1\n0:00:30,20,.,.,.", ReadsDv + units);
        Assert.Equal(warns, run.CodedNotices.Any(notice => notice.Code == "records-in-seconds"));
    }

    [Fact]
    public void A_missing_column_is_sought_among_the_files_own()
    {
        string message = Assert.Throws<InputException>(() => Read(Plain, ReadsDv + "covariates: {ka: KA}")).Message;
        Assert.Contains("EVID", message);
        Assert.DoesNotContain("dosing_", message);
    }

    [Fact]
    public void A_covariate_that_changes_in_unsplit_subjects_points_to_the_layout()
    {
        Experiment experiment = Lab.Define(Superposition.Model, ReadsDv + "covariates: {ka: ID}", Plain);
        Assert.Contains("layout: nonmem", Assert.Throws<InputException>(() => experiment.Run()).Message);
    }

    [Fact]
    public void A_code_for_a_missing_covariate_is_blamed_before_an_empty_compartment()
    {
        const string Model = "Gut => Central; Gut; Central => ; (WT/70)^0.75*Central; Gut = 0; Central = 0; WT = 70";
        Experiment experiment = Lab.Define(Model, Layout + ReadsDv + "covariates: {WT: WT}")
            .With("data.file", scratch.Write("pk.csv", "TIME,DV,AMT,WT\n0,.,60,-99\n1,20,.,-99"));
        Assert.Contains("covariate 'WT'", Assert.Throws<ComputationException>(() => experiment.Run()).Message);
    }

    [Fact]
    public void The_report_of_one_patient_has_the_intervals_of_the_constants()
    {
        Read("ID,TIME,DV,AMT\n7,0,.,60\n7,2,40,.", ReadsDv + "estimate: {ke: 0.2}\nfilter: ekf").Save(scratch.PathOf("out"));
        string report = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.Contains(">Constants<", report);
        Assert.DoesNotContain("of 1 series", report);
    }

    [Fact]
    public void A_draft_of_the_reference_case_predicts_as_the_case_does()
    {
        string draft = Shell
            .Run("init", Path.Combine(Case, "model.ant"), "--data", Path.Combine(Case, "data.csv"))
            .Succeeds()
            .Output;
        Experiment experiment = Experiment.Load(scratch.Write("draft.yaml", draft)).With("observe.DV.sd", 0.05);
        Lab.Near(93.88979705, LogLikelihood(experiment.Run()), 0, 0.005);
    }

    private static double LogLikelihood(RunResult run) => run.Series.Sum(series => series.Trace.LogLikelihood!.Value);

    private RunResult Read(string text, string keys = ReadsDv) =>
        Lab.Define(Superposition.Model, Layout + keys).With("data.file", scratch.Write("pk.csv", text)).Run();
}
