using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>
/// Group SCAD and MCP by local linear approximation (Zou and Li): each round solves the group lasso that touches the
/// penalty at the last solution. That lowers the objective, and a round that moves nothing is at a stationary point.
/// </summary>
/// <param name="solver">Made with <paramref name="penalties"/>.</param>
/// <param name="penalties">
/// The group lasso that the penalty starts as. Each has one weight that is neither 0 nor infinite, or none.
/// </param>
/// <param name="slope">The share of the penalty's first slope that is left at a norm of so many lambdas.</param>
/// <param name="curvature">The null model's mean working weight, which puts a norm on the scale of lambda.</param>
internal sealed class ConcaveSolver(
    PathSolver solver,
    GroupPenalty[] penalties,
    Func<double, double> slope,
    double curvature) : IPathSolver
{
    // The rounds converge only linearly, but each starts warm and is cheap.
    private const int MostRounds = 500;

    // A share that moves by no more than this has only been rounded.
    private const double Rounding = 1e-10;

    private readonly double[] _shares = Array.ConvertAll(penalties, _ => 1.0);
    private PathPoint? _point;

    public double LambdaMax => solver.LambdaMax;

    public double NullLoss => solver.NullLoss;

    public static Func<double, double> Scad(double concavity) =>
        size => Math.Clamp((concavity - size) / (concavity - 1), 0, 1);

    public static Func<double, double> Mcp(double concavity) => size => Math.Max(1 - size / concavity, 0);

    public PathPoint Solve(double lambda)
    {
        if (_point is not null)
            Reweigh(_point.Coefficients, lambda);
        _point = solver.Solve(lambda);
        for (int round = 0; round < MostRounds; round++)
        {
            if (!_point.Converged || !Reweigh(_point.Coefficients, lambda))
                return _point;
            _point = solver.Solve(lambda);
        }

        return _point with { Converged = false };
    }

    // Returns whether any weight changed by more than rounding.
    private bool Reweigh(Coefficients model, double lambda)
    {
        bool changed = false;
        int next = 0;
        for (int group = 0; group < penalties.Length; group++)
        {
            GroupPenalty penalty = penalties[group];
            double weight = double.IsInfinity(penalty.GroupWeight) ? penalty.LineWeight : penalty.GroupWeight;
            double share = 1;
            if (next < model.Groups.Length && model.Groups[next] == group)
            {
                ReadOnlySpan<double> beta = model[next];
                next++;
                double norm = TensorPrimitives.Norm(penalty.LineWeight == 0 ? beta[1..] : beta);
                share = weight * lambda > 0 ? slope(curvature * norm / (weight * lambda)) : 1;
            }

            if (Math.Abs(share - _shares[group]) <= Rounding)
                continue;
            _shares[group] = share;
            changed = true;
            GroupPenalty scaled = penalty.Times(share);
            solver.Reweigh(group, scaled.LineWeight, scaled.GroupWeight);
        }

        return changed;
    }
}
