using StreamRecog.Cli.Analysis;
using StreamRecog.Formats;
using StreamRecog.Recognition;

namespace StreamRecog.Cli.Display;

/// <summary>What to tell someone about the next step.</summary>
internal static class Advice
{
    private const long AmpleBits = 200_000;

    public static IEnumerable<string> Tried(AnalysisRequest request) => request.ChainPath is null
        ? request.Tracking.Search.Coverage()
        : request.Tracking.Chains.Select(link => $"{link.Chain}, at every offset and in both polarities.");

    public static IEnumerable<string> WouldHelp(AnalysisResult result)
    {
        var (request, search) = (result.Request, result.Request.Tracking.Search);
        if (result.Bits < AmpleBits)
        {
            yield return $"More bits. A noisy link or a long code can take {AmpleBits:N0} or more.";
        }

        if (!result.Format.IsSoft())
        {
            yield return "Soft values from the demodulator (s8 or f32), which bear more noise than hard bits.";
        }

        if (request.Format is BitFormat.Packed or BitFormat.PackedLsb)
        {
            yield return "--format auto, which tries both bit orders of packed bytes.";
        }

        if (request.ChainPath is not null)
        {
            yield return "streamrecog analyze, which needs no chain.";
            yield break;
        }

        yield return search.Effort == Effort.Deep
            ? "--range, if you suspect a larger interleaver, as in --range branches=2..60."
            : "--effort deep, which searches further and takes longer.";
        yield return "--from and --to around the signal, if it fills only a small part of the recording.";
    }

    /// <summary>The commands that save the result and decode with it.</summary>
    public static IEnumerable<string> DecodeCommands(AnalysisRequest request)
    {
        var format = request.Format == BitFormat.Auto ? "" : $" --format {request.Format.Name()}";
        yield return $"streamrecog {string.Join(' ', request.Words.Select(Quote))} --json > link.json";
        yield return $"streamrecog decode {Quote(request.Path)}{format} --chain link.json --decoded payload.bin";
    }

    private static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_./=:,+@".Contains(c)) ? word : $"'{word.Replace("'", @"'\''")}'";
}
