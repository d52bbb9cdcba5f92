using CsCheck;

namespace FilterHost.Tests.Support;

/// <summary>Property tests whose every case is seeded. CsCheck's own seed fixes only the first.</summary>
internal static class Property
{
    public static void Holds<T>(this Gen<T> cases, Action<T> check, int count = 100)
    {
        for (uint i = 1; i <= count; i++)
            cases.Sample(check, seed: new PCG(i, i * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
    }

    public static void Holds<TA, TB>(this Gen<(TA, TB)> cases, Action<TA, TB> check, int count = 100) =>
        cases.Holds(c => check(c.Item1, c.Item2), count);

    public static void Holds<TA, TB, TC>(this Gen<(TA, TB, TC)> cases, Action<TA, TB, TC> check, int count = 100) =>
        cases.Holds(c => check(c.Item1, c.Item2, c.Item3), count);

    public static void Holds<TA, TB, TC, TD>(this Gen<(TA, TB, TC, TD)> cases, Action<TA, TB, TC, TD> check, int count = 100) =>
        cases.Holds(c => check(c.Item1, c.Item2, c.Item3, c.Item4), count);
}
