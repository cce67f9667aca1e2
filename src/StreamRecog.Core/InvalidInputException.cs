namespace StreamRecog;

/// <summary>Something that the caller supplied cannot be used. The message is one line with the cause and a remedy.</summary>
public sealed class InvalidInputException(string message, Exception? innerException = null) : Exception(message, innerException);
