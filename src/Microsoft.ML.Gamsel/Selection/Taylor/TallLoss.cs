using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// The true loss of a tall table's training rows, where most columns will enter. So a Hessian is taken of all of them at
/// once, and is there for those that enter later. Near the end of the path, the expansion's own will do.
/// </summary>
/// <param name="problem">The rows, in memory, and the columns.</param>
/// <param name="known">The expansion, on a design that may have more columns.</param>
/// <param name="knownColumns">That design's column for each of these.</param>
/// <param name="nearLoss">A point whose loss is under this is near the expansion.</param>
internal sealed class TallLoss(FitProblem problem, TaylorForm known, int[] knownColumns, double nearLoss) : SmoothLoss
{
    // In nanoseconds for one row of a gradient: its loss, and a group of columns.
    private const double LossCost = 6;
    private const double GroupCost = 1;

    // A new Hessian saves only about half of the steps that an old one costs, since it ages too.
    private const double SavedShare = 0.5;

    // The solver asks for a Hessian at each slow step, mostly for the sake of a few rare values. So a request only counts
    // as this many gradients towards its price.
    private const int GradientsPerRequest = 2;

    // Thinning pays under this mean loss, where a classifier is sure of most rows. It may leave a rare value with no
    // curvature at all, so a path that keeps needing Hessians gets whole ones.
    private const double SureLoss = 0.2;
    private const int MostThinned = 8;

    private readonly SmoothLoss _rows = problem.CreateLoss(0);
    private Coefficients _point = null!;
    private LossValue _value;
    private TaylorForm? _form;
    private CovarianceModel? _model;
    private bool _hasTriedKnown;
    private int _hessians;
    private int _gradients;
    private int _requests;

    public override bool IsQuadratic => false;

    private Design Design => problem.Data.Design;

    private bool IsNear => !_hasTriedKnown && _value.Loss < nearLoss;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        _gradients++;
        _point = Coefficients.Of(Design, bias, beta, set.Groups);
        return _value = _rows.Evaluate(bias, beta, set, gradient);
    }

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient) =>
        _rows.CompleteGradient(set, penalties, lambda, gradient);

    public override double HeldOutLoss() => _rows.HeldOutLoss();

    public override double RefreshCost(WorkingSet set)
    {
        double rows = problem.Data.Profile.Labels.Rows;
        double gradient = rows * (LossCost + GroupCost * Design.Groups.Length);
        return IsNear ? 1 : PassCosts.Of(Design, rows, parts: 1).Least / gradient / SavedShare;
    }

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        // The null model needs only the bias's own entry.
        if (set.Groups.Count == 0)
            return _rows.Approximate(set, gradient, refresh);

        _model ??= new CovarianceModel(set, damping: 0);
        _requests += refresh ? 1 : 0;
        if (_form is null || (refresh && _gradients + GradientsPerRequest * _requests >= RefreshCost(set)))
        {
            _form = NewForm();
            _model.Clear();
        }

        _model.Extend((firstSlot, matrix, stride) =>
            _form.WriteHessian([.. set.Columns.Select(ColumnOfForm)], firstSlot, matrix.Span, stride));
        _model.Start(gradient, _value.BiasGradient);
        return _model;
    }

    private int ColumnOfForm(int column) => _form == known && column >= 0 ? knownColumns[column] : column;

    private TaylorForm NewForm()
    {
        _gradients = 0;
        _requests = 0;
        if (IsNear)
        {
            _hasTriedKnown = true;
            return known;
        }

        bool isRough = _value.Loss < SureLoss && _hessians < MostThinned;
        _hessians++;
        RowScores scores = (_, block, target) => _point.Score(Design, block, target);
        return TaylorPass.Run(problem.Data, problem.Family, [scores], [], isRough, (_, _) => { })[0].Training;
    }
}
