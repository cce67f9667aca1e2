using StreamRecog.Recognition;

namespace StreamRecog.Tests.Recognition;

public class LookaheadTests
{
    private static readonly SearchStep[] Steps = [new(1, _ => []), new(2, _ => [])];

    [Theory]
    [InlineData(1)]
    [InlineData(int.MaxValue)]
    public void EachStepRunsOnceAndGivesItsOwnResult(int threads)
    {
        List<Sighting>[] results = [[], []];
        int[] runs = [0, 0];
        using var lookahead = new Lookahead(new() { MaxDegreeOfParallelism = threads }, (step, _) =>
        {
            runs[step.Cost - 1]++;
            return results[step.Cost - 1];
        });
        Assert.Same(results[0], lookahead.Take(Steps[0], Steps[1]));
        Assert.True(threads > 1 || runs[1] == 0, "One thread was allowed, and a second step began.");
        Assert.Same(results[1], lookahead.Take(Steps[1], null));
        Assert.Equal([1, 1], runs);
    }

    [Fact]
    public async Task AStepThatIsNotNeededIsCancelled()
    {
        var begun = new TaskCompletionSource<CancellationToken>(TaskCreationOptions.RunContinuationsAsynchronously);
        var lookahead = new Lookahead(new() { MaxDegreeOfParallelism = int.MaxValue }, (step, threads) =>
        {
            _ = step.Cost == 2 && begun.TrySetResult(threads.CancellationToken);
            return [];
        });
        lookahead.Take(Steps[0], Steps[1]);
        var token = await begun.Task.WaitAsync(TestContext.Current.CancellationToken);
        Assert.False(token.IsCancellationRequested);
        lookahead.Dispose();
        Assert.True(token.IsCancellationRequested);
    }
}
