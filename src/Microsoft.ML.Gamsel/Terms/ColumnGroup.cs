using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>
/// Columns of the design matrix that are selected together, as operations on blocks of rows. Columns need not be centered:
/// the solver profiles out the bias, so a sparse group shifts its columns until a zero contributes nothing.
/// </summary>
/// <param name="term">The feature that the columns belong to.</param>
/// <param name="basis">That feature's basis.</param>
internal abstract class ColumnGroup(int term, FeatureBasis basis)
{
    public int Term => term;

    public FeatureBasis Basis => basis;

    public abstract int Size { get; }

    /// <summary>Whether the columns are known to be orthonormal, or shorter, over the training rows.</summary>
    public virtual bool IsOrthonormal => false;

    /// <summary>The share of the rows that an operation visits.</summary>
    public double Density { get; init; } = 1;

    /// <summary>target += scale * (columns times coefficients). A single coefficient stands for the first column.</summary>
    public abstract void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target);

    /// <summary>Adds each column's dot product with r. A result of length 1 asks for the first column alone.</summary>
    public abstract void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result);

    /// <summary>Writes <paramref name="count"/> columns from <paramref name="first"/> on into a panel's matrix, which starts at their place in its first row.</summary>
    /// <remarks>Levels and smoothers' grids are never expanded.</remarks>
    public virtual void Expand(Panel panel, int first, int count, Span<double> matrix) => throw new NotSupportedException($"{GetType().Name} are not expanded.");

    /// <summary>Adds to a shape what these coefficients mean in the feature's units.</summary>
    public abstract void Describe(ReadOnlySpan<double> coefficients, Shape shape);
}
