using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Likelihoods;
using static Microsoft.ML.Gamsel.Methods.Mixed.SmallMatrices;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// Finds one group's posterior at a time, by damped Newton steps on its mean and Hessian together. A row's score is normal
/// under that posterior, so the expected loss is a quadrature in one dimension however many effects a group has.
/// </summary>
internal sealed class GroupSolver
{
    // A step is the last if it moves the posterior by under 3% of its standard deviation.
    private const double Settled = 1e-3;
    private const int MostEvaluations = 200;
    private const int MostHalvings = 60;

    // Families keep their scratch on the stack.
    private const int RowsAtOnce = 256;

    // Gauss-Hermite rules for the standard normal. Two points are exact for squared loss.
    private static readonly (double[] Nodes, double[] Weights) TwoPoints = ([-1, 1], [0.5, 0.5]);
    private static readonly (double[] Nodes, double[] Weights) FivePoints = (
        [-2.8569700138728056, -1.3556261799742659, 0, 1.3556261799742659, 2.8569700138728056],
        [0.011257411327720691, 0.2220759220056126, 8.0 / 15, 0.2220759220056126, 0.011257411327720691]);

    private readonly GroupPosteriors _posteriors;
    private readonly GroupedRows _rows;
    private readonly double[] _scores;
    private readonly double[] _ridge;
    private readonly double _dispersion;
    private readonly bool _isPoisson;
    private readonly int _width;
    private readonly double[] _nodes;
    private readonly double[] _nodeWeights;

    // For each row at hand, and then for each of its nodes.
    private readonly double[] _spreads = new double[RowsAtOnce];
    private readonly double[] _labels;
    private readonly double[] _etas;
    private readonly double[] _losses;
    private readonly double[] _residuals;

    // What the last evaluation found, and the step that it asks for.
    private readonly double[] _gradient;
    private readonly double[] _hessian;
    private readonly double[] _inverse;
    private readonly double[] _meanStep;
    private readonly double[] _hessianStep;
    private readonly double[] _product;
    private double _misfit;

    /// <param name="posteriors">Where the results go.</param>
    /// <param name="scores">Of the rest of the model.</param>
    /// <param name="ridge">R, by rows.</param>
    /// <param name="dispersion">A row's variance per unit of working weight.</param>
    public GroupSolver(GroupPosteriors posteriors, double[] scores, double[] ridge, double dispersion)
    {
        _posteriors = posteriors;
        _rows = posteriors.Rows;
        _scores = scores;
        _ridge = ridge;
        _dispersion = dispersion;
        _isPoisson = posteriors.Family is Tweedie { HasKnownDispersion: true };
        _width = _rows.Width;
        (_nodes, _nodeWeights) = posteriors.Family.IsQuadratic ? TwoPoints : FivePoints;
        _labels = new double[RowsAtOnce * _nodes.Length];
        _etas = new double[_labels.Length];
        _losses = new double[_labels.Length];
        _residuals = new double[_labels.Length];
        _gradient = new double[_width];
        _meanStep = new double[_width];
        _hessian = new double[ridge.Length];
        _inverse = new double[ridge.Length];
        _hessianStep = new double[ridge.Length];
        _product = new double[ridge.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GroupTotals Solve(int group)
    {
        double objective = Evaluate(group);
        double size = PlanStep(group);
        for (int evaluations = 1; size > Settled && evaluations < MostEvaluations; size = PlanStep(group))
        {
            Move(group, 1);
            double before = objective;
            double share = 1;
            int halvings = 0;
            while (!((objective = Evaluate(group)) <= before + Settled * _dispersion) && halvings < MostHalvings)
            {
                share /= 2;
                Move(group, -share);
                halvings++;
            }

            evaluations += 1 + halvings;
        }

        // A step this small is taken without another look at the loss.
        if (!(size <= Settled))
            Array.Clear(_meanStep);
        Move(group, 1);
        _inverse.CopyTo(_posteriors.Inverse(group));
        _posteriors.Misfits[group] = Math.Max(_misfit, 0);
        return Finish(group, objective);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int group, double share)
    {
        Span<double> mean = _posteriors.Mean(group);
        Span<double> hessian = _posteriors.Hessian(group);
        for (int k = 0; k < mean.Length; k++)
            mean[k] += share * _meanStep[k];
        for (int k = 0; k < hessian.Length; k++)
            hessian[k] += share * _hessianStep[k];
    }

    // Returns the step's squared length in the posterior's own metric.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PlanStep(int group)
    {
        Span<double> hessian = _posteriors.Hessian(group);
        for (int k = 0; k < hessian.Length; k++)
            _hessianStep[k] = _hessian[k] - hessian[k];
        InvertWithRidge(_hessian);
        Multiply(_inverse, _gradient, _width, _meanStep);
        Multiply(_inverse, _hessianStep, _width, _product);
        double ofHessian = 0;
        for (int i = 0; i < _width; i++)
        {
            for (int j = 0; j < _width; j++)
                ofHessian += _product[i * _width + j] * _product[j * _width + i];
        }

        return Dot(_gradient, _meanStep) / _dispersion + ofHessian / 2;
    }

    private double InvertWithRidge(ReadOnlySpan<double> hessian)
    {
        for (int k = 0; k < _inverse.Length; k++)
            _inverse[k] = _ridge[k] + hessian[k];
        return Invert(_inverse, _width);
    }

    // The expected loss, and the dispersion times the divergence from the prior, less a constant.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(int group)
    {
        ReadOnlySpan<double> mean = _posteriors.Mean(group);
        double logDeterminant = InvertWithRidge(_posteriors.Hessian(group));
        Multiply(_ridge, mean, _width, _gradient);
        _misfit = Dot(mean, _gradient) + _dispersion * (Dot(_ridge, _inverse) - _width);
        foreach (ref double entry in _gradient.AsSpan())
            entry = -entry;
        Array.Clear(_hessian);
        int end = _rows.Starts[group + 1];
        for (int first = _rows.Starts[group]; first < end; first += RowsAtOnce)
        {
            int count = Math.Min(RowsAtOnce, end - first);
            EvaluateAtNodes(first, count, mean);
            AddExpectations(first, count);
        }

        return (_misfit + _dispersion * logDeterminant) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateAtNodes(int first, int count, ReadOnlySpan<double> mean)
    {
        int at = 0;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> z = CovariatesOf(first + i);
            double eta = _scores[first + i] + Dot(z, mean);
            _spreads[i] = Math.Sqrt(_dispersion * Quadratic(_inverse, z));
            foreach (double node in _nodes)
            {
                _labels[at] = _rows.Labels[first + i];
                _etas[at] = eta + node * _spreads[i];
                at++;
            }
        }

        _posteriors.Family.Evaluate(_labels.AsSpan(0, at), _etas.AsSpan(0, at), _losses.AsSpan(0, at), _residuals.AsSpan(0, at));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExpectations(int first, int count)
    {
        int at = 0;
        for (int i = 0; i < count; i++)
        {
            double loss = 0;
            double residual = 0;
            double tilt = 0;
            for (int k = 0; k < _nodes.Length; k++, at++)
            {
                loss += _nodeWeights[k] * _losses[at];
                residual += _nodeWeights[k] * _residuals[at];
                tilt += _nodeWeights[k] * _nodes[k] * _residuals[at];
            }

            // Stein's identity gives the expected second derivative from the first.
            double curvature = _posteriors.Family.IsQuadratic ? 1 : Math.Max(-tilt / _spreads[i], _posteriors.LeastCurvature);
            double weight = _rows.Weights[first + i];
            _posteriors.Residuals[first + i] = residual;
            _posteriors.Curvatures[first + i] = curvature;
            _misfit += 2 * weight * loss;
            ReadOnlySpan<double> z = CovariatesOf(first + i);
            for (int a = 0; a < z.Length; a++)
            {
                _gradient[a] += weight * residual * z[a];
                for (int b = 0; b < z.Length; b++)
                    _hessian[a * z.Length + b] += weight * curvature * z[a] * z[b];
            }
        }
    }

    // Carries the residuals along the last step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private GroupTotals Finish(int group, double objective)
    {
        double squares = 0;
        double expected = 0;
        for (int place = _rows.Starts[group]; place < _rows.Starts[group + 1]; place++)
        {
            ReadOnlySpan<double> z = CovariatesOf(place);
            double weight = _rows.Weights[place];
            double curvature = _posteriors.Curvatures[place];
            double residual = _posteriors.Residuals[place] - curvature * Dot(z, _meanStep);
            double leverage = weight * curvature * Quadratic(_inverse, z);
            _posteriors.Residuals[place] = residual;

            // As in Pearson's statistic, or a few large counts would decide. Another family's weights depend on the label.
            double share = _isPoisson ? 1 / (curvature + _dispersion) : 1;
            squares += share * weight * residual * residual;
            expected += share * curvature * (1 - leverage);
        }

        return new GroupTotals(objective, squares, expected, Dot(_inverse, _hessian));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> CovariatesOf(int place) => _rows.Covariates.AsSpan(place * _width, _width);
}
