using System.Runtime.CompilerServices;

namespace StreamRecog.Stages.Block;

/// <summary>Polynomials over GF(2), held in words.</summary>
internal static class BinaryPolynomials
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Word Quotient, Word Remainder) Divide(Word dividend, Word divisor)
    {
        Word quotient = default;
        for (int degree = divisor.Degree; dividend.Degree - degree is >= 0 and int shift;)
        {
            (dividend, quotient) = (dividend ^ (divisor << shift), quotient ^ Word.Unit(shift));
        }

        return (quotient, dividend);
    }

    public static Word Multiply(Word a, Word b) => b.Places.Aggregate(default(Word), (sum, power) => sum ^ (a << power));

    public static Word Gcd(Word a, Word b) => b.IsZero ? a : Gcd(b, Divide(a, b).Remainder);

    /// <summary>The remainders of 1, x, x² and so on, for a modulus of degree 1 or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Word[] Powers(Word modulus, int count)
    {
        var powers = new Word[count];
        var power = Word.Unit(0);
        for (int i = 0, degree = modulus.Degree; i < count; i++)
        {
            powers[i] = power;
            power <<= 1;
            power ^= power[degree] ? modulus : default;
        }

        return powers;
    }

    /// <summary>The length of the shortest cyclic code with this generator, or 0 if it is longer than a word.</summary>
    public static int Order(Word polynomial) => Math.Max(0, Array.IndexOf(Powers(polynomial, Word.Capacity + 1), Word.Unit(0), 1));

    /// <summary>The exponents of the conjugates of β^exponent, where β has the given odd order.</summary>
    public static IEnumerable<int> Conjugates(int exponent, int order)
    {
        int next = exponent;
        do
        {
            yield return next;
            next = 2 * next % order;
        }
        while (next != exponent);
    }

    /// <summary>
    /// The irreducible factors of x^n + 1 for an odd n. The sum of x^i over a set of conjugate exponents is its own square,
    /// so it is 0 or 1 modulo each factor, and those sums together tell all factors apart.
    /// </summary>
    public static List<Word> CyclicFactors(int length)
    {
        List<Word> factors = [Word.Of([0, length])];
        Word seen = default;
        for (int exponent = 1; exponent < length; exponent++)
        {
            var sum = seen[exponent] ? default : Word.Of(Conjugates(exponent, length));
            seen |= sum;
            for (int i = factors.Count - 1; i >= 0 && !sum.IsZero; i--)
            {
                var common = Gcd(factors[i], sum);
                if (common.Degree > 0 && common != factors[i])
                {
                    factors.Add(Divide(factors[i], common).Quotient);
                    factors[i] = common;
                }
            }
        }

        return factors;
    }
}
