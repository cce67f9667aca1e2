using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace StreamRecog.Cli;

/// <summary>Joins the commands, and turns every refusal into one line on standard error and exit status 2.</summary>
internal static class Application
{
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var root = new RootCommand("Recognises and undoes the channel code and interleaver in a demodulator's bits.")
        {
        };

        // A file's name may begin with @, so there are no response files.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is ParseErrorAction)
            {
                throw new InvalidInputException(Explain(parsed));
            }

            // Each command has its own way to stop on Ctrl-C.
            var invocation = new InvocationConfiguration
            {
                Output = terminal.Text,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(invocation, cancellation);
        }
        catch (Exception error) when (error is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            terminal.Say(error.Message);
            return ExitStatus.BadInput;
        }
    }

    private static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (command is RootCommand)
        {
            var cause = parsed.UnmatchedTokens is [var word, ..] ? $"There is no command '{word}'." : "No command was given.";
            return $"{cause} Use {string.Join(", ", command.Subcommands.Select(known => known.Name))}, or --help.";
        }

        // A mistyped option is taken for the file's name, which would put the blame on the file.
        var mistyped = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', _, ..] });
        var problem = mistyped is null ? parsed.Errors[0].Message : $"There is no option '{mistyped.Value}'.";
        return $"{problem} See 'streamrecog {command.Name} --help'.";
    }
}
