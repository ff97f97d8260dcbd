using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>A search over one training set's levels. Lambda is the criterion's price of a degree of freedom.</summary>
internal abstract class StepwiseSolver : IPathSolver
{
    // Where the dispersion is not the loss itself, the criterion only compares two fits, and a search could go round.
    private const int MostMovesPerLevel = 10;

    private readonly int _mostMoves;

    protected StepwiseSolver(LadderFit fit)
    {
        Fit = fit;
        _mostMoves = MostMovesPerLevel * fit.Ladders.Sum(ladder => ladder.Count);
        LambdaMax = fit.Candidates.Select(HighestPriceOf).DefaultIfEmpty().Max();
    }

    public double LambdaMax { get; }

    public double NullLoss => Fit.NullLoss;

    protected LadderFit Fit { get; }

    public PathPoint Solve(double lambda)
    {
        int moves = 0;
        while (lambda < LambdaMax && moves < _mostMoves && Improve(lambda))
            moves++;
        return Fit.ToPoint(lambda);
    }

    /// <returns>Whether to try again at this price.</returns>
    protected abstract bool Improve(double price);

    // The most that leaving its lowest level is worth to a group, for each degree of freedom.
    private double HighestPriceOf(int group)
    {
        Ladder ladder = Fit.Ladders[group];
        double[] gains = Fit.Smoothers.Gains(group);
        Misfit now = Fit.Misfit;
        return Enumerable.Range(1, ladder.Count - 1).Max(level =>
            -now.RiseTo(now.After(gains[0] - gains[level])) / (ladder.Cost(level) - ladder.Cost(0)));
    }
}
