using System.Text.Json;

namespace FilterHost.Experiments;

/// <summary>Sends each stage to Slurm as a job array, and sends again what a killed or timed-out task left undone.</summary>
/// <param name="store">A folder that the compute nodes share.</param>
/// <param name="slurm">The cluster.</param>
/// <param name="arguments">The user's command, which each task repeats.</param>
/// <param name="worker">The program and arguments that take a work order and a task's number.</param>
internal sealed class SlurmExecutor(UnitStore store, Slurm slurm, string[] arguments, string[] worker) : Executor(store)
{
    private const int Attempts = 3;

    public required int MostTasks { get; init; }

    public override bool IsRemote => true;

    protected override IEnumerable<Unit<T>> Complete<T>(Stage<T> stage, RunOptions options)
    {
        // Only an attempt that finishes nothing counts against the limit, so a short time limit costs rounds and not the study.
        string? job = null;
        for (int fruitless = 0; stage.Missing is [_, ..] missing;)
        {
            if (fruitless == Attempts) throw GiveUp(stage, job!);
            job = Submit(stage.Number, missing);
            Wait(job, stage, options);
            stage = stage with { Done = Store.Read<T>(stage.Number) };
            fruitless = stage.Missing.Length == missing.Length ? fruitless + 1 : 0;
        }
        return stage.Done.Values;
    }

    private static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private string Submit(int stage, int[] units)
    {
        int tasks = Math.Min(units.Length, Math.Min(MostTasks, Slurm.LargestArray()));
        int[][] batches =
            [.. units.Index().GroupBy(unit => unit.Index % tasks, unit => unit.Item).Select(batch => batch.ToArray())];
        string order = Path.Combine(Directory.CreateDirectory(Store.Folder).FullName, $"order-{Guid.NewGuid():N}.json");
        File.WriteAllText(order, JsonSerializer.Serialize(
            new WorkOrder(arguments, Environment.CurrentDirectory, Store.Folder, stage, batches)));
        return slurm.Submit($"#!/bin/sh\nexec {string.Join(' ', worker.Append(order).Select(Quoted))} \"$SLURM_ARRAY_TASK_ID\"\n",
            tasks, Store.Folder);
    }

    private void Wait<T>(string job, Stage<T> stage, RunOptions options)
    {
        try
        {
            // The controller serves many users, so a long job is asked about seldom.
            for (double pause = 250; slurm.IsActive(job); pause = Math.Min(1.1 * pause, 15_000))
            {
                options.Progress?.Report(new WorkProgress($"{stage.Name}, in Slurm job {job}",
                    (double)Store.Read<T>(stage.Number).Count / stage.Count));
                options.Cancellation.WaitHandle.WaitOne((int)pause);
                options.Cancellation.ThrowIfCancellationRequested();
            }
        }
        catch
        {
            Slurm.Cancel(job);
            throw;
        }
    }

    private ComputationException GiveUp<T>(Stage<T> stage, string job)
    {
        string? lastWords = Directory.GetFiles(Store.Folder, $"slurm-{job}_*.out").SelectMany(File.ReadLines).LastOrDefault(
            line => line != "");
        return new ComputationException(
            $"{stage.Missing.Length} of {stage.Count} units are not done after {Attempts} further attempts; "
                + $"the last was Slurm job {job}. "
            + (lastWords is null ? "It left no log, so check that the nodes share this folder. " : $"Its log ends: {lastWords} ")
            + $"The logs and the finished units are in {Store.Folder}. Raise --time-limit if need be, "
            + "and give the command again to resume.");
    }
}
