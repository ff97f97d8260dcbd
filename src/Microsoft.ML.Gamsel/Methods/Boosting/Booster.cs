using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Boosting;

/// <summary>
/// Boosts one training set. Each iteration adds a share of the learner that fits the residuals best, and of their mean.
/// </summary>
internal sealed class Booster : IPathSolver
{
    private readonly TrainingData _data;
    private readonly SmoothLoss _loss;
    private readonly Iterate _point;
    private readonly NullModel _empty;
    private readonly BaseLearner[] _learners;
    private readonly Dictionary<int, double> _startFreedom;
    private readonly double _learningRate;

    // The rate over the null model's mean working weight, so that it means the same under every loss and unit of the label.
    private readonly double _stepLength;
    private readonly double[] _gradient;
    private readonly double[] _step;
    private readonly TrackedGradient _tracked;
    private int _iterations = -1;
    private bool _hasEnded;

    /// <param name="problem">The label's fits.</param>
    /// <param name="squared">The same fits under squared loss, which the learners minimize.</param>
    /// <param name="fit">One of them.</param>
    /// <param name="penalties">Say which columns may enter.</param>
    /// <param name="start">The model to boost.</param>
    /// <param name="learningRate">The share of a learner's fit that is added.</param>
    public Booster(FitProblem problem, FitProblem squared, int fit, GroupPenalty[] penalties, Solution start, double learningRate)
    {
        _data = problem.Data;
        _empty = problem.NullModelOf(fit);
        _learningRate = learningRate;
        _stepLength = learningRate / MeanWorkingWeight(problem, fit);
        _startFreedom = start.Coefficients.Groups.Zip(start.DegreesOfFreedom).ToDictionary();
        _point = new Iterate(Design, start.Coefficients.Bias);
        _point.Admit(group => penalties[group].ColumnsAllowed(Design.SizeOf(group)));
        _point.Set.Add(start.Coefficients, _point.Beta);
        _gradient = new double[Design.Groups.Select(group => group.Size).DefaultIfEmpty().Max()];
        _step = new double[_gradient.Length];

        SmoothLoss squaredLoss = squared.CreateLoss(fit);
        _point.Evaluate(squaredLoss);
        QuadraticModel model = squaredLoss.Approximate(_point.Set, _point.Gradient, refresh: false);
        _learners = [.. _point.Set.Groups.SelectMany(group => BaseLearner.Of(model, _point.Set, Design, group))];
        _loss = squared == problem ? squaredLoss : problem.CreateLoss(fit);
        _tracked = new TrackedGradient(_loss, _point, _data.Convergence.Tolerance, NullLoss);
        LambdaMax = Choose() is null ? 0 : LambdaAfter(0);
    }

    public double LambdaMax { get; }

    public double NullLoss => _empty.Loss;

    private Design Design => _data.Design;

    /// <summary>What stands for lambda in the path. Like a penalty, it falls as the model grows.</summary>
    public static double LambdaAfter(int iterations) => 1 / (1.0 + iterations);

    /// <summary>Goes on to the iteration that lambda stands for, or to the next if it is already there.</summary>
    public PathPoint Solve(double lambda)
    {
        int done = Math.Max(_iterations, 0);
        _iterations = (int)Math.Clamp(Math.Round(1 / lambda) - 1, _iterations + 1, _data.Convergence.MostSweeps);
        for (; done < _iterations && !_hasEnded; done++)
        {
            _data.Workers.CheckAlive();
            if (Choose() is { } learner)
                Add(learner);
            else
                _hasEnded = true;
        }

        _tracked.Settle();
        Coefficients model = _point.ToCoefficients();
        ILookup<int, BaseLearner> chosen = _learners.Where(learner => learner.Progress > 0).ToLookup(learner => learner.Group);
        double[] freedom = Array.ConvertAll(model.Groups, group => Math.Max(
            chosen[group].Sum(learner => learner.DegreesOfFreedom()), _startFreedom.GetValueOrDefault(group)));
        return new PathPoint(LambdaAfter(_iterations), model, freedom, _tracked.Loss, _loss.HeldOutLoss(), Gap: 0, Converged: true);
    }

    private static double MeanWorkingWeight(FitProblem problem, int fit)
    {
        if (problem.Family.IsQuadratic)
            return 1;
        double sum = 0;
        Coefficients empty = Coefficients.OfBias(problem.NullModelOf(fit).Bias);
        problem.ForEachBlock(fit, empty, (_, _, weights) => sum += TensorPrimitives.Sum(weights));
        return sum;
    }

    // The best learner, or null if none would change the fit by the tolerance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BaseLearner? Choose()
    {
        double least = _data.Convergence.Tolerance * _empty.Scale;
        double bestGain = least * least / 2;
        BaseLearner? best = null;
        foreach (BaseLearner learner in _learners)
        {
            double gain = learner.Gain(GradientOf(learner));
            if (gain > bestGain)
                (best, bestGain) = (learner, gain);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> GradientOf(BaseLearner learner)
    {
        Span<double> gradient = _gradient.AsSpan(0, learner.Means.Length);
        _tracked.Write(learner.Group, gradient);
        VectorKernels.AddScaled(-_tracked.OfBias, learner.Means, gradient);
        return gradient;
    }

    private void Add(BaseLearner learner)
    {
        Span<double> step = _step.AsSpan(0, learner.Means.Length);
        learner.Fit(GradientOf(learner), step);
        TensorPrimitives.Multiply(step, _stepLength, step);
        learner.Progress += _learningRate;
        _tracked.Move(learner.Group, step, _stepLength * _tracked.OfBias - TensorPrimitives.Dot(step, learner.Means));
    }
}
