using StreamRecog.Chains;
using StreamRecog.Stages;
using StreamRecog.Stages.Convolutional;
using StreamRecog.Stages.Framing;
using StreamRecog.Stages.Interleaving;
using StreamRecog.Stages.ReedSolomon;
using StreamRecog.Stages.Scrambling;
using StreamRecog.Standards;

namespace StreamRecog.Cli.Display;

/// <summary>A chain's parameters as GNU Radio, libfec and gr-satellites spell them, in the order in which a receiver needs them.</summary>
internal static class OtherTools
{
    public static IEnumerable<(string Tool, string Spelling)> Spell(Chain chain, CatalogueVariant? variant) =>
    [
        .. chain.Stages.Reverse().SelectMany(GnuRadio).Select(line => ("GNU Radio", line)),
        .. chain.Stages.Reverse().SelectMany(Libfec).Select(line => ("libfec", line)),
        .. GrSatellites(chain, variant?.Name.Split(':')[0]).Select(line => ("gr-satellites", line)),
    ];

    private static string[] GnuRadio(Stage stage) => stage switch
    {
        ConvolutionalCode code =>
        [
            .. code.Puncture is { } rows ? [$"fec.depuncture_bb({rows.Count * rows[0].Length}, 0b{Woven(rows)}, 0, 127)"] : (string[])[],
            $"fec.cc_decoder.make(frame_size, {code.ConstraintLength}, {code.Generators.Count}, [{string.Join(", ", code.GnuRadioPolynomials)}])",
        ],
        ConvolutionalInterleaver { SymbolBits: 8, Branches: 12, Delay: 17 } => ["dtv.dvbt_convolutional_deinterleaver(136, 12, 17)"],
        ConvolutionalInterleaver { SymbolBits: 8, Branches: 52, Delay: 4 } => ["dtv.atsc_deinterleaver()"],
        ReedSolomonCode { N: 204, K: 188, FieldPolynomial: 0x11D, FirstRoot: 0, RootStep: 1 } => ["dtv.dvbt_reed_solomon_dec(2, 8, 0x11d, 255, 239, 8, 51, 8)"],
        DvbEnergyDispersal => ["dtv.dvbt_energy_descramble(8)"],
        DifferentialCoding coding => [$"digital.diff_decoder_bb(2{(coding.Inverted ? ", digital.DIFF_NRZI" : "")})"],
        SelfSyncScrambler { Taps: [.., <= 64 and var degree] taps } => [$"digital.descrambler_bb({Mask(taps)}, 0, {degree - 1})"],
        AdditiveScrambler { IsLsbFirst: false } scrambler =>
        [
            $"digital.additive_scrambler_bb({Mask(scrambler.Taps)}, 0x{Convert.ToUInt64(string.Concat(scrambler.Seed.Reverse()), 2):x}, "
            + $"{scrambler.Taps[^1] - 1}, {scrambler.ResetBits})",
        ],
        SyncWord { Stride: 1, Word.Length: <= 64 } sync => [$"digital.correlate_access_code_tag_bb(\"{sync.Word}\", {sync.Word.Length / 8}, \"sync\")"],
        _ => [],
    };

    private static string[] Libfec(Stage stage) => stage switch
    {
        ConvolutionalCode { Puncture: null } code when (code.Generators.Count, code.ConstraintLength) is (2, 7) or (2, 9) or (3, 9) or (6, 15) =>
            [$"set_viterbi{code.Generators.Count}{code.ConstraintLength}_polynomial((int[]){{{string.Join(", ", code.GnuRadioPolynomials)}}})"],
        ReedSolomonCode { DualBasis: true, FirstRoot: 112, RootStep: 11 } code when code.N - code.K == 32 =>
            [$"decode_rs_ccsds(word, NULL, 0, {255 - code.N})"],
        ReedSolomonCode code =>
            [$"init_rs_char({Roots(code)}, {(1 << code.SymbolBits) - 1 - code.N}){(code.DualBasis ? ", with symbols through Tal1tab" : "")}"],
        _ => [],
    };

    // A transmitter's lines in a SatYAML file where it has the framing, and otherwise its Reed-Solomon block.
    private static IEnumerable<string> GrSatellites(Chain chain, string? entry)
    {
        var (outer, inner) = (chain.Stages[0] as ReedSolomonCode, chain.Stages.OfType<ConvolutionalCode>().FirstOrDefault());
        string? convolutional = inner?.Puncture is not null ? null : inner?.GnuRadioPolynomials switch
        {
            [79, -109] => "CCSDS",
            [-109, 79] => "NASA-DSN",
            [79, 109] => "CCSDS uninverted",
            [109, 79] => "NASA-DSN uninverted",
            _ => null,
        };
        var scrambler = chain.Stages.OfType<AdditiveScrambler>().FirstOrDefault();
        if (entry is "ccsds" or "ccsds-rs" && outer!.N - outer.K == 32 && (inner is null || convolutional is not null) && scrambler?.Taps[^1] is null or 8)
        {
            return
            [
                $"framing: CCSDS {(inner is null ? "Reed-Solomon" : "Concatenated")}",
                $"frame size: {outer.K * outer.Depth}",
                $"RS basis: {(outer.DualBasis ? "dual" : "conventional")}",
                $"RS interleaving: {outer.Depth}",
                $"scrambler: {(scrambler is null ? "none" : "CCSDS")}",
                .. chain.Stages.OfType<DifferentialCoding>().Select(_ => "precoding: differential"),
                .. inner is null ? (string[])[] : [$"convolutional: {convolutional}"],
            ];
        }

        return entry switch
        {
            "ao-40" => ["framing: AO-40 FEC"],
            "g3ruh" => ["framing: AX.25 G3RUH, if the payload is HDLC"],
            _ => chain.Stages.OfType<ReedSolomonCode>().Where(code => !code.DualBasis).Select(code => $"satellites.decode_rs({Roots(code)}, {code.Depth})"),
        };
    }

    private static string Roots(ReedSolomonCode code) => $"{code.SymbolBits}, 0x{code.FieldPolynomial:x}, {code.FirstRoot}, {code.RootStep}, {code.N - code.K}";

    private static string Mask(IReadOnlyList<int> taps) => $"0x{taps.Aggregate(0UL, (mask, tap) => mask | (1UL << (taps[^1] - tap))):x}";

    private static string Woven(IReadOnlyList<string> rows) =>
        string.Concat(Enumerable.Range(0, rows[0].Length).SelectMany(step => rows.Select(row => row[step])));
}
