using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Features;

namespace StreamRecog.Detection;

/// <summary>
/// Finds a light check in a period too long for <see cref="ScatteredChecks"/>. The method is the same with three times the free
/// columns, so it needs three times the rows without an error: a clean channel, or soft values by which to pick the rows.
/// </summary>
internal sealed class WideChecks(SearchWindow window, int period)
{
    /// <summary>The fewest periods that leave a choice of rows, and fresh ones to confirm on.</summary>
    public const int MinPeriods = 400;

    private const int Free = 192;
    private const int Testing = BitSquare.Side;

    // One row is added to all others, which cancels an odd parity.
    private const int Rows = 1 + Free + Testing;
    private const int MaxDifferences = 10;
    private const int KeyBits = 12;
    private const int MaxCandidates = 32;
    private const double MinBias = 0.5;

    // The log odds against an error in a value of average size, on a channel with a few errors in a thousand.
    private const double Sureness = 12;

    // A block that holds the free columns ends within a period of them, either way.
    private readonly int _words = Integers.RoundUp((2 * period) - Free, 64 * Vector<ulong>.Count) / 64;
    private readonly int _periods = (window.Length / period) - 4;
    private readonly float[] _doubt = window.Feature(nameof(WideChecks), null, () => RunningDoubt(window.Fresh));

    /// <summary>The taps of a wanted check, as columns near 0, if one of some trials meets it.</summary>
    public int[]? Find(int trials, Predicate<int[]> wanted)
    {
        var random = new SeededRandom((ulong)period);
        var (matrix, starts, doubts, first) = (new ulong[Rows * _words], new int[_periods], new float[_periods], period - Free);
        for (int trial = 0; trial < trials; trial++)
        {
            int origin = random.Between(0, period - 1);
            for (int row = 0; row < _periods; row++)
            {
                starts[row] = origin + (row * period);
                doubts[row] = (_doubt[starts[row] + period] - _doubt[starts[row] + first]) + (random.Between(0, 1000) * 1e-5f);
            }

            Array.Sort(doubts, starts);
            for (int word = 0; word < _words; word++)
            {
                ulong common = window.Packed.WordAt(starts[0] + (64 * word));
                for (int row = 0; row < Rows; row++)
                {
                    matrix[(row * _words) + word] = window.Packed.WordAt(starts[row] + (64 * word)) ^ common;
                }
            }

            List<int> pivots = Eliminate(matrix, first);
            foreach (var (one, other) in Alike(matrix, first).Take(MaxCandidates))
            {
                int[] check = [.. Completed(matrix, pivots, one, other).Select(column => origin + column)];
                if (wanted(check) && Holds(check))
                {
                    return [.. check.Select(tap => tap - period)];
                }
            }
        }

        return null;
    }

    private static float[] RunningDoubt(sbyte[] values)
    {
        double mean = Math.Max(1, values.Average(value => Math.Abs((int)value))), sum = 0;
        double[] odds = [.. Enumerable.Range(0, 129).Select(size => Math.Exp(-Sureness * size / mean))];
        return Array.ConvertAll(values, value => (float)(sum += odds[Math.Abs((int)value)]));
    }

    // The rows are the matrix's own, so no index needs a check.
    private static void AddTo(ref Vector<ulong> column, nint width, ReadOnlySpan<int> rows, Vector<ulong> pivot)
    {
        foreach (int row in rows)
        {
            Unsafe.Add(ref column, row * width) ^= pivot;
        }
    }

    private int RowsWith(ulong[] matrix, int column, int top, Span<int> having)
    {
        ref ulong first = ref matrix[column >> 6];
        nint words = _words, at = top * words;
        int count = 0;
        for (int row = top; row < Rows; row++, at += words)
        {
            having[count] = row;
            count += (int)(Unsafe.Add(ref first, at) >> column) & 1;
        }

        return count;
    }

    private ulong Bit(ulong[] matrix, int row, int column) => matrix[(row * _words) + (column >> 6)] >> column & 1;

    // Clears the free columns in the testing rows, and gives each solving row's pivot column.
    private List<int> Eliminate(ulong[] matrix, int first)
    {
        var vectors = MemoryMarshal.Cast<ulong, Vector<ulong>>(matrix.AsSpan());
        int width = _words / Vector<ulong>.Count;
        List<int> pivots = [];
        Span<int> having = stackalloc int[Rows + 1];
        for (int column = first; column < first + Free; column++)
        {
            int top = 1 + pivots.Count, count = RowsWith(matrix, column, top, having);
            if (count == 0 || having[0] > Free)
            {
                continue;
            }

            // The top row gains the first one that has the column, and all that have it then lose the top row.
            for (int part = 0; part < width; part++)
            {
                var pivot = vectors[(top * width) + part] ^= having[0] == top ? default : vectors[(having[0] * width) + part];
                AddTo(ref vectors[part], width, having[(having[0] == top ? 1 : 0)..count], pivot);
            }

            pivots.Add(column);
        }

        return pivots;
    }

    private IEnumerable<(int, int)> Alike(ulong[] matrix, int first)
    {
        var residues = new ulong[64 * _words];
        for (int word = 0; word < _words; word++)
        {
            for (int row = 0; row < Testing; row++)
            {
                residues[(64 * word) + row] = matrix[((1 + Free + row) * _words) + word];
            }

            BitSquare.Transpose(residues.AsSpan(64 * word));
        }

        int[] lastWithKey = new int[1 << KeyBits];
        for (int shift = 0; shift + KeyBits <= Testing; shift += KeyBits)
        {
            for (int column = 0; column < (2 * period) - Free; column += column + 1 == first ? Free + 1 : 1)
            {
                int key = (int)(residues[column] >> shift) & (lastWithKey.Length - 1), earlier = lastWithKey[key];
                lastWithKey[key] = column;
                if (earlier < column && BitOperations.PopCount(residues[column] ^ residues[earlier]) <= MaxDifferences)
                {
                    yield return (earlier, column);
                }
            }
        }
    }

    // Adds the free columns that make the sum of two others vanish in every solving row.
    private List<int> Completed(ulong[] matrix, List<int> pivots, int one, int other)
    {
        List<int> taps = [one, other];
        for (int row = pivots.Count; row > 0; row--)
        {
            if (taps.Aggregate(0UL, (sum, tap) => sum ^ Bit(matrix, row, tap)) != 0)
            {
                taps.Add(pivots[row - 1]);
            }
        }

        return taps;
    }

    private bool Holds(int[] check)
    {
        int odd = Enumerable.Range(0, _periods).Sum(row => check.Sum(tap => window.Packed[tap + (row * period)]) & 1);
        return Math.Abs(_periods - (2 * odd)) > Free + (MinBias * (_periods - Free));
    }
}
