using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>A smoother's function, whose coefficients are its values at the nodes of a grid.</summary>
/// <param name="term">The feature, and its column in a block.</param>
/// <param name="basis">Its basis, which has a grid.</param>
internal sealed class GridColumns(int term, FeatureBasis basis) : ColumnGroup(term, basis)
{
    public Grid Grid { get; } = basis.Grid!;

    public override int Size => Grid.Size;

    public override void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        // One more piece, which stays 0, is for missing values.
        Span<double> pieces = stackalloc double[2 * (Grid.Pieces.Count + 1)];
        pieces.Clear();
        Grid.WritePieces(Whole(coefficients), pieces);
        if (block.IsSparse(Term))
        {
            (int home, double u) = Grid.Locate(0);
            double atZero = pieces[2 * home] + u * pieces[2 * home + 1];
            VectorKernels.AddScaled(atZero, scale[..block.Count], target);
            for (int at = 0; at < pieces.Length; at += 2)
                pieces[at] -= atZero;
        }

        PieceKernels.AddPolynomial(Grid.Pieces, block, Term, pieces, scale, target);
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        Span<double> sums = result.Length == Size ? result : Whole(result).ToArray();
        Grid.Bin(block, Term, r, sums);
        result[0] = sums[0];
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape) => Grid.Describe(Whole(coefficients), Basis.MissingShare > 0, shape);

    private ReadOnlySpan<double> Whole(ReadOnlySpan<double> coefficients) => coefficients.Length == Size ? coefficients : (double[])[coefficients[0], .. new double[Size - 1]];
}
