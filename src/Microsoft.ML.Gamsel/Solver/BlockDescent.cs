using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver.Blocks;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// Minimizes a quadratic model plus the penalties by exact updates of one group at a time, with Anderson's acceleration.
/// </summary>
internal sealed class BlockDescent(Design design, GroupPenalty[] penalties, WorkingSet set, Action checkAlive)
{
    // Relative to the mean working weight. It shortens only the steps of a column that the training rows hold constant.
    private const double Damping = 1e-11;

    // Shifting all levels together has no curvature of its own, so their block must exceed the damping of any Hessian.
    private const double LevelDamping = 1e-4;

    // An extrapolation that fails at this share of its length is not worth more tries.
    private const double ShortestShare = 0.125;
    private const int GroupsBetweenChecks = 16;

    private readonly Block?[] _blocks = new Block?[penalties.Length];
    private readonly Anderson _anderson = new();
    private double[] _gradient = [];
    private double[] _result = [];
    private double[] _step = [];
    private QuadraticModel _model = null!;
    private object? _version;

    /// <summary>Adopts a model. Its groups' decompositions are kept for as long as its Hessian is.</summary>
    public void Use(QuadraticModel model)
    {
        if (model.Version != _version)
            set.Groups.ForEach(group => _blocks[group] = null);
        _model = model;
        _version = model.Version;
        if (_step.Length >= set.Columns.Count)
            return;
        _gradient = new double[2 * set.Columns.Count];
        _result = new double[2 * set.Columns.Count];
        _step = new double[2 * set.Columns.Count];
    }

    /// <summary>A working group's update under the model in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block BlockOf(int group)
    {
        if (_blocks[group] is { } block && block.Diagonal.Length == set.Width(group))
            return block;
        return _blocks[group] = NewBlock(group);
    }

    /// <summary>Gives a group other weights, which its decompositions do not depend on.</summary>
    public void Reweigh(int group, GroupPenalty penalty)
    {
        penalties[group] = penalty;
        _blocks[group]?.Penalty = penalty;
    }

    /// <summary>Sweeps until no update changes a gradient by more than <paramref name="tolerance"/>.</summary>
    /// <returns>The number of sweeps.</returns>
    public int Minimize(double[] beta, double lambda, double tolerance, int mostSweeps)
    {
        _anderson.Restart(beta, set.Columns);
        bool everyGroup = true;
        for (int sweep = 1; ; sweep++)
        {
            bool settled = Sweep(beta, lambda, everyGroup) <= tolerance;
            if ((settled && everyGroup) || sweep >= mostSweeps)
                return sweep;

            // Groups at zero mostly stay there, so they are visited once a cycle and at the end.
            everyGroup = settled;
            if (!settled && _anderson.Add(beta, set.Columns, _step))
            {
                TryStep(beta, lambda);
                _anderson.Restart(beta, set.Columns);
                everyGroup = true;
            }
        }
    }

    /// <summary>Goes on from an earlier point through beta by a share of their distance, if that is better.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extrapolate(double[] beta, double[] earlier, double share, double lambda)
    {
        for (int slot = 1; slot < set.Columns.Count; slot++)
            _step[slot] = share * (beta[set.Columns[slot]] - earlier[set.Columns[slot]]);
        TryStep(beta, lambda);
    }

    /// <summary>Moves one group to its minimum with the others held.</summary>
    /// <returns>The squared change in its gradient.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Update(int group, Span<double> own, double lambda)
    {
        Span<double> gradient = _gradient.AsSpan(0, own.Length);
        Span<double> result = _result.AsSpan(0, own.Length);
        Block block = BlockOf(group);
        _model.Gradient(group, gradient);
        block.Minimize(own, gradient, lambda, result);

        Span<double> changes = gradient;
        double squares = 0;
        bool moved = false;
        for (int k = 0; k < own.Length; k++)
        {
            double change = result[k] - own[k];
            changes[k] = change;
            own[k] = result[k];
            squares += block.Diagonal[k] * change * (block.Diagonal[k] * change);
            moved |= change != 0;
        }

        if (moved)
            _model.Move(group, changes);
        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep(double[] beta, double lambda, bool everyGroup)
    {
        double largest = 0;
        for (int i = 0; i < set.Groups.Count; i++)
        {
            if (i % GroupsBetweenChecks == 0)
                checkAlive();
            int group = set.Groups[i];
            Span<double> own = set.Of(beta, group);
            if (!everyGroup && IsZero(own))
                continue;
            double squares = Update(group, own, lambda);
            largest = squares > largest ? squares : largest;
        }

        return Math.Sqrt(largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsZero(ReadOnlySpan<double> own) => own[0] == 0 && !own.ContainsAnyExcept(0);

    // Takes the step, a part of it or none, whichever first lowers the objective.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryStep(double[] beta, double lambda)
    {
        _model.Mark();
        foreach (int group in set.Groups)
            MoveAlongStep(group, set.Of(beta, group));

        (double slope, double curvature) = _model.SinceMark(_step.AsSpan(0, set.Columns.Count));
        double before = PenaltyAlongStep(beta, 0, lambda);
        double share = 1;
        while (share > 0 && !(share * (slope + share * curvature / 2) + PenaltyAlongStep(beta, share, lambda) < before))
            share = share > ShortestShare ? share / 2 : 0;
        if (share < 1)
            _model.Keep(share);
        for (int slot = 1; share > 0 && slot < set.Columns.Count; slot++)
            beta[set.Columns[slot]] += share * _step[slot];
    }

    // What is zero stays zero, and a line stops at zero instead of crossing it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveAlongStep(int group, ReadOnlySpan<double> own)
    {
        Span<double> change = _result.AsSpan(0, own.Length);
        bool isZero = IsZero(own);
        bool isFree = !isZero && !design.Groups[group].IsStraight(own);
        for (int k = 0; k < own.Length; k++)
        {
            ref double step = ref _step[set.Slot(group, k)];
            bool keepsItsSign = own[k] * (own[k] + step) > 0;
            bool mayMove = isFree || keepsItsSign;
            step = mayMove ? step : -own[k];
            change[k] = step;
        }

        if (!isZero)
            _model.Move(group, change);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PenaltyAlongStep(double[] beta, double share, double lambda)
    {
        double sum = 0;
        foreach (int group in set.Groups)
        {
            Span<double> own = set.Of(beta, group);
            Span<double> moved = _result.AsSpan(0, own.Length);
            for (int k = 0; k < own.Length; k++)
                moved[k] = own[k] + share * _step[set.Slot(group, k)];
            sum += penalties[group].Value(moved, lambda);
        }

        return sum;
    }

    private Block NewBlock(int group)
    {
        int width = set.Width(group);
        GroupPenalty penalty = penalties[group];
        double floor = Damping * _model.BiasCurvature;
        if (design.Groups[group].Indicators is { } indicators)
        {
            // An indicator's square is itself times its scale.
            double[] means = _model.Means.Slice(set.Slot(group, 0), width).ToArray();
            double[] diagonal =
                Array.ConvertAll(means, mean => Math.Max(mean, 0) * indicators.Scale * (1 + LevelDamping) + floor);
            return new LevelBlock(penalty, diagonal, means, _model.BiasCurvature);
        }

        var hessian = new double[width * width];
        _model.WriteHessian([(group, width)], hessian);
        for (int k = 0; k < width; k++)
            hessian[k * width + k] = Math.Max(hessian[k * width + k], 0) + floor;
        return width == 1 ? new LineBlock(penalty, hessian[0]) : penalty.CreateBlock(hessian, width);
    }
}
