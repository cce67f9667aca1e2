namespace StreamRecog.Benchmarks.Daemon;

internal sealed class ScratchFile : IDisposable
{
    public string Path { get; } = System.IO.Path.GetTempFileName();

    /// <summary>The channel bits that the packed payload in this file stands for, at rate 1/2.</summary>
    public long DecodedChannelBits => 16 * new FileInfo(Path).Length;

    public void Dispose() => File.Delete(Path);
}
