using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static StreamRecog.Bits.SoftArithmetic;

namespace StreamRecog.Algebra;

/// <summary>Known bits at known places in a frame.</summary>
internal sealed class Pattern
{
    /// <summary>The most bits whose agreement fits in the tallies of <see cref="Correlate"/>.</summary>
    public const int MaxBits = sbyte.MaxValue;

    private readonly int[] _places;
    private readonly sbyte[] _signs;
    private double[]? _surprises;

    public Pattern(IEnumerable<(int Place, bool Bit)> bits)
    {
        List<(int Place, bool Bit)> all = new(bits);
        (_places, _signs) = (new int[all.Count], new sbyte[all.Count]);
        for (int at = 0; at < all.Count; at++)
        {
            (_places[at], _signs[at]) = (all[at].Place, (sbyte)(all[at].Bit ? 1 : -1));
            Extent = Math.Max(Extent, all[at].Place + 1);
        }
    }

    public int Length => _places.Length;

    /// <summary>The bits from the start of a frame to just past the last known one.</summary>
    public int Extent { get; }

    /// <summary>1 if the frame agrees with a known bit, -1 if it does not, and 0 if it is erased there.</summary>
    public int Agreement(ReadOnlySpan<sbyte> frame, int bit) => _signs[bit] * Math.Sign(frame[_places[bit]]);

    /// <summary>The known bits that agree less those that do not, and the count of both.</summary>
    public (int Balance, int Tests) Match(ReadOnlySpan<sbyte> frame)
    {
        int balance = 0, tests = 0;
        for (int bit = 0; bit < Length; bit++)
        {
            int agreement = Agreement(frame, bit);
            (balance, tests) = (balance + agreement, tests + (agreement & 1));
        }

        return (balance, tests);
    }

    /// <summary>The balance of a frame whose values are tallies, each of which counts by its size.</summary>
    public int Weigh(ReadOnlySpan<sbyte> frame)
    {
        int balance = 0;
        for (int bit = 0; bit < Length; bit++)
        {
            balance += _signs[bit] * frame[_places[bit]];
        }

        return balance;
    }

    /// <summary>The balance of a frame that begins at each place in turn.</summary>
    public void Correlate(ReadOnlySpan<sbyte> values, Span<sbyte> balances)
    {
        // Four vectors of balances stay in registers while every known bit votes. The last round may overlap the one before it.
        int step = 4 * Vector<sbyte>.Count;
        if (!Vector.IsHardwareAccelerated || balances.Length < step)
        {
            balances.Clear();
            for (int bit = 0; bit < Length && !balances.IsEmpty; bit++)
            {
                Vote(balances, values[_places[bit]..], forOnes: _signs[bit] > 0);
            }

            return;
        }

        for (int next = 0; next < balances.Length; next += step)
        {
            int at = Math.Min(next, balances.Length - step);
            ref sbyte frame = ref MemoryMarshal.GetReference(values.Slice(at, Extent - 1 + step)), signs = ref MemoryMarshal.GetArrayDataReference(_signs);
            Vector<sbyte> first = default, second = default, third = default, fourth = default;
            foreach (int place in _places)
            {
                ref sbyte row = ref Unsafe.Add(ref frame, place);
                var sign = new Vector<sbyte>(signs);
                first += Agreements(sign, Vector.LoadUnsafe(ref row));
                second += Agreements(sign, Vector.LoadUnsafe(ref row, (nuint)Vector<sbyte>.Count));
                third += Agreements(sign, Vector.LoadUnsafe(ref row, (nuint)(2 * Vector<sbyte>.Count)));
                fourth += Agreements(sign, Vector.LoadUnsafe(ref row, (nuint)(3 * Vector<sbyte>.Count)));
                signs = ref Unsafe.Add(ref signs, 1);
            }

            var sums = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(balances.Slice(at, step));
            (sums[0], sums[1], sums[2], sums[3]) = (first, second, third, fourth);
        }
    }

    /// <summary>-log10 of the chance that noise reaches this balance.</summary>
    public double Surprise(int balance) => (_surprises ??= Surprises())[(Length - balance + 1) / 2];

    /// <summary>The least balance that is at least this surprising; more than the length if none is.</summary>
    public int MinBalance(double surprise) =>
        Length - (2 * (Array.FindIndex(_surprises ??= Surprises(), each => each < surprise) - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<sbyte> Agreements(Vector<sbyte> sign, Vector<sbyte> values) => Avx2.IsSupported && Vector<sbyte>.Count == Vector256<sbyte>.Count
        ? Avx2.Sign(sign.AsVector256(), values.AsVector256()).AsVector()
        : (Signs(values) ^ Vector.IsNegative(sign)) - Vector.IsNegative(sign);

    // By the count of errors: the tail of the binomial distribution.
    private double[] Surprises()
    {
        var surprises = new double[Length + 1];
        double exactly = Math.Pow(0.5, Length), atMost = 0;
        for (int errors = 0; errors <= Length; errors++)
        {
            atMost += exactly;
            surprises[errors] = Math.Max(0, -Math.Log10(atMost));
            exactly *= (Length - errors) / (errors + 1.0);
        }

        return surprises;
    }
}
