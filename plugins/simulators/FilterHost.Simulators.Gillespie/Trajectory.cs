using FilterHost.Numerics;

namespace FilterHost.Simulators.Gillespie;

/// <summary>One lane's state, with its species also as whole counts, so that no rounding error builds up.</summary>
internal sealed class Trajectory(IProblem problem, ReactionNetwork network, RunContext context)
{
    private const double EventsBeforeJudging = 2e7;
    private const double MostEvents = 1e10;

    private static readonly Notice Rounded = new Notice("counts-rounded", ReactionNetwork.RoundingNotice);
    private static readonly Notice HeldBack = new Notice("reaction-held-back", ReactionNetwork.GuardNotice);

    private readonly double[] moleculesPerUnit = new double[network.Species.Length];
    private bool wasRounded;
    private bool wasHeldBack;

    public double[] State { get; } = new double[problem.States.Count];

    public double[] Counts { get; } = new double[network.Species.Length];

    /// <summary>Takes a lane's state, moved to the nearest whole counts.</summary>
    public void Load(StateBlock block, int lane, double time)
    {
        block.Read(lane, State);
        network.Units.Evaluate(time, State, moleculesPerUnit);
        for (int k = 0; k < Counts.Length; k++)
        {
            double amount = State[network.Species[k]] * moleculesPerUnit[k];
            if (!(Math.Abs(amount) <= ReactionNetwork.MostMolecules && moleculesPerUnit[k] > 0))
                throw Failure(time, $"'{problem.States[network.Species[k]].Name}' has {amount:G3} molecules, beyond counting");
            (double count, bool isRounded) = ReactionNetwork.Count(amount);
            Counts[k] = count;
            wasRounded |= isRounded;
            State[network.Species[k]] = Counts[k] / moleculesPerUnit[k];
        }
    }

    /// <summary>A reaction's rate, or 0 if that is negative or a firing would use molecules that are not there.</summary>
    public double Propensity(int reaction, double rate)
    {
        bool isHeldBack = rate < 0;
        foreach (CountChange loss in network.Losses[reaction])
            isHeldBack |= Counts[loss.Species] + loss.By < 0;
        if (!isHeldBack)
            return rate;
        wasHeldBack |= rate != 0;
        return 0;
    }

    public void Fire(int reaction)
    {
        foreach ((int k, double by) in network.Moves[reaction])
        {
            Counts[k] += by;
            State[network.Species[k]] = Counts[k] / moleculesPerUnit[k];
        }
    }

    public void NoteHeldBack() => wasHeldBack = true;

    /// <summary>
    /// Stops a run that is cancelled, broken or hopeless. A burst is given time to die down before it is judged.
    /// </summary>
    /// <param name="time">The time reached.</param>
    /// <param name="total">The sum of the propensities.</param>
    /// <param name="events">How many firings there have been since the last stop.</param>
    /// <param name="remaining">The time to the next stop.</param>
    public void Check(double time, double total, long events, double remaining)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (!double.IsFinite(total))
            throw Failure(time, "a propensity is not finite");
        if (events < EventsBeforeJudging || !(total * remaining > MostEvents))
            return;
        throw Failure(
            time,
            $"about {total * remaining:G2} more reactions would fire before the next row, too many to "
                + "simulate one by one (the `langevin` simulator suits large counts)"
        );
    }

    public ComputationException Failure(double time, string cause) => problem.Failure(time, State, cause);

    /// <summary>Gives the notices that have come up since the last time.</summary>
    public void Report()
    {
        if (wasRounded)
            context.Notices.Add(Rounded);
        if (wasHeldBack)
            context.Notices.Add(HeldBack);
        wasRounded = false;
        wasHeldBack = false;
    }
}
