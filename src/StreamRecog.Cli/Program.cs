using StreamRecog.Cli;
using StreamRecog.Recognition;

// It starts before the arguments are parsed, since that takes a tenth of a short run.
if (args is ["analyze", ..] && Environment.ProcessorCount > 1)
{
    new Thread(() => Rehearsal.Run(CancellationToken.None)) { IsBackground = true }.Start();
}

return await Application.RunAsync(args, Terminal.OfProcess(), CancellationToken.None);
