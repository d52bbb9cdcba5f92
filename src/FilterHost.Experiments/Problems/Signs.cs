using FilterHost.Experiments.Problems.Layout;

namespace FilterHost.Experiments.Problems;

/// <summary>Proves from their form that formulas are never negative, given the names that are not.</summary>
/// <param name="names">The model's names.</param>
/// <param name="given">The sign of a name whose value the model's own formulas do not give; null for the others.</param>
internal sealed class Signs(Vocabulary names, Func<string, Sign?> given)
{
    /// <summary>A deeper formula is left unproved, so that the stack holds.</summary>
    private const int MostDepth = 200;

    private readonly Dictionary<Expr, Sign> found = new(ReferenceEqualityComparer.Instance);
    private int depth;

    public Sign Of(Expr formula)
    {
        if (found.TryGetValue(formula, out Sign known))
            return known;
        if (depth > MostDepth)
            return Sign.Any;
        found[formula] = Sign.Any;
        depth++;
        Sign sign = Derive(formula);
        depth--;
        found[formula] = sign;
        return sign;
    }

    private Sign Derive(Expr formula)
    {
        Sign[] parts = [.. formula.Arguments.Select(Of)];
        return formula.Op switch
        {
            Op.Constant when formula.Value == 0 => Sign.Zero,
            Op.Constant when formula.Value > 0 => Sign.NotNegative,
            Op.Symbol => OfName(formula.Name),
            Op.Amount or Op.Concentration or Op.Lag or Op.Floor or Op.Ceiling or Op.Truncate or Op.Tanh => parts[0],
            Op.Add or Op.Min => parts.DefaultIfEmpty().Max(),
            Op.Max when parts.Any(part => part != Sign.Any) => Sign.NotNegative,
            Op.Multiply => parts.Contains(Sign.Zero) ? Sign.Zero : parts.Append(Sign.NotNegative).Max(),
            Op.Divide => parts[0] == Sign.Zero ? Sign.Zero : parts.Max(),
            Op.Subtract when parts[1] == Sign.Zero => parts[0],
            Op.Negate when parts[0] == Sign.Zero => Sign.Zero,
            Op.Power => OfPower(parts[0], parts[1], formula.Arguments[1]),
            Op.If => parts.Skip(1).Max(),
            Op.Abs or Op.Sqrt => parts[0] == Sign.Zero ? Sign.Zero : Sign.NotNegative,
            Op.Time or Op.Exp or Op.Cosh or Op.Factorial => Sign.NotNegative,
            Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual or Op.And or Op.Or or Op.Xor or Op.Not => Sign.NotNegative,
            _ => Sign.Any,
        };
    }

    private static Sign OfPower(Sign basis, Sign exponentSign, Expr exponent)
    {
        if (basis == Sign.Zero && exponentSign == Sign.NotNegative)
            return Sign.Zero;
        bool isEven = exponent.Op == Op.Constant && double.IsEvenInteger(exponent.Value);
        return basis != Sign.Any || isEven ? Sign.NotNegative : Sign.Any;
    }

    private Sign OfName(string name)
    {
        if (given(name) is { } sign)
            return sign;
        if (names.Definition(name) is { } definition)
            return Of(definition);

        // A fit or a series may give a parameter of 0 another value, so it does not count as zero.
        return names.Find(name)?.Initial is { } value && Of(value) != Sign.Any ? Sign.NotNegative : Sign.Any;
    }
}

/// <summary>What is known of a value, from the most to the least.</summary>
internal enum Sign
{
    Zero,
    NotNegative,
    Any,
}
