using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>An encoded column as the B-splines, and the separate line, that a group's columns are made of.</summary>
/// <param name="Column">The feature's column in a block. A zero that it leaves out has no splines and no line.</param>
/// <param name="Curve">The group's basis.</param>
/// <param name="Splines">The same in B-splines.</param>
internal sealed record SplineColumn(int Column, CurveBasis Curve, PieceSplines Splines)
{
    public bool HasSeparateLine => Curve.Pieces.HasSeparateLine;

    public ReadOnlySpan<float> Positions(RowBlock block) => Curve.Pieces.Positions(block, Column);

    /// <summary>Writes the separate line, as <see cref="ColumnGroup.Expand"/> does a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void ExpandLine(Panel panel, Span<double> matrix)
    {
        ReadOnlySpan<float> x = panel.Block.Values(Column);
        double center = Curve.Pieces.Center;
        foreach ((int entry, int start) in panel.Entries(Column, stackalloc (int, int)[Panel.MostRows + 1]))
            matrix[start] = float.IsNaN(x[entry]) ? 0 : VectorKernels.Widen(x[entry]) - center;
    }
}
