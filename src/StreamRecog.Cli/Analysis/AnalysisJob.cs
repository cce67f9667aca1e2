using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using StreamRecog.Cli.Display;
using StreamRecog.Cli.Files;
using StreamRecog.Cli.Report;

namespace StreamRecog.Cli.Analysis;

/// <summary>Carries out <c>analyze</c> or <c>decode</c>: opens the files, runs the pass, and presents what it found.</summary>
internal static class AnalysisJob
{
    public static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static async Task<int> RunAsync(AnalysisRequest request, Terminal terminal, CancellationToken cancellation)
    {
        using var interruption = new Interruption(cancellation);
        var stopping = interruption.Token;
        OverwriteGuard.Check([request.Path, request.ChainPath], request.Outputs);
        using var input = new InputFile(request.Path, terminal);
        using var report = request.Report is null ? null : new OutputFile(request.Report, terminal);
        using var pass = new RecordingPass(request, input, terminal);

        // A read from a silent pipe cannot be cancelled, so the pass gets a thread that can be left behind.
        var work = Task.Factory.StartNew(
            () => pass.Run(stopping), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await ProgressDisplay.FollowAsync(work, pass, terminal, stopping);
        var interrupted = stopping.IsCancellationRequested && !work.IsCompletedSuccessfully;
        if (!interrupted)
        {
            await work;
        }

        var result = pass.Close() with { Interrupted = interrupted };
        report?.Write(Encoding.UTF8.GetBytes(ReportPage.Render(result, pass.Pictures!)));
        FileErrors.WhileWriting("-", () => Present(result, terminal));
        return result.Interrupted ? ExitStatus.Interrupted : result.Findings.Count > 0 ? ExitStatus.Done : ExitStatus.NothingFound;
    }

    private static void Present(AnalysisResult result, Terminal terminal)
    {
        if (result.Interrupted)
        {
            terminal.Say($"Interrupted. The result covers only the input up to bit {result.End}.");
        }

        if (result.Request.Json)
        {
            terminal.Text.WriteLine(result.ToJson().ToJsonString(Readable));
        }
        else
        {
            new Summary(terminal.Unwrapped(onError: result.Request.Outputs.Any(output => output.Path == "-"))).Write(result);
        }
    }
}
