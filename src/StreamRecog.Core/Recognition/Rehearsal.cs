using StreamRecog.Bits;
using StreamRecog.Chains;
using StreamRecog.Stages.Convolutional;

namespace StreamRecog.Recognition;

/// <summary>
/// Reads the catalogue and takes the steps of a search for inner layers once, on a little noise. Compiling those steps is
/// most of the time that a short recording takes, and a spare core can do it while the outermost layer is being found.
/// </summary>
public static class Rehearsal
{
    // Too few for the long words whose search shares its code with that for short ones.
    private const int ChannelBits = 8000;

    /// <summary>Runs on the calling thread, and changes no result.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static void Run(CancellationToken cancellation)
    {
        var options = new SearchOptions { Effort = Effort.Quick, Interleavers = [SearchOptions.NoInterleaver] };
        _ = options.Catalogue.Stages;
        var noise = new sbyte[ChannelBits];
        new RandomBits(0).Fill(noise);
        var outermost = new Layer(new Link(new Chain(new ConvolutionalCode(7, [0b1111001, 0b1011011]))), 0);
        var peeling = new Peeling(outermost, 0, noise, [], options) { MostCost = Peeling.Cheap, IsLastChance = true };
        peeling.Run(new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation });
    }
}
