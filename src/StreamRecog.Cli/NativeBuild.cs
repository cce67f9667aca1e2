using System.Runtime.CompilerServices;

namespace StreamRecog.Cli;

/// <summary>
/// The program as <c>PublishAot</c> compiles it. It starts sooner, and works on files only, since checkpoints, the live page and the clients of
/// Kafka and ZeroMQ need reflection.
/// </summary>
internal static class NativeBuild
{
    /// <exception cref="InvalidInputException">This is that build.</exception>
    public static void Refuse(string what)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            throw new InvalidInputException($"The native build works on files only, and has no {what}. Use one that is published without PublishAot.");
        }
    }
}
