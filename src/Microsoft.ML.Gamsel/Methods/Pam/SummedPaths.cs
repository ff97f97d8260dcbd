using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>
/// PAM2's model under squared loss: lines and curves that were fitted apart, added up, with the bias that suits their
/// sum.
/// </summary>
/// <param name="design">The columns.</param>
/// <param name="loss">Measures the sum. Used by this path alone.</param>
/// <param name="lines">The lines at a lambda.</param>
/// <param name="curves">The curves' path.</param>
/// <param name="linesLambdaMax">Where the lines stop changing.</param>
/// <param name="nullLoss">The training loss of the bias alone.</param>
internal sealed class SummedPaths(
    Design design,
    SmoothLoss loss,
    Func<double, PathPoint> lines,
    IPathSolver curves,
    double linesLambdaMax,
    double nullLoss) : IPathSolver
{
    private readonly WorkingSet _set = new(design);
    private readonly double[] _beta = new double[design.ColumnCount];
    private readonly double[] _gradient = new double[design.ColumnCount];
    private readonly double[] _freedom = new double[design.Groups.Length];

    public double LambdaMax => Math.Max(linesLambdaMax, curves.LambdaMax);

    public double NullLoss => nullLoss;

    public PathPoint Solve(double lambda)
    {
        PathPoint[] parts = [lines(lambda), curves.Solve(lambda)];
        Array.Clear(_beta);
        Array.Clear(_freedom);
        foreach (PathPoint part in parts)
        {
            _set.Add(part.Coefficients, _beta);
            foreach ((int i, int group) in part.Coefficients.Groups.Index())
                _freedom[group] += part.DegreesOfFreedom[i];
        }

        double bias = parts[0].Coefficients.Bias;
        bias += loss.Evaluate(bias, _beta, _set, _gradient).BiasGradient;
        double trained = loss.Evaluate(bias, _beta, _set, _gradient).Loss;
        var sum = Coefficients.Of(design, bias, _beta, _set.Groups);
        double[] freedom = Array.ConvertAll(sum.Groups, group => _freedom[group]);
        double gap = parts.Max(part => part.Gap);
        bool converged = parts.All(part => part.Converged);
        return new PathPoint(lambda, sum, freedom, trained, loss.HeldOutLoss(), gap, converged);
    }
}
