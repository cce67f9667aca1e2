using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamRecog.Formats.Decoding;

/// <summary>
/// Brings real numbers of any scale to soft values, from past values alone. The level is a running geometric mean, which one wild
/// value hardly moves. A float's bit pattern stands in for its logarithm, so every machine computes the same level.
/// </summary>
internal sealed class SoftScaler
{
    private const double Target = 32;
    private const int LongestBlock = 128;
    private const int Memory = 2048;
    private const int InfinityPattern = 0x7F80_0000;

    private int _level;
    private double _gain;
    private int _remembered;
    private long _blockSum;
    private int _blockCount;

    // Bits saved as the numbers 0 and 1 are hard decisions; anywhere else, zero is an erasure.
    private bool _onlyZerosAndOnes = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public sbyte Scale(float value)
    {
        var pattern = BitConverter.SingleToInt32Bits(value) & int.MaxValue;
        if (pattern is 0 or >= InfinityPattern)
        {
            return (sbyte)(pattern == InfinityPattern ? Math.Sign(value) * 127 : pattern == 0 && _onlyZerosAndOnes ? -Target : 0);
        }

        _onlyZerosAndOnes &= value == 1;
        _blockSum += pattern;
        if (++_blockCount >= Math.Min(_remembered, LongestBlock))
        {
            EndBlock();
        }

        return Amplify(value);
    }

    /// <summary>Gives what <see cref="Scale(float)"/> would for each number, a block at a time where none is special.</summary>
    public void Scale(ReadOnlySpan<float> numbers, Span<sbyte> values)
    {
        for (var at = 0; at < numbers.Length;)
        {
            if (Vector.IsHardwareAccelerated && _blockCount == 0 && _remembered >= LongestBlock && numbers.Length - at >= LongestBlock
                && TryScaleBlock(numbers.Slice(at, LongestBlock), values.Slice(at, LongestBlock)))
            {
                at += LongestBlock;
            }
            else
            {
                values[at] = Scale(numbers[at++]);
            }
        }
    }

    public void Save(BinaryWriter state)
    {
        state.Write(_level);
        state.Write(_remembered);
        state.Write(_blockCount);
        state.Write(_blockSum);
        state.Write(_onlyZerosAndOnes);
    }

    public void Load(BinaryReader state)
    {
        SetLevel(state.ReadUpTo(InfinityPattern));
        _remembered = state.ReadUpTo(Memory);
        _blockCount = state.ReadUpTo(LongestBlock);
        _blockSum = state.ReadInt64();
        _onlyZerosAndOnes = state.ReadBoolean();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private sbyte Amplify(float value)
    {
        var magnitude = Math.Max(1, double.ConvertToIntegerNative<int>(double.MinNative(Math.Abs(value) * _gain + 0.5, 127)));
        var sign = BitConverter.SingleToInt32Bits(value) >> 31;
        return (sbyte)((magnitude ^ sign) - sign);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Amplify(Vector<int> patterns, Vector<double> gain)
    {
        Vector.Widen(Vector.AsVectorSingle(patterns & new Vector<int>(int.MaxValue)), out var low, out var high);
        var rounded = Vector.Narrow(Vector.Floor(low * gain + new Vector<double>(0.5)), Vector.Floor(high * gain + new Vector<double>(0.5)));
        var magnitudes = Vector.Max(Vector<int>.One, Vector.ConvertToInt32Native(Vector.MinNative(rounded, new Vector<float>(127))));
        return (magnitudes ^ (patterns >> 31)) - (patterns >> 31);
    }

    private bool TryScaleBlock(ReadOnlySpan<float> numbers, Span<sbyte> values)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<int>>(numbers);
        Vector<int> lows = default, highs = default, special = default, notOne = default;
        foreach (var signed in vectors)
        {
            var patterns = signed & new Vector<int>(int.MaxValue);
            special |= (patterns - Vector<int>.One) | (new Vector<int>(InfinityPattern - 1) - patterns);
            notOne |= signed ^ Vector.AsVectorInt32(Vector<float>.One);
            lows += patterns & new Vector<int>(0xFFFF);
            highs += patterns >> 16;
        }

        if (Vector.LessThanAny(special, Vector<int>.Zero))
        {
            return false;
        }

        var gain = new Vector<double>(_gain);
        var results = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(values);
        for (var i = 0; i < results.Length; i++)
        {
            var four = vectors.Slice(4 * i, 4);
            results[i] = Vector.Narrow(
                Vector.Narrow(Amplify(four[0], gain), Amplify(four[1], gain)), Vector.Narrow(Amplify(four[2], gain), Amplify(four[3], gain)));
        }

        _onlyZerosAndOnes &= notOne == Vector<int>.Zero;
        (_blockSum, _blockCount) = (((long)Vector.Sum(highs) << 16) + Vector.Sum(lows), LongestBlock);
        EndBlock();
        values[^1] = Amplify(numbers[^1]);
        return true;
    }

    private void EndBlock()
    {
        _remembered = Math.Min(_remembered + _blockCount, Memory);
        SetLevel((int)(_level + (_blockSum - (long)_level * _blockCount) / _remembered));
        (_blockSum, _blockCount) = (0, 0);
    }

    private void SetLevel(int pattern)
    {
        _level = pattern;
        _gain = Target / BitConverter.Int32BitsToSingle(pattern);
    }
}
