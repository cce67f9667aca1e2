using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamRecog.Stages.ReedSolomon;

/// <summary>
/// What a thread has found in the last words whose errors it located. A locked link's monitor does that for each word just before
/// its receiver mends the same one. A word is known again only if all its symbols are the same, so no result depends on this.
/// </summary>
internal sealed class RecentWords
{
    /// <summary>The most syndromes of a word that is kept: one vector of them.</summary>
    public const int MaxParity = 32;

    /// <summary>Shorter words are decoded about as quickly as they are looked up.</summary>
    public const int MinSymbols = 64;

    // Twice the long words in the bits that a tracker takes at once.
    private const int Slots = 64;
    private const int SlotBytes = WordDecoder.Room + (3 * MaxParity);

    [ThreadStatic]
    private static RecentWords? _ofThread;

    private readonly ulong[] _beginnings = new ulong[Slots];
    private readonly (WordDecoder? Decoder, int Errors)[] _verdicts = new (WordDecoder?, int)[Slots];
    private readonly byte[] _slots = new byte[Slots * SlotBytes];
    private int _next;
    private int _expected;

    public static RecentWords OfThread => _ofThread ??= new();

    public void Add(WordDecoder decoder, ReadOnlySpan<byte> word, Diagnosis found)
    {
        var slot = _slots.AsSpan(_next * SlotBytes, SlotBytes);
        (_beginnings[_next], _verdicts[_next]) = (MemoryMarshal.Read<ulong>(word), (decoder, found.Errors));
        word.CopyTo(slot);
        if (found.Errors > 0)
        {
            Vector256.Create(found.Syndromes).CopyTo(slot[WordDecoder.Room..]);
            Vector256.Create(found.Locator).CopyTo(slot[(WordDecoder.Room + MaxParity)..]);
            Vector256.Create(found.Places).CopyTo(slot[(WordDecoder.Room + (2 * MaxParity))..]);
        }

        _next = (_next + 1) % Slots;
    }

    public bool TryFind(WordDecoder decoder, ReadOnlySpan<byte> word, out Diagnosis found)
    {
        // Words come again in the order in which they came first.
        ulong beginning = MemoryMarshal.Read<ulong>(word);
        int at = _beginnings[_expected] == beginning ? _expected : Math.Max(0, _beginnings.AsSpan().IndexOf(beginning));
        ReadOnlySpan<byte> slot = _slots.AsSpan(at * SlotBytes, SlotBytes), notes = slot[WordDecoder.Room..];
        found = new Diagnosis(_verdicts[at].Errors, notes, notes[MaxParity..], notes[(2 * MaxParity)..]);
        _expected = (at + 1) % Slots;
        return _beginnings[at] == beginning && _verdicts[at].Decoder == decoder && slot.StartsWith(word);
    }
}

/// <summary>The count of a word's errors or <see cref="WordDecoder.Failed"/> and, if it has some, what mending them needs.</summary>
internal readonly ref struct Diagnosis(int errors, ReadOnlySpan<byte> syndromes, ReadOnlySpan<byte> locator, ReadOnlySpan<byte> places)
{
    public int Errors { get; } = errors;

    public ReadOnlySpan<byte> Syndromes { get; } = syndromes;

    public ReadOnlySpan<byte> Locator { get; } = locator;

    public ReadOnlySpan<byte> Places { get; } = places;
}
