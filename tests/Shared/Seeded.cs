using CsCheck;

namespace StreamRecog;

internal static class Seeded
{
    /// <summary>Checks a property on the same samples in every run. CsCheck's own seed fixes only the first sample.</summary>
    public static void Check<T>(this Gen<T> samples, Action<T> property, int count = 100)
    {
        for (uint i = 1; i <= count; i++)
        {
            samples.Sample(property, seed: new PCG(i, i * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }

    public static void Holds<T>(this Gen<T> samples, Func<T, bool> property, int count) => samples.Check(sample => Assert.True(property(sample)), count);

    public static void Holds<T1, T2>(this Gen<(T1, T2)> samples, Func<T1, T2, bool> property, int count) =>
        samples.Holds(sample => property(sample.Item1, sample.Item2), count);

    public static void Check<T1, T2>(this Gen<(T1, T2)> samples, Action<T1, T2> property, int count = 100) =>
        samples.Check(sample => property(sample.Item1, sample.Item2), count);

    public static void Check<T1, T2, T3>(this Gen<(T1, T2, T3)> samples, Action<T1, T2, T3> property, int count = 100) =>
        samples.Check(sample => property(sample.Item1, sample.Item2, sample.Item3), count);

    public static void Check<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> samples, Action<T1, T2, T3, T4> property, int count = 100) =>
        samples.Check(sample => property(sample.Item1, sample.Item2, sample.Item3, sample.Item4), count);
}
