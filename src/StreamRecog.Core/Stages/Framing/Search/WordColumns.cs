using StreamRecog.Bits;
using StreamRecog.Stages.Scrambling;

namespace StreamRecog.Stages.Framing.Search;

/// <summary>Reads an unknown sync word off frames that are laid on one another.</summary>
internal static class WordColumns
{
    public const int ShortestWord = 8;
    public const int LongestWord = 64;

    private const int MostFrames = sbyte.MaxValue;

    // A column is part of the word if it is nearly as steady as the steadiest eight, which must bear up to a fifth in errors.
    private const double LeastSteadiness = 0.6;
    private const double NearlyAsSteady = 0.8;
    private const double WordDeviations = 4;
    private const double DataDeviations = 3;

    private const double PlainLevel = 0.7;
    private const double UnevenLanes = 0.2;

    // Rare errors have a longer tail than their deviation tells, so two more are allowed where there is room.
    private const int LongTail = 4;

    /// <summary>The word, and the index at which one copy of it begins; null if no columns look like one.</summary>
    public static (SyncWord Sync, int Start)? Read(sbyte[] values, int period)
    {
        var (columns, frames, steadiest, level) = Fold(values, period);
        int first = values.Length - (frames * period);
        int Size(int column) => Math.Abs((int)columns[Algebra.Integers.Mod(column, period)]);
        if (level < LeastSteadiness * frames)
        {
            return null;
        }

        // Noise blurs each column. If that lets the data's columns reach the word's, its edges would be a guess.
        double Deviation(double size) => Math.Sqrt(Math.Max(0, frames - (size * size / frames)));
        double data = Enumerable.Range(0, period).Select(Size).Order().ElementAt(period / 2), dataReach = data + (DataDeviations * Deviation(data)), bar = 0;
        int from = 0, to = 0;

        // The steadiest eight were lucky, so the level is taken again over the whole word.
        for (int round = 0; round < 2; round++)
        {
            double wordReach = level - (WordDeviations * Deviation(level));
            bar = Math.Min(wordReach, Math.Max(dataReach, Math.Min(NearlyAsSteady * level, wordReach - LongTail)));
            (from, to) = RunAround(steadiest + (ShortestWord / 2), period, column => Size(column) >= bar);
            level = Enumerable.Range(from, to - from).Select(Size).DefaultIfEmpty().Average();
        }

        if (bar < dataReach)
        {
            return null;
        }

        // Text has bits that are steady in every byte, whitened or not. Those at an edge are the data's if that leaves whole bytes.
        bool InSteadyLane(int column) => period % 8 == 0 && Enumerable.Range(1, period / 8).Average(step => Size(column + (8 * step))) >= 0.75 * bar;
        for (; (to - from) % 8 != 0 && InSteadyLane(to - 1); to--)
        {
        }

        for (; (to - from) % 8 != 0 && InSteadyLane(from); from++)
        {
        }

        // Steady bits after the first 64 are a header. Many other runs make it a table, or a multiple of the period.
        int length = Math.Min(to - from, LongestWord);
        int others = Enumerable.Range(to, period - (to - from)).Count(column => Enumerable.Range(column, 4).All(each => Size(each) >= bar));
        string word = string.Concat(Enumerable.Range(from, length).Select(column => columns[Algebra.Integers.Mod(column, period)] > 0 ? '1' : '0'));
        bool plausible = length >= ShortestWord && 4 * (to - from) <= period && others < Math.Max(ShortestWord, period / 10)
            && !RecursWithin(columns, from, word, bar) && !WordLooks.IsFill(word) && !WordLooks.IsCoded(word);

        // Plain data has line ends and fields that never change, so there a word must also be unlike those.
        plausible &= StructureWitness.LevelOf(values.AsSpan(first)) <= PlainLevel
            || !(WordLooks.IsField(word) || (HasBytes(columns, to, period - (to - from), frames) && WordLooks.IsText(word)));
        return plausible ? (new SyncWord(word, period - length), first + Algebra.Integers.Mod(from, period)) : null;
    }

    /// <summary>Whether some columns are steady, even if no word can be read off them.</summary>
    public static bool AreSteady(sbyte[] values, int period) => Fold(values, period) is var (_, frames, _, level) && level >= LeastSteadiness * frames;

    // The votes of the latest frames, with the place and the mean size of the steadiest eight.
    private static (sbyte[] Columns, int Frames, int Steadiest, double Level) Fold(sbyte[] values, int period)
    {
        int frames = Math.Min(MostFrames, values.Length / period);
        var columns = new sbyte[period];
        for (int frame = frames; frame > 0; frame--)
        {
            SoftArithmetic.Vote(columns, values.AsSpan(values.Length - (frame * period)));
        }

        double MeanFrom(int first) => Enumerable.Range(first, ShortestWord).Average(column => Math.Abs((int)columns[column % period]));
        int steadiest = Enumerable.Range(0, period).MaxBy(MeanFrom);
        return (columns, frames, steadiest, MeanFrom(steadiest));
    }

    private static (int From, int To) RunAround(int column, int period, Func<int, bool> isSteady)
    {
        int from = column, to = column;
        for (; to - from < period && isSteady(from - 1); from--)
        {
        }

        for (; to - from < period && isSteady(to); to++)
        {
        }

        return (from, to);
    }

    // Whether the places in a byte differ in their bias, as they do in text and do not in bits that are merely biased.
    private static bool HasBytes(sbyte[] columns, int dataStart, int dataBits, int frames)
    {
        double BiasAt(int lane) => Enumerable.Range(0, dataBits / 8)
            .Average(step => columns[Algebra.Integers.Mod(dataStart + lane + (8 * step), columns.Length)]) / frames;
        double[] biases = columns.Length % 8 == 0 && dataBits >= 8 ? [.. Enumerable.Range(0, 8).Select(BiasAt)] : [0];
        return biases.Max() - biases.Min() > UnevenLanes;
    }

    private static bool RecursWithin(sbyte[] columns, int from, string word, double bar) =>
        Enumerable.Range(2, (columns.Length / WordPeriods.Shortest) + 1).Any(parts => columns.Length % parts == 0 && word.Index().All(bit =>
            (bit.Item == '1' ? 1 : -1) * columns[Algebra.Integers.Mod(from + bit.Index + (columns.Length / parts), columns.Length)] >= bar / 2));
}
