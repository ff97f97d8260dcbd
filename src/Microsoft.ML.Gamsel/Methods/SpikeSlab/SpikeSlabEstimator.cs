using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Bayesian function selection (Scheipl, Kneib and Fahrmeir, section 3). The model is the exact penalized fit of the parts
/// that the pruning keeps, each shrunk as the posterior shrinks it.
/// </summary>
/// <param name="sweeps">Of each chain.</param>
internal sealed class SpikeSlabEstimator(int sweeps) : EvidenceEstimator(UsualGamma)
{
    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        Evidence evidence = Weigh(context, [sweeps], context.Settings.Seed)[0];
        GroupPenalty[] penalties = evidence.Restrict(Penalties(context, Ridge.IfSet), ridgeShare: 1, problem);
        PathSolver solver = problem.Approximation.CreateSolver(0, penalties);
        PathPoint model = solver.Solve(0);
        if (problem.Expansion is null)
            return new Estimate(model, solver.NullLoss) { Posterior = evidence.Posterior };
        var exact = new ExactSteps(problem, penalties);
        return new Estimate(exact.Solve([model])[0], exact.NullLoss) { Posterior = evidence.Posterior };
    }
}
