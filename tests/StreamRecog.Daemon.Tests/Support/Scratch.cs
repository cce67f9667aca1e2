namespace StreamRecog.Daemon.Tests.Support;

/// <summary>A folder of one test's own.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("streamrecog-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>What a file that is still being written holds so far.</summary>
    public static byte[] Read(string path)
    {
        using var copy = new MemoryStream();
        if (File.Exists(path))
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            file.CopyTo(copy);
        }

        return copy.ToArray();
    }

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
