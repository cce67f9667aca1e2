using StreamRecog.Chains;

namespace StreamRecog.Benchmarks.Curves;

/// <summary>One link, and how it is received at each value of its panel's axis.</summary>
internal sealed record Curve(string Name, Chain Chain, Func<double, (int Bits, double ErrorRate)> Reception);

/// <summary>One plot of the chance of correct recognition.</summary>
/// <param name="Name">Its key in the table of results.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Axis">What is varied.</param>
/// <param name="Points">The values tried, from the easiest to the hardest.</param>
/// <param name="Curves">The links.</param>
/// <param name="Reported">What the paper reports, as values of the axis at which it is still sure, each with a label.</param>
internal sealed record Panel(string Name, string Title, string Axis, double[] Points, Curve[] Curves, params (double At, string Label)[] Reported)
{
    public bool IsLogarithmic { get; init; }
}
