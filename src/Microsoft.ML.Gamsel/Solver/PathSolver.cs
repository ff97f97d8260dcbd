using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// The one solver: proximal Newton steps with a line search on a working set. The strong rule guesses the set, and a step
/// ends only when the optimality conditions hold over all groups. For squared loss one Newton step is exact.
/// </summary>
internal sealed class PathSolver : IPathSolver
{
    private const int MostNewtonSteps = 200;

    // The null model sets lambda-max, and a fit with no penalty has nothing to damp its errors, so both are solved closely.
    private const double Close = 1e-10;

    // A gap that has stopped falling is rounding if it is under this.
    private const double Rounding = 1e-7;

    private readonly Design _design;
    private readonly SmoothLoss _loss;
    private readonly Convergence _convergence;
    private readonly WorkingSet _set;
    private readonly BlockDescent _descent;
    private readonly double[] _beta, _gradient, _start, _earlier;
    private readonly GroupPenalty[] _penalties;
    private readonly double _scale;
    private LossValue _value;
    private double _bias, _lambda = double.PositiveInfinity, _earlierLambda = double.PositiveInfinity, _staleSteps;
    private bool _gradientIsComplete, _hessianIsStale;

    /// <param name="design">The columns.</param>
    /// <param name="loss">Used by this solver alone.</param>
    /// <param name="penalties">One per group.</param>
    /// <param name="initialBias">Near the null model's.</param>
    /// <param name="convergence">When a step is done.</param>
    /// <param name="checkAlive">Throws when the fit is cancelled.</param>
    public PathSolver(Design design, SmoothLoss loss, GroupPenalty[] penalties, double initialBias, Convergence convergence, Action checkAlive)
    {
        (_design, _loss, _penalties, _convergence, _bias) = (design, loss, [.. penalties], convergence, initialBias);
        int columns = design.ColumnCount;
        (_beta, _gradient, _start, _earlier) = (new double[columns], new double[columns], new double[columns], new double[columns]);
        _set = new WorkingSet(design);
        _descent = new BlockDescent(design, _penalties, _set, checkAlive);

        Evaluate();
        for (int i = 0; i < MostNewtonSteps && Math.Abs(_value.BiasGradient) > Close * _value.ResidualSize; i++)
        {
            double before = _bias;
            NewtonStep(_lambda, Close, refresh: !loss.IsQuadratic, 0, 1);
            if (_bias == before)
                break;
        }

        // Residuals that the bias could not center are the rounding of a constant label, and nothing is left to fit.
        (NullLoss, _scale) = (_value.Loss, Math.Abs(_value.BiasGradient) >= 0.999 * _value.ResidualSize ? double.MaxValue : _value.ResidualSize);
        Converge(_lambda, Math.Min(convergence.Tolerance, 1e-8));
        for (int group = 0; group < _penalties.Length; group++)
            LambdaMax = Math.Max(LambdaMax, _penalties[group].IsExcluded ? 0 : _penalties[group].LambdaMax(GradientOf(group)));

        // What is left once the unpenalized parts fit exactly is rounding.
        if (_value.ResidualSize <= Rounding * _scale)
            LambdaMax = 0;
        _lambda = LambdaMax;
    }

    public double LambdaMax { get; }

    public double NullLoss { get; }

    /// <summary>The mean working weight at the current point.</summary>
    public double MeanWorkingWeight() => Approximate(refresh: !_loss.IsQuadratic).BiasCurvature;

    /// <summary>Changes a group's two weights, and nothing else of its penalty, while keeping the warm start and the Hessian.</summary>
    public void Reweigh(int group, double lineWeight, double groupWeight) =>
        _descent.Reweigh(group, _penalties[group] with { LineWeight = lineWeight, GroupWeight = groupWeight });

    public PathPoint Solve(double lambda)
    {
        Admit(Math.Max(2 * lambda - Math.Max(_lambda, lambda), lambda / 2));
        (double gap, bool converged) = Converge(lambda, lambda == 0 ? Math.Min(_convergence.Tolerance, Close) : _convergence.Tolerance);
        (_earlierLambda, _lambda) = (_lambda, lambda);

        var coefficients = Coefficients.Of(_design, _bias, _beta, _set.Groups);
        Approximate(refresh: false);
        double[] freedom = Array.ConvertAll(coefficients.Groups, group => _descent.BlockOf(group).DegreesOfFreedom(_set.Of(_beta, group), lambda));
        return new PathPoint(lambda, coefficients, freedom, _value.Loss, _loss.HeldOutLoss(), gap, converged);
    }

    private (double Gap, bool Converged) Converge(double lambda, double tolerance)
    {
        // The path is nearly straight in lambda, so the last step's direction is a good first guess.
        double onward = _earlierLambda > _lambda && lambda < _lambda ? (_lambda - lambda) / (_earlierLambda - _lambda) : 0;
        double least = double.PositiveInfinity, last = least;
        int sweeps = 0, newtonSteps = 0, stalled = 0;
        _gradientIsComplete = false;
        while (true)
        {
            double gap = Violation(lambda) / _scale;
            (least, stalled) = gap < 0.9 * least ? (gap, 0) : (least, stalled + 1);
            bool done = gap <= tolerance || (stalled >= 4 && gap <= Rounding), exhausted = sweeps >= _convergence.MostSweeps || newtonSteps >= MostNewtonSteps;
            if (done || exhausted)
            {
                if (!_gradientIsComplete)
                    _loss.CompleteGradient(_set, _penalties, lambda, _gradient);
                _gradientIsComplete = true;
                if (!Admit(lambda) || (exhausted && !done))
                    return (gap, done);
                (least, last) = (double.PositiveInfinity, double.PositiveInfinity);
                continue;
            }

            // An old Hessian is kept until the extra steps that it has cost would have paid for a new one.
            _staleSteps += newtonSteps >= 2 ? 1 : 0;
            bool refresh = !_loss.IsQuadratic && (_hessianIsStale || gap > 0.5 * last || _staleSteps >= _loss.RefreshCost(_set));
            double inner = Math.Min(_loss.IsQuadratic ? 0.3 * tolerance : Math.Max(0.3 * tolerance, 0.01 * gap), 0.1 * gap);
            sweeps += NewtonStep(lambda, inner * _scale, refresh, newtonSteps++ == 0 ? onward : -1, _convergence.MostSweeps - sweeps);
            last = gap;
        }
    }

    // A step's first Newton step passes how far to extrapolate, which may be 0; the others pass a negative number.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NewtonStep(double lambda, double tolerance, bool refresh, double onward, int mostSweeps)
    {
        QuadraticModel model = Approximate(refresh);
        List<int> columns = _set.Columns;
        for (int slot = 1; slot < columns.Count; slot++)
            _start[columns[slot]] = _beta[columns[slot]];
        (double startBias, double objective, double shift) = (_bias, Objective(lambda), _value.BiasGradient);

        if (onward > 0)
            _descent.Extrapolate(_beta, _earlier, onward, lambda);
        for (int slot = 1; onward >= 0 && slot < columns.Count; slot++)
            _earlier[columns[slot]] = _start[columns[slot]];
        int sweeps = _descent.Minimize(_beta, lambda, tolerance, mostSweeps);
        for (int slot = 1; slot < columns.Count; slot++)
            shift -= model.Means[slot] * (_beta[columns[slot]] - _start[columns[slot]]);
        _bias += shift / model.BiasCurvature;

        double allowed = objective + 1e-12 * (Math.Abs(objective) + NullLoss);
        for (int halvings = 0; ; halvings++)
        {
            Evaluate();
            if (Objective(lambda) <= allowed || halvings > 60)
                return sweeps;
            _hessianIsStale = true;
            double share = halvings == 60 ? 0 : 0.5;
            _bias = Between(startBias, _bias, share);
            for (int slot = 1; slot < columns.Count; slot++)
                _beta[columns[slot]] = Between(_start[columns[slot]], _beta[columns[slot]], share);
        }

        static double Between(double from, double to, double share) => share == 0 ? from : from + share * (to - from);
    }

    private QuadraticModel Approximate(bool refresh)
    {
        QuadraticModel model = _loss.Approximate(_set, _gradient, refresh);
        _descent.Use(model);
        if (refresh)
            (_staleSteps, _hessianIsStale) = (0, false);
        return model;
    }

    private void Evaluate() => (_value, _gradientIsComplete) = (_loss.Evaluate(_bias, _beta, _set, _gradient), false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Objective(double lambda)
    {
        double sum = _value.Loss;
        foreach (int group in _set.Groups)
            sum += _penalties[group].Value(_set.Of(_beta, group), lambda);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Violation(double lambda)
    {
        if (_set.Groups.Exists(group => _penalties[group].Cone is not null))
            Approximate(refresh: false);
        double largest = Math.Abs(_value.BiasGradient);
        foreach (int group in _set.Groups)
        {
            Span<double> beta = _set.Of(_beta, group), gradient = _set.Of(_gradient, group);
            largest = Math.Max(largest, _penalties[group].Cone is null
                ? _penalties[group].Violation(beta, gradient, lambda) : _descent.BlockOf(group).Violation(beta, gradient, lambda));
        }

        return largest;
    }

    // Adds the columns that the complete gradient would move at this lambda.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Admit(double lambda)
    {
        bool grew = false;
        for (int group = 0; group < _penalties.Length; group++)
        {
            if (_set.Width(group) < _design.SizeOf(group))
                grew |= _set.Admit(group, _penalties[group].ColumnsNeeded(GradientOf(group), lambda));
        }

        return grew;
    }

    private ReadOnlySpan<double> GradientOf(int group) => _gradient.AsSpan(_design.Offsets[group].._design.Offsets[group + 1]);
}
