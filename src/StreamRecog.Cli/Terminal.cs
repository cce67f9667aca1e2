using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;
using StreamRecog.Cli.Files;

namespace StreamRecog.Cli;

/// <summary>The standard streams. Output carries only the result; everything else goes to Error.</summary>
internal sealed class Terminal(Stream input, Stream output, Func<TextWriter> error)
{
    public Stream Input => input;

    public Stream Output => output;

    /// <summary>Writes UTF-8 to <see cref="Output"/>.</summary>
    public TextWriter Text { get; } = new StreamWriter(output, new UTF8Encoding(false)) { AutoFlush = true, NewLine = "\n" };

    /// <summary>Opened when first needed: setting up the console takes a noticeable part of a short run.</summary>
    public TextWriter Error { get; } = new LenientWriter(new(error));

    public bool OutputIsScreen { get; private init; }

    public bool ErrorIsScreen { get; private init; }

    public static Terminal OfProcess() => new(Console.OpenStandardInput(), OpenOutput(), () => Console.Error)
    {
        OutputIsScreen = !Console.IsOutputRedirected,
        ErrorIsScreen = !Console.IsErrorRedirected,
    };

    /// <summary>Keeps a file's name or content from breaking a line or steering the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>One line on standard error.</summary>
    public void Say(string message) => Error.WriteLine($"streamrecog: {Printable(message)}");

    public void Warn(string message) => Say($"warning: {message}");

    /// <summary>Colour and layout for a screen, and plain text for anything else.</summary>
    public IAnsiConsole Styled(bool onError = false)
    {
        var isScreen = onError ? ErrorIsScreen : OutputIsScreen;
        return AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(isScreen ? (onError ? Console.Error : Console.Out) : (onError ? Error : Text)),
            Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isScreen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
    }

    /// <summary>Leaves long lines for the terminal to wrap, so that a command stays in one piece to be copied.</summary>
    public IAnsiConsole Unwrapped(bool onError = false)
    {
        var console = Styled(onError);
        console.Profile.Width = ushort.MaxValue;
        return console;
    }

    // The console's own stream hides a closed pipe, so an endless writer would never stop. A FileStream reports it.
    private static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!stream.CanSeek)
            {
                return stream;
            }
        }

        return Console.OpenStandardOutput();
    }
}
