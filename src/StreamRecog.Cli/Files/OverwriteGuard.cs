namespace StreamRecog.Cli.Files;

/// <summary>Refuses outputs that would destroy an input or each other, before any of them is opened.</summary>
internal static class OverwriteGuard
{
    public static void Check(IEnumerable<string?> inputs, params IEnumerable<(string Option, string? Path)> outputs)
    {
        var read = inputs.OfType<string>().Select(path => path == "-" ? "/dev/stdin" : path).ToList();
        var written = new List<(string Option, string Path)>();
        foreach (var (option, path) in outputs)
        {
            if (path is null or "" or "/dev/null")
            {
                continue;
            }

            if (path != "-" && read.Exists(input => HaveOneContent(input, path)))
            {
                throw new InvalidInputException($"{option} {path} would overwrite an input. Choose another name.");
            }

            if (written.Find(other => Resolve(other.Path) == Resolve(path) || HaveOneContent(other.Path, path)).Option is { } earlier)
            {
                var target = path == "-" ? "standard output" : path;
                throw new InvalidInputException($"{earlier} and {option} would both write to {target}. Give each its own file.");
            }

            written.Add((option, path));
        }
    }

    private static string Resolve(string path) => path == "-" ? path : Path.GetFullPath(path);

    // .NET cannot ask for a file's identity, but a lock belongs to the file and not to its name: this sees through every kind of link.
    private static bool HaveOneContent(string first, string second)
    {
        if (!HasContent(first) || !HasContent(second))
        {
            return false;
        }

        if (Resolve(first) == Resolve(second))
        {
            return true;
        }

        using (TryOpen(first, FileShare.ReadWrite))
        {
            if (CanLock(second))
            {
                return false;
            }
        }

        return CanLock(second);
    }

    // Pipes and devices have no length, and opening one only to look could block or use it up.
    private static bool HasContent(string path) =>
        File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 };

    private static bool CanLock(string path)
    {
        using var stream = TryOpen(path, FileShare.None);
        return stream is not null;
    }

    private static FileStream? TryOpen(string path, FileShare share)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, share, bufferSize: 0);
        }
        catch (Exception error) when (FileErrors.IsAboutFile(error))
        {
            return null;
        }
    }
}
