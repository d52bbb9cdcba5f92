namespace FilterHost.Filters.Exact;

/// <summary>Where a lattice lies: the node with indices u is at Origin + Axes′u. Rows beyond the rank are empty.</summary>
internal readonly record struct Frame(int Rank, Point Origin, Triangle Axes)
{
    public double LogCellVolume
    {
        get
        {
            double sum = 0;
            for (int a = 0; a < Rank; a++) sum += Math.Log(Axes[a][a]);
            return sum;
        }
    }

    /// <summary>The frame whose nodes fill the box from one corner to the other.</summary>
    public static Frame Box(int rank, int side, in Point low, in Point high)
    {
        Triangle axes = default;
        for (int a = 0; a < rank; a++) axes[a][a] = (high[a] - low[a]) / (side - 1);
        return new Frame(rank, low, axes);
    }

    public static Frame Identity(int rank) => Box(rank, 2, default, Corner(rank, 1));

    public static Point Corner(int rank, double value) =>
        Point.Of(rank > 0 ? value : 0, rank > 1 ? value : 0, rank > 2 ? value : 0);

    public Point At(in Point indices) => Origin + Axes.Combine(indices);

    /// <summary>Places a frame that is given in this frame's indices.</summary>
    public Frame Place(in Frame inner)
    {
        Triangle axes = default;
        for (int a = 0; a < Rank; a++) axes[a] = Axes.Combine(inner.Axes[a]);
        return new Frame(Rank, At(inner.Origin), axes);
    }
}

/// <summary>
/// A mean and the root of a covariance that may be singular. It gives coordinates, in sds, to the directions with spread.
/// </summary>
internal readonly struct Ellipsoid
{
    private readonly Point mean;
    private readonly Triangle root;

    public Ellipsoid(in Point mean, Triangle root)
    {
        for (int i = 0; i < Lattice.MostDimensions; i++)
        {
            if (root[i][i] > 1e-11 * root.Sd(i) + 1e-13 * Math.Abs(mean[i]))
            {
                Rank++;
                continue;
            }
            // Only rounding error is left of this coordinate, as of the last term in a conserved total.
            Point rest = root[i];
            (rest[i], root[i]) = (0, default);
            root.Add(rest);
        }
        (this.mean, this.root) = (mean, root);
    }

    public int Rank { get; }

    /// <summary>The standard normal log density at these coordinates.</summary>
    public double LogDensity(in Point coordinates) => -(coordinates.Square() + Rank * Math.Log(Math.Tau)) / 2;

    public Point StateAt(in Point coordinates)
    {
        Point state = mean;
        for (int i = 0, a = 0; a < Rank; i++)
            if (root[i][i] > 0) state += coordinates[a++] * root[i];
        return state;
    }

    public Point CoordinatesOf(in Point state) => Whiten(state - mean);

    public Point Whiten(in Point deviation)
    {
        Point all = root.Whiten(deviation), coordinates = default;
        for (int i = 0, a = 0; a < Rank; i++)
            if (root[i][i] > 0) coordinates[a++] = all[i];
        return coordinates;
    }
}
