using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamRecog.Algebra;
using StreamRecog.Algebra.Vectors;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Iterative.Ldpc;

/// <summary>
/// Layered min-sum decoding in bytes, with the checks of a circulant side by side. Tables take from the least sizes what the exact
/// rule would lose to the others. Within the decoder a positive value is a zero, so that signs add as bits do.
/// </summary>
internal sealed class LayeredDecoder : IIterativeDecoder, IKernel
{
    private const int MaxIterations = 50;
    private const double UnitsANat = 4;

    // One message must be able to overrule the channel, and four of them must fit in a byte.
    private const byte MaxMessage = 33;
    private const sbyte MaxChannel = 28;

    private const float SlipNats = IIterativeDecoder.SlipNats;

    // By how well a received value agrees with the decoded bit: the log odds that it is another bit altogether.
    private static readonly float[] OddsOfChance =
        [.. Enumerable.Range(-MaxChannel, (2 * MaxChannel) + 1).Select(agreement => (float)Math.Log((1 + Math.Exp(-agreement / UnitsANat)) / 2))];

    private readonly LdpcDefinition _code;
    private readonly LayerSchedule _schedule;
    private readonly VectorWidth _width;
    private readonly double _meanSize;
    private readonly int _size;
    private readonly int _lanes;
    private readonly int _pitch;
    private readonly int _heaviest;
    private readonly sbyte[] _word;
    private readonly sbyte[] _variables;
    private readonly AlignedBuffer _memory = new();
    private int _iterations;

    public LayeredDecoder(LdpcDefinition code, int length, DesignPoint design, VectorWidth width)
    {
        (_code, _schedule, _size, _meanSize) = (code, code.Schedule, code.Matrix.Size, UnitsANat * design.MeanRatio);
        _width = width.Fitting(Math.Max((int)VectorWidth.Bits128, (2 * _size) - 1));
        int bytes = Math.Max((int)_width, (int)VectorWidth.Bits128);
        (_lanes, _heaviest) = (Integers.RoundUp(_size, bytes), code.Matrix.Rows.Max(row => row.Length));
        (_pitch, _word, _variables) = (Integers.RoundUp(_size + _lanes, bytes), new sbyte[length], new sbyte[code.Matrix.Variables]);
    }

    public (float Early, float Late)? SlipOdds { get; private set; }

    private int MessagesAt => _schedule.Turns.Length * _pitch;

    private int ScratchAt => MessagesAt + (_schedule.Edges.Length * _lanes);

    private Span<sbyte> Memory => _memory.Take<sbyte>(ScratchAt + ((_heaviest + 4) * _lanes));

    public WordVerdict Decode(ReadOnlySpan<sbyte> word, Span<sbyte> message)
    {
        int erasures = SoftScale.Apply(word, _word, _meanSize, MaxChannel);
        SoftArithmetic.Invert(_word.AsSpan(0, _code.Coset.Length), _code.Coset);
        SoftArithmetic.Invert(_word);
        Load();
        var kernel = this;
        Kernel.Run(ref kernel, _width);
        Read(message);
        bool hasSlipped = false;
        SlipOdds = null;
        if (_iterations <= MaxIterations && _code.Matrix.TurnsWithASlip)
        {
            var (first, last) = (Compare(0, 1), Compare(_size - 1, _size));
            SlipOdds = (OddsFrom(first, 0, 1), OddsFrom(last, _size - 1, -1));
            hasSlipped = _iterations > 0 && (ShowsSlip(first) || ShowsSlip(last));
        }

        // Erasures read as zeros, which pass every check.
        return _iterations > MaxIterations || erasures >= word.Length - message.Length || hasSlipped
            ? WordVerdict.Failed
            : _iterations == 0 ? WordVerdict.Clean
            : WordVerdict.Corrected;
    }

    public void RunScalar() => Run<Simd128, Vector128<short>>();

    public void Run<TSimd, T>()
        where TSimd : ISimd<T>
        where T : struct
    {
        var memory = Memory;
        memory[MessagesAt..ScratchAt].Clear();
        for (_iterations = 0; !Holds<TSimd, T>(ref memory[0]) && ++_iterations <= MaxIterations;)
        {
            // The variable that the first check lacks is made a sure zero for that row, and then given its value back.
            var open = _schedule.Edges[Math.Max(0, _schedule.OpenEnd)];
            var column = memory.Slice(open.Column * _pitch, _pitch);
            sbyte kept = column[open.Read];
            if (_schedule.OpenEnd >= 0)
            {
                (column[open.Read], memory[MessagesAt + (_schedule.OpenEnd * _lanes)]) = (sbyte.MaxValue, 0);
            }

            Update<TSimd, T>(ref memory[0], _schedule.Layers.AsSpan(0, 1));
            if (_schedule.OpenEnd >= 0)
            {
                column[0] = column[_size] = kept;
            }

            Update<TSimd, T>(ref memory[0], _schedule.Layers.AsSpan(1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Less<TSimd, T>(T size, T loss)
        where TSimd : ISimd<T>
        where T : struct => TSimd.SubtractSaturate8(TSimd.MaxUnsigned8(size, loss), loss);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T LookUp<TSimd, T>(T table, T index)
        where TSimd : ISimd<T>
        where T : struct => TSimd.LookUpNibbles(TSimd.MinUnsigned8(index, TSimd.Broadcast16(0x0F0F)), table, table).Low;

    private void Load()
    {
        var memory = Memory;
        for (int column = 0; column < _schedule.Turns.Length; column++)
        {
            var variables = _variables.AsSpan(column * _size, _size);
            switch (_code.Matrix.Places[column])
            {
                case null:
                    variables.Clear();
                    break;
                case { Stride: 1, Start: int start }:
                    variables[..Math.Max(0, -start)].Fill(sbyte.MaxValue);
                    _word.AsSpan(Math.Max(0, start)..(start + _size)).CopyTo(variables[Math.Max(0, -start)..]);
                    break;
                case var (start, stride):
                    for (int lane = 0; lane < variables.Length; lane++)
                    {
                        variables[lane] = _word[start + (lane * stride)];
                    }

                    break;
            }

            int turn = _schedule.Turns[column];
            var twice = memory.Slice(column * _pitch, 2 * _size);
            variables[turn..].CopyTo(twice);
            variables.CopyTo(twice[(_size - turn)..]);
            variables[..turn].CopyTo(twice[((2 * _size) - turn)..]);
        }
    }

    // After a slip, the bits at one end of each column come from the next column, and agree with the decoded word only by chance.
    private bool ShowsSlip(Comparison end)
    {
        var (bits, errors, nats) = end;
        if (nats is <= -SlipNats / 2 or > SlipNats || errors < 4)
        {
            return nats > SlipNats;
        }

        // The soft values are scaled for a poor channel. On a good one, the error rate of some other lanes tells more.
        var others = Compare(1, Math.Min(_size - 1, 33));
        double errorRate = (others.Errors + 1.0) / (others.Bits + 2);
        return (errors * Math.Log(0.5 / errorRate)) + ((bits - errors) * Math.Log(0.5 / (1 - errorRate))) > SlipNats;
    }

    // A slip by several bits spoils as many lanes. These are the odds of the likeliest number.
    private float OddsFrom(Comparison end, int lane, int step)
    {
        float sum = end.OddsOfChance, best = sum;
        for (int taken = 1; taken < _size / 2 && sum is > -SlipNats / 3 and < 2 * SlipNats; taken++)
        {
            lane += step;
            sum += Compare(lane, lane + 1).OddsOfChance;
            best = Math.Max(best, sum);
        }

        return best;
    }

    // Holds the received values of some lanes against the decoded word.
    private Comparison Compare(int firstLane, int endLane)
    {
        var memory = Memory;
        Comparison total = default;
        for (int column = 0; column < _schedule.Turns.Length; column++)
        {
            for (int lane = firstLane; lane < endLane && _code.Matrix.Places[column]?.Start + lane is >= 0 and int position; lane++)
            {
                int agreement = memory[(column * _pitch) + lane + _size - _schedule.Turns[column]] < 0 ? -_word[position] : _word[position];
                total = new(total.Bits + 1, total.Errors + (agreement >>> 31), total.OddsOfChance + OddsOfChance[MaxChannel + agreement]);
            }
        }

        return total;
    }

    private void Read(Span<sbyte> message)
    {
        var memory = Memory;
        int[] places = _code.Message;
        for (int column = 0; column <= places[^1] / _size; column++)
        {
            memory.Slice((column * _pitch) + _size - _schedule.Turns[column], _size).CopyTo(_variables.AsSpan(column * _size));
        }

        bool isUnbroken = places[^1] - places[0] < places.Length;
        _variables.AsSpan(places[0], isUnbroken ? places.Length : 0).CopyTo(message);
        for (int at = 0; !isUnbroken && at < places.Length; at++)
        {
            message[at] = _variables[places[at]];
        }

        // -128 has no negative, and all that matters of it is its sign.
        SoftSpans.CopyClamped(message, message);
        SoftArithmetic.Invert(message);
        SoftArithmetic.Decide(message, message, Soft.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Holds<TSimd, T>(ref sbyte memory)
        where TSimd : ISimd<T>
        where T : struct
    {
        foreach (var layer in _schedule.Layers)
        {
            var edges = _schedule.Edges.AsSpan(layer.First, layer.Count);
            for (int lane = 0; lane < _size; lane += TSimd.Bytes)
            {
                T signs = default;
                foreach (ref var edge in edges)
                {
                    signs = TSimd.Xor(signs, TSimd.Load(in memory, (edge.Column * _pitch) + edge.AtRest + lane));
                }

                ulong failed = TSimd.Signs8(signs) & (ulong.MaxValue >> (64 - Math.Min(64, _size - lane)));
                if (layer.First + lane == 0 && _schedule.OpenEnd >= 0)
                {
                    failed ^= Unsafe.Add(ref memory, (edges[_schedule.OpenEnd].Column * _pitch) + edges[_schedule.OpenEnd].AtRest) < 0 ? 1UL : 0;
                }

                if (failed != 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update<TSimd, T>(ref sbyte memory, ReadOnlySpan<LayerSchedule.Layer> layers)
        where TSimd : ISimd<T>
        where T : struct
    {
        nint lanes = _lanes, pitch = _pitch, size = _size;
        ref sbyte summary = ref Unsafe.Add(ref memory, ScratchAt), inputs = ref Unsafe.Add(ref summary, 4 * lanes);
        T most = TSimd.Broadcast16(MaxMessage * 0x0101);

        // In quarters of a nat: log(1 + exp(-d)) for a rival that is d larger.
        T losses = TSimd.Broadcast128(Vector128.Create((byte)3, 2, 2, 2, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0));
        foreach (var layer in layers)
        {
            var edges = _schedule.Edges.AsSpan(layer.First, layer.Count);
            ref sbyte messages = ref Unsafe.Add(ref memory, MessagesAt + (layer.First * lanes));
            for (nint lane = 0; lane < lanes; lane += TSimd.Bytes)
            {
                T least = TSimd.Broadcast16(0x7F7F), second = least, third = least, signs = default;
                nint at = lane;
                foreach (ref var edge in edges)
                {
                    T input = TSimd.SubtractSaturate8(TSimd.Load(in memory, (edge.Column * pitch) + edge.Read + lane), TSimd.Load(in messages, at));
                    T sureness = TSimd.Abs8(input);
                    TSimd.Store(input, ref inputs, at);
                    third = TSimd.MinUnsigned8(third, TSimd.MaxUnsigned8(second, sureness));
                    second = TSimd.MinUnsigned8(second, TSimd.MaxUnsigned8(least, sureness));
                    (least, signs, at) = (TSimd.MinUnsigned8(least, sureness), TSimd.Xor(signs, input), at + lanes);
                }

                TSimd.Store(least, ref summary, lane);
                TSimd.Store(TSimd.MinUnsigned8(most, Combine<TSimd, T>(second, third, losses)), ref summary, lane + lanes);
                TSimd.Store(TSimd.MinUnsigned8(most, Combine<TSimd, T>(least, second, losses)), ref summary, lane + (2 * lanes));
                TSimd.Store(signs, ref summary, lane + (3 * lanes));
            }

            // Backwards, so that the second copy of a column overwrites what the last vector of the first has spilt.
            for (nint lane = lanes - TSimd.Bytes; lane >= 0; lane -= TSimd.Bytes)
            {
                T least = TSimd.Load(in summary, lane), toLeast = TSimd.Load(in summary, lane + lanes);
                T toOthers = TSimd.Load(in summary, lane + (2 * lanes)), signs = TSimd.Load(in summary, lane + (3 * lanes));
                nint at = lane;
                for (int edge = 0; edge < edges.Length; edge++, at += lanes)
                {
                    T input = TSimd.Load(in inputs, at);
                    T message = TSimd.NegateWhere8(TSimd.SelectEqual8(TSimd.Abs8(input), least, toLeast, toOthers), TSimd.Xor(signs, input));
                    if (edge < layer.Distinct)
                    {
                        T sum = TSimd.AddSaturate8(input, message);
                        TSimd.Store(sum, ref memory, (edges[edge].Column * pitch) + lane);
                        TSimd.Store(sum, ref memory, (edges[edge].Column * pitch) + lane + size);
                    }
                    else
                    {
                        TSimd.Store(TSimd.SubtractSaturate8(message, TSimd.Load(in messages, at)), ref inputs, at);
                    }

                    TSimd.Store(message, ref messages, at);
                }
            }

            for (int edge = layer.Distinct; edge < edges.Length; edge++)
            {
                AddChange<TSimd, T>(ref Unsafe.Add(ref memory, edges[edge].Column * pitch), edges[edge].Reread, ref Unsafe.Add(ref inputs, edge * lanes));
            }
        }
    }

    // The size of the sum of two bits, the less sure one first: min(a, b) - log(1 + exp(-|a - b|)) + log(1 + exp(-a - b)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Combine<TSimd, T>(T least, T other, T losses)
        where TSimd : ISimd<T>
        where T : struct => Less<TSimd, T>(
            TSimd.AddSaturate8(least, LookUp<TSimd, T>(losses, TSimd.AddSaturate8(least, other))),
            LookUp<TSimd, T>(losses, TSimd.SubtractSaturate8(other, least)));

    // A column that a row meets again already holds the earlier edge's news, so only the change in this one's message is added.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChange<TSimd, T>(ref sbyte column, nint read, ref sbyte change)
        where TSimd : ISimd<T>
        where T : struct
    {
        for (nint lane = 0; lane < _lanes; lane += TSimd.Bytes)
        {
            TSimd.Store(TSimd.AddSaturate8(TSimd.Load(in column, read + lane), TSimd.Load(in change, lane)), ref change, lane);
        }

        for (nint lane = _lanes - TSimd.Bytes; lane >= 0; lane -= TSimd.Bytes)
        {
            TSimd.Store(TSimd.Load(in change, lane), ref column, lane);
            TSimd.Store(TSimd.Load(in change, lane), ref column, lane + _size);
        }
    }

    private readonly record struct Comparison(int Bits, int Errors, float OddsOfChance);
}
