using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>
/// One function's step of sparse backfitting: smooth, soft-threshold and center (the paper's Figure 1, and equations 21
/// and 22).
/// </summary>
internal sealed class SmoothTerm
{
    // A norm within this factor of its threshold counts as under it, so that rounding cannot select a duplicate feature.
    private const double Slack = 1 + 1e-10;

    // The widest range of the logarithm of kappa, around the mean working weight.
    private const double KappaRange = 50;

    // A share of the weight that is this small is only rounding.
    private const double NegligibleShare = 1e-12;

    // A line whose variance over the rows is under this share of that over the nodes is constant but for rounding.
    private const double LeastVarianceShare = 1e-9;

    private readonly GridColumns _columns;
    private readonly WorkingRows _rows;
    private readonly Smoother _smoother;
    private readonly Tridiagonal _gram;
    private readonly Tridiagonal _working;
    private readonly double[] _shares;
    private readonly double[] _sums;
    private readonly double[] _function;
    private readonly double[] _level;
    private readonly double _observed;
    private object? _weights;

    private SmoothTerm(GridColumns columns, WorkingRows rows, Smoother smoother, Tridiagonal gram)
    {
        _columns = columns;
        _rows = rows;
        _smoother = smoother;
        _gram = gram;
        _working = rows.HasFixedWeights ? gram : new Tridiagonal(columns.Size);
        _shares = gram.RowSums();
        _sums = new double[columns.Size];
        _function = new double[columns.Size];
        _level = new double[columns.Size];
        _observed = TensorPrimitives.Sum<double>(_shares);
    }

    public double DegreesOfFreedom => _smoother.DegreesOfFreedom;

    /// <summary>Whether a criterion chooses the smoothness.</summary>
    public bool IsTuned => _smoother is SplineSmoother { Criterion: not null };

    private bool HasMissing => _columns.MissingShare > 0;

    /// <summary>The term of one fit; null if the feature does not vary in its rows, as can happen in a fold.</summary>
    public static SmoothTerm? Create(GridColumns columns, WorkingRows rows, Func<Tridiagonal, Smoother> createSmoother)
    {
        var gram = new Tridiagonal(columns.Size);
        WriteGram(columns, rows, rows.Shares, gram);
        double[] shares = gram.RowSums();
        double[] line = new double[columns.Size];
        double observed = TensorPrimitives.Sum<double>(shares);
        if (observed <= NegligibleShare || shares.Count(share => share > NegligibleShare * observed) < 2)
            return null;

        // One value between two nodes gives both of them weight, but a line no variance.
        double mean = TensorPrimitives.Dot<double>(columns.Grid.Nodes, shares) / observed;
        TensorPrimitives.Subtract(columns.Grid.Nodes, mean, line);
        double overNodes = line.Zip(shares, (t, share) => share * t * t).Sum();
        bool varies = gram.Square(line) > LeastVarianceShare * overNodes;
        return varies ? new SmoothTerm(columns, rows, createSmoother(gram), gram) : null;
    }

    /// <summary>A function's root mean square.</summary>
    public double Norm(ReadOnlySpan<double> function) => Math.Sqrt(_gram.Square(function));

    /// <summary>The norm of the smoothed residuals: the threshold under which a zero function would move.</summary>
    public double Strength(ReadOnlySpan<double> gradient)
    {
        gradient.CopyTo(_sums);
        _smoother.Load(_sums);
        return Smooth(double.PositiveInfinity);
    }

    /// <param name="function">The values at the nodes.</param>
    /// <param name="gradient">The binned residuals.</param>
    /// <param name="threshold">Lambda times the term's weight.</param>
    /// <param name="weights">Changes whenever the working weights do.</param>
    /// <param name="result">The new values.</param>
    /// <returns>The root mean square of what the move takes from the residuals.</returns>
    public double Update(
        ReadOnlySpan<double> function, ReadOnlySpan<double> gradient, double threshold, object weights, Span<double> result)
    {
        bool wasZero = !function.ContainsAnyExcept(0);
        gradient.CopyTo(_sums);
        if (!wasZero)
        {
            Reweigh(weights);
            _working.AddProduct(function, _sums);
        }

        _smoother.Load(_sums);
        double size = Smooth(double.PositiveInfinity);
        if (size <= threshold * Slack)
        {
            result.Clear();
            return wasZero ? 0 : Movement(function, result);
        }

        if (_rows.HasFixedWeights)
        {
            TensorPrimitives.Multiply(_function, 1 - threshold / size, _function);
        }
        else
        {
            Reweigh(weights);
            SolveImplicit(threshold, size, Norm(function));
        }

        TensorPrimitives.Subtract(_function, TensorPrimitives.Dot<double>(_function, _shares) / _observed, result);
        return Movement(function, result);
    }

    /// <summary>Lets the criterion choose the smoothness anew, at the rows' current point.</summary>
    /// <returns>Whether it changed by enough to matter.</returns>
    public bool Tune(ReadOnlySpan<double> function)
    {
        Reweigh(new object());
        var residuals = new PartialResiduals(_columns, _rows, function, _working);
        _smoother.Load(residuals.Sums);
        return ((SplineSmoother)_smoother).Tune(residuals);
    }

    private static void WriteGram(GridColumns columns, WorkingRows rows, double[][] weights, Tridiagonal gram)
    {
        gram.Clear();
        for (int b = 0; b < weights.Length; b++)
            columns.Grid.AddGram(rows.Blocks[b], columns.Column, weights[b], gram);
    }

    private void Reweigh(object weights)
    {
        if (_rows.HasFixedWeights || weights == _weights)
            return;
        _weights = weights;
        WriteGram(_columns, _rows, _rows.Weights, _working);
        _smoother.Reweigh(_working);
    }

    // Equation 21 holds where kappa times the norm is the threshold. Equation 22 crawls there when the function is small.
    private void SolveImplicit(double threshold, double size, double lastNorm)
    {
        if (threshold == 0)
        {
            Smooth(0);
            return;
        }

        double weight = TensorPrimitives.Sum<double>(_working.Diagonal) / TensorPrimitives.Sum<double>(_gram.Diagonal);
        double start = lastNorm > 0 ? threshold / lastNorm / weight : threshold / (size - threshold);
        SecantSearch.Falling(Mismatch, Math.Log(start), -KappaRange, KappaRange, slope: threshold / size - 1);

        double Mismatch(double log)
        {
            double kappa = weight * Math.Exp(log);
            return Math.Log(threshold / (kappa * Smooth(kappa)));
        }
    }

    // Smooths the loaded sums and returns the norm. An infinite kappa stands for the smoother without working weights.
    private double Smooth(double kappa)
    {
        Apply(_function);
        if (HasMissing)
        {
            // The level of the observed rows belongs to the effect of "missing". A Lagrange multiplier keeps it out of
            // the function.
            _smoother.Load(_shares);
            Apply(_level);
            _smoother.Load(_sums);
            double functionMean = TensorPrimitives.Dot<double>(_function, _shares);
            double levelMean = TensorPrimitives.Dot<double>(_level, _shares);
            VectorKernels.AddScaled(-functionMean / levelMean, _level, _function);
        }

        return Norm(_function);

        void Apply(double[] target)
        {
            if (double.IsInfinity(kappa))
                _smoother.Smooth(target);
            else
                _smoother.Smooth(kappa, target);
        }
    }

    private double Movement(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        TensorPrimitives.Subtract(after, before, _function);
        Array.Clear(_sums);
        _working.AddProduct(_function, _sums);
        double squares = 0;
        for (int k = 0; k < _sums.Length; k++)
            squares += _shares[k] > NegligibleShare * _observed ? _sums[k] * _sums[k] / _shares[k] : 0;
        return Math.Sqrt(squares);
    }
}
