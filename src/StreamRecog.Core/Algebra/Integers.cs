namespace StreamRecog.Algebra;

/// <summary>Whole-number arithmetic that also holds for negative positions.</summary>
internal static class Integers
{
    public static long Gcd(long a, long b)
    {
        while (b != 0)
        {
            (a, b) = (b, a % b);
        }

        return a;
    }

    public static long Lcm(long a, long b) => checked(a / Gcd(a, b) * b);

    public static int Lcm(int a, int b) => checked((int)Lcm((long)a, b));

    /// <summary>The remainder in [0, modulus).</summary>
    public static int Mod(long value, int modulus) => (int)(((value % modulus) + modulus) % modulus);

    public static long RoundDown(long value, int multiple) => value - Mod(value, multiple);

    public static long RoundUp(long value, int multiple) => value + Mod(-value, multiple);

    public static int RoundUp(int value, int multiple) => value + Mod(-value, multiple);
}
