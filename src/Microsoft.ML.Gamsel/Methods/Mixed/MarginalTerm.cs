using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// A term with the groups' effects integrated out. Its columns exist only as cross products, in which the levels of a
/// categorical feature no longer exclude each other.
/// </summary>
internal sealed class MarginalTerm(Term term) : Term([.. term.Inputs], [.. term.Groups.Select(group => new Columns(group))])
{
    private sealed class Columns(ColumnGroup columns) : ColumnGroup
    {
        public override int Size => columns.Size;

        public override bool HasLine => columns.HasLine;

        public override CurveBasis? Curve => columns.Curve;

        public override int Dimension => columns.Dimension;

        public override void AddProduct(
            RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target) =>
            throw NoRows();

        public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result) => throw NoRows();

        public override void Describe(ReadOnlySpan<double> coefficients, Shape shape) => columns.Describe(coefficients, shape);

        private static NotSupportedException NoRows() => new("Marginal columns have no values on rows.");
    }
}
