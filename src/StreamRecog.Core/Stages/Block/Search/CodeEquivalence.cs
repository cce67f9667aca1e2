namespace StreamRecog.Stages.Block.Search;

/// <summary>
/// Finds an order of one short code's places that makes it another. Places are matched one by one, and a place whose column
/// is a sum of earlier ones must be matched to the same sum. Counts of light words rule out most matches beforehand.
/// </summary>
internal sealed class CodeEquivalence
{
    private const int MostSteps = 300_000;
    private const int EnoughLightWords = 64;

    private readonly Profile _model;
    private readonly int[] _order;

    public CodeEquivalence(LinearCode model)
    {
        _model = new Profile(model);

        // Light checks first, so that a wrong match meets a contradiction early.
        var order = new List<int>();
        for (var checks = model.Dual.LightBasis().Select(check => check.Places).ToList(); checks.Count > 0;)
        {
            int[] nearest = checks.MinBy(check => check.Except(order).Count())!;
            order = [.. order.Union(nearest)];
            checks.Remove(nearest);
        }

        _order = [.. order.Union(Enumerable.Range(0, model.Length))];
    }

    /// <summary>The places of <paramref name="code"/> to pick so as to get the model, or null if none are found.</summary>
    public int[]? Match(LinearCode code)
    {
        var other = new Profile(code);
        var (matches, steps) = (new int[code.Length], 0);

        // Each row is a sum of matched columns: the model's in the high half, the other code's in the low one.
        var sums = new List<ulong>();
        return _model.Pairs.Order().SequenceEqual(other.Pairs.Order()) && Extend(0, 0) ? matches : null;

        bool Extend(int depth, ulong used)
        {
            for (int match = 0; depth < _order.Length && match < matches.Length && steps < MostSteps; match++)
            {
                if ((used >> match & 1) != 0 || !Agrees(depth, match))
                {
                    continue;
                }

                steps++;
                ulong both = Reduced((_model.Columns[_order[depth]] << 32) | other.Columns[match]);
                if (both == 0 || (both >> 32 != 0 && IsIndependent((uint)both)))
                {
                    int count = sums.Count;
                    sums.AddRange(both == 0 ? [] : [both]);
                    if (Extend(depth + 1, used | (1UL << match)))
                    {
                        return true;
                    }

                    sums.RemoveRange(count, sums.Count - count);
                }
            }

            return depth == _order.Length;
        }

        bool Agrees(int depth, int match)
        {
            matches[_order[depth]] = match;
            for (int i = depth; i >= 0; i--)
            {
                if (_model.Pairs[(_order[depth] * matches.Length) + _order[i]] != other.Pairs[(match * matches.Length) + matches[_order[i]]])
                {
                    return false;
                }
            }

            return true;
        }

        ulong Reduced(ulong value) => sums.Aggregate(value, (rest, sum) => Math.Min(rest, rest ^ sum));

        bool IsIndependent(uint column) => Algebra.NullSpace.Of(sums.Select(sum => (UInt128)(uint)sum).Append(column), 32).Count == 31 - sums.Count;
    }

    /// <summary>A code's columns, and for each pair of places a digest of the light words that hold both.</summary>
    private sealed class Profile
    {
        public Profile(LinearCode code)
        {
            int n = code.Length;
            Columns = Array.ConvertAll(LinearCode.Transpose(code.Basis, n), column => column.Low);
            Pairs = new long[n * n];
            var byWeight = (2 * code.Dimension <= n ? code : code.Dual).Words().Skip(1).ToLookup(word => word.Weight);
            for (int weight = 1, counted = 0; weight <= n && counted < EnoughLightWords; counted += byWeight[weight++].Count())
            {
                foreach (int[] places in byWeight[weight].Select(word => word.Places))
                {
                    foreach (int pair in places.SelectMany(first => places.Select(second => (first * n) + second)))
                    {
                        Pairs[pair] += (long)Math.Pow(weight, 7);
                    }
                }
            }
        }

        public ulong[] Columns { get; }

        public long[] Pairs { get; }
    }
}
