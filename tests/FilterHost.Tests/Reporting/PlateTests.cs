using System.Xml.Linq;
using FilterHost.Reports.Figures;

namespace FilterHost.Tests.Reporting;

public class PlateTests
{
    [Theory]
    [InlineData("A1 B3", 2, 3)]
    [InlineData("A01 D06", 4, 6)]
    [InlineData("b2 c5 g11", 8, 12)]
    [InlineData("OD_A1 OD_P24", 16, 24)]
    [InlineData("A1 AF48", 32, 48)]
    public void Wells_lie_on_the_smallest_plate_that_holds_them(string names, int rows, int columns) =>
        Assert.Equal((rows, columns), Assert.Single(Plate.Of(names.Split(' '))).Format);

    [Theory]
    [InlineData("P1 P2 P3")]
    [InlineData("F1 F2 M1 M2")]
    [InlineData("A1 A2 blank")]
    [InlineData("A1 A01")]
    [InlineData("A0 A1")]
    [InlineData("A1")]
    [InlineData("1 2")]
    public void Other_names_are_no_plate(string names) => Assert.Empty(Plate.Of(names.Split(' ')));

    [Fact]
    public void What_stands_before_the_well_names_the_plate() =>
        Assert.Equal(["day1", "day2"], Plate.Of(["day1/A1", "day1/A2", "day2/A1"]).Select(plate => plate.Name));

    [Fact]
    public void Neither_an_undetermined_value_nor_rounding_sets_the_scale_of_colours()
    {
        Plate plate = Plate.Of(["A1", "A2", "A3"])[0];
        var rates = new Dictionary<string, double>
        {
            ["A1"] = 1,
            ["A2"] = 2,
            ["A3"] = 1e-14,
        };
        var errors = new Dictionary<string, double>
        {
            ["A1"] = 1,
            ["A2"] = 1.000001,
            ["A3"] = 0.999999,
        };

        Assert.Equal(["#fffacd", "#16286e", "#dddddd"], Fills(new("mu", rates) { Undetermined = ["A3"] }));
        Assert.Single(Fills(new("errors", errors) { OnScale = [1, 2] }).Distinct());

        string[] Fills(WellValues values) =>
            [
                .. XElement
                    .Parse(PlateFigure.Draw(plate, values))
                    .Descendants()
                    .Where(element => element.Name.LocalName == "circle")
                    .Select(circle => (string)circle.Attribute("fill")!)
                    .Where(fill => fill != "none"),
            ];
    }

    [Theory]
    [InlineData("fit", "fit: {level: {per_series: true}}")]
    [InlineData("run", "estimate: {level: {sd: 1000}}")]
    [InlineData("fit", "population: {level: {sd: 2}}\nfit: [level]")]
    public void Each_well_has_its_value_in_its_place(string verb, string keys)
    {
        using var scratch = new Scratch();
        scratch.Write("m.ant", "model m()\n  X' = 0; X = 0; level = 3\nend");
        scratch.Write("d.csv", "time,B3,A1,A2\n1,7,2,4\n2,7,2,4\n");
        string file = scratch.Write(
            "e.yaml",
            "model: m.ant\ndata: {file: d.csv, series: '*'}\nobserve: {y: {formula: X + level, sd: 0.01}}\n" + keys
        );
        Shell.Run(verb, file, "--out", scratch.PathOf("out")).Succeeds();

        XElement plate = XElement.Load(Directory.GetFiles(scratch.PathOf("out/figures"), "*-level.svg").Order().Last());
        XElement[] texts = [.. plate.Descendants().Where(element => element.Name.LocalName == "text")];
        foreach (
            (string row, string column, string value) in ((string, string, string)[])
                [("A", "1", "2"), ("A", "2", "4"), ("B", "3", "7")]
        )
        {
            XElement label = texts.Single(text => text.Parent != plate && text.Value == value);
            Assert.Equal((double)texts.First(text => text.Value == column).Attribute("x"), (double)label.Attribute("x"));
            Assert.Equal((double)texts.First(text => text.Value == row).Attribute("y"), (double)label.Attribute("y"), 1.0);
        }
    }
}
