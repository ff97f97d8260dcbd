using System.Numerics.Tensors;
using MathNet.Numerics.RootFinding;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// A line and curves that must stay in a cone. The norm b |theta| equals a ridge kappa |theta|^2 / 2 at the kappa where
/// kappa |theta| = b. For one kappa the update is a quadratic program in the weights of the cone's edges and alpha, whose
/// sign is known, and kappa |theta| rises with kappa, so a root finder does the rest.
/// </summary>
internal sealed class MonotoneBlock : CurveBlock
{
    // Relative to the line's curvature. Past the strongest ridge the curves are nothing, and the term is a line.
    private const double WeakestRidge = 1e-16;
    private const double StrongestRidge = 1e6;

    // On the logarithm of the ridge. The first bracket is narrow because the root moves little between updates.
    private const double FirstWidth = 0.25;
    private const double Widening = 3;
    private const double RootTolerance = 1e-11;
    private const int MostIterations = 100;

    private readonly MonotoneCone _cone;
    private readonly int _size;
    private readonly double[] _loss;
    private readonly double[] _norm;
    private readonly double[] _matrix;
    private readonly double[] _linear;
    private readonly double[] _weights;
    private readonly double[] _step;
    private readonly NonNegativeQuadratic _program;
    private readonly Func<double, double> _excess;
    private double _radius;
    private double _logRidge;
    private int _variables;

    public MonotoneBlock(GroupPenalty penalty, double[] hessian, int size)
        : base(penalty, hessian, size)
    {
        _cone = penalty.Cone!;
        _size = size;
        _program = new NonNegativeQuadratic(size + 1);
        _excess = Excess;
        int n = size + 1;
        _loss = new double[n * n];
        _norm = new double[n * n];
        _matrix = new double[n * n];
        _linear = new double[n];
        _weights = new double[n];
        _step = new double[size];
        var product = new double[size];
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < size; k++)
            {
                double loss = TensorPrimitives.Dot(hessian.AsSpan(k * size, size), Edge(i));
                product[k] = loss + penalty.RidgeAt(k) * Edge(i)[k];
            }

            for (int j = 0; j < size; j++)
            {
                _loss[i * n + j] = TensorPrimitives.Dot(product, Edge(j));
                for (int k = 0; k < size; k++)
                    _norm[i * n + j] += penalty.MetricAt(k) * Edge(i)[k] * Edge(j)[k];
            }

            // Alpha, the last variable, takes its share of the line out of the norm.
            double withAlpha = -_cone.Direction * Edge(i)[0];
            _norm[i * n + size] = withAlpha;
            _norm[size * n + i] = withAlpha;
        }

        _norm[^1] = 1;
    }

    public override void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        base.Minimize(beta, gradient, lambda, result);
        if (_cone.Contains(result))
            return;

        (double a, double b) = Penalty.Radii(lambda);
        _radius = b;
        _variables = a < _radius ? _size + 1 : _size;
        for (int i = 0; i < _size; i++)
            _linear[i] = TensorPrimitives.Dot(Z, Edge(i));
        _linear[_size] = -a;
        _weights[_size] = 0;

        if (_radius == 0)
        {
            Excess(Math.Log(WeakestRidge));
        }
        else if (!TryFindRidge())
        {
            result.Clear();
            result[0] = Z[0] * _cone.Direction > 0 ? SoftThreshold(Z[0], a) / LineHessian : 0;
            return;
        }

        Combine(result);
    }

    // The conditions have no closed form here, so the size of the update stands for them.
    public override double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda)
    {
        Minimize(beta, gradient, lambda, _step);
        TensorPrimitives.Subtract(_step, beta, _step);
        TensorPrimitives.Multiply<double>(_step, Diagonal, _step);
        return TensorPrimitives.Norm<double>(_step);
    }

    // Leaves the program solved at the ridge that equals the norm. False if even the strongest ridge is too weak.
    private bool TryFindRidge()
    {
        double weakest = Math.Log(WeakestRidge);
        double strongest = Math.Log(StrongestRidge);

        // The bracket grows out from the last root.
        double from = _logRidge;
        double to = from;
        double direction = Excess(from) < 0 ? 1 : -1;
        double limit = direction > 0 ? strongest : weakest;
        bool bracketed = false;
        for (double width = FirstWidth; !bracketed && to != limit; width *= Widening)
        {
            from = to;
            to = Math.Clamp(to + direction * width, weakest, strongest);
            bracketed = Excess(to) * direction >= 0;
        }

        _logRidge = to;
        if (!bracketed)
            return direction < 0;

        double low = Math.Min(from, to);
        double high = Math.Max(from, to);
        if (Brent.TryFindRoot(_excess, low, high, RootTolerance, MostIterations, out double root))
        {
            Excess(root);
            _logRidge = root;
        }

        return true;
    }

    private ReadOnlySpan<double> Edge(int i) => _cone.Edges.AsSpan(i * _size, _size);

    private void Combine(Span<double> beta)
    {
        beta.Clear();
        for (int i = 0; i < _size; i++)
            VectorKernels.AddScaled(_weights[i], Edge(i), beta);
    }

    // Solves the program at one ridge, and returns kappa |theta| / b - 1.
    private double Excess(double logRidge)
    {
        double kappa = LineHessian * Math.Exp(logRidge);
        for (int i = 0; i < _variables; i++)
        {
            for (int j = 0; j < _variables; j++)
                _matrix[i * _variables + j] = _loss[i * (_size + 1) + j] + kappa * _norm[i * (_size + 1) + j];
        }

        _program.Minimize(_matrix, _linear, _weights.AsSpan(0, _variables));
        Span<double> beta = stackalloc double[_size];
        Combine(beta);
        beta[0] -= _cone.Direction * _weights[_size];
        double squares = 0;
        for (int k = 0; k < _size; k++)
            squares += Penalty.MetricAt(k) * beta[k] * beta[k];
        return kappa * Math.Sqrt(squares) / _radius - 1;
    }
}
