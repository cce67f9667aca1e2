namespace StreamRecog.Cli.Files;

/// <summary>A file or standard output, whose failures name it. Nothing is buffered, so no failure waits for the close.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly Stream _stream;

    public OutputFile(string path, Terminal terminal)
    {
        _path = path;
        try
        {
            _stream = path == "-" ? terminal.Output : new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (FileErrors.IsAboutFile(error))
        {
            throw FileErrors.Explain("write", path, error);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _stream.Write(bytes);
        }
        catch (Exception error) when (FileErrors.IsAboutFile(error))
        {
            throw FileErrors.Explain("write", _path, error);
        }
    }

    public void Dispose()
    {
        if (_path != "-")
        {
            _stream.Dispose();
        }
    }
}
