using StreamRecog.Algebra;
using StreamRecog.Bits;
using StreamRecog.Detection;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>
/// Finds where the frame of a code begins in some bursts, where it ends, and how. The checks show the end roughly, the seams propose
/// frames about it, and decoding those settles it.
/// </summary>
internal sealed class BurstEdges
{
    private const int FewestBursts = 4;
    private const int LongestWord = 64;
    private const int BurstsDecoded = 24;
    private const int ProposalsOfAKind = 10;

    // In cycles: how far the true end may be from the rough one, and how much is tested after it.
    private const int Nearby = 8;
    private const int Margin = 24;

    private const double MinBias = 0.3;
    private const double MinShareOfBias = 0.5;
    private const double MinShareAlike = 0.75;

    // In bits. Steady bits at a frame's start fit as well in the word, so only what is usual can decide there.
    private const double OddsOfWholeBytes = 8;
    private const double OddsOfNextStart = 0.05;

    private readonly ConvolutionalCode _code;
    private readonly bool _inverted;
    private readonly sbyte[][] _bursts;
    private readonly int[] _starts;
    private readonly int _cycle;
    private readonly int _first;

    /// <summary>Takes a code, whether the bursts are its inverse, and the places in step with it at which a frame could begin.</summary>
    public BurstEdges(ConvolutionalCode code, bool inverted, sbyte[][] bursts, int[] starts) =>
        (_code, _inverted, _bursts, _starts, _cycle, _first) = (code, inverted, bursts, starts, code.Sent.Length, starts.Max());

    public BurstCode? Find()
    {
        Tally[] columns = Columns(Upright(_bursts, _inverted));
        double BiasOf(int from, int to) => columns.Take(to).Skip(from).Aggregate(default(Tally), (sum, column) => sum + column).Bias;
        int cycles = CyclesThatHold(columns, BiasOf(0, 2 * Margin)), rough = _first + (cycles * _cycle);

        // A fixed length would cut bursts of several lengths short. They fade out together, and their own ends lie apart.
        double bias = BiasOf(0, cycles);
        sbyte[][] whole = [.. _bursts.Where(burst => burst.Length >= rough + (Nearby * _cycle) + (2 * _code.Checks.Reach)).Take(BurstsDecoded)];
        if (bias < MinBias || whole.Length < FewestBursts || BiasOf(cycles + Nearby, cycles + Nearby + Margin) > MinShareOfBias * bias
            || Upright(whole, _inverted).Count(burst => Math.Abs(CyclesThatHold(Columns([burst]), bias) - cycles) * bias * bias <= Margin)
                < MinShareAlike * whole.Length)
        {
            return null;
        }

        double errorRate = Math.Clamp(new ParityDetector(_code.Checks).ErrorRate(bias), 0.005, 0.2);
        int earliest = EarliestStart(Upright(whole, _inverted), rough);
        return (from form in Forms()
                let upright = Upright(whole, form.Inverted)
                from termination in (Termination[])[Termination.Terminated, Termination.TailBiting, Termination.Truncated]
                from each in Proposals(form.Code, upright, termination, earliest, rough, bias)
                select (Found: new BurstCode(each.Code, each.Start, form.Inverted, 0), Odds: Odds(each.Code, upright, each.Start, errorRate)))
            .DefaultIfEmpty().MaxBy(each => each.Odds).Found;
    }

    private static sbyte[][] Upright(sbyte[][] bursts, bool inverted) =>
        !inverted ? bursts : Array.ConvertAll(bursts, burst => SoftArithmetic.InverseOf(burst));

    // The count of first columns that are likelier to have the code's bias than none.
    private static int CyclesThatHold(Tally[] columns, double bias)
    {
        double lead = 0, most = 0;
        int cycles = 0;
        for (int at = 0; at < columns.Length; at++)
        {
            lead += columns[at].Balance - (columns[at].Tests * bias / 2);
            (most, cycles) = lead > most ? (lead, at + 1) : (most, cycles);
        }

        return cycles;
    }

    // The checks of all bursts, by the cycle in which they end.
    private Tally[] Columns(sbyte[][] bursts)
    {
        var columns = new Tally[(bursts.Max(burst => burst.Length) - _first) / _cycle];
        foreach (var check in _code.Checks.All)
        {
            foreach (sbyte[] burst in bursts.Where(burst => burst.Length > _first))
            {
                sbyte[] syndrome = Syndrome.Of(check, burst.AsSpan(_first));
                for (int at = 0, column = check.Taps[^1] / _cycle; at < syndrome.Length && column < columns.Length; at += _cycle)
                {
                    columns[column++] += new Tally(0, 0, Math.Sign(syndrome[at]), syndrome[at] == 0 ? 0 : 1);
                }
            }
        }

        return columns;
    }

    // A check that nearly all bursts fail reaches into the sync word.
    private int EarliestStart(sbyte[][] bursts, int rough) =>
        Enumerable.Range(0, LongestWord / _cycle).Select(step => (_first % _cycle) + (step * _cycle))
            .Where(start => start + _code.Checks.Reach <= rough && Array.Exists(_code.Checks.All, check =>
                3 * bursts.Sum(burst => Math.Sign(Syndrome.Of(check, burst.AsSpan(start, check.Taps[^1] + 1))[0])) < -2 * bursts.Length))
            .Append(-1).Max() + 1;

    // The same bits come from the inverted payload, which only a register that starts at zero can show. The upright form comes first.
    private IEnumerable<(ConvolutionalCode Code, bool Inverted)> Forms() => _code.WithInvertedInput() is (ConvolutionalCode other, bool turned)
        ? new (ConvolutionalCode Code, bool Inverted)[] { (_code, _inverted), (other, _inverted ^ turned) }.OrderBy(form => form.Inverted)
        : [(_code, _inverted)];

    private IEnumerable<(FramedCode Code, int Start)> Proposals(
        ConvolutionalCode code, sbyte[][] bursts, Termination termination, int earliest, int rough, double bias)
    {
        var seams = new Seams(code);
        int tail = termination == Termination.Terminated ? code.ConstraintLength - 1 : 0, reach = Integers.RoundUp(code.Checks.Reach, _cycle);
        return (from start in _starts
                where start >= earliest
                from moved in Enumerable.Range(-Nearby, (2 * Nearby) + 1)
                let bits = rough + (moved * _cycle) - start
                let messageBits = (bits / _cycle * code.Steps) - tail
                where messageBits >= 4 * code.ConstraintLength
                let tally = bursts.Aggregate(default(Tally), (sum, burst) => sum + seams.Test(burst.AsSpan(start, bits + reach), bits, termination))
                where tally.Bias >= MinShareOfBias * bias
                orderby tally.Balance descending, Math.Abs(moved)
                group (new FramedCode(code, messageBits, termination), start) by messageBits % 8 == 0).SelectMany(kind => kind.Take(ProposalsOfAKind));
    }

    // log2 of how much likelier the bursts are as such frames than as noise. Bits that all bursts share earn nothing.
    private double Odds(FramedCode framed, sbyte[][] bursts, int start, double errorRate)
    {
        var (counts, messages, bits) = (new WordCounts(), new SoftBuffer(), framed.Cycle.Given);
        var decoder = framed.CreateReceiver(counts);
        foreach (sbyte[] burst in bursts)
        {
            decoder.Push(burst.AsSpan(start, bits), messages);
        }

        double steady = (_first - start) / _cycle * (_cycle - _code.Steps);
        double redundancy = bits - framed.MessageBits - steady + ((bits - _first + start) * Math.Log2(1 - errorRate));
        return (bursts.Length * redundancy) + (counts.Corrected * Math.Log2(errorRate / (1 - errorRate)))
            + (framed.MessageBits % 8 == 0 ? OddsOfWholeBytes : 0) - (Array.IndexOf(_starts, start) * OddsOfNextStart);
    }
}
