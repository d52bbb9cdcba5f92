namespace FilterHost.Numerics;

/// <summary>A model of the cost near a point: it rises by g′s + s′Bs/2 along the step s.</summary>
public sealed record QuadraticModel(double[] Gradient, double[][] Hessian)
{
    /// <summary>Whether it has no infinite or undefined entry.</summary>
    public bool IsFinite
    {
        get
        {
            double sum = Dense.Dot(Gradient, Gradient);
            for (int i = 0; i < Gradient.Length; i++)
                sum += Hessian[i][i];
            return double.IsFinite(sum);
        }
    }

    /// <summary>Bs, the change of the gradient along a step.</summary>
    internal double[] Change(double[] step)
    {
        var change = new double[step.Length];
        for (int i = 0; i < step.Length; i++)
            change[i] = Dense.Dot(Hessian[i], step);
        return change;
    }

    /// <summary>How far the cost should fall along a step.</summary>
    public double Gain(double[] step) => -Dense.Dot(Gradient, step) - Dense.Dot(step, Change(step)) / 2;

    /// <summary>
    /// The BFGS update for each lesson, B ← B − (Bs)(Bs)′/(s′Bs) + yy′/(y′s): the model in which the step s changes the
    /// gradient by y.
    /// </summary>
    public QuadraticModel Learn(IEnumerable<(double[] Step, double[] Change)> lessons)
    {
        QuadraticModel learned = this with { Hessian = Array.ConvertAll(Hessian, row => (double[])[.. row]) };
        foreach ((double[] step, double[] change) in lessons)
        {
            double[] expected = learned.Change(step);
            double modelled = Dense.Dot(expected, step);
            double seen = Dense.Dot(change, step);
            bool staysPositive = modelled > 0 && seen > 1e-6 * modelled;
            if (!staysPositive)
                continue;
            for (int i = 0; i < step.Length; i++)
            {
                Dense.AddScaled(-expected[i] / modelled, expected, learned.Hessian[i]);
                Dense.AddScaled(change[i] / seen, change, learned.Hessian[i]);
            }
        }
        return learned;
    }
}
