using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// Pinned memory that starts on a cache line: a 512-bit load that straddles two lines costs twice as much.
/// </summary>
internal unsafe struct AlignedBuffer<T>
    where T : unmanaged
{
    private const int CacheLine = 64;
    private T[]? _array;
    private int _offset;
    private int _length;

    /// <summary>Valid for as long as the buffer's owner is reachable.</summary>
    public readonly T* Pointer => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span));

    public readonly Span<T> Span => _array.AsSpan(_offset, _length);

    public readonly Memory<T> Memory => _array.AsMemory(_offset, _length);

    /// <summary>Makes room for <paramref name="length"/> items. Growing loses the contents.</summary>
    public void Reserve(int length)
    {
        if (length <= _length)
            return;
        _length = (int)Math.Max(length, Math.Min(_length * 3L / 2, Array.MaxLength - CacheLine));
        _array = GC.AllocateArray<T>(_length + CacheLine / sizeof(T), pinned: true);
        _offset = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & (CacheLine - 1)) / sizeof(T);
    }
}
