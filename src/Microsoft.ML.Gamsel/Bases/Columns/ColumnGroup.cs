using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases.Columns;

/// <summary>
/// Columns of the design matrix that are selected together, as operations on blocks of rows. Columns need not be centered:
/// the solver profiles out the bias, so a sparse group shifts its columns until a zero contributes nothing.
/// </summary>
/// <param name="term">The feature that the columns belong to.</param>
/// <param name="basis">That feature's basis.</param>
internal abstract class ColumnGroup(int term, FeatureBasis basis)
{
    /// <summary>Doubles past a row's columns that <see cref="Expand"/> may overwrite.</summary>
    public const int ExpandSlack = 8;

    public int Term => term;

    public FeatureBasis Basis => basis;

    public abstract int Size { get; }

    /// <summary>The share of the rows that an operation visits.</summary>
    public double Density { get; init; } = 1;

    /// <summary>target += scale * (columns times coefficients). A single coefficient stands for the first column.</summary>
    public abstract void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target);

    /// <summary>Adds each column's dot product with r. A result of length 1 asks for the first column alone.</summary>
    public abstract void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result);

    /// <summary>Writes <paramref name="count"/> columns from <paramref name="first"/> on, for some rising rows, into a row-major panel.</summary>
    public abstract void Expand(RowBlock block, ReadOnlySpan<ushort> rows, int first, int count, Span<double> panel, int stride);

    /// <summary>Adds to a shape what these coefficients mean in the feature's units.</summary>
    public abstract void Describe(ReadOnlySpan<double> coefficients, Shape shape);

    /// <summary>For each of some rising rows, writes where a column stores its value, or -1 for a zero that it leaves out.</summary>
    protected static void FindEntries(RowBlock block, int column, ReadOnlySpan<ushort> rows, Span<int> entries)
    {
        if (!block.IsSparse(column))
        {
            for (int i = 0; i < rows.Length; i++)
                entries[i] = rows[i];
            return;
        }

        ReadOnlySpan<ushort> stored = block.Rows(column);
        int k = stored.BinarySearch(rows[0]);
        k = k < 0 ? ~k : k;
        for (int i = 0; i < rows.Length; i++)
        {
            while (k < stored.Length && stored[k] < rows[i])
                k++;
            entries[i] = k < stored.Length && stored[k] == rows[i] ? k : -1;
        }
    }
}
