namespace StreamRecog.Formats;

/// <summary>Checked pieces of a reader's saved state. Anything out of range is an <see cref="InvalidDataException"/>.</summary>
internal static class SavedState
{
    public static void Require(bool condition)
    {
        if (!condition)
        {
            throw new InvalidDataException();
        }
    }

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader, int maxLength)
    {
        var length = reader.ReadUpTo(maxLength);
        var bytes = reader.ReadBytes(length);
        Require(bytes.Length == length);
        return bytes;
    }

    public static int ReadUpTo(this BinaryReader reader, int max)
    {
        var value = reader.ReadInt32();
        Require(value >= 0 && value <= max);
        return value;
    }

    public static T ReadEnum<T>(this BinaryReader reader) where T : struct, Enum
    {
        var value = (T)Enum.ToObject(typeof(T), reader.ReadByte());
        Require(Enum.IsDefined(value));
        return value;
    }
}
