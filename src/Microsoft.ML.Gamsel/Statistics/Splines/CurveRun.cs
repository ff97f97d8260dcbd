using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>Wanted columns that are combinations of one feature's B-splines and a few loose columns.</summary>
/// <param name="column">The splines.</param>
/// <param name="run">The wanted columns.</param>
/// <param name="raw">The raw column of the first spline.</param>
/// <param name="firstLoose">Of the separate line if any, and then the columns that the splines do not give.</param>
/// <param name="density">The share of the rows that have a value.</param>
internal sealed class CurveRun(SplineColumn column, ColumnRun run, int raw, int firstLoose, double density)
{
    public SplineColumn Column => column;

    public PieceSplines Splines => column.Splines;

    public int Slot => run.Slot;

    public int Count => run.Count;

    public int Raw => raw;

    public int End => raw + Splines.Width;

    public int FirstLoose => firstLoose;

    public int LooseCount { get; } =
        (column.HasSeparateLine ? 1 : 0) + column.Splines.IsExpressed.AsSpan(run.First, run.Count).Count(false);

    public double Density => density;

    /// <summary>The length of a row of <see cref="Rotation"/>.</summary>
    public int Stride => SplineLayout.Padded(run.Count);

    /// <summary>A row for each spline and then each loose column, with its coefficients in the wanted columns.</summary>
    public double[] Rotation => field ??= Transpose();

    private double[] Transpose()
    {
        int width = Splines.Width;
        var rotation = new double[(width + LooseCount) * Stride];
        int nextLoose = width + (column.HasSeparateLine ? 1 : 0);
        for (int k = 0; k < run.Count; k++)
        {
            if (!Splines.IsExpressed[run.First + k])
            {
                rotation[nextLoose * Stride + k] = 1;
                nextLoose++;
                continue;
            }

            for (int j = 0; j < width; j++)
                rotation[j * Stride + k] = Splines.Coefficients[(run.First + k) * width + j];
            if (column.HasSeparateLine)
                rotation[width * Stride + k] = column.Curve.Function(run.First + k)[^1];
        }

        return rotation;
    }
}
