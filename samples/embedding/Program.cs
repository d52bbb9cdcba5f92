using FilterHost.Data;
using FilterHost.Experiments;
using Microsoft.Extensions.DependencyInjection;

using ServiceProvider services = new ServiceCollection().AddFilterHost().BuildServiceProvider();
Workbench bench = services.GetRequiredService<Workbench>();

var readings = new Table(("time", [0.5, 1, 2, 3, 4]), ("x_obs", [35, 57, 80, 83, 91]));
Experiment experiment = Experiment.Parse("{model: scalar-sde, filter: ukf, estimate: {b: 50}}").WithData(readings);
Interval rate = bench.Run(experiment)["b"].Last;

Console.WriteLine($"b = {rate.Value:F1} (95%: {rate.Lower:F1} to {rate.Upper:F1})");
