using StreamRecog.Bits;
using StreamRecog.Stages;

namespace StreamRecog.Chains;

/// <summary>Transforms in series. A result is valid until the next call.</summary>
internal sealed class Pipeline(IEnumerable<IBitTransform> transforms)
{
    private readonly (IBitTransform Transform, SoftBuffer Output)[] _steps = [.. transforms.Select(each => (each, new SoftBuffer()))];

    public ReadOnlySpan<sbyte> Push(ReadOnlySpan<sbyte> input, bool last = false)
    {
        foreach (var (transform, output) in _steps)
        {
            output.Clear();
            transform.Push(input, output);
            if (last)
            {
                transform.Finish(output);
            }

            input = output.Span;
        }

        return input;
    }
}
