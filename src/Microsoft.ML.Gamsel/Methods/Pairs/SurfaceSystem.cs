using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>The noise that a surface is fitted against.</summary>
/// <param name="Variance">Of an estimate in a coordinate of unit curvature.</param>
/// <param name="Curvature">The mean working weight.</param>
/// <param name="AdditiveVariance">The prior variance of a surface's parts along one feature.</param>
internal sealed record SurfaceNoise(double Variance, double Curvature, double AdditiveVariance);

/// <summary>
/// The normal equations of one mesh on the partial residuals, under priors of one stiffness. The interaction's precision is
/// the product of the sides' penalties, which charges nothing for a function of either feature alone. Those have a weak prior
/// of their own, so that what the single terms missed is not taken for an interaction.
/// </summary>
internal sealed class SurfaceSystem
{
    /// <summary>Neighbouring sizes differ by this factor of variance, which changes a shrinkage too little to matter.</summary>
    public const double SizeStep = 3;

    /// <summary>An interaction of this size is no interaction.</summary>
    public const int NoSize = -7;

    // The step of a numerical derivative, large enough to be above the rounding of a stiff prior's determinant.
    private const double ScaleStep = 1.1;

    private readonly Mesh _mesh;
    private readonly SurfaceNoise _noise;
    private readonly Spectrum _down;
    private readonly Spectrum _across;
    private readonly Skyline _layout;
    private readonly double[] _gradient;
    private readonly double[] _products;
    private readonly double[] _additive;
    private readonly double[] _interaction;
    private readonly double[] _factor;
    private readonly double[] _solved;

    /// <param name="mesh">The nodes.</param>
    /// <param name="products">Its cross products.</param>
    /// <param name="gradient">Its sums of the partial residuals.</param>
    /// <param name="stiffness">See <see cref="Side.Penalty"/>.</param>
    /// <param name="noise">The noise.</param>
    public SurfaceSystem(Mesh mesh, Vector256<double>[] products, double[] gradient, double stiffness, SurfaceNoise noise)
    {
        _mesh = mesh;
        _noise = noise;
        _gradient = gradient;
        _down = mesh.Down.Penalty(stiffness);
        _across = mesh.Across.Penalty(stiffness);
        int[][] downs = Neighbours(_down);
        int[][] acrosses = Neighbours(_across);
        int width = mesh.Across.Count;
        _layout = new Skyline([.. downs.SelectMany(_ => acrosses, (down, across) => down[0] * width + across[0])]);
        _products = new double[_layout.Length];
        _additive = new double[_layout.Length];
        _interaction = new double[_layout.Length];
        _factor = new double[_layout.Length];
        _solved = new double[mesh.Count];
        AddPriors(downs, acrosses);
        AddProducts(products);
    }

    private double AdditivePrecision => _noise.Variance / _noise.AdditiveVariance;

    /// <summary>The marginal likelihood of one prior.</summary>
    /// <param name="size">At 0 the smoothest interaction is as large as its standard error, and each step is larger.</param>
    /// <returns>Its logarithm, up to a constant of the rows; minus infinity if rounding defeats the factorization.</returns>
    public double Weigh(int size)
    {
        double price = (LogDeterminantOfPrior(PrecisionOf(size)) - Factor(size)) / 2;
        double gain = TensorPrimitives.SumOfSquares<double>(_solved) / _noise.Variance / 2;
        return double.IsFinite(gain + price) ? gain + price : double.NegativeInfinity;
    }

    /// <summary>The interaction's effective degrees of freedom: the trace of the smoother, less that with no interaction.</summary>
    public double Freedom(int size)
    {
        // The trace is the derivative of the log determinant in the logarithm of the rows' weight.
        double more = Factor(size, ScaleStep) - Factor(size) - (Factor(NoSize, ScaleStep) - Factor(NoSize));
        return more > 0 ? more / Math.Log(ScaleStep) : 0;
    }

    /// <summary>The posterior mean at each node; null if rounding defeats the factorization.</summary>
    public double[]? Solve(int size)
    {
        if (double.IsNaN(Factor(size)))
            return null;
        _layout.Finish(_factor, _solved);
        return [.. _solved];
    }

    private double PrecisionOf(int size) => _noise.Curvature / (Math.Pow(SizeStep, size) * _down.Values[1] * _across.Values[1]);

    private double Factor(int size, double weightOfRows = 1)
    {
        TensorPrimitives.MultiplyAdd(_interaction, PrecisionOf(size), _additive, _factor);
        VectorKernels.AddScaled(weightOfRows, _products, _factor);
        _gradient.CopyTo(_solved, 0);
        return _layout.Factor(_factor, _solved);
    }

    // For each node, rising, those that the penalty joins it to. They include those that share a cell with it.
    private static int[][] Neighbours(Spectrum penalty)
    {
        int count = penalty.Values.Length;
        IEnumerable<int> nodes = Enumerable.Range(0, count);
        return [.. nodes.Select(node => nodes.Where(other => penalty.Matrix[node * count + other] != 0).ToArray())];
    }

    private void AddPriors(int[][] downs, int[][] acrosses)
    {
        int width = acrosses.Length;
        for (int node = 0; node < _mesh.Count; node++)
        {
            (int row, int column) = Math.DivRem(node, width);
            foreach (int otherRow in downs[row])
            {
                double down = _down.Matrix[row * downs.Length + otherRow];
                double downMass = row == otherRow ? _mesh.Down.Masses[row] : 0;
                foreach (int otherColumn in acrosses[column])
                {
                    int other = otherRow * width + otherColumn;
                    if (other > node)
                        break;
                    double across = _across.Matrix[column * width + otherColumn];
                    double acrossMass = column == otherColumn ? _mesh.Across.Masses[column] : 0;
                    double additive = down * acrossMass + downMass * across + downMass * acrossMass;
                    _interaction[_layout[node, other]] = down * across;
                    _additive[_layout[node, other]] = AdditivePrecision * additive;
                }
            }
        }
    }

    private void AddProducts(Vector256<double>[] products)
    {
        Span<int> corners = stackalloc int[4];
        for (int cell = 0; cell < _mesh.Count; cell++)
        {
            for (int corner = 0; corner < 4; corner++)
                corners[corner] = _mesh.Corner(cell, corner);
            for (int a = 0; a < 4; a++)
            {
                for (int b = 0; b < 4; b++)
                {
                    if (corners[b] <= corners[a])
                        _products[_layout[corners[a], corners[b]]] += products[4 * cell + a][b];
                }
            }
        }
    }

    // The prior is diagonal in the products of the sides' functions.
    private double LogDeterminantOfPrior(double precision)
    {
        double sum = 0;
        foreach ((double down, double downMass) in _down.Values.Zip(_mesh.Down.Masses))
        {
            for (int k = 0; k < _across.Values.Length; k++)
            {
                double across = _across.Values[k];
                double entry = precision * down * across + AdditivePrecision * (down + across + 1);
                sum += Math.Log(entry * downMass * _mesh.Across.Masses[k]);
            }
        }

        return sum;
    }
}
