using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Convolutional;

/// <summary>
/// The fast trellis, for K up to 7 and two or three outputs. A shorter code is taken as one of K = 7 whose oldest taps are zero.
/// It advances and decides in whole groups of steps, unless all that it has taken is then decided.
/// </summary>
internal sealed class ByteTrellis : ITrellis
{
    private const int States = ByteMetrics.States;
    private const int Group = ByteMetrics.Group;

    private readonly int _outputs;
    private readonly bool _vectorised;
    private readonly byte[] _words;
    private readonly uint[] _table;
    private readonly BranchCosts _costs;
    private readonly ByteMetrics _metrics;
    private byte[] _origins;

    // The next steps' origins are written here while the last ones' are still read. Only a fast stream needs it.
    private byte[]? _spare;
    private int _steps;

    public ByteTrellis(ConvolutionalCode code, int maxSteps, VectorWidth width)
    {
        (_outputs, _vectorised, _words) = (code.Generators.Count, width != VectorWidth.Scalar, ITrellis.Words(code, 2 * States));
        _table = GroupTraceback.TableFor(_words, _outputs);
        _origins = new byte[((maxSteps / Group) + 1) * States];
        _costs = new BranchCosts(_outputs, maxSteps, _vectorised);
        _metrics = new ByteMetrics(_words, _outputs, width);
    }

    public static bool Suits(ConvolutionalCode code) => 1 << (code.ConstraintLength - 1) <= States && code.Generators.Count <= 3;

    public void Advance(ReadOnlySpan<sbyte> values) => Advance(values, default);

    public int Decide(ReadOnlySpan<sbyte> values, Span<sbyte> decided) => Decide(values, decided, []);

    public int Decide(ReadOnlySpan<sbyte> values, Span<sbyte> decided, ReadOnlySpan<sbyte> next)
    {
        int groups = (_steps + Group - 1) / Group, wanted = (decided.Length + Group - 1) / Group, corrected = 0;
        var origins = _origins.AsSpan(0, groups * States);
        int state = OriginOfBest(origins[(wanted * States)..]);

        // A quick group reads a whole vector of values, so the last few steps of a stream go one by one.
        int quick = _vectorised ? Math.Clamp((values.Length - Vector128<sbyte>.Count) / _outputs, 0, decided.Length) / Group : 0;
        for (int group = wanted - 1; group >= quick; group--)
        {
            int end = Math.Min(decided.Length, (group + 1) * Group), steps = end - (group * Group), origin = origins[(group * States) + state];
            for (int step = end - 1, path = (origin << steps) | state; step >= end - steps; step--, path >>= 1)
            {
                decided[step] = (sbyte)(Soft.Zero + ((path & 1) * 2 * Soft.One));
                corrected += ITrellis.Contradictions(_words[path & ((2 * States) - 1)], values.Slice(step * _outputs, _outputs));
            }

            state = origin;
        }

        var traceback = new GroupTraceback(_table, _outputs, origins, values, decided[..(quick * Group)], state);
        _steps -= decided.Length;
        if (next.IsEmpty)
        {
            corrected += Finish(traceback);
            origins[(wanted * States)..].CopyTo(origins);
            return corrected;
        }

        (_origins, _spare) = (_spare ?? new byte[_origins.Length], _origins);
        Carry(origins[(wanted * States)..], _origins);
        return corrected + Advance(next, traceback);
    }

    public void Restart() => _metrics.Clear();

    // A call of the framework's copy would cost more than these few vectors do.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Carry(ReadOnlySpan<byte> groups, Span<byte> target)
    {
        ref byte from = ref MemoryMarshal.GetReference(groups), to = ref MemoryMarshal.GetReference(target[..groups.Length]);
        for (nuint at = 0; at < (nuint)groups.Length; at += States)
        {
            Vector256.LoadUnsafe(ref from, at).StoreUnsafe(ref to, at);
            Vector256.LoadUnsafe(ref from, at + (States / 2)).StoreUnsafe(ref to, at + (States / 2));
        }
    }

    private static int Finish(GroupTraceback traceback) => traceback.Finish();

    // By itself, so that the state stays in a register: each load waits for the one before.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int OriginOfBest(ReadOnlySpan<byte> groups)
    {
        ref byte first = ref MemoryMarshal.GetReference(groups);
        nint state = _metrics.BestState;
        for (nint at = groups.Length - States; at >= 0; at -= States)
        {
            state = Unsafe.Add(ref Unsafe.Add(ref first, at), state);
        }

        return (int)state;
    }

    private int Advance(ReadOnlySpan<sbyte> values, in GroupTraceback beside)
    {
        int steps = values.Length / _outputs, corrected = _metrics.Advance(_costs.Of(values), steps, _origins.AsSpan(_steps / Group * States), beside);
        _steps += steps;
        return corrected;
    }
}
