using System.Numerics;
using System.Runtime.CompilerServices;
using StreamRecog.Algebra;

namespace StreamRecog.Checks;

/// <summary>
/// Finds a check that is too wide for one Walsh transform. Adding two rows that agree on their top bits cancels those bits
/// and keeps every check, at the square of its bias. After a few such levels the rest is transformed, and the cancelled
/// parts of the check are then read back one level at a time, each by a small transform of its own.
/// </summary>
internal sealed class CollisionSearch
{
    /// <summary>The most rows at a level; more could overflow a score.</summary>
    public const int MostRows = 32_000;

    public const int MostLevels = 4;

    private const double LeastEvidence = 5.2;
    private const int MostBitsALevel = 14;

    [ThreadStatic]
    private static CollisionSearch? _ofThread;

    private readonly ulong[][] _levels = [.. Enumerable.Range(0, MostLevels + 1).Select(_ => new ulong[MostRows])];
    private readonly int[] _counts = new int[MostLevels + 1];
    private readonly ushort[] _lastInBucket = new ushort[1 << MostBitsALevel];
    private readonly ushort[] _previous = new ushort[MostRows + 1];

    public static CollisionSearch OfThread => _ofThread ??= new CollisionSearch();

    /// <summary>The bits that one level can cancel and still leave about as many rows.</summary>
    public static int BitsALevel(int rows) => Math.Clamp(BitOperations.Log2((uint)rows * 3 / 4), WalshSpectrum.LeastBits, MostBitsALevel);

    /// <summary>The strongest check that includes bit 0 and lies in the low transformed + levels · cancelled bits.</summary>
    public (ulong Check, double Evidence)? Find(ReadOnlySpan<ulong> rows, int transformed, int levels)
    {
        rows = rows[Math.Max(0, rows.Length - MostRows)..];
        rows.CopyTo(_levels[0]);
        _counts[0] = rows.Length;
        int cancelled = Math.Min(BitsALevel(rows.Length), (64 - transformed) / Math.Max(1, levels));
        for (int level = 0; level < levels; level++)
        {
            Cancel(level, transformed + ((levels - level - 1) * cancelled), cancelled);
        }

        var (check, evidence) = Strongest(levels, transformed, dropTrivial: levels == 0);
        for (int level = levels - 1; level >= 0 && evidence >= LeastEvidence; level--)
        {
            // The part found so far says what the next bits must sum to, and that takes the place of bit 0.
            int lowest = transformed + ((levels - level - 1) * cancelled);
            foreach (ref ulong row in _levels[level].AsSpan(0, _counts[level]))
            {
                row = (row >> lowest << 1) | (ulong.PopCount(row & check) & 1);
            }

            (ulong part, evidence) = Strongest(level, cancelled + 1, dropTrivial: false);
            check |= part >> 1 << lowest;
        }

        return evidence >= LeastEvidence && ulong.PopCount(check) > 2 ? (check, evidence) : null;
    }

    private (ulong Check, double Evidence) Strongest(int level, int bits, bool dropTrivial)
    {
        var spectrum = WalshSpectrum.OfThread.Of(_levels[level].AsSpan(0, _counts[level]), bits);
        if (dropTrivial)
        {
            spectrum.DropTrivial();
        }

        var (check, score) = spectrum.Strongest();
        return (check, Math.Abs(score) / Math.Sqrt(_counts[level] + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cancel(int level, int lowest, int bits)
    {
        ulong[] rows = _levels[level], sums = _levels[level + 1];
        ushort[] last = _lastInBucket, previous = _previous;
        ulong kept = (1UL << lowest) - 1;
        int count = 0, most = Math.Min(MostRows, _counts[0] * 3 / 2), bucketMask = (1 << bits) - 1;
        Array.Clear(last, 0, bucketMask + 1);
        for (int i = 0; i < _counts[level] && count < most; i++)
        {
            ref ushort bucket = ref last[(int)(rows[i] >> lowest) & bucketMask];
            for (int partner = bucket, partners = 0; partner != 0 && partners < 4 && count < most; partner = previous[partner], partners++)
            {
                // A sum of zero passes every check and proves nothing.
                sums[count] = (rows[i] ^ rows[partner - 1]) & kept;
                count += sums[count] != 0 ? 1 : 0;
            }

            (previous[i + 1], bucket) = (bucket, (ushort)(i + 1));
        }

        _counts[level + 1] = count;
    }
}
