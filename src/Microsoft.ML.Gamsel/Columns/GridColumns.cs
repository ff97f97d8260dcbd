using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A smoother's function, whose coefficients are its values at the nodes of a grid.</summary>
/// <param name="column">The feature's column in a block.</param>
/// <param name="grid">Its nodes.</param>
/// <param name="missingShare">The share of the weight where it is missing.</param>
internal sealed class GridColumns(int column, Grid grid, double missingShare) : ColumnGroup
{
    public int Column => column;

    public Grid Grid => grid;

    public double MissingShare => missingShare;

    public override int Size => grid.Size;

    // The function is thresholded as one quantity, its norm.
    public override int Dimension => 1;

    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        // One more piece, which stays 0, is for missing values.
        Span<double> pieces = stackalloc double[2 * (grid.Pieces.Count + 1)];
        pieces.Clear();
        grid.WritePieces(coefficients, pieces);
        if (block.IsSparse(column))
        {
            (int home, double distance) = grid.Locate(0);
            double atZero = pieces[2 * home] + distance * pieces[2 * home + 1];
            VectorKernels.AddScaled(atZero, scale[..block.Count], target);
            for (int at = 0; at < pieces.Length; at += 2)
                pieces[at] -= atZero;
        }

        PieceKernels.AddPolynomial(grid.Pieces, block, column, pieces, scale, target);
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result) =>
        grid.Bin(block, column, r, result);

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape) =>
        grid.Describe(coefficients, missingShare > 0, shape);
}
