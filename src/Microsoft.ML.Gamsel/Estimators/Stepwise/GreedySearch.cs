namespace Microsoft.ML.Gamsel.Estimators.Stepwise;

/// <summary>
/// The search of Hastie's step.Gam, in both directions. Its moves are always those of the path's last price, so that the
/// path ends at that criterion's model. A higher price only says how far along them to go.
/// </summary>
internal sealed class GreedySearch(LadderFit fit, double lastPrice) : StepwiseSolver(fit)
{
    // The moves that should improve the present model, the best first.
    private Queue<Move>? _moves;

    protected override bool Improve(double price)
    {
        _moves ??= new Queue<Move>(Moves().Where(move => move.RiseAt(lastPrice) < 0).OrderBy(move => move.RiseAt(lastPrice)));
        if (!_moves.TryPeek(out Move best) || best.RiseAt(price) >= 0)
            return false;

        // Beyond squared loss the ranking is that of a quadratic model, which the refit may not bear out.
        _moves.Dequeue();
        if (Fit.TryLevels(Fit.LevelsWith(best.Group, best.Level), lastPrice))
            _moves = null;
        return true;
    }

    private IEnumerable<Move> Moves()
    {
        Misfit now = Fit.Misfit;
        double room = Math.Max(Fit.Room, 0);
        foreach (int group in Fit.Candidates)
        {
            Ladder ladder = Fit.Ladders[group];
            int had = Fit.Levels[group];
            foreach (int level in (int[])[had - 1, had + 1])
            {
                if (level < 0 || level == ladder.Count || ladder.Freedom[level] - ladder.Freedom[had] > room)
                    continue;
                double rise = now.RiseTo(now.After(Fit.LossChangeOf(group, level)));
                yield return new Move(group, level, rise, ladder.Cost(level) - ladder.Cost(had));
            }
        }
    }

    private readonly record struct Move(int Group, int Level, double MisfitRise, double Cost)
    {
        public double RiseAt(double price) => MisfitRise + price * Cost;
    }
}
