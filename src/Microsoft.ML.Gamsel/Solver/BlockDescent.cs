using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Solver.Blocks;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>Minimizes a quadratic model plus the penalties by exact updates of one group at a time, with Anderson's acceleration.</summary>
internal sealed class BlockDescent(Design design, GroupPenalty[] penalties, WorkingSet set, Action checkAlive)
{
    // Relative to the mean working weight. It shortens only the steps of a column that the training rows hold constant.
    private const double Damping = 1e-11;

    // Shifting all levels together has no curvature of its own, so their block must exceed the damping of any Hessian.
    private const double LevelDamping = 1e-4;

    private readonly Block?[] _blocks = new Block?[penalties.Length];
    private readonly Anderson _anderson = new();
    private double[] _gradient = [], _result = [], _step = [];
    private QuadraticModel _model = null!;
    private object? _version;

    /// <summary>Adopts a model. Its groups' decompositions are kept for as long as its Hessian is.</summary>
    public void Use(QuadraticModel model)
    {
        if (model.Version != _version)
            set.Groups.ForEach(group => _blocks[group] = null);
        (_model, _version) = (model, model.Version);
        if (_step.Length < set.Columns.Count)
            (_gradient, _result, _step) = (new double[2 * set.Columns.Count], new double[2 * set.Columns.Count], new double[2 * set.Columns.Count]);
    }

    /// <summary>A working group's update under the model in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block BlockOf(int group) => _blocks[group] is { } block && block.Diagonal.Length == set.Width(group) ? block : _blocks[group] = NewBlock(group);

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

    /// <summary>Goes on from <paramref name="earlier"/> through beta by a share of their distance, if that lowers the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extrapolate(double[] beta, double[] earlier, double share, double lambda)
    {
        for (int slot = 1; slot < set.Columns.Count; slot++)
            _step[slot] = share * (beta[set.Columns[slot]] - earlier[set.Columns[slot]]);
        TryStep(beta, lambda);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep(double[] beta, double lambda, bool everyGroup)
    {
        double largest = 0;
        for (int i = 0; i < set.Groups.Count; i++)
        {
            if (i % 16 == 0)
                checkAlive();
            int group = set.Groups[i];
            Span<double> own = set.Of(beta, group), gradient = _gradient.AsSpan(0, own.Length), result = _result.AsSpan(0, own.Length);
            if (!everyGroup && own[0] == 0 && !own.ContainsAnyExcept(0))
                continue;

            Block block = BlockOf(group);
            _model.Gradient(group, gradient);
            block.Minimize(own, gradient, lambda, result);
            double squares = 0;
            bool moved = false;
            for (int k = 0; k < own.Length; k++)
            {
                double change = result[k] - own[k];
                (own[k], result[k]) = (result[k], change);
                squares += block.Diagonal[k] * change * (block.Diagonal[k] * change);
                moved |= change != 0;
            }

            if (moved)
                _model.Move(group, result);
            largest = squares > largest ? squares : largest;
        }

        return Math.Sqrt(largest);
    }

    // Takes the step, a part of it or none, whichever first lowers the objective. What is zero stays zero.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryStep(double[] beta, double lambda)
    {
        _model.Mark();
        foreach (int group in set.Groups)
        {
            Span<double> own = set.Of(beta, group), change = _result.AsSpan(0, own.Length);
            bool isLine = own.Length == 1 || !own[1..].ContainsAnyExcept(0);
            for (int k = 0; k < own.Length; k++)
            {
                ref double step = ref _step[set.Slot(group, k)];
                change[k] = step = !isLine || (k == 0 && own[0] * (own[0] + step) > 0) ? step : -own[k];
            }

            if (!isLine || own[0] != 0)
                _model.Move(group, change);
        }

        (double slope, double curvature) = _model.SinceMark(_step.AsSpan(0, set.Columns.Count));
        double before = PenaltyAlongStep(beta, 0, lambda), share = 1;
        while (share > 0 && !(share * (slope + share * curvature / 2) + PenaltyAlongStep(beta, share, lambda) < before))
            share = share > 0.2 ? share / 2 : 0;
        if (share < 1)
            _model.Keep(share);
        for (int slot = 1; share > 0 && slot < set.Columns.Count; slot++)
            beta[set.Columns[slot]] += share * _step[slot];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PenaltyAlongStep(double[] beta, double share, double lambda)
    {
        double sum = 0;
        foreach (int group in set.Groups)
        {
            Span<double> own = set.Of(beta, group), moved = _result.AsSpan(0, own.Length);
            for (int k = 0; k < own.Length; k++)
                moved[k] = own[k] + share * _step[set.Slot(group, k)];
            sum += penalties[group].Value(moved, lambda);
        }

        return sum;
    }

    private Block NewBlock(int group)
    {
        (int width, GroupPenalty penalty, double floor) = (set.Width(group), penalties[group], Damping * _model.BiasCurvature);
        if (design.Groups[group] is LevelColumns levels)
        {
            double[] means = _model.Means.Slice(set.Slot(group, 0), width).ToArray();
            return new LevelBlock(penalty, Array.ConvertAll(means, mean => Math.Max(mean, 0) * levels.Scale * (1 + LevelDamping) + floor), means, _model.BiasCurvature);
        }

        var hessian = new double[width * width];
        _model.WriteBlock(group, width, hessian);
        for (int k = 0; k < width; k++)
            hessian[k * width + k] = Math.Max(hessian[k * width + k], 0) + floor;
        return width == 1 ? new LineBlock(penalty, hessian[0]) : penalty.CreateBlock(hessian, width);
    }
}
