using CsCheck;

namespace StreamRecog.Tests.Support;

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
}
