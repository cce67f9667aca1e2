namespace StreamRecog.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int NothingFound = 1;
    public const int BadInput = 2;

    /// <summary>What shells report for Ctrl-C, so that a script does not take a partial result for a whole one.</summary>
    public const int Interrupted = 130;
}
