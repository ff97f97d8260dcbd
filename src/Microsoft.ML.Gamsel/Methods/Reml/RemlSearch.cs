using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Reml;

/// <summary>
/// Each round takes the loss to second order and estimates every ridge on that working model, as mgcv's bam does. For
/// squared loss the first round is exact, and the next only gives dead parts a chance to return.
/// </summary>
internal sealed class RemlSearch
{
    // Every update factors a dense matrix of all columns.
    private const int MostColumns = 3_000;
    private const int MostRounds = 50;
    private const int MostUpdates = 300;

    // Smoothing parameters, relative to the null model's mean working weight.
    private const double Weakest = 1e-10;
    private const double FirstStrength = 1e-2;

    // The likelihood is flat near its top, so the parameters get this multiple of the fit's tolerance.
    private const double Slack = 10;

    // Rounding leaves this much of a step, and this share of the null loss in a perfect fit.
    private const double Rounding = 1e-7;
    private const double PerfectFit = 1e-12;

    // Dead parts go to zero at once, which may cost what little they gained: this many rows' loss each.
    private const double RowsPerDeadPart = 1e-2;
    private const double ShortestStep = 1e-9;

    private readonly FitProblem _problem;
    private readonly SmoothLoss _loss;
    private readonly Iterate _point;
    private readonly GroupPenalty[] _penalties;
    private readonly RidgePart[] _parts;
    private readonly double[] _tilted;
    private double[]? _hessian;
    private LossValue _value;

    private RemlSearch(FitProblem problem, GroupPenalty[] penalties)
    {
        Design design = problem.Data.Design;
        _problem = problem;
        _penalties = penalties;
        _point = new Iterate(design, problem.NullModelOf(0).Bias);
        _point.Admit(group => penalties[group].ColumnsAllowed(design.SizeOf(group)));
        if (Size > MostColumns)
        {
            throw new InvalidOperationException(
                $"The Penalty DoublePenalty takes at most {MostColumns} basis columns, and these features have {Size}. "
                + "Use a smaller BasisSize, fewer features or levels, or another penalty.");
        }

        _parts = [.. Set.Groups.SelectMany(group => PartsOf(group, penalties[group]))];
        _tilted = new double[Size];
        _loss = problem.CreateLoss(0);
        _value = _point.Evaluate(_loss);
    }

    private WorkingSet Set => _point.Set;

    // Vectors of this size are by slot, without the bias, and in the coordinates where the ridges are diagonal.
    private int Size => Set.Columns.Count - 1;

    private double NullLoss => _problem.NullModelOf(0).Loss;

    private double Curvature => _problem.MeanWorkingWeight;

    private long RowCount => _problem.Data.Profile.Labels.Rows;

    /// <param name="problem">The rows, with no folds.</param>
    /// <param name="penalties">A part of weight 0 is not penalized, and one of infinite weight is left out.</param>
    /// <param name="log">Takes a report of each round.</param>
    public static Solution Run(FitProblem problem, GroupPenalty[] penalties, FitLog log) =>
        new RemlSearch(problem, penalties).Run(log);

    // Levels and steps have no line, and are one part: a random effect.
    private IEnumerable<RidgePart> PartsOf(int group, GroupPenalty penalty)
    {
        int first = Set.Slot(group, 0) - 1;
        int width = Set.Width(group);
        if (double.IsInfinity(penalty.LineWeight))
            return [Part(first, [.. Enumerable.Repeat(1.0, width)], penalty.GroupWeight)];
        RidgePart line = Part(first, [1], penalty.LineWeight);
        return width == 1 ? [line] : [line, Part(first + 1, penalty.Metric![1..], penalty.GroupWeight)];

        RidgePart Part(int start, double[] metric, double weight)
        {
            double strength = weight > 0 ? FirstStrength / metric[metric.Length / 2] : Weakest;
            return new RidgePart(group, start, metric, weight > 0)
            {
                Strength = Math.Max(penalty.RidgeAt(0), Curvature * strength),
            };
        }
    }

    private Solution Run(FitLog log)
    {
        TrainingData data = _problem.Data;
        double scale = _value.ResidualSize;
        double tolerance = Math.Max(data.Convergence.Tolerance, Rounding);
        int mostUpdates = Math.Min(MostUpdates, data.Convergence.MostSweeps);
        bool knowsDispersion = _problem.Family.HasKnownDispersion;
        double rows = knowsDispersion ? RowCount : RowCount / _problem.Family.DispersionPerDeviance;
        var updates = new FellnerSchall(
            _parts, rows, knowsDispersion, Weakest * Curvature, PerfectFit * NullLoss, data.Workers.CheckAlive);
        var target = new double[Size];
        double gap = 0;
        for (int round = 0; Size > 0 && NullLoss > 0 && round < MostRounds; round++)
        {
            QuadraticModel quadratic = _loss.Approximate(Set, _point.Gradient, refresh: !_loss.IsQuadratic);
            double[] start = [.. _tilted];
            double remaining = updates.Estimate(Working(quadratic, start), Slack * tolerance, mostUpdates, target);
            double moved = Step(quadratic, start, target) * Curvature / scale;
            gap = Math.Max(moved, remaining / Slack);
            int terms = data.Design.CountTerms(_parts.Where(part => part.Freedom > 0).Select(part => part.Group));
            log.Progress?.Report(new TrainingProgress("restricted maximum likelihood", round, 0, terms, null));
            if (moved <= tolerance)
                break;
        }

        Coefficients model = _point.ToCoefficients();
        double[] freedom =
            Array.ConvertAll(model.Groups, group => _parts.Where(part => part.Group == group).Sum(part => part.Freedom));
        return new Solution(model, freedom, _value.Loss, gap, gap <= tolerance);
    }

    private WorkingModel Working(QuadraticModel quadratic, double[] beta)
    {
        var gradient = new double[Size];
        Set.Groups.ForEach(group => quadratic.Gradient(group, Of(gradient, group)));
        TiltGradient(gradient);
        if (_hessian is null || !_loss.IsQuadratic)
        {
            _hessian ??= new double[Size * Size];
            ReadHessian(quadratic, _hessian);
        }

        var linear = new double[Size];
        for (int i = 0; i < Size; i++)
            linear[i] = gradient[i] + TensorPrimitives.Dot<double>(_hessian.AsSpan(i * Size, Size), beta);
        double profiled = _value.Loss - _value.BiasGradient * _value.BiasGradient / quadratic.BiasCurvature / 2;
        double alongBeta = TensorPrimitives.Dot<double>(gradient, beta) + TensorPrimitives.Dot<double>(linear, beta);
        return new WorkingModel(_hessian, linear, profiled + alongBeta / 2);
    }

    // A Hessian's rows and columns change coordinates as gradients do.
    private void ReadHessian(QuadraticModel quadratic, double[] hessian)
    {
        quadratic.WriteHessian([.. Set.Groups.Select(group => (group, Set.Width(group)))], hessian);
        for (int i = 0; i < Size; i++)
            TiltGradient(hessian.AsSpan(i * Size, Size));
        foreach (int group in Set.Groups)
        {
            if (_penalties[group] is not TiltedPenalty penalty)
                continue;
            Span<double> rows = hessian.AsSpan((Set.Slot(group, 0) - 1) * Size);
            for (int k = 1; k < Set.Width(group); k++)
                VectorKernels.AddScaled(-penalty.Tilt[k], rows[..Size], rows[(k * Size)..]);
        }
    }

    private void TiltGradient(Span<double> gradient)
    {
        foreach (int group in Set.Groups)
            (_penalties[group] as TiltedPenalty)?.Gradient(Of(gradient, group), Of(gradient, group));
    }

    private Span<double> Of(Span<double> vector, int group) => vector.Slice(Set.Slot(group, 0) - 1, Set.Width(group));

    private double[] Untilted(double[] vector)
    {
        double[] plain = [.. vector];
        Set.Groups.ForEach(group => (_penalties[group] as TiltedPenalty)?.Untilt(Of(plain, group)));
        return plain;
    }

    /// <summary>Goes to the target, or as far towards it as lowers the penalized loss.</summary>
    /// <returns>The root mean square of the whole step's change in the scores.</returns>
    private double Step(QuadraticModel quadratic, double[] start, double[] target)
    {
        var step = new double[Size];
        TensorPrimitives.Subtract<double>(target, start, step);
        double startBias = _point.Bias;
        double explained = TensorPrimitives.Dot<double>(quadratic.Means[1..], Untilted(step));
        double biasStep = (_value.BiasGradient - explained) / quadratic.BiasCurvature;
        double squares = Enumerable.Range(0, Size)
            .Sum(i => step[i] * TensorPrimitives.Dot<double>(_hessian.AsSpan(i * Size, Size), step));
        squares += _value.BiasGradient * _value.BiasGradient / quadratic.BiasCurvature;

        double allowed = _value.Loss + Penalty(start) + RowsPerDeadPart * NullLoss / RowCount * _parts.Length;
        for (double share = 1; ; share /= 2)
        {
            TensorPrimitives.Lerp<double>(start, target, share, _tilted);
            foreach (RidgePart part in _parts.Where(part => part.Freedom == 0))
                _tilted.AsSpan(part.First, part.Metric.Length).Clear();
            foreach ((int i, double value) in Untilted(_tilted).Index())
                _point.Beta[Set.Columns[i + 1]] = value;
            _point.Bias = startBias + share * biasStep;
            _value = _point.Evaluate(_loss);
            if (_loss.IsQuadratic || share < ShortestStep || _value.Loss + Penalty(_tilted) <= allowed)
                return Math.Sqrt(Math.Max(squares, 0) / Curvature);
        }
    }

    private double Penalty(double[] beta) => _parts.Sum(part =>
        part.Strength * part.Metric.Select((d, k) => d * beta[part.First + k] * beta[part.First + k]).Sum()) / 2;
}
