using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>
/// One training set's additive model with every group at one level of its ladder, fitted by local scoring. A search
/// proposes other levels, and they are kept only if the refitted model has a lower criterion.
/// </summary>
internal sealed class LadderFit
{
    // As a model nears one parameter per row its loss goes to 0, and the criterion with it.
    private const double MostFreedomPerRow = 0.5;

    // Labels are singles, so residuals under this share of the null model's are their rounding, and no evidence.
    private const double PerfectFit = 1e-5;

    // What single-precision Hessians leave of a gap.
    private const double Rounding = 1e-7;
    private const int MostNewtonSteps = 200;

    // Working weights are taken anew once the residuals have moved by this share, or a step leaves this share of the gap.
    private const double LargestDrift = 0.05;
    private const double SlowProgress = 0.5;

    private readonly TrainingData _data;
    private readonly SmoothLoss _loss;
    private readonly Iterate _point;
    private readonly NullModel _empty;
    private readonly long _rows;
    private readonly bool _knowsDispersion;
    private LossValue _value;
    private (double Size, bool IsClosed) _gap;
    private double _drift;

    public LadderFit(FitProblem problem, int fit, GroupPenalty[] penalties, Ladder[] ladders, bool knowsDispersion)
    {
        _data = problem.Data;
        Ladders = ladders;
        Levels = new int[ladders.Length];
        short fold = problem.HeldOutFold(fit);
        long heldOut = fold is RowBlock.NoFold or RowBlock.ValidationFold ? 0 : _data.Profile.Folds[fold].Rows;
        _rows = _data.Profile.Labels.Rows - heldOut;
        _knowsDispersion = knowsDispersion;
        _empty = problem.NullModelOf(fit);
        _loss = problem.CreateLoss(fit);
        _point = new Iterate(_data.Design, _empty.Bias);
        _point.Admit(group => penalties[group].ColumnsAllowed(_data.Design.SizeOf(group)));
        Smoothers = new LadderSmoothers(_data.Design, _point, ladders, _data.Workers.CheckAlive);
        _value = _point.Evaluate(_loss);
        Approximate(refresh: true);
        Refit();

        // A constant label has nothing to select by.
        bool hasResiduals = _empty.Scale < double.MaxValue;
        Candidates = _point.Set.Groups.FindAll(group => hasResiduals && ladders[group].Count > 1);
    }

    public Ladder[] Ladders { get; }

    /// <summary>Each group's place on its ladder.</summary>
    public int[] Levels { get; private set; }

    /// <summary>The groups whose level can change.</summary>
    public List<int> Candidates { get; }

    /// <summary>On the quadratic model at the present fit.</summary>
    public LadderSmoothers Smoothers { get; }

    public double NullLoss => _empty.Loss;

    /// <summary>Whether the quadratic model is the loss itself.</summary>
    public bool IsQuadratic => _loss.IsQuadratic;

    public Misfit Misfit =>
        new(_rows, _value.Loss, _knowsDispersion ? null : Misfit.DispersionOf(Floored, Smoothers.Model.BiasCurvature));

    /// <summary>How many more degrees of freedom the candidates may take.</summary>
    public double Room => MostFreedomPerRow * _rows - 1 - Candidates.Sum(group => Ladders[group].Freedom[Levels[group]]);

    private LossValue Floored =>
        _value with { ResidualSize = double.Hypot(_value.ResidualSize, PerfectFit * _empty.Value.ResidualSize) };

    private double Tolerance => _data.Convergence.Tolerance * Floored.ResidualSize;

    /// <summary>The change in the loss that the quadratic model expects of one group's move, with all others refitted.</summary>
    public double LossChangeOf(int group, int level) => Smoothers.Try(() =>
    {
        double ofMove = Smoothers.Update(group, level).LossChange;
        return ofMove + Smoothers.Backfit(LevelsWith(group, level), Tolerance, _data.Convergence.MostSweeps).LossChange;
    });

    public int[] LevelsWith(int group, int level)
    {
        int[] levels = [.. Levels];
        levels[group] = level;
        return levels;
    }

    /// <summary>Refits at other levels, and stays there if that lowers the criterion.</summary>
    public bool TryLevels(int[] levels, double price)
    {
        Misfit before = Misfit;
        (int[] Levels, double Bias, double[] Beta, (double, bool) Gap) kept = (Levels, _point.Bias, [.. _point.Beta], _gap);
        double cost = Candidates.Sum(group => Ladders[group].Cost(levels[group]) - Ladders[group].Cost(Levels[group]));
        Levels = levels;
        Refit();
        if (before.RiseTo(Misfit) + price * cost < 0)
            return true;

        (Levels, _point.Bias, _gap) = (kept.Levels, kept.Bias, kept.Gap);
        kept.Beta.CopyTo(_point.Beta, 0);
        _value = _point.Evaluate(_loss);
        Approximate(refresh: true);
        return false;
    }

    public PathPoint ToPoint(double lambda)
    {
        Coefficients model = _point.ToCoefficients();
        double[] freedom = Array.ConvertAll(model.Groups, group => Smoothers.DegreesOfFreedom(group, Levels[group]));
        return new PathPoint(lambda, model, freedom, _value.Loss, _loss.HeldOutLoss(), _gap.Size, _gap.IsClosed);
    }

    private void Refit()
    {
        DropUnusedColumns();
        var stopping = new Stopping(Rounding);
        double lastGap = double.PositiveInfinity;
        int sweepsLeft = _data.Convergence.MostSweeps;
        for (int step = 0; step < MostNewtonSteps && sweepsLeft > 0 && double.IsFinite(_value.Loss); step++)
        {
            double tolerance = Math.Max(Tolerance, Rounding * Rounding * _empty.Scale);
            double allowed = Stopping.WithRounding(_value.Loss + Smoothers.Penalty(Levels), NullLoss);
            _point.BeginStep();
            (_, double moved, int sweeps) = Smoothers.Backfit(Levels, tolerance, sweepsLeft);
            sweepsLeft -= sweeps;
            double gap = Math.Max(moved, Math.Abs(_value.BiasGradient));
            _point.FollowWithBias(Smoothers.Model, _value.BiasGradient);
            bool isWhole = _point.Backtrack(() =>
            {
                _value = _point.Evaluate(_loss);
                return _value.Loss + Smoothers.Penalty(Levels) <= allowed;
            });

            _gap = (gap / _empty.Scale, gap <= tolerance || stopping.IsAtRounding(gap / _empty.Scale));
            _drift += gap / Floored.ResidualSize;
            Approximate(refresh: !_gap.IsClosed && (!isWhole || _drift > LargestDrift || gap > SlowProgress * lastGap));
            lastGap = gap;
            if (_gap.IsClosed)
                return;
        }
    }

    private void DropUnusedColumns()
    {
        _point.BeginStep();
        bool hasDropped = false;
        foreach (int group in _point.Set.Groups)
        {
            Span<double> beta = _point.Of(group);
            Span<double> unused = beta[Ladders[group].Width(Levels[group], beta.Length)..];
            hasDropped |= unused.ContainsAnyExcept(0);
            unused.Clear();
        }

        if (!hasDropped)
            return;
        _point.FollowWithBias(Smoothers.Model, _value.BiasGradient);
        _value = _point.Evaluate(_loss);
        Approximate(refresh: false);
    }

    private void Approximate(bool refresh)
    {
        Smoothers.Use(_loss.Approximate(_point.Set, _point.Gradient, refresh && !_loss.IsQuadratic));
        if (refresh)
            _drift = 0;
    }
}
