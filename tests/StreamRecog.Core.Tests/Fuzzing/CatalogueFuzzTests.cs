using System.Text.Json.Nodes;
using StreamRecog.Chains;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Standards;
using StreamRecog.Tests.Support;

namespace StreamRecog.Tests.Fuzzing;

public class CatalogueFuzzTests
{
    private const string Optional = """{"type": "differential", "options": {"o#": {"off": null, "on": {}}}}""";

    private static readonly string[] Stages =
    [
        """{"include": "ccsds-code"}""",
        """{"include": "dvb"}""",
        """{"include": "g3ruh"}""",
        """{"type": "reed-solomon", "symbolBits": 4, "n": 15, "k": 9, "fieldPolynomial": 19, "firstRoot": 1, "shortenable": true}""",
        """{"type": "additive-scrambler", "taps": [4, 9], "seed": "111111111", "resetBits": "frame", "options": {"white": {"on": {}, "off": null}}}""",
        """{"type": "sync-word", "word": "111110101111001100100000", "dataBits": "frame", "options": {"word": {"long": {}, "N": {"word": "01000111"}}}}""",
        """{"type": "padding", "dataBits": "frame", "padBits": 6}""",
        """{"type": "block-interleaver", "rows": 2, "columns": 4, "options": {"rows": {"2": {}, "8": {"rows": 8}}, "columns": {"4": {}, "5": {"columns": 5}}}}""",
        """{"type": "differential", "options": {"line": {"l": null, "m": {}, "s": {"inverted": true}}}}""",
    ];

    private static readonly string[] Words =
        ["type", "n", "N", "frame", "shorten", "include", "options", "depth", "rate", "word", "rows", "Rows", "8", "off", "a=b", "{word}", ""];

    public static TheoryData<string, string> Mistakes => new()
    {
        { """{"type": "differential", "Type": "padding"}""", "\"Type\" stands twice" },
        { """{"type": "differential", "options": {"nrz": {"m": {}, "M": null}}}""", "\"M\" stands twice" },
        { """{"type": "differential", "options": {"nrz": {"{nrz}{nrz}": {}}}}""", "letters, digits" },
        { """{"type": "differential", "options": {"frame": {"8": {}}}}""", "frame is built in" },
        { """{"type": "additive-scrambler", "taps": [2, 3], "seed": "111", "resetBits": "frame"}""", "no stage before it makes frames" },
        { """{"include": "ao-40"}, {"include": "dvb"}, {"include": "meteor-lrpt-80k"}""", "at most 16 stages" },
        { $$$"""{"type": "differential", "options": {{{{Many(20_000, """ "o#": {"a": {}}""")}}}}}""", "at most 32 options" },
        { $$$$"""{"type": "differential", "options": {"o": {{{{{Many(500, """ "#": {}""")}}}}}}}""", "at most 64 values" },
        { $$$$"""{"type": "block-interleaver", "rows": 1024, "columns": 1024, "options": {"o": {{{{{Many(60, """ "#": {}""")}}}}}}}""", "too large" },
    };

    [Fact]
    public void AnyTextIsAnEntryThatNamesItsOwnVariantsOrIsRefusedInOneLine() => Assert.InRange(Fuzz.Run(1500, 200_000_000, Entry, (text, random) =>
    {
        var catalogue = Catalogue.BuiltIn.With("mine.json", text);

        // What was accepted must never be refused in the middle of a search.
        Assert.Null(Record.Exception(() =>
        {
            var variant = random.OneOf([.. catalogue.Entries[0].Variants]);
            Assert.Equal(variant.Chain, catalogue.Find(variant.Name));
            Assert.Equal(variant.Chain, catalogue.Find(catalogue.Match(variant.Chain)?.Name ?? variant.Name));
            catalogue.Match(random.OneOf([.. Catalogue.BuiltIn.Variants]).Chain);
        }));
        Assert.True(Record.Exception(() => catalogue.Find(Name(catalogue.Entries[0], random))) is null or InvalidInputException);
    }), 0.2, 0.8);

    [Fact]
    public void AnyNameIsAChainOrIsRefusedInOneLine() => Assert.InRange(Fuzz.Run(
        3000, 100_000_000, random => Name(random.OneOf([.. Catalogue.BuiltIn.Entries]), random), (name, _) => Catalogue.BuiltIn.Find(name)), 0.2, 0.9);

    [Fact]
    public void AnyEntryThatIsAcceptedCanBeSearchedFor() => Assert.InRange(Fuzz.Run(16, 2_000_000_000, Entry, (text, random) =>
    {
        var catalogue = Catalogue.BuiltIn.With("mine.json", text);
        var chain = catalogue.Entries[0].Chain;
        sbyte[] sent = [.. Signals.Transmit(chain, Signals.Random(6000, 1)).Take(6000), .. Signals.Random(500, 2)];
        var options = Recorder.Quick with { Recording = true, Search = Recorder.Quick.Search with { Catalogue = catalogue } };
        Assert.Null(Record.Exception(() => Recorder.Run(Signals.Noisy(sent, random.OneOf(0, 0.01), 1), options)));
    }), 0.2, 0.8);

    [Theory]
    [MemberData(nameof(Mistakes), DisableDiscoveryEnumeration = true)]
    public void AnEntryPastALimitIsRefusedWithItsCause(string stages, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => With(stages)).Message, StringComparison.Ordinal);

    [Fact]
    public void StagesThatFitInManyWaysAreMatchedWithLittleWork()
    {
        var catalogue = With(Many(15, """{"type": "differential", "options": {"o#": {"a": {}, "b": {}, "c": {}, "d": null}}}""")
            + """, {"type": "padding", "dataBits": 8, "padBits": 1}""");
        var almost = new Chain(Enumerable.Repeat(new DifferentialCoding(), 12));
        Assert.Equal(1, Fuzz.Run(1, 50_000_000, _ => almost, (chain, _) => Assert.Null(catalogue.Match(new Chain(chain.Stages)))));
    }

    [Fact]
    public void AValueCalledNIsNoLicenceForAnyNumber()
    {
        var catalogue = With(Optional.Replace("\"on\"", "\"N\"", StringComparison.Ordinal).Replace('#', '1') + """, {"type": "differential"}""");
        Assert.Equal(2, catalogue.Find("mine:o1=n").Stages.Count);
        Assert.Contains("use off, N", Assert.Throws<InvalidInputException>(() => catalogue.Find("mine:o1=7")).Message, StringComparison.Ordinal);
    }

    private static Catalogue With(string stages) => Catalogue.BuiltIn.With("mine.json", $$"""{"name": "mine", "chain": [{{stages}}]}""");

    private static string Many(int count, string text) =>
        string.Join(',', Enumerable.Range(0, count).Select(i => text.Replace("#", $"{i}", StringComparison.Ordinal)));

    private static string Entry(Random random)
    {
        JsonArray chain = [.. random.GetItems(Stages, random.OneOf(1, 1, 2, 2, 3)).Select(stage => JsonNode.Parse(stage))];
        string text = JsonDamage.Apply(new JsonObject { ["name"] = "mine", ["standard"] = "Mine, {word}", ["frame"] = 120, ["chain"] = chain }, random);

        // Names of options and values are keys, which the damage leaves alone.
        string[] parts = text.Split('"');
        int at = random.Next(parts.Length) | 1;
        return string.Join('"', parts.Select((part, i) => i == at && random.Next(2) == 0 ? random.OneOf(Words) : part));
    }

    private static string Name(CatalogueEntry entry, Random random)
    {
        string Value(CatalogueOption option) =>
            random.OneOf(random.OneOf([.. option.Values]), random.OneOf(Words), $"{random.Next(1 << random.Next(31))}", "2147483647", "-1");
        string name = $"{entry.Name}:{string.Join(',', entry.Options.Where(_ => random.Next(3) == 0).Select(option => $"{option.Name}={Value(option)}"))}";
        return random.Next(4) > 0 ? name : new string(random.Damage([.. name], () => [random.OneOf([.. ":,= 09N\n\0\uD800"])]));
    }
}
