namespace StreamRecog.Daemon.Tests.Support;

/// <summary>Tests wait for conditions and never for durations, so a loaded machine only makes them slower.</summary>
internal static class Waiting
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static async Task Until(
        Func<bool> condition, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var began = TimeProvider.System.GetTimestamp();
        while (!condition())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(began) < Limit, $"It never came true: {what}");
            await Task.Delay(20, Cancellation);
        }
    }
}
