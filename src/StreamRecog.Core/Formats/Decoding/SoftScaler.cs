using System.Runtime.CompilerServices;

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

        var magnitude = Math.Max(1, double.ConvertToIntegerNative<int>(double.MinNative(Math.Abs(value) * _gain + 0.5, 127)));
        var sign = BitConverter.SingleToInt32Bits(value) >> 31;
        return (sbyte)((magnitude ^ sign) - sign);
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
