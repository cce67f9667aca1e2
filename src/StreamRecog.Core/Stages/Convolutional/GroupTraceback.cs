using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using StreamRecog.Bits;

namespace StreamRecog.Stages.Convolutional;

/// <summary>Follows a path back through whole groups of a <see cref="ByteTrellis"/>, gives its inputs, and counts the steps that it corrects.</summary>
internal ref struct GroupTraceback
{
    public const int Inputs = 1 << Group;

    private const int States = ByteMetrics.States;
    private const int Group = ByteMetrics.Group;

    // The table has the outputs for each state before a group, then those for its inputs, then the inputs' values in eight bytes.
    private const int SoftInputs = States + Inputs;

    private const uint FirstOfPairs = 0b01_01_01_01_01;

    private readonly ref uint _table;
    private readonly ref sbyte _first;
    private readonly nint _stride;
    private readonly uint _firstOutputs;
    private readonly int _lastOutput;
    private ref sbyte _target;
    private ref sbyte _received;
    private ref byte _origins;
    private nint _state;

    /// <summary>Begins at the state after the last group. It reads a whole vector of <paramref name="values"/> from each group's first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GroupTraceback(uint[] table, int outputs, ReadOnlySpan<byte> origins, ReadOnlySpan<sbyte> values, Span<sbyte> decided, int state)
    {
        _table = ref MemoryMarshal.GetArrayDataReference(table);
        _first = ref MemoryMarshal.GetReference(decided);
        _target = ref Unsafe.Add(ref _first, decided.Length);
        _received = ref Unsafe.Add(ref MemoryMarshal.GetReference(values), decided.Length * outputs);
        _origins = ref Unsafe.Add(ref MemoryMarshal.GetReference(origins), decided.Length / Group * States);
        _stride = Group * outputs;
        _firstOutputs = outputs == 2 ? FirstOfPairs : 0b001_001_001_001_001u;
        _lastOutput = outputs - 1;
        _state = state;
    }

    public int Corrected { get; private set; }

    public readonly bool HasMore
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.IsAddressGreaterThan(in _target, in _first);
    }

    /// <summary>The outputs of a group of steps are the sum of two entries: one for the state before it, and one for its inputs.</summary>
    public static uint[] TableFor(byte[] words, int outputs)
    {
        var table = new uint[SoftInputs + (2 * Inputs)];
        var values = MemoryMarshal.Cast<uint, sbyte>(table.AsSpan(SoftInputs));
        for (int step = 0; step < Group; step++)
        {
            for (int at = 0; at < SoftInputs; at++)
            {
                int word = at < States ? words[(at << (step + 1)) % words.Length] : words[(at - States) >> (Group - 1 - step)] ^ words[0];
                table[at] |= (uint)word << (step * outputs);
            }

            for (int inputs = 0; inputs < Inputs; inputs++)
            {
                values[(inputs * sizeof(ulong)) + step] = Soft.Of((inputs << step & (Inputs / 2)) != 0);
            }
        }

        return table;
    }

    /// <summary>Takes one group. A caller that is compiled for two outputs says so, which frees three registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(bool isKnownPair = false)
    {
        _target = ref Unsafe.Subtract(ref _target, Group);
        _received = ref Unsafe.Subtract(ref _received, isKnownPair ? 2 * Group : _stride);
        _origins = ref Unsafe.Subtract(ref _origins, States);
        nint inputs = _state & (Inputs - 1);
        _state = Unsafe.Add(ref _origins, _state);
        Unsafe.As<sbyte, uint>(ref _target) = Unsafe.Add(ref _table, SoftInputs + (2 * inputs));
        Unsafe.Add(ref _target, sizeof(uint)) = Unsafe.As<uint, sbyte>(ref Unsafe.Add(ref _table, SoftInputs + 1 + (2 * inputs)));

        uint sent = Unsafe.Add(ref _table, _state) ^ Unsafe.Add(ref _table, States + inputs);
        var some = Vector128.LoadUnsafe(ref _received);
        uint wrong = (some.ExtractMostSignificantBits() & sent) | (Vector128.GreaterThan(some, Vector128<sbyte>.Zero).ExtractMostSignificantBits() & ~sent);
        Corrected += BitOperations.PopCount(
            isKnownPair ? (wrong | (wrong >> 1)) & FirstOfPairs : (wrong | (wrong >> 1) | (wrong >> _lastOutput)) & _firstOutputs);
    }

    /// <summary>Takes the groups that are left, and returns the count of corrected steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Finish(bool isKnownPair = false)
    {
        while (HasMore)
        {
            Step(isKnownPair);
        }

        return Corrected;
    }
}
