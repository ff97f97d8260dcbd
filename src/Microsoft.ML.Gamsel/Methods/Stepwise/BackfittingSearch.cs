namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>Belitz and Lang's search: a sweep of backfitting in which each group takes the best of its smoothers.</summary>
internal sealed class BackfittingSearch(LadderFit fit) : StepwiseSolver(fit)
{
    protected override bool Improve(double price)
    {
        int[] levels = Fit.Smoothers.Try(() => Sweep(price));
        return !levels.SequenceEqual(Fit.Levels) && Fit.TryLevels(levels, price);
    }

    private int[] Sweep(double price)
    {
        int[] levels = [.. Fit.Levels];
        Misfit now = Fit.Misfit;
        double room = Fit.Room;
        foreach (int group in Fit.Candidates)
        {
            Ladder ladder = Fit.Ladders[group];
            double[] gains = Fit.Smoothers.Gains(group);
            int had = levels[group];
            double least = 0;
            for (int level = 0; level < ladder.Count; level++)
            {
                Misfit after = now.After(gains[had] - gains[level]);
                double rise = now.RiseTo(after) + price * (ladder.Cost(level) - ladder.Cost(had));
                bool hasRoom = level < had || ladder.Freedom[level] - ladder.Freedom[had] <= room;
                if (rise < least && hasRoom)
                    (least, levels[group]) = (rise, level);
            }

            room -= ladder.Freedom[levels[group]] - ladder.Freedom[had];
            if (levels[group] != had || ladder.Freedom[had] > 0)
                now = now.After(Fit.Smoothers.Update(group, levels[group]).LossChange);
        }

        return levels;
    }
}
