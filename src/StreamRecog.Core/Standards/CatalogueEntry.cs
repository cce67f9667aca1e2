using System.Text.Json.Nodes;
using StreamRecog.Chains;
using StreamRecog.Stages;
using StreamRecog.Stages.ReedSolomon;

namespace StreamRecog.Standards;

/// <summary>One standard: a chain, and the options by which its variants differ.</summary>
public sealed class CatalogueEntry
{
    private const string AnyNumber = "N";

    // Every variant is kept, with tables as large as the cycles of its stages, and is tried in every search.
    private const int MostVariants = 128;
    private const long MostCycleBits = 1 << 24;

    private readonly StageTemplate[] _stages;
    private readonly int _frameBits;

    internal CatalogueEntry(JsonObject json, Func<string, CatalogueEntry> included)
    {
        var fields = new StageFields(json);
        Name = fields.Text("name");
        if (Name.Length is 0 or > 64 || !Name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' or '_'))
        {
            throw new InvalidInputException("\"name\" must be from 1 to 64 letters, digits, dots, hyphens and underscores.");
        }

        Standard = StageFields.Shown(fields.Has("standard") ? fields.Text("standard") : Name, 120);
        Description = StageFields.Shown(fields.Has("description") ? fields.Text("description") : "", 400);
        (IsComplete, _frameBits) = (fields.Flag("complete"), fields.Number(StageTemplate.FramePlaceholder, 0));
        _stages = json.Find("chain") is JsonArray { Count: <= Chain.MaxStages } list && list.All(stage => stage is JsonObject)
            ? [.. list.Cast<JsonObject>().SelectMany(stage =>
                stage.Find("include") is null ? [new StageTemplate(stage)] : included(new StageFields(stage).Text("include"))._stages)]
            : throw new InvalidInputException($"\"chain\" must be a list in [ ] of at most {Chain.MaxStages} stages, each an object.");
        if (_stages.Length > Chain.MaxStages)
        {
            throw new InvalidInputException($"With what it includes, the chain has {_stages.Length} stages; give at most {Chain.MaxStages} stages.");
        }

        CatalogueOption[] options =
        [
            .. _stages.SelectMany(stage => stage.Options),
            .. _stages.Where(stage => stage.IsShortenable).Select(_ => new CatalogueOption(StageTemplate.Shorten, ["0", AnyNumber])),
            .. _frameBits > 0 ? [new(StageTemplate.FramePlaceholder, [$"{_frameBits}", AnyNumber])] : (CatalogueOption[])[],
        ];
        if (options.Length > Choices.MostOptions || options.Sum(option => option.Values.Count - 1) >= MostVariants)
        {
            throw new InvalidInputException($"An entry may have at most {Choices.MostOptions} options and {MostVariants} variants; split it.");
        }

        Options = options.DistinctBy(option => option.Name, StringComparer.OrdinalIgnoreCase).Count() == options.Length
            ? options
            : throw new InvalidInputException("Two options have the same name; rename one.");
    }

    /// <summary>What <c>--chain</c> takes.</summary>
    public string Name { get; }

    /// <summary>What results call it. An option's name in braces stands for its value.</summary>
    public string Standard { get; }

    /// <summary>What results call the chain with every option at its default.</summary>
    public string DefaultStandard => StandardWith(Choices.None);

    /// <summary>One or two sentences.</summary>
    public string Description { get; }

    /// <summary>Whether its payload is the user's data, so that nothing is looked for inside it.</summary>
    public bool IsComplete { get; }

    /// <summary>What may follow the name, as in <c>ccsds:depth=4,rate=3/4</c>.</summary>
    public IReadOnlyList<CatalogueOption> Options { get; }

    /// <summary>The chain with every option at its default.</summary>
    public Chain Chain => field ??= Build(Choices.None);

    /// <summary>The default chain, and each that differs from it in one option.</summary>
    internal IReadOnlyList<CatalogueVariant> Variants => field ??= [.. BuildVariants()];

    /// <exception cref="InvalidInputException">An option or a value is unknown, or the chain is not valid with it.</exception>
    internal Chain Build(Choices choices)
    {
        foreach (var (name, value) in choices.All)
        {
            var option = Options.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new InvalidInputException(
                $"{Name} has no option \"{StageFields.Shown(name)}\"; {(Options.Count == 0 ? "give none" : $"use {Listed(Options.Select(each => each.Name))}")}.");
            if (option.Name is not (StageTemplate.Shorten or StageTemplate.FramePlaceholder)
                && !option.Values.Contains(value, StringComparer.OrdinalIgnoreCase))
            {
                throw new InvalidInputException($"The option {option.Name} of {Name} is \"{StageFields.Shown(value)}\"; use {Listed(option.Values)}.");
            }
        }

        List<Stage> stages = [];
        foreach (var template in _stages)
        {
            if (template.Clash(choices))
            {
                string options = StageFields.Shown($"{choices}", 200);
                throw new InvalidInputException($"The options {options} of {Name} set the same field of its {StageFields.Shown(template.Type)}; leave one out.");
            }

            stages.AddRange(Read(template, choices, FrameAfter(stages.LastOrDefault(), choices)) is { } stage ? [stage] : (Stage[])[]);
        }

        return new Chain(stages);
    }

    /// <summary>The variant that has these very stages, if there is one.</summary>
    internal CatalogueVariant? Match(Chain chain)
    {
        int frameBits = chain.Stages[0].Cycle.Taken;
        var given = _frameBits > 0 && frameBits != _frameBits ? Choices.None.With(StageTemplate.FramePlaceholder, $"{frameBits}") : Choices.None;
        return Match(chain, 0, 0, given, []) is { } choices ? VariantOf(choices, chain) : null;
    }

    private static string Listed(IEnumerable<string> words) => StageFields.Shown(string.Join(", ", words), 400);

    // The choices by which a form gives this very stage, or by which it is left out.
    private static (Choices Chosen, int Stages)? Fit(StageTemplate template, Choices form, int frameBits, Stage? stage)
    {
        if (template.IsLeftOut(form))
        {
            return (form, 0);
        }

        if (!template.Type.Equals(stage?.Type, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        try
        {
            var fields = template.Fields(form, frameBits)!;
            if (template.IsShortenable && stage is ReedSolomonCode code && new StageFields(fields).Number("n") - code.N is > 0 and int fill)
            {
                form = form.With(StageTemplate.Shorten, $"{fill}");
                fields = template.Fields(form, frameBits)!;
            }

            return StageTypes.Read(fields).Equals(stage) ? (form, 1) : null;
        }
        catch (InvalidInputException)
        {
            // A frame or a shortening that was read off another chain need not suit this stage, nor one option another.
            return null;
        }
    }

    private Stage? Read(StageTemplate template, Choices choices, int frameBits)
    {
        try
        {
            return template.Fields(choices, frameBits) is { } fields ? StageTypes.Read(fields) : null;
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"The {StageFields.Shown(template.Type)} of {StageFields.Shown(NameWith(choices), 120)}: {error.Message}", error);
        }
    }

    private string NameWith(Choices choices) => choices.All.Count == 0 ? Name : $"{Name}:{choices}";

    private IEnumerable<CatalogueVariant> BuildVariants()
    {
        long cycleBits = 0;
        foreach (var choices in _stages.SelectMany(stage => stage.Options)
            .SelectMany(option => option.Values.Skip(1).Select(value => Choices.None.With(option.Name, value))).Prepend(Choices.None))
        {
            var chain = Build(choices);
            cycleBits += chain.Stages.Sum(stage => (long)stage.Cycle.Given);
            yield return cycleBits <= MostCycleBits
                ? VariantOf(choices, chain)
                : throw new InvalidInputException(
                    $"The variants are too large: the cycles of their stages pass {MostCycleBits} bits in all; give fewer options.");
        }
    }

    private int FrameAfter(Stage? previous, Choices choices) =>
        previous?.Cycle.Given is > 1 and int bits ? bits : choices.Number(StageTemplate.FramePlaceholder, _frameBits);

    private CatalogueVariant VariantOf(Choices choices, Chain chain) => new(NameWith(choices), StandardWith(choices), chain, IsComplete);

    private string StandardWith(Choices choices) => Options.Aggregate(Standard, (text, option) =>
        text.Replace($"{{{option.Name}}}", choices[option.Name] ?? option.Values[0], StringComparison.OrdinalIgnoreCase));

    // What can follow depends only on how many templates and stages are used up, so each such place is tried once.
    private Choices? Match(Chain chain, int templates, int stages, Choices choices, HashSet<(int, int)> tried)
    {
        if (templates == _stages.Length || !tried.Add((templates, stages)))
        {
            return templates == _stages.Length && stages == chain.Stages.Count ? choices : null;
        }

        var (template, stage) = (_stages[templates], chain.Stages.ElementAtOrDefault(stages));
        int frameBits = FrameAfter(stages == 0 ? null : chain.Stages[stages - 1], choices);
        return template.Forms.Where(form => !template.Clash(form))
            .Select(form => Fit(template, form, frameBits, stage) is var (chosen, used)
                ? Match(chain, templates + 1, stages + used, choices.With(chosen), tried)
                : null)
            .FirstOrDefault(all => all is not null);
    }
}

/// <summary>An option of a catalogue entry.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Values">Its values, the default first. <c>N</c> stands for any whole number.</param>
public sealed record CatalogueOption(string Name, IReadOnlyList<string> Values);

/// <summary>A catalogue entry with its options set.</summary>
/// <param name="Name">What <c>--chain</c> takes for it, such as <c>ccsds:depth=4</c>.</param>
/// <param name="Standard">What results call it.</param>
/// <param name="Chain">Its stages.</param>
/// <param name="IsComplete">Whether nothing is looked for inside its payload.</param>
public sealed record CatalogueVariant(string Name, string Standard, Chain Chain, bool IsComplete);
