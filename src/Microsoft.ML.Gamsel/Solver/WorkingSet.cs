using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// The columns that the solver works on; the rest are zero. A group that has a line joins with that alone until its
/// curves are needed, which keeps the many weak terms of a wide table cheap. Columns get slots in order of arrival,
/// after the bias in slot 0.
/// </summary>
internal sealed class WorkingSet(Design design)
{
    private readonly int[] _widths = new int[design.Groups.Length];

    // Where each group's first column is, and where its others start.
    private readonly int[] _firstSlots = new int[design.Groups.Length];
    private readonly int[] _restSlots = new int[design.Groups.Length];

    /// <summary>The groups that have any columns here, in order of arrival.</summary>
    public List<int> Groups { get; } = [];

    public List<ColumnRun> Runs { get; } = [];

    /// <summary>The design's column in each slot; -1 for the bias.</summary>
    public List<int> Columns { get; } = [-1];

    /// <summary>The number of slots once every column is here.</summary>
    public int MostSlots => design.ColumnCount + 1;

    /// <summary>0, 1 for a line alone, or the size of the group.</summary>
    public int Width(int group) => _widths[group];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Slot(int group, int k) => k == 0 ? _firstSlots[group] : _restSlots[group] + k - 1;

    /// <summary>A group's working part of a vector over the design's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Of(double[] vector, int group) => vector.AsSpan(design.Offsets[group], _widths[group]);

    /// <summary>Copies the working columns between two vectors over the design's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(double[] source, double[] target)
    {
        for (int slot = 1; slot < Columns.Count; slot++)
            target[Columns[slot]] = source[Columns[slot]];
    }

    /// <summary>Admits a model's columns, and adds its coefficients to a vector over the design's columns.</summary>
    public void Add(Coefficients model, double[] vector)
    {
        for (int i = 0; i < model.Groups.Length; i++)
        {
            Admit(model.Groups[i], model[i].Length);
            VectorKernels.AddScaled(1, model[i], Of(vector, model.Groups[i]));
        }
    }

    /// <returns>Whether the set grew.</returns>
    public bool Admit(int group, int width)
    {
        int had = _widths[group];
        if (width <= had)
            return false;
        if (had == 0)
        {
            Groups.Add(group);
            _firstSlots[group] = Columns.Count;
        }

        _restSlots[group] = had == 0 ? Columns.Count + 1 : Columns.Count;
        Runs.Add(new ColumnRun(group, had, width - had, Columns.Count));
        for (int k = had; k < width; k++)
            Columns.Add(design.Offsets[group] + k);
        _widths[group] = width;
        return true;
    }
}
