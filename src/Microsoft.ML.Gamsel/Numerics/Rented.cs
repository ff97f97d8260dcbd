using System.Buffers;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>An array from the shared pool, with whatever it last held.</summary>
internal readonly struct Rented<T>(int length) : IDisposable
{
    private readonly T[] _array = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => _array.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
