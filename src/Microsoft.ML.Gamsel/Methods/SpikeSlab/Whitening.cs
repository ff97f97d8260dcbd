using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Coordinates for one group in which its block of the Hessian is the identity and its prior is diagonal: first the
/// line, if there is one, and then the rest from the smoothest on.
/// </summary>
internal abstract class Whitening
{
    /// <summary>Beyond this many, indicators are taken as orthogonal to the bias, which spares a dense matrix.</summary>
    public const int MostDenseColumns = 128;

    // A direction whose curvature is under this share of the bias's is one that the rows do not see.
    private const double Unseen = 1e-9;

    private const double TieBreak = 0.01;

    /// <summary>1 if the first coordinate is a line, and otherwise 0.</summary>
    public int Lines { get; private init; }

    /// <summary>For each coordinate after the line, the curvature of the loss per unit of roughness.</summary>
    public double[] Information { get; private init; } = [];

    public int Size => Lines + Information.Length;

    public static Whitening Of(ColumnGroup columns, int group, WorkingSet set, QuadraticModel model)
    {
        int width = set.Width(group);
        double least = Unseen * model.BiasCurvature;
        if (columns.Indicators is { } indicators && width > MostDenseColumns)
        {
            double[] diagonal = model.Means.Slice(set.Slot(group, 0), width).ToArray();
            TensorPrimitives.Multiply(diagonal, indicators.Scale, diagonal);
            TensorPrimitives.Max(diagonal, least, diagonal);
            return new Diagonal(diagonal) { Information = diagonal };
        }

        var block = new double[width * width];
        model.WriteHessian([(group, width)], block);
        return Dense.Of(block, width, columns.HasLine, columns.Curve?.Roughness, least);
    }

    /// <summary>Writes the group's least-squares estimate with the others held.</summary>
    public abstract void Estimate(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, Span<double> z);

    /// <summary>Writes the coefficients, in the design's columns, of a point in these coordinates.</summary>
    public abstract void ToColumns(ReadOnlySpan<double> theta, Span<double> beta);

    /// <summary>The diagonal ridge on the design's columns that shrinks about as much as asked of each coordinate.</summary>
    public abstract double[] RidgeFor(ReadOnlySpan<double> shrinkage);

    // Never none, which would leave dependent columns without a solution, and never so much that it overflows.
    private static double Odds(double shrinkage) => Math.Clamp((1 - shrinkage) / shrinkage, Unseen, 1 / Unseen);

    // Like coefficients share one ridge: that of the coordinates, by how sensitive each one's shrinkage is to it.
    private double[] EvenRidge(ReadOnlySpan<double> shrinkage, int width)
    {
        double sum = 0;
        double weights = 0;
        for (int k = 0; k < Information.Length; k++)
        {
            double weight = shrinkage[k] * (1 - shrinkage[k]) + Discrete.Negligible;
            sum += weight * Information[k] * Odds(shrinkage[k]);
            weights += weight;
        }

        return [.. Enumerable.Repeat(weights > 0 ? sum / weights : 0, width)];
    }

    private sealed class Diagonal(double[] diagonal) : Whitening
    {
        private readonly double[] _roots = Array.ConvertAll(diagonal, Math.Sqrt);

        public override void Estimate(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, Span<double> z)
        {
            TensorPrimitives.MultiplyAdd(diagonal, beta, gradient, z);
            TensorPrimitives.Divide(z, _roots, z);
        }

        public override void ToColumns(ReadOnlySpan<double> theta, Span<double> beta) =>
            TensorPrimitives.Divide(theta, _roots, beta);

        public override double[] RidgeFor(ReadOnlySpan<double> shrinkage) => EvenRidge(shrinkage, diagonal.Length);
    }

    /// <param name="directions">Each coordinate's coefficients in the design's columns, one after another.</param>
    /// <param name="block">The group's block of the Hessian.</param>
    /// <param name="roughness">Of each column.</param>
    /// <param name="firstCurve">The first column after the line.</param>
    private sealed class Dense(double[] directions, double[] block, double[] roughness, int firstCurve) : Whitening
    {
        private readonly double[] _atZero = new double[roughness.Length];

        private int Width => roughness.Length;

        public static Dense Of(double[] block, int width, bool hasLine, double[]? roughness, double least)
        {
            // Levels of equal weight would leave the eigenvectors, and so the draws, to rounding.
            roughness = hasLine && roughness is not null
                ? roughness[..width]
                : [.. Enumerable.Range(0, width).Select(k => 1 + TieBreak * k / width)];
            int first = hasLine ? 1 : 0;
            int lines = hasLine && block[0] > least ? 1 : 0;
            int count = width - first;

            // What each curve shares with the line is the line's.
            double[] slopes = [.. Enumerable.Range(first, count).Select(k => lines > 0 ? block[k] / block[0] : 0)];
            double[] scales = [.. roughness[first..].Select(d => 1 / Math.Sqrt(d))];
            var scaled = new double[count * count];
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < count; j++)
                {
                    double entry = block[(first + i) * width + first + j] - slopes[i] * block[first + j];
                    scaled[i * count + j] = entry * scales[i] * scales[j];
                }
            }

            (double[] values, double[] vectors) = count > 0 ? SymmetricEigen.Of(scaled, count) : new SymmetricEigen([], []);
            double[] information = [.. values.Reverse().TakeWhile(value => value > least)];
            var directions = new double[(lines + information.Length) * width];
            if (lines > 0)
                directions[0] = 1 / Math.Sqrt(block[0]);
            for (int k = 0; k < information.Length; k++)
            {
                Span<double> direction = directions.AsSpan((lines + k) * width, width);
                Span<double> curves = direction[first..];
                ReadOnlySpan<double> vector = vectors.AsSpan((count - 1 - k) * count, count);
                TensorPrimitives.Multiply(vector, scales, curves);

                // The sign of an eigenvector is rounding's choice too, so it is fixed by the largest entry.
                TensorPrimitives.Divide(
                    curves, Math.CopySign(Math.Sqrt(information[k]), TensorPrimitives.MaxMagnitude(vector)), curves);
                if (lines > 0)
                    direction[0] = -TensorPrimitives.Dot<double>(slopes, curves);
            }

            return new Dense(directions, block, roughness, first) { Lines = lines, Information = information };
        }

        public override void Estimate(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, Span<double> z)
        {
            gradient.CopyTo(_atZero);
            if (beta.ContainsAnyExcept(0))
                VectorKernels.AddProduct(block, beta, _atZero);
            z.Clear();
            VectorKernels.AddProduct(directions, _atZero, z);
        }

        public override void ToColumns(ReadOnlySpan<double> theta, Span<double> beta)
        {
            beta.Clear();
            for (int k = 0; k < theta.Length; k++)
            {
                if (theta[k] != 0)
                    VectorKernels.AddScaled(theta[k], directions.AsSpan(k * Width, Width), beta);
            }
        }

        // Columns and coordinates both rise in roughness, so the k-th of one stands for the k-th of the other.
        public override double[] RidgeFor(ReadOnlySpan<double> shrinkage)
        {
            if (firstCurve == 0)
                return EvenRidge(shrinkage, Width);
            var ridge = new double[Width];
            ridge[0] = Lines > 0 ? block[0] * Odds(shrinkage[0]) : 0;
            for (int column = firstCurve; column < Width && Information.Length > 0; column++)
            {
                int k = Math.Min(column - firstCurve, Information.Length - 1);
                ridge[column] = Information[k] * roughness[column] * Odds(shrinkage[Lines + k]);
            }

            return ridge;
        }
    }
}
