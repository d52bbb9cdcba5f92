namespace FilterHost.Tests.Manual;

public class MapkSampleTests
{
    [PublicDataFact]
    public void The_model_has_the_time_courses_of_the_one_in_BioModels()
    {
        Table ours = TimeCourses(Repository.PathOf("samples/mapk/mapk.xml"));
        Table theirs = TimeCourses(Repository.Public("sbml-real/BIOMD0000000010.xml"));

        foreach (string species in (string[])["MKKK", "MKKK_P", "MKK", "MKK_P", "MKK_PP", "MAPK", "MAPK_P", "MAPK_PP"])
            Assert.All(theirs[species].Zip(ours[species]), pair => Lab.Near(pair.First, pair.Second, 1e-4, what: species));
    }

    [Fact]
    public void The_readings_are_those_that_the_experiment_simulates()
    {
        string experiment = Repository.PathOf("samples/mapk/erk.yaml");
        Table stored = Lab.CsvFile(Repository.PathOf("samples/mapk/readings.csv"));

        Table simulated = Lab.Csv(Shell.Run("simulate", experiment, "--set", "data=null", "--observe").Succeeds().Output);

        Assert.Equal(stored["time"], simulated["time"]);
        Assert.All(stored["erk"].Zip(simulated["erk"]), pair => Assert.Equal(pair.First, pair.Second, 0.01));
    }

    private static Table TimeCourses(string model) =>
        Lab.Csv(Shell.Run("simulate", "--model", model, "--until", "3600", "--points", "31").Succeeds().Output);
}
