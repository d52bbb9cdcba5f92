using System.Text;
using System.Text.RegularExpressions;
using FilterHost.Modeling;

namespace FilterHost.Formats.Petab;

/// <summary>Reads a formula as SymPy would, since that is what defines them in PEtab version 1.</summary>
internal static partial class Sympy
{
    /// <param name="text">The formula.</param>
    /// <param name="location">Its row.</param>
    /// <param name="meaning">What a name stands for, if the problem defines it. Such a name hides a constant such as E.</param>
    public static Expr Parse(string text, SourceLocation location, Func<string, Expr?> meaning) => Formula.Parse(
        SingleSign().Replace(WithoutTuples(text), "$0$0").Replace('~', '!'),
        location,
        new FormulaDialect { Name = name => meaning(name) ?? Constant(name), Call = Call });

    private static Expr? Constant(string name) => name switch
    {
        "E" => Math.E,
        "True" => 1,
        "False" => 0,
        "oo" => double.PositiveInfinity,
        _ => (Expr?)null,
    };

    private static Expr? Call(string name, IReadOnlyList<Expr> arguments) => (name, arguments) switch
    {
        ("log", [var x, var basis]) => Formula.Log(x) / Formula.Log(basis),
        ("root", [var x, var degree]) => Formula.Pow(x, 1 / degree),
        ("sign", [var x]) => Less(0, x) - Less(x, 0),
        ("Heaviside", [var x]) => Step(x, 0.5),
        ("Heaviside", [var x, var atZero]) => Step(x, atZero),
        ("Le", _) => Formula.Function("leq", arguments),
        ("Ge", _) => Formula.Function("geq", arguments),
        ("Ne", _) => Formula.Function("neq", arguments),
        _ => null,
    };

    private static Expr Less(Expr a, Expr b) => Expr.Apply(Op.Less, a, b);

    private static Expr Step(Expr x, Expr atZero) => Formula.If(Less(x, 0), 0, Formula.If(Less(0, x), 1, atZero));

    /// <summary>Turns Piecewise((a, p), (b, q)) into Piecewise(a, p, b, q).</summary>
    private static string WithoutTuples(string text)
    {
        var result = new StringBuilder(text);
        var open = new Stack<(int At, bool HasComma)>();
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '(') open.Push((i, false));
            if (text[i] == ',' && open.TryPop(out var inner)) open.Push((inner.At, true));
            if (text[i] != ')' || !open.TryPop(out var closed) || !closed.HasComma || !open.TryPeek(out var outer)) continue;
            if (Before(closed.At) is [.., '(' or ','] && Before(outer.At).EndsWith("Piecewise", StringComparison.Ordinal))
                result[closed.At] = result[i] = ' ';
        }
        return result.ToString();

        ReadOnlySpan<char> Before(int position) => text.AsSpan(0, position).TrimEnd();
    }

    [GeneratedRegex(@"(?<![&|])[&|](?![&|])")]
    private static partial Regex SingleSign();
}
