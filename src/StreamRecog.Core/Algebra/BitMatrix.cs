using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamRecog.Bits;

namespace StreamRecog.Algebra;

/// <summary>
/// A matrix over GF(2), laid out for operations on columns. The rows lie in bands of 64, and a band holds one word a column,
/// so one vector instruction adds 64 rows of a column to several other columns.
/// </summary>
internal sealed class BitMatrix
{
    public const int BandRows = 64;

    // Bands that lie a power of two apart would compete for one set of the cache.
    private const int Skew = 8;

    private readonly ulong[] _words;
    private readonly int _stride;

    public BitMatrix(int columns, int bands)
    {
        (Columns, Bands, _stride) = (columns, bands, Integers.RoundUp(columns, BandRows) + Skew);
        _words = new ulong[bands * _stride];
    }

    public int Columns { get; }

    public int Bands { get; }

    public static int BandsFor(int rows) => (rows + BandRows - 1) / BandRows;

    /// <summary>Fills bands with the rows that begin at the given bits. The rest of the last band is zero.</summary>
    public void SetRows(int firstBand, PackedBits bits, ReadOnlySpan<int> starts)
    {
        for (int done = 0; done < starts.Length; done += BandRows)
        {
            var some = starts.Slice(done, Math.Min(BandRows, starts.Length - done));
            for (int column = 0; column < Columns; column += BandRows)
            {
                var block = _words.AsSpan(((firstBand + (done / BandRows)) * _stride) + column, BandRows);
                for (int row = 0; row < some.Length; row++)
                {
                    block[row] = bits.WordAt(some[row] + column);
                }

                block[some.Length..].Clear();
                BitSquare.Transpose(block);
            }
        }
    }

    /// <summary>Copies all of a matrix with as many columns into the bands from <paramref name="firstBand"/> on.</summary>
    public void SetBands(int firstBand, BitMatrix source) => source._words.CopyTo(_words.AsSpan(firstBand * _stride));

    /// <summary>Makes the last rows an identity matrix. After elimination they tell which columns each column is the sum of.</summary>
    public void SetIdentity(int firstBand)
    {
        _words.AsSpan(firstBand * _stride).Clear();
        for (int column = 0; column < Columns; column++)
        {
            _words[((firstBand + (column / BandRows)) * _stride) + column] = 1UL << column;
        }
    }

    /// <summary>The ones of a column in some bands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Weight(int column, int firstBand, int endBand)
    {
        int ones = 0;
        for (int band = firstBand; band < endBand; band++)
        {
            ones += BitOperations.PopCount(_words[(band * _stride) + column]);
        }

        return ones;
    }

    /// <summary>The rows in which two columns differ.</summary>
    public int Distance(int first, int second)
    {
        int differences = 0;
        for (int at = 0; at < _words.Length; at += _stride)
        {
            differences += BitOperations.PopCount(_words[at + first] ^ _words[at + second]);
        }

        return differences;
    }

    /// <summary>A column's words from one band on.</summary>
    public ulong[] Column(int column, int firstBand)
    {
        var words = new ulong[Bands - firstBand];
        for (int band = firstBand; band < Bands; band++)
        {
            words[band - firstBand] = _words[(band * _stride) + column];
        }

        return words;
    }

    /// <summary>
    /// Brings the first <paramref name="pivotBands"/> into column echelon form, and returns their rank. The same column
    /// operations are applied to all bands before <paramref name="endBand"/>.
    /// </summary>
    public int Eliminate(int pivotBands, int endBand)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(endBand, Bands);
        int rank = 0;
        for (int band = 0; band < pivotBands; band++)
        {
            var words = _words.AsSpan(band * _stride, Columns);
            for (int row = 0; row < BandRows && rank < Columns; row++)
            {
                int pivot = rank;
                while (pivot < words.Length && (words[pivot] >> row & 1) == 0)
                {
                    pivot++;
                }

                if (pivot < words.Length)
                {
                    for (int at = band * _stride; at < endBand * _stride; at += _stride)
                    {
                        (_words[at + rank], _words[at + pivot]) = (_words[at + pivot], _words[at + rank]);
                    }

                    ClearRightOf(rank++, row, band, endBand);
                }
            }
        }

        return rank;
    }

    // Adds the pivot column to each later one that has a one in the row. A band is whole vectors long, so no access leaves it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClearRightOf(int pivot, int row, int firstBand, int endBand)
    {
        ref ulong words = ref MemoryMarshal.GetArrayDataReference(_words);
        nuint stride = (nuint)_stride, first = (nuint)firstBand * stride, end = (nuint)endBand * stride;
        var bit = new Vector<ulong>(1UL << row);
        int column = (pivot + 1) & -Vector<ulong>.Count;
        var later = Vector.GreaterThan(Vector<long>.Indices, new Vector<long>(pivot - column)).As<long, ulong>();
        for (; column < Columns; column += Vector<ulong>.Count, later = Vector<ulong>.AllBitsSet)
        {
            var chosen = later & Vector.Equals(Vector.LoadUnsafe(ref words, first + (nuint)column) & bit, bit);
            for (nuint at = first; at < end; at += stride)
            {
                var added = chosen & new Vector<ulong>(Unsafe.Add(ref words, at + (nuint)pivot));
                (Vector.LoadUnsafe(ref words, at + (nuint)column) ^ added).StoreUnsafe(ref words, at + (nuint)column);
            }
        }
    }
}
