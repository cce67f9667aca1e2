namespace StreamRecog.Algebra.Vectors;

/// <summary>The operations that kernels need, for one vector width. A suffix gives the bits in a lane.</summary>
internal interface ISimd<T>
    where T : struct
{
    static abstract int Bytes { get; }

    static abstract T Load<TElement>(ref readonly TElement source, nint index)
        where TElement : struct;

    static abstract void Store<TElement>(T value, ref TElement target, nint index)
        where TElement : struct;

    static abstract T Broadcast16(short value);

    static abstract T Add16(T a, T b);

    static abstract T Subtract16(T a, T b);

    static abstract T Multiply16(T a, T b);

    static abstract T Max16(T a, T b);

    static abstract T Abs16(T a);

    static abstract T Greater16(T a, T b);

    /// <summary>a0 b0 a1 b1 … across the two results.</summary>
    static abstract (T Low, T High) Zip16(T a, T b);

    static abstract T Abs8(T a);

    static abstract T MinUnsigned8(T a, T b);

    /// <summary>Negates the lanes of <paramref name="value"/> where <paramref name="sign"/> is negative.</summary>
    static abstract T NegateWhere8(T value, T sign);

    /// <summary>The top bit of each byte.</summary>
    static abstract ulong Signs8(T a);

    static abstract T Xor(T a, T b);

    static abstract T Select(T mask, T whereSet, T whereClear);
}
