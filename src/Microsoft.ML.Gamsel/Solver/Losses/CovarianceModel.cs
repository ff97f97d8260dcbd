using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>A model that holds the working columns' Hessian, so that a move costs nothing per row.</summary>
/// <param name="set">The working columns.</param>
/// <param name="damping">
/// The share added to the diagonal, to keep a Hessian from single precision positive definite.
/// </param>
internal sealed class CovarianceModel(WorkingSet set, double damping) : QuadraticModel
{
    // The doubles in a cache line, and in the widest vector.
    private const int Lanes = 8;

    // Room for the first few groups, so that they do not each cause a copy.
    private const int LeastCapacity = 48;

    private AlignedBuffer<double> _hessian;
    private AlignedBuffer<double> _gradient;
    private double[] _marked = [];
    private double[] _negated = [];
    private int _size;
    private int _stride;

    /// <summary>
    /// Adds to the upper triangle, in the columns from <paramref name="firstSlot"/> on, the Hessian with the bias in slot
    /// 0.
    /// </summary>
    public delegate void Filler(int firstSlot, Memory<double> matrix, int stride);

    public override double BiasCurvature => _hessian.Span[0];

    public override ReadOnlySpan<double> Means => _hessian.Span[.._size];

    // Whole vectors: the entries past the last slot are zero.
    private int Padded => (_size + Lanes - 1) / Lanes * Lanes;

    /// <summary>Forgets the Hessian, so that the next <see cref="Extend"/> takes all of it anew.</summary>
    public void Clear()
    {
        _hessian.Span[..(_size * _stride)].Clear();
        _size = 0;
        Version = new object();
    }

    /// <summary>Adds the columns that have joined the working set.</summary>
    /// <param name="fill">Gives their entries.</param>
    /// <param name="apart">
    /// Whether to take them as uncorrelated with the earlier columns, whose entries are then not filled.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(Filler fill, bool apart = false)
    {
        int first = _size;
        int size = set.Columns.Count;
        if (size == first)
            return;
        if (size > _stride)
            Grow(size);
        _size = size;
        fill(first, _hessian.Memory, _stride);

        // Row 0 keeps the means; the other entries lose what the bias explains, and are mirrored.
        Span<double> h = _hessian.Span;
        if (first == 0)
            h[0] *= 1 + damping;
        int top = apart ? Math.Max(first, 1) : 1;
        for (int i = top; i < size; i++)
        {
            int from = Math.Max(i, first);
            if (i >= first)
                h[i * _stride + i] *= 1 + damping;
            VectorKernels.AddScaled(-h[i] / h[0], h[from..size], h.Slice(i * _stride + from));
        }

        Symmetric.MirrorUpper(h, _stride, top, Math.Max(first, 1), size);
    }

    /// <summary>Takes the gradient of a new point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(double[] gradient, double biasGradient)
    {
        Span<double> bySlot = _gradient.Span;
        ReadOnlySpan<double> means = Means;
        for (int slot = 1; slot < _size; slot++)
            bySlot[slot] = gradient[set.Columns[slot]] - means[slot] * biasGradient / means[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void WriteHessian(IReadOnlyList<(int Group, int Width)> parts, Span<double> hessian)
    {
        List<int> slots = [];
        foreach ((int group, int width) in parts)
        {
            for (int k = 0; k < width; k++)
                slots.Add(set.Slot(group, k));
        }

        int at = 0;
        foreach (int slot in slots)
        {
            ReadOnlySpan<double> row = _hessian.Span[(slot * _stride)..];
            foreach (int other in slots)
                hessian[at++] = row[other];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Gradient(int group, Span<double> gradient)
    {
        gradient[0] = _gradient.Span[set.Slot(group, 0)];
        if (gradient.Length > 1)
            _gradient.Span.Slice(set.Slot(group, 1), gradient.Length - 1).CopyTo(gradient[1..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Move(int group, ReadOnlySpan<double> change)
    {
        Span<double> h = _hessian.Span;
        Span<double> gradient = _gradient.Span[..Padded];
        if (change[0] != 0)
            VectorKernels.AddScaled(-change[0], h.Slice(set.Slot(group, 0) * _stride, Padded), gradient);
        if (change.Length == 1 || (change[1] == 0 && !change[1..].ContainsAnyExcept(0)))
            return;
        Span<double> negated = _negated.AsSpan(0, change.Length - 1);
        for (int k = 0; k < negated.Length; k++)
            negated[k] = -change[k + 1];
        VectorKernels.AddRows(h[(set.Slot(group, 1) * _stride)..], _stride, negated, gradient);
    }

    public override void Mark() => _gradient.Span[.._size].CopyTo(_marked);

    public override (double Slope, double Curvature) SinceMark(ReadOnlySpan<double> moves)
    {
        double before = TensorPrimitives.Dot(moves, _marked.AsSpan(0, _size));
        return (-before, before - TensorPrimitives.Dot(moves, _gradient.Span[.._size]));
    }

    public override void Keep(double share) =>
        TensorPrimitives.Lerp(_marked.AsSpan(0, _size), _gradient.Span[.._size], share, _gradient.Span);

    private void Grow(int size)
    {
        AlignedBuffer<double> old = _hessian;
        int oldStride = _stride;

        int capacity = Math.Min(Math.Max(size + size / 2, LeastCapacity), set.MostSlots);
        int cacheLines = (capacity + Lanes - 1) / Lanes;

        // An odd number of cache lines per row keeps a column's entries from sharing cache sets.
        _stride = (cacheLines | 1) * Lanes;
        _hessian = default;
        _gradient = default;
        _marked = new double[_stride];
        _negated = new double[_stride];
        _hessian.Reserve(_stride * _stride);
        _gradient.Reserve(_stride);
        for (int i = 0; i < _size; i++)
            old.Span.Slice(i * oldStride, _size).CopyTo(_hessian.Span[(i * _stride)..]);
    }
}
