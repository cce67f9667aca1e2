namespace StreamRecog.Cli.Files;

/// <summary>A file or standard input, whose failures name it.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly string _path;
    private readonly Stream _stream;

    public InputFile(string path, Terminal terminal)
    {
        _path = path;
        try
        {
            _stream = path == "-" ? terminal.Input : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            Length = _stream.CanSeek && _stream.Length > 0 ? _stream.Length : null;
        }
        catch (Exception error) when (FileErrors.IsAboutFile(error))
        {
            throw FileErrors.Explain("read", path, error);
        }
    }

    public string Name => _path == "-" ? "standard input" : _path;

    /// <summary>Null for a pipe or a device.</summary>
    public long? Length { get; }

    public long BytesRead { get; private set; }

    /// <summary>Gives 0 at the end. An input that ends before its first byte is refused.</summary>
    public int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = _stream.Read(buffer);
        }
        catch (Exception error) when (FileErrors.IsAboutFile(error))
        {
            throw FileErrors.Explain("read", _path, error);
        }

        BytesRead += count;
        return BytesRead > 0 ? count : throw new InvalidInputException($"{Name} is empty. Check the program that should have written it.");
    }

    public void Dispose()
    {
        if (_path != "-")
        {
            _stream.Dispose();
        }
    }
}
