using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// Proximal Newton steps with a line search on a working set. The strong rule guesses the set, and a step ends only
/// when the optimality conditions hold over all groups. For squared loss one Newton step is exact.
/// </summary>
internal sealed class PathSolver : IPathSolver
{
    /// <summary>What single-precision Hessians and cancelling sums leave of a gap, or of residuals that are truly zero.</summary>
    public const double Rounding = 1e-7;

    private const int MostNewtonSteps = 200;

    // A fit with no penalty has nothing to damp its errors, and the unpenalized parts set lambda-max.
    private const double UnpenalizedTolerance = 1e-10;
    private const double StartTolerance = 1e-8;

    // A Newton step that leaves more than this share of the gap had a poor Hessian.
    private const double SlowProgress = 0.5;

    private readonly SmoothLoss _loss;
    private readonly Convergence _convergence;
    private readonly Iterate _point;
    private readonly BlockDescent _descent;
    private readonly GroupPenalty[] _penalties;
    private readonly double _scale;

    // The solution before the last one, from which the path's direction is taken.
    private readonly double[] _earlier;
    private double _earlierLambda = double.PositiveInfinity;
    private double _lambda = double.PositiveInfinity;
    private LossValue _value;
    private object? _version;
    private double _staleSteps;
    private bool _gradientIsComplete;
    private bool _hessianIsStale;

    /// <param name="design">The columns.</param>
    /// <param name="loss">Used by this solver alone.</param>
    /// <param name="penalties">One per group.</param>
    /// <param name="initialBias">Near the null model's.</param>
    /// <param name="convergence">When a step is done.</param>
    /// <param name="checkAlive">Throws when the fit is cancelled.</param>
    public PathSolver(
        Design design,
        SmoothLoss loss,
        GroupPenalty[] penalties,
        double initialBias,
        Convergence convergence,
        Action checkAlive)
    {
        _loss = loss;
        _penalties = [.. penalties];
        _convergence = convergence;
        _point = new Iterate(design, initialBias);
        _earlier = new double[design.ColumnCount];
        _descent = new BlockDescent(design, _penalties, _point.Set, checkAlive);

        var empty = NullModel.Solve(loss, _point);
        _value = empty.Value;
        _scale = empty.Scale;
        NullLoss = empty.Loss;
        Converge(_lambda, Math.Min(convergence.Tolerance, StartTolerance));
        bool fitsExactly = _value.ResidualSize <= Rounding * _scale;
        for (int group = 0; group < _penalties.Length && !fitsExactly; group++)
        {
            if (!_penalties[group].IsExcluded)
                LambdaMax = Math.Max(LambdaMax, _penalties[group].LambdaMax(_point.GradientOf(group)));
        }

        _lambda = LambdaMax;
    }

    public double LambdaMax { get; }

    public double NullLoss { get; }

    /// <summary>Set where a Hessian costs many gradients. It must not be for constrained groups.</summary>
    public SecantMemory? Secants { get; init; }

    private WorkingSet Set => _point.Set;

    /// <summary>The gap that counts as optimal at a lambda.</summary>
    public static double ToleranceAt(double lambda, double tolerance) =>
        lambda == 0 ? Math.Min(tolerance, UnpenalizedTolerance) : tolerance;

    /// <summary>Changes a group's two weights, while keeping the warm start and the Hessian.</summary>
    public void Reweigh(int group, double lineWeight, double groupWeight) =>
        _descent.Reweigh(group, _penalties[group] with { LineWeight = lineWeight, GroupWeight = groupWeight });

    public PathPoint Solve(double lambda)
    {
        if (double.IsFinite(lambda))
            Admit(StrongRule.Threshold(lambda, _lambda));
        (double gap, bool converged) = Converge(lambda, ToleranceAt(lambda, _convergence.Tolerance));
        _earlierLambda = _lambda;
        _lambda = lambda;
        return Describe(lambda, gap, converged);
    }

    /// <summary>Goes to a model, and says how near it is to the optimum at a lambda. The next step starts there.</summary>
    public PathPoint Examine(Coefficients model, double lambda)
    {
        Array.Clear(_point.Beta);
        _point.Bias = model.Bias;
        Set.Add(model, _point.Beta);
        _earlierLambda = lambda;
        _lambda = lambda;
        Evaluate(lambda);
        _loss.CompleteGradient(Set, _penalties, lambda, _point.Gradient);
        Admit(lambda);
        double gap = Violation(lambda) / _scale;
        return Describe(lambda, gap, gap <= ToleranceAt(lambda, _convergence.Tolerance));
    }

    private PathPoint Describe(double lambda, double gap, bool converged)
    {
        Coefficients model = _point.ToCoefficients();
        Approximate(refresh: false);
        double[] freedom = Array.ConvertAll(model.Groups, group =>
            Math.Max(_descent.BlockOf(group).DegreesOfFreedom(_point.Of(group), lambda), _penalties[group].LeastFreedom));
        return new PathPoint(lambda, model, freedom, _value.Loss, _loss.HeldOutLoss(), gap, converged);
    }

    // A Newton step's model is solved a little past what is wanted of the step, and no further than it can be trusted.
    private double InnerTolerance(double tolerance, double gap)
    {
        const double OfTolerance = 0.3, LeastOfGap = 0.01, MostOfGap = 0.1;
        double wanted = _loss.IsQuadratic ? OfTolerance * tolerance : Math.Max(OfTolerance * tolerance, LeastOfGap * gap);
        return Math.Min(wanted, MostOfGap * gap);
    }

    private (double Gap, bool Converged) Converge(double lambda, double tolerance)
    {
        var stopping = new Stopping(Rounding);
        double lastGap = double.PositiveInfinity;
        int sweeps = 0;
        int newtonSteps = 0;
        _gradientIsComplete = false;
        while (true)
        {
            double gap = Violation(lambda) / _scale;
            bool done = stopping.IsAtRounding(gap) || gap <= tolerance;
            bool exhausted = sweeps >= _convergence.MostSweeps || newtonSteps >= MostNewtonSteps;
            if (done || exhausted)
            {
                if (!_gradientIsComplete)
                    _loss.CompleteGradient(Set, _penalties, lambda, _point.Gradient);
                _gradientIsComplete = true;
                if (!Admit(lambda) || !done)
                    return (gap, done);
                stopping.Restart();
                lastGap = double.PositiveInfinity;
                continue;
            }

            // An old Hessian is kept until the extra steps that it has cost would have paid for a new one.
            _staleSteps += newtonSteps >= 2 ? 1 : 0;
            bool refresh = !_loss.IsQuadratic
                && (_hessianIsStale || gap > SlowProgress * lastGap || _staleSteps >= _loss.RefreshCost(Set));
            QuadraticModel model = Approximate(refresh);
            double allowed = Stopping.WithRounding(Objective(lambda), NullLoss);
            _point.BeginStep();
            if (newtonSteps == 0)
                FollowPath(lambda);
            double inner = InnerTolerance(tolerance, gap) * _scale;
            sweeps += _descent.Minimize(_point.Beta, lambda, inner, _convergence.MostSweeps - sweeps);
            _point.FollowWithBias(model, _value.BiasGradient);
            Secants?.Correct(_point, isFirst: newtonSteps == 0);
            if (!_point.Backtrack(() => Evaluate(lambda) <= allowed))
            {
                _hessianIsStale = true;
                Secants?.Clear();
            }

            newtonSteps++;
            lastGap = gap;
        }
    }

    // The path is nearly straight in lambda, so the last step's direction is a good first guess.
    private void FollowPath(double lambda)
    {
        bool isFalling = _earlierLambda > _lambda && lambda < _lambda;
        double share = isFalling ? (_lambda - lambda) / (_earlierLambda - _lambda) : 0;
        if (share > 0)
            _descent.Extrapolate(_point.Beta, _earlier, share, lambda);
        Set.Copy(_point.Start, _earlier);
    }

    private QuadraticModel Approximate(bool refresh)
    {
        QuadraticModel model = _loss.Approximate(Set, _point.Gradient, refresh);
        _descent.Use(model);
        if (model.Version != _version)
            Secants?.Clear();
        _version = model.Version;
        if (refresh)
        {
            _staleSteps = 0;
            _hessianIsStale = false;
        }

        return model;
    }

    // Takes in the current point, and returns its objective.
    private double Evaluate(double lambda)
    {
        _value = _point.Evaluate(_loss);
        _gradientIsComplete = false;
        return Objective(lambda);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Objective(double lambda)
    {
        double sum = _value.Loss;
        foreach (int group in Set.Groups)
            sum += _penalties[group].Value(_point.Of(group), lambda);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Violation(double lambda)
    {
        // A constrained group's conditions are judged by its update, which needs a model.
        if (Set.Groups.Exists(group => _penalties[group].Cone is not null))
            Approximate(refresh: false);
        double largest = Math.Abs(_value.BiasGradient);
        foreach (int group in Set.Groups)
        {
            Span<double> beta = _point.Of(group);
            Span<double> gradient = Set.Of(_point.Gradient, group);
            double violation = _penalties[group].Cone is null
                ? _penalties[group].Violation(beta, gradient, lambda)
                : _descent.BlockOf(group).Violation(beta, gradient, lambda);
            largest = Math.Max(largest, violation);
        }

        return largest;
    }

    // Adds the columns that the complete gradient would move at this lambda.
    private bool Admit(double lambda) =>
        _point.Admit(group => _penalties[group].ColumnsNeeded(_point.GradientOf(group), lambda));
}
