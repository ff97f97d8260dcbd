using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// The SHA-256 of a value's tokens. It covers values, not their spelling, so a reformatted file still loads.
/// </summary>
internal static class JsonChecksum
{
    // A token is a byte for its kind, then a double, then any text.
    private const int TokenHeaderBytes = 1 + sizeof(double);

    // A call to the hash costs far more than a token does, so tokens are gathered first.
    private const int BufferBytes = 1 << 15;

    public static string Of(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        reader.Read();
        return OfValue(ref reader);
    }

    /// <summary>The checksum of the value that starts at the reader, which is left on the value's last token.</summary>
    public static string OfValue(ref Utf8JsonReader reader)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[BufferBytes];
        int used = 0;
        int depth = reader.CurrentDepth;
        while (true)
        {
            // Unescaping never makes a text longer.
            int room = TokenHeaderBytes + reader.ValueSpan.Length;
            if (room > buffer.Length - used)
            {
                hash.AppendData(buffer, 0, used);
                used = 0;
                if (room > buffer.Length)
                    buffer = new byte[room];
            }

            used += WriteToken(ref reader, buffer.AsSpan(used));
            bool opens = reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray;
            if (reader.CurrentDepth == depth && !opens)
                break;
            reader.Read();
        }

        hash.AppendData(buffer, 0, used);
        return string.Concat(hash.GetHashAndReset().Select(part => part.ToString("x2", CultureInfo.InvariantCulture)));
    }

    // Returns the number of bytes written.
    private static int WriteToken(ref Utf8JsonReader reader, Span<byte> token)
    {
        bool isText = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
        int textBytes = isText ? reader.CopyString(token.Slice(TokenHeaderBytes)) : 0;
        double number = reader.TokenType == JsonTokenType.Number ? ReadNumber(ref reader) : textBytes;

        // Other writers may drop the sign of a zero.
        long bits = number == 0 ? 0 : BitConverter.DoubleToInt64Bits(number);
        token[0] = (byte)reader.TokenType;
        BinaryPrimitives.WriteInt64LittleEndian(token.Slice(1), bits);
        return TokenHeaderBytes + textBytes;
    }

    private static double ReadNumber(ref Utf8JsonReader reader) =>
#if NET
        reader.GetDouble();
#else
        ExactNumber.ToDouble(reader.ValueSpan);
#endif
}
