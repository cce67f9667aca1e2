namespace StreamRecog.Published;

/// <summary>What Gaussian elimination shows when a stream is cut into rows of one width.</summary>
/// <param name="Width">b, the bits in a row.</param>
/// <param name="Rows">a, the rows in the matrix.</param>
/// <param name="Rank">ρ, the rank over GF(2). A few errors are enough to make it full.</param>
/// <param name="ZeroMeanRatio">μ, the share of zeros in the column echelon form. Random bits give a little over one half.</param>
/// <param name="OnesToZerosRatio">The least ratio of ones to zeros in any column of that form, below the rows that gave the pivots.</param>
/// <param name="DependentRows">M, the columns in which that ratio is below 0.1. The Reed-Muller paper's matrix is transposed, so it calls them rows.</param>
public sealed record WidthReading(int Width, int Rows, int Rank, double ZeroMeanRatio, double OnesToZerosRatio, int DependentRows)
{
    /// <summary>By how much μ exceeds that of random bits, whose echelon form is half zeros below its diagonal.</summary>
    public double ZeroSurplus => ZeroMeanRatio - 0.5 - ((Width - 3) / (4.0 * Rows));
}
