namespace FilterHost.Filters.Ibis.Inner;

/// <summary>Single lanes of blocks.</summary>
internal static class BlockLanes
{
    /// <summary>Copies a lane with what it remembers of its events.</summary>
    public static void CopyLane(this StateBlock block, int lane, StateBlock destination, int destinationLane)
    {
        block.States.CopyColumn(lane, destination.States, destinationLane);
        destination.Memories[destinationLane] = block.Memories[lane];
    }
}
