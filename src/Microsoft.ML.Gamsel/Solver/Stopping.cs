namespace Microsoft.ML.Gamsel.Solver;

/// <summary>Watches a falling optimality gap, to tell slow progress from rounding.</summary>
/// <param name="rounding">A gap that has stopped falling is rounding if it is under this.</param>
internal sealed class Stopping(double rounding)
{
    // A gap counts as lower once it is this share of the least so far, and as stuck after so many that are not.
    private const double Progress = 0.9;
    private const int StuckRounds = 4;

    private double _least = double.PositiveInfinity;

    /// <summary>How many gaps in a row have not been lower.</summary>
    public int StalledRounds { get; private set; }

    /// <summary>The largest objective that is no worse than this one, but for rounding.</summary>
    public static double WithRounding(double objective, double nullLoss) =>
        objective + 1e-12 * (Math.Abs(objective) + nullLoss);

    /// <summary>Takes in a gap.</summary>
    /// <returns>Whether it is as low as rounding allows.</returns>
    public bool IsAtRounding(double gap)
    {
        bool isLower = gap < Progress * _least;
        _least = isLower ? gap : _least;
        StalledRounds = isLower ? 0 : StalledRounds + 1;
        return StalledRounds >= StuckRounds && gap <= rounding;
    }

    /// <summary>Forgets the gaps so far, which were those of another problem.</summary>
    public void Restart() => _least = double.PositiveInfinity;
}
