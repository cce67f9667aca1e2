using System.CommandLine;
using StreamRecog.Benchmarks.Daemon;
using StreamRecog.Benchmarks.Decoding;
using StreamRecog.Benchmarks.Trust;

namespace StreamRecog.Benchmarks.Searching;

/// <summary>How long <c>analyze</c> takes to find a link, and to give up on noise. Start-up is included.</summary>
internal sealed class SearchSpeed(string program)
{
    private const int NothingFound = 1;
    private const int TriesOfShortRuns = 9;
    private const int TriesOfLongRuns = 3;

    public static Command Create()
    {
        var parts = new Dictionary<string, Func<SearchSpeed, bool>>
        {
            ["start"] = speed => speed.Start(),
            ["rank"] = speed => speed.BesideRank(),
            ["cores"] = speed => speed.Cores(),
            ["vectors"] = speed => speed.Vectors(),
        };
        var program = Options.Of("--program", Path.Combine(AppContext.BaseDirectory, "streamrecog"), "The program to measure.");
        var only = new Option<string[]>("--only")
        {
            Description = "The figures to measure. Without vectors a search takes minutes.",
            AllowMultipleArgumentsPerToken = true,
        };
        only.AcceptOnlyFromAmong([.. parts.Keys]);
        var command = new Command("searching", "The time of a search. It needs two idle cores.") { program, only };
        command.SetAction(parsed =>
        {
            var speed = new SearchSpeed(parsed.GetValue(program)!);
            string[] names = parsed.GetValue(only) is [_, ..] chosen ? chosen : [.. parts.Keys];
            return Array.ConvertAll(names, name => parts[name](speed)).Contains(false) ? 1 : 0;
        });
        return command;
    }

    private static bool Report(bool holds, string figure)
    {
        Console.WriteLine($"{figure}: {(holds ? "holds" : "MISSED")}");
        return holds;
    }

    private static byte[] RandomBytes(int count)
    {
        var bytes = new byte[count];
        new Random(1).NextBytes(bytes);
        return bytes;
    }

    private bool Start()
    {
        var cost = Median(cores: 2, TestSignal.Link(100_000));
        return Report(
            cost.Seconds <= 0.2, $"start    {cost.Seconds:0.00} s for K = 7 on 100,000 bits, {cost.ProcessorSeconds:0.00} s of processor time; at most 0.2");
    }

    private bool BesideRank()
    {
        byte[] link = TestSignal.Link(200_000, interleaved: true);
        double ours = Median(cores: 1, link).ProcessorSeconds, rank = Median(cores: 1, link, "--method", "rank").ProcessorSeconds;
        Console.WriteLine($"rank     {ours:0.00} s of processor time for an interleaved link, and {rank:0.00} s with --method rank");
        return true;
    }

    private bool Cores()
    {
        // The two take turns, so that a machine whose speed drifts favours neither.
        var turns = Enumerable.Range(0, TriesOfLongRuns).Select(_ => (One: OnNoise(cores: 1).Seconds, Two: OnNoise(cores: 2).Seconds)).ToList();
        double one = turns.Average(turn => turn.One), two = turns.Average(turn => turn.Two);
        return Report(one >= 1.7 * two, $"cores    {one:0.0} s on noise with one core and {two:0.0} s with two, {one / two:0.00} times as fast; at least 1.7");
    }

    private bool Vectors()
    {
        double with = OnNoise(cores: 1).ProcessorSeconds, without = OnNoise(cores: 1, vectors: false).ProcessorSeconds;
        return Report(
            without >= 3 * with, $"vectors  {with:0.0} s of processor time on noise, and {without:0.0} s without them, {without / with:0.0} times; at least 3");
    }

    private Cost Median(int cores, byte[] values, params string[] options) =>
        Enumerable.Range(0, TriesOfShortRuns).Select(_ => Analyze(cores, values, ["--format", "s8", .. options]))
            .OrderBy(cost => cores > 1 ? cost.Seconds : cost.ProcessorSeconds).ElementAt(TriesOfShortRuns / 2);

    private Cost OnNoise(int cores, bool vectors = true) => Analyze(cores, RandomBytes(25_000), ["--format", "packed"], vectors, NothingFound);

    private Cost Analyze(int cores, byte[] values, string[] options, bool vectors = true, int status = 0)
    {
        using var input = new ScratchFile();
        File.WriteAllBytes(input.Path, values);
        string intrinsics = $"DOTNET_EnableHWIntrinsic={(vectors ? 1 : 0)}";
        return Cost.OnCores(cores, ["env", intrinsics, program, "analyze", input.Path, "--json", .. options], status);
    }
}
