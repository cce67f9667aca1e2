using System.Runtime.Intrinsics;

namespace StreamRecog.Algebra.Vectors;

/// <summary>A vector width in bytes.</summary>
internal enum VectorWidth
{
    Scalar = 0,
    Bits128 = 16,
    Bits256 = 32,
    Bits512 = 64,
}

/// <summary>One piece of work in two forms that give the same result. Only the vector form skips bounds checks.</summary>
internal interface IKernel
{
    void RunScalar();

    void Run<TSimd, T>()
        where TSimd : ISimd<T>
        where T : struct;
}

/// <summary>Runs a kernel at a width. Every width runs on every processor, emulated if need be, so tests can compare them.</summary>
internal static class Kernel
{
    /// <summary>The widest vectors that this processor runs natively.</summary>
    public static VectorWidth Widest =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : Vector128.IsHardwareAccelerated ? VectorWidth.Bits128
        : VectorWidth.Scalar;

    /// <summary>The widest width, up to <paramref name="width"/>, of which one vector fits in <paramref name="bytes"/>.</summary>
    public static VectorWidth Fitting(this VectorWidth width, int bytes)
    {
        while ((int)width > bytes)
        {
            width = width == VectorWidth.Bits128 ? VectorWidth.Scalar : (VectorWidth)((int)width / 2);
        }

        return width;
    }

    public static void Run<TKernel>(scoped ref TKernel kernel, VectorWidth width)
        where TKernel : IKernel, allows ref struct
    {
        switch (width)
        {
            case VectorWidth.Bits512:
                kernel.Run<Simd512, Vector512<short>>();
                break;
            case VectorWidth.Bits256:
                kernel.Run<Simd256, Vector256<short>>();
                break;
            case VectorWidth.Bits128:
                kernel.Run<Simd128, Vector128<short>>();
                break;
            default:
                kernel.RunScalar();
                break;
        }
    }
}
