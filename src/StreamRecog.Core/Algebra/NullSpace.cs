namespace StreamRecog.Algebra;

/// <summary>Solves homogeneous linear equations over GF(2) in up to 128 unknowns, one a bit.</summary>
internal static class NullSpace
{
    /// <summary>A basis of the vectors that have an even overlap with every equation.</summary>
    public static List<UInt128> Of(IEnumerable<UInt128> equations, int unknowns)
    {
        var pivots = new UInt128[unknowns];
        int rank = 0;
        foreach (var equation in equations)
        {
            for (var rest = equation; rest != 0;)
            {
                ref var pivot = ref pivots[(int)UInt128.Log2(rest)];
                if (pivot == 0)
                {
                    (pivot, rank) = (rest, rank + 1);
                }

                rest ^= pivot;
            }

            if (rank == unknowns)
            {
                return [];
            }
        }

        return [.. Enumerable.Range(0, unknowns).Where(free => pivots[free] == 0).Select(free => Complete(free, pivots))];
    }

    // Each pivot's equation fixes that unknown from the lower ones.
    private static UInt128 Complete(int free, UInt128[] pivots)
    {
        var solution = UInt128.One << free;
        for (int unknown = free + 1; unknown < pivots.Length; unknown++)
        {
            solution |= (UInt128.PopCount(pivots[unknown] & solution) & 1) << unknown;
        }

        return solution;
    }
}
