using StreamRecog.Algebra;
using StreamRecog.Checks;
using StreamRecog.Recognition;
using StreamRecog.Stages.Interleaving;

namespace StreamRecog.Stages.Convolutional.Search;

/// <summary>Takes well-known codes and blind leads through to verified links.</summary>
internal sealed class CodeFinder(SearchOptions options, InterleaverSpace space)
{
    private const int MostOutputsReordered = 4;

    // Once one link is verified, leads much weaker than its own are only its near misses.
    private const double RivalShare = 0.8;
    private const double SameEvidence = 0.98;

    private readonly IntRange _lengths = options.RangeOf(SearchOptions.ConstraintLength) ?? new(CodeSolver.Shortest, ConvolutionalCode.MaxConstraintLength);

    /// <summary>Tries known codes behind fronts on the latest <paramref name="bits"/>, with some tests for a first look at each.</summary>
    public List<Sighting> Known(SearchContext context, int bits, IEnumerable<ConvolutionalCode> codes, Front[] fronts, Func<int, int> tests, double bar)
    {
        var part = context.Tail(bits);
        ConvolutionalCode[] allowed = [.. codes.Where(code => _lengths.Contains(code.ConstraintLength))];
        var subjects = Array.ConvertAll(allowed, code => (Check: code.Checks.Telltale, Tests: tests(code.Checks.Telltale.Lightest.Taps.Length)));
        var fits = FrontRanking.Best(part, subjects, fronts, bar);
        return Exhaust(fits, fit => fit.Evidence, fit =>
        {
            var proposal = Propose(allowed[fit.Subject], fit, part.Window);
            var sighting = CodeVerifier.Verify(proposal, context.Window, wellKnown: true);

            // One check may belong to another code too, and a stream may have more redundancy than the code explains.
            bool incomplete = sighting is null ? fit.Evidence >= CodeVerifier.BeyondDoubt / 2 : HasMoreChecks(proposal);
            var lead = new Lead(part.Window, fit.Front, proposal.Offset, subjects[fit.Subject].Check.Lightest.Taps, fit.Evidence);
            List<Sighting> found = incomplete ? Follow(context, lead) : [];
            if (sighting is not null)
            {
                var rivals = RunnersUp(fits, fit, other => allowed[other.Subject]);
                found.Insert(0, Challenge(context, proposal, sighting with { RunnersUp = rivals }, wellKnown: true));
            }

            return found;
        });
    }

    /// <summary>Follows blind leads, the strongest first.</summary>
    public List<Sighting> Blind(SearchContext context, IEnumerable<Lead> leads) => Exhaust(leads, lead => lead.Evidence, lead => Follow(context, lead));

    /// <summary>Looks for a code under any permutation. If that turns out to be a named interleaver, it is given by its name.</summary>
    public List<Sighting> Permuted(SearchContext context, int patience)
    {
        foreach (var proposal in PermutationSearch.Run(context, patience).Where(each => _lengths.Contains(each.Code.ConstraintLength)))
        {
            if (CodeVerifier.Verify(proposal, context.Window, wellKnown: false) is { } sighting)
            {
                Front[] named = [.. space.Small.Concat(space.Large).Where(front => sighting.Link.Chain.Period == Integers.Lcm(front.Map.Period, 2))];
                var alike = Known(context, int.MaxValue, proposal.Code.Reorderings(), named, _ => TestsFor(sighting), bar: 4)
                    .FindAll(each => each.Evidence >= SameEvidence * sighting.Evidence);
                return alike.Count > 0 ? alike : [sighting];
            }
        }

        return [];
    }

    private static List<Sighting> Exhaust<T>(IEnumerable<T> strongestFirst, Func<T, double> evidence, Func<T, List<Sighting>> follow)
    {
        List<Sighting> found = [];
        double bar = 0;
        foreach (var item in strongestFirst.TakeWhile(item => evidence(item) >= bar))
        {
            found.AddRange(follow(item));
            bar = bar == 0 && found.Count > 0 ? RivalShare * evidence(item) : bar;
        }

        return found;
    }

    // Enough for the link to stand six deviations above noise again.
    private static int TestsFor(Sighting sighting) =>
        (int)Math.Clamp(36 * (sighting.To - sighting.From) / (sighting.Evidence * sighting.Evidence), 256, 8192);

    private static Proposal Propose(ConvolutionalCode code, Fit fit, SearchWindow window)
    {
        long offset = window.Start + fit.Phase;
        return new Proposal(code, fit.Front, offset, Reconstruction.Restore(window, fit.Front.Map, offset, code.Checks.Period));
    }

    private static bool HasMoreChecks(Proposal proposal)
    {
        var checks = proposal.Code.Checks;
        return proposal.Code.Cycle is not (1, > 2)
            && CheckCollector.For(proposal.Values, checks.Period, checks.Lightest)[0].Checks.Length > checks.All.Length;
    }

    private static RunnerUp[] RunnersUp(Fit[] fits, Fit? chosen, Func<Fit, ConvolutionalCode> codeOf) => chosen is null ? [] :
        [.. fits.Where(fit => fit != chosen).Select(fit => new RunnerUp(fit.Front.Behind(codeOf(fit)), fit.Evidence / chosen.Evidence))];

    private List<Sighting> Follow(SearchContext context, Lead lead) =>
        [.. from proposal in Reconstruction.Of(lead, context.Window)
            where _lengths.Contains(proposal.Code.ConstraintLength)
            let sighting = CodeVerifier.Verify(proposal, context.Window, wellKnown: false)
            where sighting is not null
            from each in Undelayed(context, proposal.Code, sighting).Prepend(Challenge(context, proposal, sighting, wellKnown: false))
            select each];

    // An interleaver that only delays some outputs looks like a longer code whose generators are shifted against each other.
    private IEnumerable<Sighting> Undelayed(SearchContext context, ConvolutionalCode code, Sighting sighting)
    {
        int[] trimmed = [.. code.Generators.Select(generator => generator >> int.TrailingZeroCount(generator))];
        int length = code.UndelayedLength;
        if (length == code.ConstraintLength || length < CodeSolver.Shortest || code.Puncture is not null || trimmed.Length > MostOutputsReordered)
        {
            return [];
        }

        var aligned = new ConvolutionalCode(length, trimmed.Select(generator => generator << (length - 1 - int.Log2(generator))));
        ConvolutionalCode[] orders = [.. aligned.Reorderings().Distinct()];
        Front[] delaying = [.. space.Plain.Concat(space.Small).Concat(space.Large).Where(front => sighting.Link.Chain.Period % front.Map.Period == 0)];
        return orders
            .SelectMany(each => FrontRanking.Best(context, [(each.Checks.Telltale, TestsFor(sighting))], delaying, bar: 3)
                .Select(fit => Propose(each, fit, context.Window)))
            .Select(proposal => CodeVerifier.Verify(proposal, context.Window, wellKnown: false))
            .OfType<Sighting>();
    }

    // Now that the code is known, every interleaver can be tried cheaply, and one of them may fit better.
    private Sighting Challenge(SearchContext context, Proposal proposal, Sighting sighting, bool wellKnown)
    {
        var front = proposal.Front;
        if (front is not { Interleaver: not null, Mapping: null } || (sighting.Evidence >= CodeVerifier.BeyondDoubt && space.Small.Contains(front)))
        {
            return sighting;
        }

        var rivals = space.Small.Concat(space.Large).Concat(space.WithStride(front.Stride, context.Window.Length)).DistinctBy(each => each.Interleaver);
        var fits = FrontRanking.Best(context, [(proposal.Code.Checks.Telltale, TestsFor(sighting))], rivals, bar: 3);
        var best = fits.Take(1).Select(fit => CodeVerifier.Verify(Propose(proposal.Code, fit, context.Window), context.Window, wellKnown)).FirstOrDefault();
        bool beaten = best is not null && best.Evidence > sighting.Evidence + (2 * sighting.Level.Variance / sighting.Evidence);
        return (beaten ? best! : sighting) with { RunnersUp = RunnersUp(fits, fits.FirstOrDefault(), _ => proposal.Code) };
    }
}
