using Microsoft.Win32.SafeHandles;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>
/// A file as it was when it was opened: a copy of a small one, and a handle to a large one, which may then be deleted.
/// </summary>
internal sealed class FileBytes
{
    // A table in memory takes about twice its file, and the fit needs room too.
    private const long MostHeldBytes = 256 << 20;
    private const int LeastHeapPerByte = 16;

    private readonly byte[]? _copy;
    private readonly SafeFileHandle _handle;
    private readonly DateTime _written;

    /// <param name="path">The file.</param>
    /// <param name="mostHeldBytes">The size up to which it is copied, or null for one that suits the heap.</param>
    public FileBytes(string path, long? mostHeldBytes = null)
    {
        // A spreadsheet may have the file open.
        _handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        _written = File.GetLastWriteTimeUtc(_handle);
        long length = RandomAccess.GetLength(_handle);
        mostHeldBytes ??= Math.Min(MostHeldBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / LeastHeapPerByte);
        if (length > mostHeldBytes)
            return;
        using (_handle)
        {
            using var stream = new HandleStream(_handle);
            var copy = new byte[length];
            Array.Resize(ref copy, stream.ReadAtLeast(copy, copy.Length, throwOnEndOfStream: false));
            _copy = copy;
        }
    }

    public bool IsHeld => _copy is not null;

    public bool HasChanged => !IsHeld && File.GetLastWriteTimeUtc(_handle) != _written;

    public Stream Open() => _copy is null ? new HandleStream(_handle) : new MemoryStream(_copy, writable: false);

    // Each has its own position, and leaves the handle open.
    private sealed class HandleStream(SafeFileHandle handle) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => RandomAccess.GetLength(handle);

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            int read = RandomAccess.Read(handle, buffer, Position);
            Position += read;
            return read;
        }

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
