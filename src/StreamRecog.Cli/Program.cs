using System.CommandLine;

return new RootCommand("Recognises and decodes channel codes and interleavers.").Parse(args).Invoke();
