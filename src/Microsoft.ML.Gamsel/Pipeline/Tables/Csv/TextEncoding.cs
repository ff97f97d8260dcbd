using System.Text;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>Tells a text file's encoding from its bytes, and decodes it.</summary>
internal static class TextEncoding
{
    // What Excel writes in western Europe and the Americas. Under any other code page, only names come out wrong.
    private const int WesternCodePage = 1252;

    private const int BufferBytes = 1 << 15;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static Encoding Of(string path, FileBytes bytes)
    {
        using Stream stream = bytes.Open();
        var start = new byte[4];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start[..length] switch
        {
            [0x50, 0x4B, 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] or [0x1F, 0x8B, ..] or [0x50, 0x41, 0x52, 0x31] =>
                throw new InvalidDataException(
                    $"The file '{path}' is a workbook, an archive or Parquet, and not text. Save or unpack it as CSV."),
            [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => MarkedOrGuessed(stream),
        };
    }

    public static TextReader Open(FileBytes bytes, Encoding encoding) =>
        new WithoutMarks(new StreamReader(bytes.Open(), encoding, detectEncodingFromByteOrderMarks: true, BufferBytes));

    private static Encoding MarkedOrGuessed(Stream stream)
    {
        using var reader = new StreamReader(stream, StrictUtf8, detectEncodingFromByteOrderMarks: true, BufferBytes);
        var letters = new char[BufferBytes];
        try
        {
            while (!reader.EndOfStream)
                reader.ReadBlock(letters);
            return reader.CurrentEncoding;
        }
        catch (DecoderFallbackException)
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
        }
    }

    // Files that were joined each start with a byte-order mark.
    private sealed class WithoutMarks(TextReader text) : TextReader
    {
        private const char Mark = '\uFEFF';

        public override int Read(char[] buffer, int index, int count)
        {
            Span<char> read = buffer.AsSpan(index, text.Read(buffer, index, count));
            int kept = read.IndexOf(Mark);
            if (kept < 0)
                return read.Length;
            foreach (char letter in read[kept..])
            {
                if (letter != Mark)
                    read[kept++] = letter;
            }

            return kept > 0 ? kept : Read(buffer, index, count);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                text.Dispose();
            base.Dispose(disposing);
        }
    }
}
