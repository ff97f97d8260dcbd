using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// The true loss of a tall table's training rows. Near the end of a path, where a Hessian costs most, it has one already:
/// that of the expansion.
/// </summary>
/// <param name="rows">The true loss.</param>
/// <param name="known">The expansion, on a design that may have more columns.</param>
/// <param name="knownColumns">That design's column for each of these.</param>
/// <param name="nearLoss">A point whose loss is under this is near the expansion.</param>
internal sealed class TallLoss(SmoothLoss rows, TaylorForm known, int[] knownColumns, double nearLoss) : SmoothLoss
{
    private LossValue _value;
    private CovarianceModel? _model;
    private bool _hasFailed;

    public override bool IsQuadratic => false;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient) =>
        _value = rows.Evaluate(bias, beta, set, gradient);

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient) =>
        rows.CompleteGradient(set, penalties, lambda, gradient);

    public override double HeldOutLoss() => rows.HeldOutLoss();

    public override double RefreshCost(WorkingSet set) => rows.RefreshCost(set);

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        // A solver that has the expansion's Hessian and asks for another finds it too far off.
        _hasFailed |= refresh && _model is not null;
        if (_hasFailed || (_model is null && !(refresh && _value.Loss < nearLoss)))
            return rows.Approximate(set, gradient, refresh);

        _model ??= new CovarianceModel(set, damping: 0);
        _model.Extend((firstSlot, matrix, stride) => known.WriteHessian(
            [.. set.Columns.Select(column => column < 0 ? column : knownColumns[column])], firstSlot, matrix.Span, stride));
        _model.Start(gradient, _value.BiasGradient);
        return _model;
    }
}
