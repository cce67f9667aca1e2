namespace StreamRecog.Recognition;

/// <summary>Explains the outermost redundancy of a window by one family of stages, with whatever rearranges it.</summary>
internal interface IRecogniser
{
    /// <summary>What it tries, as phrases for the user.</summary>
    IEnumerable<string> Coverage { get; }

    /// <summary>The steps of a search. Those of all recognisers run in order of cost until one settles the matter.</summary>
    IEnumerable<SearchStep> Steps(SearchDepth depth);
}

/// <summary>One batch of hypotheses.</summary>
/// <param name="Cost">Roughly the milliseconds that it takes on one core. It only sets the order.</param>
/// <param name="Run">Tries them on a window and returns the verified links.</param>
/// <param name="OnlyToSettle">Whether it runs only after an unsettled link was found, to look for a simpler one.</param>
internal sealed record SearchStep(int Cost, Func<SearchContext, IEnumerable<Sighting>> Run, bool OnlyToSettle = false)
{
    /// <summary>Whether other steps find all that it does, unless the bits have many errors.</summary>
    public bool OnlyForNoise { get; init; }
}
