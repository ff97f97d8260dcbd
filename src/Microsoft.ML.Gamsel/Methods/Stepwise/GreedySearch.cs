namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>
/// The search of Hastie's step.Gam, in both directions. Its moves are always those of the path's last price, so that the
/// path ends at that criterion's model. A higher price only says how far along them to go.
/// </summary>
internal sealed class GreedySearch(LadderFit fit, double lastPrice) : StepwiseSolver(fit)
{
    // Beyond squared loss, moves are ranked on a quadratic model. One is still tried if an error of this share would save it.
    private const double Doubt = 0.4;

    // The moves that may improve the present model, the best first.
    private Queue<Move>? _moves;

    protected override bool Improve(double price)
    {
        _moves ??= new Queue<Move>(Moves().Where(MayPay).OrderBy(move => move.RiseAt(lastPrice)));
        if (!_moves.TryPeek(out Move best) || (price > lastPrice && best.RiseAt(price) >= 0))
            return false;

        _moves.Dequeue();
        if (Fit.TryLevels(Fit.LevelsWith(best.Group, best.Level), lastPrice))
            _moves = null;
        return true;
    }

    private bool MayPay(Move move) => move.RiseAt(lastPrice) < (Fit.IsQuadratic ? 0 : Doubt * Math.Abs(move.MisfitRise));

    private IEnumerable<Move> Moves()
    {
        Misfit now = Fit.Misfit;
        double room = Math.Max(Fit.Room, 0);
        foreach (int group in Fit.Candidates)
        {
            Ladder ladder = Fit.Ladders[group];
            int had = Fit.Levels[group];
            int highest = Math.Min(had + ladder.Reach, ladder.Count - 1);
            for (int level = Math.Max(had - ladder.Reach, 0); level <= highest; level++)
            {
                if (level == had || ladder.Freedom[level] - ladder.Freedom[had] > room)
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
