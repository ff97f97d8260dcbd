using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Reml;

/// <summary>
/// Marra and Wood's double penalty. Each round takes the loss to second order and estimates every ridge on that working
/// model, as mgcv's bam does. For squared loss the first round is exact, and the next only gives dead parts a chance to return.
/// </summary>
internal sealed class RemlSearch
{
    // Every update factors a dense matrix of all columns.
    private const int MostColumns = 3_000, MostRounds = 50, MostUpdates = 300;

    // Smoothing parameters, relative to the null model's mean working weight.
    private const double Weakest = 1e-10, FirstStrength = 1e-2;

    // The likelihood is flat near its top, so the parameters get this multiple of the fit's tolerance.
    private const double Slack = 10;

    private readonly FitProblem _problem;
    private readonly SmoothLoss _loss;
    private readonly WorkingSet _set;
    private readonly GroupPenalty[] _penalties;
    private readonly RidgePart[] _parts;
    private readonly double[] _beta, _gradient, _point;
    private readonly double _nullLoss, _curvature;
    private double[]? _hessian;
    private double _bias;
    private LossValue _value;

    private RemlSearch(FitProblem problem, GroupPenalty[] penalties)
    {
        Design design = problem.Data.Design;
        (_problem, _set, _beta, _gradient) = (problem, new WorkingSet(design), new double[design.ColumnCount], new double[design.ColumnCount]);
        for (int group = 0; group < penalties.Length; group++)
            _set.Admit(group, penalties[group].IsExcluded ? 0 : double.IsInfinity(penalties[group].GroupWeight) ? 1 : design.Groups[group].Size);
        if (Size > MostColumns)
        {
            throw new InvalidOperationException(
                $"The Penalty DoublePenalty takes at most {MostColumns} basis columns, and these features have {Size}. Use a smaller BasisSize, fewer features or levels, or another penalty.");
        }

        PathSolver nothing = problem.CreateSolver(0, Array.ConvertAll(penalties, _ => GroupPenalty.Excluded));
        (_nullLoss, _curvature, _bias) = (nothing.NullLoss, nothing.MeanWorkingWeight(), nothing.Solve(0).Coefficients.Bias);
        _parts = [.. _set.Groups.SelectMany(group => PartsOf(group, penalties[group]))];
        (_penalties, _point, _loss) = (penalties, new double[Size], problem.CreateLoss(0));
        _value = _loss.Evaluate(_bias, _beta, _set, _gradient);
    }

    // Vectors of this size are by slot, without the bias, and in the coordinates where the ridges are diagonal.
    private int Size => _set.Columns.Count - 1;

    /// <param name="problem">The rows, with no folds.</param>
    /// <param name="penalties">Say which parts there are: one of weight 0 is not penalized, and one of infinite weight is left out.</param>
    /// <param name="log">Takes a report of each round.</param>
    public static SearchedPath Run(FitProblem problem, GroupPenalty[] penalties, FitLog log) => new RemlSearch(problem, penalties).Run(log);

    // Levels and steps have no line, and are one part: a random effect.
    private IEnumerable<RidgePart> PartsOf(int group, GroupPenalty penalty)
    {
        int first = _set.Slot(group, 0) - 1, width = _set.Width(group);
        if (double.IsInfinity(penalty.LineWeight))
            return [Part(first, [.. Enumerable.Repeat(1.0, width)], penalty.GroupWeight)];
        RidgePart line = Part(first, [1], penalty.LineWeight);
        return width == 1 ? [line] : [line, Part(first + 1, penalty.Metric![1..], penalty.GroupWeight)];

        RidgePart Part(int start, double[] metric, double weight) =>
            new(group, start, metric, weight > 0) { Strength = Math.Max(penalty.RidgeAt(0), _curvature * (weight > 0 ? FirstStrength / metric[metric.Length / 2] : Weakest)) };
    }

    private SearchedPath Run(FitLog log)
    {
        (TrainingData data, double scale) = (_problem.Data, _value.ResidualSize);
        double tolerance = data.Convergence.Tolerance, gap = 0;
        var updates = new FellnerSchall(_parts, data.Profile.Labels.Rows, _problem.Family.HasKnownDispersion, Weakest * _curvature, 1e-12 * _nullLoss, data.Workers.CheckAlive);
        var target = new double[Size];
        for (int round = 0; Size > 0 && _nullLoss > 0 && round < MostRounds; round++)
        {
            QuadraticModel quadratic = _loss.Approximate(_set, _gradient, refresh: !_loss.IsQuadratic);
            double[] start = [.. _point];
            WorkingModel model = Working(quadratic, start);
            double remaining = updates.Estimate(model, Math.Max(Slack * tolerance, 1e-6), Math.Min(MostUpdates, data.Convergence.MostSweeps), target);
            double moved = Step(quadratic, start, target) * _curvature / scale;
            gap = Math.Max(moved, remaining / Slack);
            log.Progress?.Report(new TrainingProgress("restricted maximum likelihood", round, 0, _parts.Where(part => part.Freedom > 0).DistinctBy(part => data.Design.Groups[part.Group].Term).Count(), null));
            if (moved <= Math.Max(tolerance, 1e-7))
                break;
        }

        var coefficients = Coefficients.Of(data.Design, _bias, _beta, _set.Groups);
        double[] freedom = Array.ConvertAll(coefficients.Groups, group => _parts.Where(part => part.Group == group).Sum(part => part.Freedom));
        PathPoint point = new(0, coefficients, freedom, _value.Loss, double.NaN, gap, gap <= Math.Max(tolerance, 1e-7));
        return new SearchedPath([[point]], _nullLoss, [], [], 0, 0);
    }

    private WorkingModel Working(QuadraticModel quadratic, double[] beta)
    {
        double[] gradient = new double[Size], linear = new double[Size];
        ReadGradient(quadratic, gradient);
        if (_hessian is null || !_loss.IsQuadratic)
            ReadHessian(quadratic, gradient, _hessian ??= new double[Size * Size]);
        for (int i = 0; i < Size; i++)
            linear[i] = gradient[i] + TensorPrimitives.Dot<double>(_hessian.AsSpan(i * Size, Size), beta);
        double profiled = _value.Loss - _value.BiasGradient * _value.BiasGradient / quadratic.BiasCurvature / 2;
        return new WorkingModel(_hessian, linear, profiled + (TensorPrimitives.Dot<double>(gradient, beta) + TensorPrimitives.Dot<double>(linear, beta)) / 2);
    }

    private void ReadGradient(QuadraticModel quadratic, Span<double> gradient)
    {
        foreach (int group in _set.Groups)
        {
            Span<double> own = Of(gradient, group);
            quadratic.Gradient(group, own);
            (_penalties[group] as TiltedPenalty)?.Gradient(own, own);
        }
    }

    private Span<double> Of(Span<double> vector, int group) => vector.Slice(_set.Slot(group, 0) - 1, _set.Width(group));

    private double[] Untilted(double[] vector)
    {
        double[] plain = [.. vector];
        _set.Groups.ForEach(group => (_penalties[group] as TiltedPenalty)?.Untilt(Of(plain, group)));
        return plain;
    }

    // A row of the Hessian is what a move of one column does to the gradient, whether the model holds a matrix or residuals.
    private void ReadHessian(QuadraticModel quadratic, double[] gradient, double[] hessian)
    {
        double size = Math.Max(_value.ResidualSize / _curvature, 1e-100);
        foreach (int group in _set.Groups)
        {
            var move = new double[_set.Width(group)];
            for (int k = 0; k < move.Length; k++)
            {
                _problem.Data.Workers.CheckAlive();
                Span<double> row = hessian.AsSpan((_set.Slot(group, k) - 1) * Size, Size);
                quadratic.Mark();
                move[k] = -size;
                (_penalties[group] as TiltedPenalty)?.Untilt(move);
                quadratic.Move(group, move);
                Array.Clear(move);
                ReadGradient(quadratic, row);
                quadratic.Keep(0);
                TensorPrimitives.Subtract(row, gradient, row);
                TensorPrimitives.Divide(row, size, row);
            }
        }
    }

    // Goes to the target, or as far towards it as lowers the penalized loss. Returns the root mean square of the whole step's change in the scores.
    private double Step(QuadraticModel quadratic, double[] start, double[] target)
    {
        var step = new double[Size];
        TensorPrimitives.Subtract<double>(target, start, step);
        double shift = (_value.BiasGradient - TensorPrimitives.Dot<double>(quadratic.Means[1..], Untilted(step))) / quadratic.BiasCurvature, startBias = _bias;
        double squares = Enumerable.Range(0, Size).Sum(i => step[i] * TensorPrimitives.Dot<double>(_hessian.AsSpan(i * Size, Size), step));
        squares += _value.BiasGradient * _value.BiasGradient / quadratic.BiasCurvature;

        // Dead parts go to zero at once, which may cost what little they gained.
        double allowed = _value.Loss + Penalty(start) + 1e-2 * _nullLoss / _problem.Data.Profile.Labels.Rows * _parts.Length;
        for (double share = 1; ; share /= 2)
        {
            TensorPrimitives.Lerp<double>(start, target, share, _point);
            foreach (RidgePart part in _parts.Where(part => part.Freedom == 0))
                _point.AsSpan(part.First, part.Metric.Length).Clear();
            foreach ((int i, double value) in Untilted(_point).Index())
                _beta[_set.Columns[i + 1]] = value;
            _value = _loss.Evaluate(_bias = startBias + share * shift, _beta, _set, _gradient);
            if (_loss.IsQuadratic || share < 1e-9 || _value.Loss + Penalty(_point) <= allowed)
                return Math.Sqrt(Math.Max(squares, 0) / _curvature);
        }
    }

    private double Penalty(double[] beta) => _parts.Sum(part => part.Strength * part.Metric.Select((d, k) => d * beta[part.First + k] * beta[part.First + k]).Sum()) / 2;
}
