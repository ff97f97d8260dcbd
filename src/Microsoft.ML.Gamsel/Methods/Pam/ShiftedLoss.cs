using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>
/// The loss of what a fixed model leaves unexplained. Its bias is not used, since the solver has its own.
/// </summary>
internal sealed class ShiftedLoss : SmoothLoss
{
    private readonly SmoothLoss _loss;
    private readonly WorkingSet _both;
    private readonly double[] _shift;
    private readonly double[] _sum;

    public ShiftedLoss(SmoothLoss loss, Design design, Coefficients shift)
    {
        _loss = loss;
        _both = new WorkingSet(design);
        _shift = new double[design.ColumnCount];
        _sum = new double[design.ColumnCount];
        _both.Add(shift, _shift);
    }

    public override bool IsQuadratic => _loss.IsQuadratic;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        set.Groups.ForEach(group => _both.Admit(group, set.Width(group)));
        TensorPrimitives.Add<double>(beta, _shift, _sum);
        return _loss.Evaluate(bias, _sum, _both, gradient);
    }

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient) =>
        _loss.CompleteGradient(set, penalties, lambda, gradient);

    public override double HeldOutLoss() => _loss.HeldOutLoss();

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh) =>
        _loss.Approximate(set, gradient, refresh);

    public override double RefreshCost(WorkingSet set) => _loss.RefreshCost(set);
}
