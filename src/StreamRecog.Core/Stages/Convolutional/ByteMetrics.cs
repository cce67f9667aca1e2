using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using StreamRecog.Algebra.Vectors;

namespace StreamRecog.Stages.Convolutional;

/// <summary>
/// The forward pass over 64 states, with saturating byte costs that stay in registers. A state has its newest input in the
/// lowest bit, so states i and i + 32 lead to 2i and 2i + 1. Each survivor carries along the state that it had when its
/// group of steps began, so the traceback takes one load a group.
/// </summary>
internal sealed class ByteMetrics
{
    public const int States = 64;

    /// <summary>The steps after which the lanes of <see cref="AdvanceAvx2"/> are back in the order of the states.</summary>
    public const int Group = 5;

    private const int Half = States / 2;
    private const int Registers = 2 * States;

    // What is taken off is the least cost of one group earlier, so that no step waits for it to be found.
    private const int GroupsBetweenRenormalising = 3;

    private readonly VectorWidth _width;
    private readonly int _outputs;

    private readonly byte[] _metrics = new byte[States];

    // The word that each lane sends for input 0 and then for input 1, at each step of a group.
    private readonly AlignedBuffer _branches = new();

    // When every generator has both end taps, the four branches of a butterfly carry only two words.
    private readonly bool _symmetric = true;

    /// <summary>Starts in no particular state.</summary>
    /// <param name="words">The outputs for each register: the state before a step, shifted left, with the input.</param>
    /// <param name="outputs">The bits in a word.</param>
    /// <param name="width">The widest vectors to use.</param>
    public ByteMetrics(ReadOnlySpan<byte> words, int outputs, VectorWidth width)
    {
        (_outputs, _width) = (outputs, width);
        var branches = Branches;
        for (int at = 0; at < branches.Length; at++)
        {
            int register = (2 * StateIn(at % States, at / Registers)) + (at / States % 2);
            branches[at] = words[register];
            _symmetric &= words[register] == words[register ^ (States + 1)];
        }
    }

    public int BestState
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref byte metrics = ref MemoryMarshal.GetArrayDataReference(_metrics);
            Vector256<byte> lower = Vector256.LoadUnsafe(ref metrics), upper = Vector256.LoadUnsafe(ref metrics, Half);
            var least = Avx2.IsSupported
                ? MinInEveryLane(lower, upper)
                : Vector256.Create(MinInEveryLane(lower.GetLower(), lower.GetUpper(), upper.GetLower(), upper.GetUpper()));
            return BitOperations.TrailingZeroCount(
                Vector256.Equals(lower, least).ExtractMostSignificantBits() | ((ulong)Vector256.Equals(upper, least).ExtractMostSignificantBits() << Half));
        }
    }

    private Span<byte> Branches => _branches.Take<byte>(Group * Registers);

    public void Clear() => Array.Clear(_metrics);

    /// <summary>Takes some steps. For each group, of which the last may be short, it writes the state that each state came from.</summary>
    /// <returns>The steps corrected by <paramref name="beside"/>, which is finished meanwhile, in the time that the vector units leave.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Advance(ReadOnlySpan<byte> costs, int steps, Span<byte> origins, GroupTraceback beside)
    {
        int groups = steps / Group, corrected;
        costs = costs[..((steps << _outputs) + sizeof(ulong))];
        var whole = origins[..(groups * States)];
        ref byte branches = ref MemoryMarshal.GetReference(Branches);
        if (_width == VectorWidth.Scalar)
        {
            AdvanceScalar(costs, groups * Group, whole);
            corrected = beside.Finish();
        }
        else if (_width == VectorWidth.Bits128 || !Avx2.IsSupported)
        {
            Advance128(costs, ref branches, whole);
            corrected = beside.Finish();
        }
        else if (_symmetric && _outputs == 2)
        {
            corrected = AdvanceAvx2<SymmetricPair>(costs, ref branches, whole, beside);
        }
        else if (_symmetric)
        {
            corrected = AdvanceAvx2<Symmetric>(costs, ref branches, whole, beside);
        }
        else
        {
            corrected = AdvanceAvx2<Asymmetric>(costs, ref branches, whole, beside);
        }

        if (steps > groups * Group)
        {
            AdvanceScalar(costs[((groups * Group) << _outputs)..], steps - (groups * Group), origins[whole.Length..]);
        }

        return corrected;
    }

    // AVX2 crosses the halves of a vector slowly, so only a group's first step does. Its input then stays in the lane
    // number's bit 4, while the later inputs are zipped in below.
    private static int StateIn(int lane, int step)
    {
        int later = (step + Group - 1) % Group, rest = lane & 15;
        return (lane & Half) | (rest >> later << (later + 1)) | ((lane >> 4 & 1) << later) | (rest & ((1 << later) - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> MinInEveryLane(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c, Vector128<byte> d)
    {
        var lanes = Vector128.Min(Vector128.Min(a, b), Vector128.Min(c, d));
        lanes = Vector128.Min(lanes, Vector128.Shuffle(lanes.AsUInt32(), Vector128.Create(2u, 3, 0, 1)).AsByte());
        lanes = Vector128.Min(lanes, Vector128.Shuffle(lanes.AsUInt32(), Vector128.Create(1u, 0, 3, 2)).AsByte());
        lanes = Vector128.Min(lanes, (lanes.AsUInt32() >>> 16).AsByte());
        lanes = Vector128.Min(lanes, (lanes.AsUInt32() >>> 8).AsByte());
        return Vector128.Shuffle(lanes, Vector128<byte>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> MinInEveryLane(Vector256<byte> lower, Vector256<byte> upper)
    {
        var lesser = Avx2.Min(lower, upper);
        var lanes = Sse2.Min(lesser.GetLower(), lesser.GetUpper());
        return Avx2.BroadcastScalarToVector256(Sse41.MinHorizontal(Sse2.Min(lanes, (lanes.AsUInt16() >>> 8).AsByte()).AsUInt16()).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Zip(Vector128<byte> even, Vector128<byte> odd, out Vector128<byte> low, out Vector128<byte> high)
    {
        if (Sse2.IsSupported)
        {
            (low, high) = (Sse2.UnpackLow(even, odd), Sse2.UnpackHigh(even, odd));
        }
        else if (AdvSimd.Arm64.IsSupported)
        {
            (low, high) = (AdvSimd.Arm64.ZipLow(even, odd), AdvSimd.Arm64.ZipHigh(even, odd));
        }
        else
        {
            low = (Vector128.WidenLower(even) | (Vector128.WidenLower(odd) << 8)).AsByte();
            high = (Vector128.WidenUpper(even) | (Vector128.WidenUpper(odd) << 8)).AsByte();
        }
    }

    // Sixteen butterflies. The survivors of their 32 new states replace the old ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(
        ref Vector128<byte> lower, ref Vector128<byte> upper, ref Vector128<byte> lowerOrigins, ref Vector128<byte> upperOrigins,
        Vector128<byte> costs, ref byte branches)
    {
        var lowerZero = Vector128.AddSaturate(lower, Vector128.ShuffleNative(costs, Vector128.LoadUnsafe(ref branches)));
        var zero = Vector128.Min(lowerZero, Vector128.AddSaturate(upper, Vector128.ShuffleNative(costs, Vector128.LoadUnsafe(ref branches, Half))));
        var lowerOne = Vector128.AddSaturate(lower, Vector128.ShuffleNative(costs, Vector128.LoadUnsafe(ref branches, States)));
        var one = Vector128.Min(lowerOne, Vector128.AddSaturate(upper, Vector128.ShuffleNative(costs, Vector128.LoadUnsafe(ref branches, States + Half))));
        Zip(
            Vector128.ConditionalSelect(Vector128.Equals(zero, lowerZero), lowerOrigins, upperOrigins),
            Vector128.ConditionalSelect(Vector128.Equals(one, lowerOne), lowerOrigins, upperOrigins),
            out lowerOrigins,
            out upperOrigins);
        Zip(zero, one, out lower, out upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(
        ref Vector256<byte> lower, ref Vector256<byte> upper, ref Vector256<byte> lowerOrigins, ref Vector256<byte> upperOrigins,
        ref byte cost, ref byte branches, int step, bool symmetric)
    {
        var costs = Vector256.Create(Unsafe.As<byte, ulong>(ref cost)).AsByte();
        var straight = Avx2.Shuffle(costs, Vector256.LoadUnsafe(ref branches, (nuint)(step * Registers)));
        var crossed = Avx2.Shuffle(costs, Vector256.LoadUnsafe(ref branches, (nuint)((step * Registers) + Half)));
        var lowerZero = Avx2.AddSaturate(lower, straight);
        var zero = Avx2.Min(lowerZero, Avx2.AddSaturate(upper, crossed));
        if (!symmetric)
        {
            crossed = Avx2.Shuffle(costs, Vector256.LoadUnsafe(ref branches, (nuint)((step * Registers) + States)));
            straight = Avx2.Shuffle(costs, Vector256.LoadUnsafe(ref branches, (nuint)((step * Registers) + States + Half)));
        }

        var lowerOne = Avx2.AddSaturate(lower, crossed);
        var one = Avx2.Min(lowerOne, Avx2.AddSaturate(upper, straight));
        lower = step == 0 ? Avx2.Permute2x128(zero, one, 0x20) : Avx2.UnpackLow(zero, one);
        upper = step == 0 ? Avx2.Permute2x128(zero, one, 0x31) : Avx2.UnpackHigh(zero, one);
        zero = Avx2.BlendVariable(upperOrigins, lowerOrigins, Avx2.CompareEqual(zero, lowerZero));
        one = Avx2.BlendVariable(upperOrigins, lowerOrigins, Avx2.CompareEqual(one, lowerOne));
        lowerOrigins = step == 0 ? Avx2.Permute2x128(zero, one, 0x20) : Avx2.UnpackLow(zero, one);
        upperOrigins = step == 0 ? Avx2.Permute2x128(zero, one, 0x31) : Avx2.UnpackHigh(zero, one);
    }

    private void AdvanceScalar(ReadOnlySpan<byte> costs, int steps, Span<byte> origins)
    {
        Span<byte> metrics = _metrics, branches = Branches, next = stackalloc byte[States], before = stackalloc byte[States];
        for (int step = 0, least = 0; step < steps; step++)
        {
            var cost = costs[(step << _outputs)..];
            var after = origins.Slice(step / Group * States, States);
            after.CopyTo(before);
            least = step % Group == 0 ? Enumerable.Min(_metrics) : least;
            for (int state = 0; state < States; state++)
            {
                int from = state >> 1, branch = from + ((state & 1) * States);
                int lower = Lesser(byte.MaxValue, metrics[from] + cost[branches[branch]]);
                int upper = Lesser(byte.MaxValue, metrics[from + Half] + cost[branches[branch + Half]]);
                from += Half & ((upper - lower) >> 31);
                after[state] = step % Group == 0 ? (byte)from : before[from];
                next[state] = (byte)Lesser(lower, upper);
            }

            next.CopyTo(metrics);
            for (int i = 0; i < States && ((step + 1) % (Group * GroupsBetweenRenormalising) == 0 || step + 1 == steps); i++)
            {
                metrics[i] -= (byte)least;
            }
        }

        static int Lesser(int a, int b) => b + ((a - b) & ((a - b) >> 31));
    }

    private void Advance128(ReadOnlySpan<byte> costs, ref byte branches, Span<byte> origins)
    {
        var metrics = MemoryMarshal.Cast<byte, Vector128<byte>>(_metrics.AsSpan());
        Vector128<byte> a = metrics[0], b = metrics[1], c = metrics[2], d = metrics[3];
        ref byte cost = ref MemoryMarshal.GetReference(costs);
        ref byte target = ref MemoryMarshal.GetReference(origins);
        nint stride = 1 << _outputs;
        for (int left = origins.Length / States; left > 0; left -= GroupsBetweenRenormalising)
        {
            Vector128<byte> least = default;
            for (int groups = Math.Min(left, GroupsBetweenRenormalising); groups > 0; groups--)
            {
                if (groups == 1)
                {
                    least = MinInEveryLane(a, b, c, d);
                }

                Vector128<byte> fromA = Vector128<byte>.Indices, fromB = fromA + Vector128.Create((byte)16);
                Vector128<byte> fromC = fromA + Vector128.Create((byte)32), fromD = fromA + Vector128.Create((byte)48);
                for (int step = 0; step < Group; step++)
                {
                    var table = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<ulong>(ref cost)).AsByte();
                    Step(ref a, ref c, ref fromA, ref fromC, table, ref branches);
                    Step(ref b, ref d, ref fromB, ref fromD, table, ref Unsafe.Add(ref branches, 16));
                    (b, c, fromB, fromC) = (c, b, fromC, fromB);
                    cost = ref Unsafe.Add(ref cost, stride);
                }

                fromA.StoreUnsafe(ref target);
                fromB.StoreUnsafe(ref target, 16);
                fromC.StoreUnsafe(ref target, 32);
                fromD.StoreUnsafe(ref target, 48);
                target = ref Unsafe.Add(ref target, States);
            }

            (a, b, c, d) = (a - least, b - least, c - least, d - least);
        }

        (metrics[0], metrics[1], metrics[2], metrics[3]) = (a, b, c, d);
    }

    // One 512-bit register would hold all the states, but each step would then wait for a shuffle across all its lanes.
    private int AdvanceAvx2<TShape>(ReadOnlySpan<byte> costs, ref byte branches, Span<byte> origins, in GroupTraceback beside)
        where TShape : struct
    {
        var traceback = beside;
        var metrics = MemoryMarshal.Cast<byte, Vector256<byte>>(_metrics.AsSpan());
        Vector256<byte> lower = metrics[0], upper = metrics[1];
        ref byte cost = ref MemoryMarshal.GetReference(costs);
        ref byte target = ref MemoryMarshal.GetReference(origins);
        bool symmetric = typeof(TShape) != typeof(Asymmetric), isPair = typeof(TShape) == typeof(SymmetricPair);
        nint stride = isPair ? 4 : 1 << _outputs;
        for (int left = origins.Length / States; left > 0; left -= GroupsBetweenRenormalising)
        {
            Vector256<byte> least = default;
            for (int groups = Math.Min(left, GroupsBetweenRenormalising); groups > 0; groups--)
            {
                if (groups == 1)
                {
                    least = MinInEveryLane(lower, upper);
                }

                Vector256<byte> fromLower = Vector256<byte>.Indices, fromUpper = Vector256<byte>.Indices + Vector256.Create((byte)Half);
                Step(ref lower, ref upper, ref fromLower, ref fromUpper, ref cost, ref branches, 0, symmetric);
                Step(ref lower, ref upper, ref fromLower, ref fromUpper, ref Unsafe.Add(ref cost, stride), ref branches, 1, symmetric);
                Step(ref lower, ref upper, ref fromLower, ref fromUpper, ref Unsafe.Add(ref cost, 2 * stride), ref branches, 2, symmetric);
                Step(ref lower, ref upper, ref fromLower, ref fromUpper, ref Unsafe.Add(ref cost, 3 * stride), ref branches, 3, symmetric);
                Step(ref lower, ref upper, ref fromLower, ref fromUpper, ref Unsafe.Add(ref cost, 4 * stride), ref branches, 4, symmetric);
                fromLower.StoreUnsafe(ref target);
                fromUpper.StoreUnsafe(ref target, Half);
                cost = ref Unsafe.Add(ref cost, Group * stride);
                target = ref Unsafe.Add(ref target, States);
                if (traceback.HasMore)
                {
                    traceback.Step(isPair);
                }
            }

            lower -= least;
            upper -= least;
        }

        (metrics[0], metrics[1]) = (lower, upper);
        return traceback.Finish(isPair);
    }

    // As type arguments, these have a loop compiled for each shape, with no branch in it.
    private struct SymmetricPair;

    private struct Symmetric;

    private struct Asymmetric;
}
