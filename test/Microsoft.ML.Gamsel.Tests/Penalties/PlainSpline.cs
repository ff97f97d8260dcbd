using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.Gamsel.Tests.Penalties;

/// <summary>One feature's natural splines from truncated powers, which share no code with the product's basis.</summary>
internal sealed class PlainSpline
{
    public const int Size = 5;

    public PlainSpline(Table table, int feature)
    {
        double[] x = [.. table.X.Select(row => (double)row[feature])], distinct = [.. x.Distinct().Order()];
        double[] knots =
        [
            .. Enumerable.Range(0, Size + 1).Select(
                k => MathNet.Numerics.Statistics.SortedArrayStatistics.QuantileCustom(
                    distinct,
                    (double)k / Size,
                    MathNet.Numerics.Statistics.QuantileDefinition.R7)),
        ];
        Vector<double> w = Shares(table);
        Matrix<double> raw = Matrix<double>.Build.Dense(x.Length, Size, (i, k) => Value(k, x[i]));
        Vector<double> means = w * raw;
        Columns = raw.MapIndexed((_, k, value) => value - means[k]);
        (Deviation, Range) = (Math.Sqrt(w * Columns.Column(0).PointwisePower(2)), knots[^1] - knots[0]);
        Rises = Vector<double>.Build.Dense(Size, k => Value(k, knots[^1]) - Value(k, knots[0]));

        // Simpson's rule is exact for a product of two second derivatives.
        Bending = Matrix<double>.Build.Dense(Size, Size, (a, b) => knots.Zip(knots.Skip(1), (from, to) =>
            (to - from) / 6
                * (Second(a, from) * Second(b, from) + 4 * Second(a, (from + to) / 2) * Second(b, (from + to) / 2) + Second(a, to) * Second(b, to))).Sum());
        Line = Columns.SubMatrix(0, x.Length, 0, 1) / Deviation;
        Matrix<double> bent = Columns.RemoveColumn(0);
        Curves = bent - Line * (w.PointwiseMultiply(Line.Column(0)) * bent).ToRowMatrix();
        Matrix<double> atKnots = Matrix<double>.Build.Dense(knots.Length, Size, (i, k) => Value(k, knots[i]) - means[k]);
        CurvesOverKnots = bent
            - Columns.Column(0).OuterProduct(atKnots.Column(0) * atKnots.RemoveColumn(0) / (atKnots.Column(0) * atKnots.Column(0)));

        double Value(int k, double at) => k == 0 ? at : Natural(k, at, 3);
        double Second(int k, double at) => k == 0 ? 0 : 6 * Natural(k, at, 1);
        double Natural(int k, double at, int power) => Truncated(k - 1, at, power) - Truncated(Size - 1, at, power);
        double Truncated(int k, double at, int power) => Math.Pow(Math.Max(at - knots[k], 0), power) / (knots[^1] - knots[k]);
    }

    /// <summary>Centered; the first is the feature.</summary>
    public Matrix<double> Columns { get; }

    /// <summary>The standardized feature.</summary>
    public Matrix<double> Line { get; }

    /// <summary>The other columns, orthogonal to the line.</summary>
    public Matrix<double> Curves { get; }

    /// <summary>The other columns, orthogonal to the line over the knots instead of the rows.</summary>
    public Matrix<double> CurvesOverKnots { get; }

    /// <summary>The integrals of products of second derivatives, in the feature's units.</summary>
    public Matrix<double> Bending { get; }

    /// <summary>That of <see cref="Curves"/>, with the feature standardized.</summary>
    public Matrix<double> CurveBending => Bending.RemoveRow(0).RemoveColumn(0) * Math.Pow(Deviation, 3);

    public Vector<double> Rises { get; }

    public double Deviation { get; }

    public double Range { get; }

    public static Vector<double> Shares(Table table) => Vector<double>.Build.Dense(table.Rows, table.Weight).Normalize(1);

    /// <summary>The weighted least-squares coefficients of values on columns.</summary>
    public static Vector<double> Project(Table table, Matrix<double> columns, Vector<double> values)
    {
        Vector<double> root = Shares(table).PointwiseSqrt();
        return columns.MapIndexed((i, _, value) => value * root[i]).QR().Solve(values.PointwiseMultiply(root));
    }

    public static Vector<double> Effect(AdditiveModelParameters model, Table table, int feature) =>
        Vector<double>.Build.Dense(table.Rows, i => model.Terms[feature].Evaluate(table.X[i][feature]));
}
