using StreamRecog.Bits;
using StreamRecog.Detection;
using StreamRecog.Recognition;

namespace StreamRecog.Stages.Packets.Search;

/// <summary>Finds the catalogue's sync words, and tries its bodies behind them. One packet is enough.</summary>
internal sealed class CatalogueSearch(KnownPackets known, SearchContext context)
{
    public IEnumerable<Candidate> Run(Stage[] chips) => known.Words.SelectMany(word => Search(word, [.. word.Filters, .. chips]));

    private sbyte[] InverseOf(sbyte[] values) => context.Window.Feature(nameof(InverseOf), values, () => SoftArithmetic.InverseOf(values));

    private IEnumerable<Candidate> Search(KnownWord word, Stage[] line)
    {
        var (values, first) = (PacketClaims.Undone(context.Window, line), word.Framings[0].Sync);
        if (PacketClaims.Scan(first, values) is not [_, ..] hits)
        {
            return [];
        }

        ReadOnlyMemory<sbyte>[] packets = [.. hits.Select(hit => (hit.Inverted ? InverseOf(values) : values).AsMemory((int)hit.Start + hit.Length))];
        var best = word.Framings.Select(framing => (framing.Sync, Score: framing.Body.CreateTrial()(packets)))
            .Where(each => each.Score.Evidence >= BodyScore.ForItsOwnMarker).DefaultIfEmpty().MaxBy(each => each.Score?.Evidence);
        if (best.Score is not { IsConclusive: true } && !first.IsPreamble
            && known.Bodies.Select(body => (body with { Log10Hypotheses = PacketClaims.Log10Known }).CreateTrial()(packets))
                .Where(score => score.Stands).MaxBy(score => score.Evidence) is { } other && !(other.Evidence <= best.Score?.Evidence))
        {
            best = (first.Before(other.Body.Bits), other);
        }

        line = PacketClaims.Upright(line, 2 * hits.Count(hit => hit.Inverted) > hits.Count);
        return best.Score is null ? [] : PacketClaims.Verify(context, [.. best.Score.Body.Stages, best.Sync, .. line], PacketClaims.Log10Known);
    }
}
