using System.Runtime.CompilerServices;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Block;

/// <summary>A set of words that is closed under addition, whatever messages they stand for.</summary>
internal sealed class LinearCode
{
    private const int LightRounds = 48;

    private LinearCode? _dual;

    /// <summary>The code that some words span.</summary>
    public LinearCode(int length, IEnumerable<Word> words)
    {
        Length = length;
        Word[] rows = [.. words];
        Pivots = Reduce(rows, [.. Enumerable.Range(0, length)]);
        Basis = rows[..Pivots.Length];
    }

    public int Length { get; }

    public int Dimension => Basis.Length;

    /// <summary>The reduced echelon form, which is the same for equal codes.</summary>
    public Word[] Basis { get; }

    /// <summary>The earliest places that determine a word. Row i of the basis is the only one with a bit at pivot i.</summary>
    public int[] Pivots { get; }

    /// <summary>The code of all parity checks.</summary>
    public LinearCode Dual => _dual ??= new LinearCode(Length, Enumerable.Range(0, Length).Except(Pivots)
        .Select(free => Word.Of(Pivots.Where((_, row) => Basis[row][free]).Append(free))));

    /// <summary>The g whose multiples are the words, if the code is cyclic or a shortened cyclic one.</summary>
    public Word? Polynomial =>
        Dimension > 0 && Basis.Aggregate(BinaryPolynomials.Gcd) is var common && common[0] && common.Degree == Length - Dimension ? common : null;

    public static LinearCode Generated(int length, Word polynomial) =>
        new(length, Enumerable.Range(0, length - polynomial.Degree).Select(shift => polynomial << shift));

    /// <summary>Gauss-Jordan elimination in place, trying the places in the given order. Returns the pivot of each leading row.</summary>
    /// <param name="rows">The matrix.</param>
    /// <param name="order">The places.</param>
    /// <param name="companions">Rows that undergo the same steps, if any.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Reduce(Word[] rows, int[] order, Word[]? companions = null)
    {
        companions ??= new Word[rows.Length];
        var pivots = new List<int>();
        foreach (int place in order)
        {
            int next = pivots.Count, found = next;
            while (found < rows.Length && !rows[found][place])
            {
                found++;
            }

            if (found == rows.Length)
            {
                continue;
            }

            (rows[next], rows[found], companions[next], companions[found]) = (rows[found], rows[next], companions[found], companions[next]);
            for (int row = 0; row < rows.Length; row++)
            {
                if (row != next && rows[row][place])
                {
                    rows[row] ^= rows[next];
                    companions[row] ^= companions[next];
                }
            }

            pivots.Add(place);
        }

        return [.. pivots];
    }

    /// <summary>Row j of the result has bit i where row i of the matrix has bit j.</summary>
    public static Word[] Transpose(Word[] rows, int length) =>
        [.. Enumerable.Range(0, length).Select(place => Word.Of(Enumerable.Range(0, rows.Length).Where(row => rows[row][place])))];

    public bool SameWords(LinearCode other) => Length == other.Length && Basis.SequenceEqual(other.Basis);

    /// <summary>The code whose place i is this one's place <paramref name="places"/>[i].</summary>
    public LinearCode Pick(IReadOnlyList<int> places) => new(places.Count, Basis.Select(row => row.Pick(places)));

    /// <summary>Every word, each one row of the basis away from the last.</summary>
    public IEnumerable<Word> Words()
    {
        Word word = default;
        yield return word;
        for (int count = 1; count < 1 << Dimension; count++)
        {
            yield return word ^= Basis[int.TrailingZeroCount(count)];
        }
    }

    /// <summary>A basis of light words, lightest first, picked from the echelon forms of random orders of the places.</summary>
    public Word[] LightBasis()
    {
        var random = new SeededRandom(1);
        Word[] rows = [.. Basis];
        List<Word> met = [.. rows];
        for (int round = 0; round < LightRounds; round++)
        {
            Reduce(rows, random.Permutation(Length));
            met.AddRange(rows);
        }

        var (light, byDegree) = (new List<Word>(), new Word[Length]);
        foreach (var word in met.OrderBy(word => word.Weight).TakeWhile(_ => light.Count < Dimension))
        {
            var rest = word;
            while (!rest.IsZero && !byDegree[rest.Degree].IsZero)
            {
                rest ^= byDegree[rest.Degree];
            }

            if (!rest.IsZero)
            {
                byDegree[rest.Degree] = rest;
                light.Add(word);
            }
        }

        return [.. light];
    }

    /// <summary>The finest sets of places such that the code is the direct sum of its parts on them.</summary>
    public List<int[]> Components()
    {
        var parts = new List<Word>();
        foreach (var row in Basis)
        {
            var joined = parts.Where(part => !(part & row).IsZero).Aggregate(row, (all, part) => all | part);
            parts.RemoveAll(part => !(part & row).IsZero);
            parts.Add(joined);
        }

        return parts.ConvertAll(part => part.Places);
    }
}
