using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// Columns of the design matrix that are selected together, as operations on blocks of rows. Columns need not be
/// centered: the solver profiles out the bias, so a sparse group shifts its columns until a zero contributes nothing.
/// </summary>
internal abstract class ColumnGroup
{
    public abstract int Size { get; }

    /// <summary>
    /// Whether the first column is a line that can stand without the others. Only then may one coefficient, or a
    /// result of length 1, stand for the group.
    /// </summary>
    public virtual bool HasLine => false;

    /// <summary>The functions that the columns are, with their roughness; null if they are not of a number.</summary>
    public virtual CurveBasis? Curve => null;

    /// <summary>The degrees of freedom that selecting the group as a whole is charged for.</summary>
    public virtual int Dimension => Size;

    /// <summary>Set if no row has more than one of the columns, so that their cross products are diagonal.</summary>
    public virtual IIndicators? Indicators => null;

    /// <summary>Set if the columns are made of B-splines, whose cross products cost the same for any number.</summary>
    public virtual SplineColumn? Splines => null;

    /// <summary>Whether the columns are known to be orthonormal, or shorter, over the training rows.</summary>
    public virtual bool IsOrthonormal => false;

    /// <summary>The share of the rows that an operation visits.</summary>
    public double Density { get; init; } = 1;

    /// <summary>target += scale * (columns times coefficients).</summary>
    public abstract void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target);

    /// <summary>Adds each column's dot product with r.</summary>
    public abstract void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result);

    /// <summary>Writes some columns into a panel's matrix, which starts at their place in its first row.</summary>
    /// <remarks>Indicators and smoothers' grids are never expanded.</remarks>
    public virtual void Expand(Panel panel, int first, int count, Span<double> matrix) =>
        throw new NotSupportedException($"{GetType().Name} are not expanded.");

    /// <summary>Adds to a shape what these coefficients mean in the feature's units.</summary>
    public abstract void Describe(ReadOnlySpan<double> coefficients, Shape shape);

    /// <summary>Whether the coefficients are a line, or zero, with no curve.</summary>
    public bool IsStraight(ReadOnlySpan<double> coefficients) =>
        coefficients.Length == 1 || (HasLine && !coefficients[1..].ContainsAnyExcept(0));
}

/// <summary>Columns of which each row has at most one.</summary>
internal interface IIndicators
{
    int Size { get; }

    /// <summary>The value of a column in its own rows.</summary>
    double Scale { get; }

    /// <summary>Each row's column, or -1 for none.</summary>
    ReadOnlySpan<float> Codes(RowBlock block);
}
