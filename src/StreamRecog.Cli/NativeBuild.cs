namespace StreamRecog.Cli;

/// <summary>
/// The program as <c>PublishAot</c> compiles it, which starts sooner and works on files only: the clients of Kafka and ZeroMQ need reflection.
/// Each caller tests <see cref="System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported"/> itself, so that the compiler drops the rest.
/// </summary>
internal static class NativeBuild
{
    public static InvalidInputException Lacks(string what) =>
        new($"The native build works on files only, and has no {what}. Use a build that is published without PublishAot.");
}
