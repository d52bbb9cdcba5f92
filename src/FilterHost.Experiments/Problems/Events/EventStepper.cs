namespace FilterHost.Experiments.Problems.Events;

/// <summary>
/// Takes one lane at a time in short stretches, and looks at the triggers after each. A path without noise can be retraced, so
/// the time of a change is found by bisection. A noisy one is looked at after each reaction, or each of many small steps.
/// </summary>
internal sealed class EventStepper(
    IProblemWithEvents problem,
    IStepper inner,
    SimulatedNoise noise,
    CancellationToken cancellation
) : IReactionStepper
{
    private const int SmoothStretches = 16;
    private const int NoisyStretches = 200;
    private const int HalvingsToLastBit = 64;
    private const double ClearOfSwitch = 1e-12;

    /// <summary>This places an event to 1e-8 of a stretch, which is one or two of the solver's steps.</summary>
    private const int HalvingsTogether = 27;

    private readonly EventQueue queue = new(problem);
    private readonly TriggerWatch watch = new(problem);
    private readonly double[] state = new double[problem.States.Count];
    private readonly double[] trial = new double[problem.States.Count];
    private LaneTriggerWatch? laneWatch;
    private StateBlock lane = null!;
    private double stretch;
    private int mostHalvings;
    private int firings;

    private bool IsSmooth =>
        noise == SimulatedNoise.None
        || (noise == SimulatedNoise.Gaussian && !problem.Features.HasFlag(ProblemFeatures.ProcessNoise));

    public void Advance(StateBlock block, double from, double to)
    {
        for (int i = 0; i < block.Count; i++)
            Follow(block, i, from, to, stopsAtReaction: false);
    }

    /// <summary>The block takes each stretch in lanes. Only a lane in which something happens takes it again, alone.</summary>
    public void AdvanceTogether(StateBlock block, double from, double to)
    {
        if (!IsSmooth || problem.TimeStep is not null || block.Count == 1)
        {
            Advance(block, from, to);
            return;
        }
        laneWatch ??= new LaneTriggerWatch(problem, inner);
        Span<double> dues = stackalloc double[block.Count];
        Span<int> fired = stackalloc int[block.Count];
        for (int i = 0; i < block.Count; i++)
        {
            Load(block, i, from);
            Store(block, i);
            dues[i] = queue.NextDue;
        }

        // A dose or an input can start a brief change, so the stretches after one start short.
        double shortest = (to - from) / 1024;
        double length = shortest;
        mostHalvings = HalvingsTogether;
        int atSwitch = 0;
        for (double time = from; time < to; )
        {
            cancellation.ThrowIfCancellationRequested();
            double stop = problem.NextStop(time);
            double furthest = Math.Min(Math.Max(time + length, Math.BitIncrement(time)), Math.Min(stop, to));
            double end = problem.NextSwitch(time, furthest, block.States);
            int changed = laneWatch.Advance(block, time, end);

            // At a switch, rounding can put a lane past it in the block and short of it alone. The block would not see that
            // change again, so such a lane stays alone until it is clear of the switch.
            int eventful = changed | atSwitch;
            if (end - time > ClearOfSwitch * Math.Max(Math.Abs(end), to - from))
                atSwitch = 0;
            if (end < furthest)
                atSwitch |= changed;
            for (int i = 0; i < block.Count; i++)
            {
                if ((eventful >> i & 1) == 0 && dues[i] > end)
                    continue;
                laneWatch.Rewind(block, i);
                Load(block, i, time);
                firings = fired[i];
                stretch = end - time;
                FollowLoaded(time, end, longest: end - time, stopsAtReaction: false);
                Store(block, i);
                fired[i] = firings;
                dues[i] = queue.NextDue;
            }
            double resolved = block.StepSize == 0 ? (to - from) / SmoothStretches : 2 * Math.Abs(block.StepSize);
            length = end == stop ? shortest : Math.Max(shortest, Math.Min(8 * length, resolved));
            time = end;
        }
    }

    public double AdvanceOneReaction(StateBlock block, double from, double limit)
    {
        if (inner is not IReactionStepper)
            throw new InputException(
                "The simulator cannot stop after each reaction.",
                null,
                "Choose one that fires reactions one at a time."
            );
        return Follow(block, 0, from, limit, stopsAtReaction: true);
    }

    private double Follow(StateBlock block, int index, double from, double to, bool stopsAtReaction)
    {
        Load(block, index, from);
        double duration = double.IsFinite(to) ? to - from : 1 + Math.Abs(from);
        double longest = duration / (IsSmooth ? SmoothStretches : NoisyStretches);
        stretch = longest / 64;
        mostHalvings = HalvingsToLastBit;
        firings = 0;
        double reached = FollowLoaded(from, to, longest, stopsAtReaction);
        Store(block, index);
        return reached;
    }

    /// <summary>Takes up one lane, and fires what is due.</summary>
    private void Load(StateBlock block, int index, double time)
    {
        if (lane?.Random != block.Random)
            lane = new StateBlock(state.Length, 1, block.Random);
        lane.StepSize = 0;
        block.Read(index, state);
        queue.Load(block.Memories[index]);
        queue.Fire(time, state);
    }

    private void Store(StateBlock block, int index)
    {
        block.Write(index, state);
        block.Memories[index] = queue.Save();
    }

    private double FollowLoaded(double from, double to, double longest, bool stopsAtReaction)
    {
        double time = from;
        while (time < to)
        {
            cancellation.ThrowIfCancellationRequested();
            double end = EndOfStretch(time, to, longest);
            time = problem.TimeStep is null && IsSmooth ? Retrace(time, end, longest) : Draw(time, end);
            if (queue.Fire(time, state))
            {
                firings++;
                if (firings > problem.Solver.MaxSteps / 10)
                    throw EventQueue.TooManyFirings(from, time, firings);
            }
            if (stopsAtReaction && time < end)
                break;
        }
        return time;
    }

    /// <summary>A map takes one step. Otherwise a stretch ends early at any stop, switch or event that is known to come.</summary>
    private double EndOfStretch(double time, double to, double longest)
    {
        if (problem.TimeStep is { } step)
        {
            double next = time + step;
            return to - next < step / 2 ? to : next;
        }
        double length = IsSmooth ? stretch : longest;
        double end = Math.Max(time + length, Math.BitIncrement(time));
        end = Math.Min(end, problem.NextStop(time));
        end = problem.NextSwitch(time, end, state);
        end = Math.Min(end, Math.Min(to, queue.NextDue));
        return watch.FirstChange(time, end, state);
    }

    private double Draw(double from, double to)
    {
        lane.Fill(state);
        if (inner is IReactionStepper reactions)
            to = reactions.AdvanceOneReaction(lane, from, to);
        else
            inner.Advance(lane, from, to);
        lane.Read(0, state);
        return to;
    }

    /// <returns>
    /// The time reached: the first change of a trigger, or less than was asked if the stretch was too long to judge.
    /// </returns>
    private double Retrace(double from, double to, double longest)
    {
        double middle = from + (to - from) / 2;
        watch.Begin(from, state);
        if (watch.HasChanged(middle, Solve(state, from, middle)))
            return Bisect(from, middle);
        watch.KeepAsMiddle();
        if (watch.HasChanged(to, Solve(trial, middle, to)))
            return Bisect(from, to);

        double length = to - from;
        if (watch.MayHaveCrossedUnseen() && length > 1e-6 * longest)
        {
            stretch = length / 2;
            return from;
        }
        stretch = Math.Min(longest, Math.Max(stretch, 1.5 * length));
        trial.CopyTo(state, 0);
        return to;
    }

    /// <summary>Moves the state from <paramref name="low"/> to the first change. The last trial was past that, at <paramref name="high"/>.</summary>
    private double Bisect(double low, double high)
    {
        // The state that was seen past the change is kept, since a second solution could fall short of it by a rounding error.
        double[] past = [.. trial];
        for (int i = 0; i < mostHalvings; i++)
        {
            double middle = low + (high - low) / 2;
            if (!(low < middle && middle < high))
                break;
            if (watch.HasChanged(middle, Solve(state, low, middle)))
            {
                high = middle;
                trial.CopyTo(past, 0);
            }
            else
            {
                low = middle;
                trial.CopyTo(state, 0);
            }
        }
        past.CopyTo(state, 0);
        return high;
    }

    private double[] Solve(double[] start, double from, double to)
    {
        lane.Fill(start);
        inner.Advance(lane, from, to);
        lane.Read(0, trial);
        return trial;
    }
}
