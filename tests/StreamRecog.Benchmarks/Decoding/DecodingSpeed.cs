using System.CommandLine;
using StreamRecog.Benchmarks.Daemon;
using StreamRecog.Benchmarks.Trust;
using StreamRecog.Formats;

namespace StreamRecog.Benchmarks.Decoding;

/// <summary>The channel bits that one core takes from file to file in a second of processor time, beside decoders that watch nothing.</summary>
internal static class DecodingSpeed
{
    public const string K7 = """{"type": "convolutional-code", "constraintLength": 7, "generators": ["171", "133"]}""";

    private const string Punctured = """{"type": "convolutional-code", "constraintLength": 7, "generators": ["171", "133"], "puncture": ["101", "110"]}""";
    private const string K9 = """{"type": "convolutional-code", "constraintLength": 9, "generators": ["753", "561"]}""";
    private const string K15 = """{"type": "convolutional-code", "constraintLength": 15, "generators": ["46321", "51271", "63667", "70535"]}""";
    private const string Forney = """{"type": "convolutional-interleaver", "branches": 4, "delay": 2}""";
    private const string Golay = """{"type": "block-code", "n": 23, "k": 12, "generatorPolynomial": "101011100011"}""";
    private const string Ccsds = """{"type": "reed-solomon", "symbolBits": 8, "n": 255, "k": 223, "fieldPolynomial": 391, "firstRoot": 112, "rootStep": 11}""";
    private const string Dvb = """
        {"type": "reed-solomon", "symbolBits": 8, "n": 204, "k": 188, "fieldPolynomial": 285, "firstRoot": 0},
        {"type": "convolutional-interleaver", "branches": 12, "delay": 17, "symbolBits": 8}
        """;

    private static readonly Course[] Courses =
    [
        new("k7", K7, 0.04, BitFormat.U8, 300) { Peer = ("GNU Radio cc_decoder", GnuRadioViterbi, 3.5) },
        new("k7-daemon", K7, 0.04, BitFormat.U8, 300) { Blind = true, Peer = ("GNU Radio cc_decoder", GnuRadioViterbi, 3) },
        new("k7-punctured", Punctured, 0.005, BitFormat.U8, 150),
        new("k7-interleaved", $"{K7}, {Forney}", 0.04, BitFormat.U8, 200),
        new("k9", K9, 0.04, BitFormat.U8, 100),
        new("k15", K15, 0.1, BitFormat.U8, 8),
        new("golay", Golay, 0.01, BitFormat.Packed, 80),
        new("reed-solomon", Ccsds, 0.003, BitFormat.Packed, 800) { Peer = ("libfec decode_rs_8", (run, _) => Libfec.MegabitsPerSecond(run.Loop), 12) },
        new("deinterleave", Dvb, 0.0001, BitFormat.Packed, 1600)
        {
            Output = "--deinterleaved",
            Peer = ("GNU Radio dvbt_convolutional_deinterleaver", (run, python) => run.Rate(GnuRadio(python, "deinterleave"), BitFormat.Packed), 3),
        },
        new("ccsds", "ccsds", 0.04, BitFormat.U8, 300) { Blind = true },
        new("dvb-s", "dvb", 0.04, BitFormat.U8, 300) { Blind = true },
        Packets("ax25-g3ruh", 0.00001),
        Packets("ax100", 0.001),
        Packets("cc11xx", 0.00001) with { Peer = null },
    ];

    public static Command Create()
    {
        var program = Options.Of("--program", Path.Combine(AppContext.BaseDirectory, "streamrecog"), "The program to measure.");
        var python = Options.Of("--python", "/usr/bin/python3", "A Python that has GNU Radio.");
        var alone = Options.Of("--alone", false, "Leave out GNU Radio, gr-satellites and libfec.");
        var only = new Option<string[]>("--only") { Description = "The links to measure.", AllowMultipleArgumentsPerToken = true };
        only.AcceptOnlyFromAmong(Array.ConvertAll(Courses, course => course.Name));
        var command = new Command("decoding", "The speed of a locked stream on one core.") { program, python, alone, only };
        command.SetAction(parsed =>
        {
            bool holds = true;
            foreach (var course in Courses.Where(course => parsed.GetValue(only) is not [_, ..] names || names.Contains(course.Name)))
            {
                holds &= Holds(parsed.GetValue(alone) ? course with { Peer = null } : course, parsed.GetValue(program)!, parsed.GetValue(python)!);
            }

            return holds ? 0 : 1;
        });
        return command;
    }

    private static bool Holds(Course course, string program, string python)
    {
        using var run = new SpeedRun(new Loop(course.Link, course.ErrorRate, course.Format), course.Rounds);
        using var chain = new ScratchFile();
        File.WriteAllText(chain.Path, run.Loop.ChainJson);
        string[] verb = course.Blind ? ["run", "--once", "--http", "off", "--input"] : ["decode", "--chain", chain.Path];
        double ours = run.Rate((input, output) => [program, .. verb, input, "--format", course.Format.Name(), course.Output, output], BitFormat.Packed);
        bool isFastEnough = ours >= course.MinMegabits;
        string floor = course.MinMegabits > 0 ? $" (at least {course.MinMegabits}: {(isFastEnough ? "holds" : "MISSED")})" : "";
        Console.Write($"{course.Name,-16} {ours,6:0} Mbit/s{floor}");
        if (course.Peer is not var (name, measure, minRatio))
        {
            Console.WriteLine();
            return isFastEnough;
        }

        double theirs = measure(run, python);
        bool holds = ours >= minRatio * theirs;
        Console.WriteLine($", {ours / theirs:0.0} times {name} at {theirs:0.#} Mbit/s; at least {minRatio}: {(holds ? "holds" : "MISSED")}");
        return holds && isFastEnough;
    }

    // The peer is far slower, so it gets a shorter recording of the same loop.
    private static Course Packets(string name, double errorRate) => new(name, name, errorRate, BitFormat.U8, 300)
    {
        MinMegabits = 100,
        Peer = ("the gr-satellites deframer", (run, python) =>
        {
            using var shorter = new SpeedRun(run.Loop, rounds: 5);
            return shorter.Rate(GnuRadio(python, name), BitFormat.Packed);
        }, 1),
    };

    private static double GnuRadioViterbi(SpeedRun run, string python) => run.Rate(GnuRadio(python, "viterbi"), BitFormat.Unpacked);

    private static Func<string, string, string[]> GnuRadio(string python, string job) =>
        (input, output) => [python, Path.Combine(AppContext.BaseDirectory, "Decoding", "gnuradio_peer.py"), job, input, output];

    private sealed record Course(string Name, string Link, double ErrorRate, BitFormat Format, int Rounds)
    {
        /// <summary>Whether the daemon must recognise the chain, or <c>decode</c> is told it.</summary>
        public bool Blind { get; init; }

        public int MinMegabits { get; init; }

        public string Output { get; init; } = "--decoded";

        public (string Name, Func<SpeedRun, string, double> Measure, double MinRatio)? Peer { get; init; }
    }
}
