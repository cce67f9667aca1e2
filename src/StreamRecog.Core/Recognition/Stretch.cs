namespace StreamRecog.Recognition;

/// <summary>Received values, with the input position of the first.</summary>
internal readonly ref struct Stretch(long start, ReadOnlySpan<sbyte> values)
{
    public long Start => start;

    public long End => start + Values.Length;

    public ReadOnlySpan<sbyte> Values { get; } = values;
}
