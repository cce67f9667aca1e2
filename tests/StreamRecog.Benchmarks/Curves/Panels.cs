namespace StreamRecog.Benchmarks.Curves;

/// <summary>Where each paper's cases are registered.</summary>
internal static class Panels
{
    public static Panel[] All { get; } =
    [
        .. ConvolutionalPanels.All,
        .. ReedSolomonPanels.All,
        .. ReedMullerPanels.All,
    ];
}
