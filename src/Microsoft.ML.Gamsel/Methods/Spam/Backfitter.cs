using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>
/// Sparse backfitting inside local scoring (Ravikumar and others, section 3). Lines, levels and series take the exact
/// updates of the path solver. A smoother minimizes nothing, so a step is done when a sweep no longer moves any term.
/// </summary>
internal sealed class Backfitter : IPathSolver
{
    // A fit with no penalty has nothing to damp its errors, and the unpenalized parts set lambda-max.
    private const double UnpenalizedTolerance = 1e-8;

    // What the smoothers' root finders leave of a gap. One that stalls above this is given up after so many rounds.
    private const double Rounding = 1e-6;
    private const int MostStalledRounds = 30;

    // Choices of smoothness can chase each other for ever, so the last of a few stands.
    private const int MostTunings = 8;

    // The penalized loss need not fall, but a rise by this share of the null loss is an overshoot.
    private const double Overshoot = 0.05;

    // Working weights are renewed once the sweeps under them move by this share of the first one.
    private const double RenewalShare = 0.02;

    private readonly Design _design;
    private readonly WorkingRows _rows;
    private readonly GroupPenalty[] _penalties;
    private readonly SmoothTerm?[] _terms;
    private readonly Convergence _convergence;
    private readonly Action _checkAlive;
    private readonly Iterate _point;
    private readonly ResidualModel _model;
    private readonly BlockDescent _blocks;
    private readonly Anderson _anderson = new();
    private readonly double[] _jump;
    private readonly double[] _result;

    // How hard the residuals pull on each smoother that is outside the working set.
    private readonly double[] _strengths;
    private readonly double _scale;
    private (double Gap, bool Converged) _state;
    private double _lambda;

    /// <param name="data">The columns, the tolerance and cancellation.</param>
    /// <param name="rows">Used by this solver alone.</param>
    /// <param name="penalties">One per group. A smoother's has only a group weight.</param>
    /// <param name="smoothers">For each group that is a grid, what makes its smoother.</param>
    /// <param name="empty">The null model of these rows.</param>
    public Backfitter(
        TrainingData data,
        WorkingRows rows,
        GroupPenalty[] penalties,
        Func<Tridiagonal, Smoother>?[] smoothers,
        NullModel empty)
    {
        _design = data.Design;
        _rows = rows;
        _convergence = data.Convergence;
        _checkAlive = data.Workers.CheckAlive;
        _penalties = [.. penalties];
        _terms = new SmoothTerm?[penalties.Length];
        for (int group = 0; group < penalties.Length; group++)
        {
            if (_design.Groups[group] is not GridColumns grid || penalties[group].IsExcluded)
                continue;
            _terms[group] = SmoothTerm.Create(grid, rows, smoothers[group]!);
            if (_terms[group] is null)
                _penalties[group] = GroupPenalty.Excluded;
        }

        _point = new Iterate(_design, empty.Bias);
        _jump = new double[_design.ColumnCount + 1];
        _result = new double[_design.ColumnCount];
        _strengths = new double[penalties.Length];
        _model = new ResidualModel(_design, rows.Blocks, Set);
        _blocks = new BlockDescent(_design, _penalties, Set, _checkAlive);
        NullLoss = empty.Loss;
        _scale = empty.Scale;

        _rows.MoveTo(_point.ToCoefficients());
        Reweigh();
        _state = Converge(double.PositiveInfinity, Math.Min(_convergence.Tolerance, UnpenalizedTolerance));
        bool fitsExactly = rows.Totals.ResidualSize <= Rounding * _scale;
        for (int group = 0; group < _terms.Length && !fitsExactly; group++)
            LambdaMax = Math.Max(LambdaMax, EntryLambda(group));
        _lambda = LambdaMax;
    }

    public double LambdaMax { get; }

    public double NullLoss { get; }

    private WorkingSet Set => _point.Set;

    public PathPoint Solve(double lambda)
    {
        if (lambda < _lambda)
        {
            Admit(StrongRule.Threshold(lambda, _lambda));
            double tolerance = _convergence.Tolerance;
            _state = Converge(lambda, lambda == 0 ? Math.Min(tolerance, UnpenalizedTolerance) : tolerance);
            _lambda = lambda;
        }

        Coefficients model = _point.ToCoefficients();
        Approximate();
        double[] freedom = Array.ConvertAll(model.Groups, group =>
            _terms[group]?.DegreesOfFreedom ?? _blocks.BlockOf(group).DegreesOfFreedom(_point.Of(group), lambda));
        LossTotals totals = _rows.Totals;
        return new PathPoint(lambda, model, freedom, totals.Loss, totals.MeanHeldOutLoss, _state.Gap, _state.Converged);
    }

    private double EntryLambda(int group)
    {
        GroupPenalty penalty = _penalties[group];
        if (penalty.IsExcluded || penalty.GroupWeight == 0)
            return 0;
        return _terms[group] is null ? penalty.LambdaMax(_point.GradientOf(group)) : _strengths[group] / penalty.GroupWeight;
    }

    private (double Gap, bool Converged) Converge(double lambda, double tolerance)
    {
        var stopping = new Stopping(Rounding);
        double leastObjective = Objective(lambda);
        int sweeps = 0;
        int tunings = 0;
        while (true)
        {
            (double change, int count) = Round(lambda, tolerance * _scale, _convergence.MostSweeps - sweeps, leastObjective);
            double gap = change / _scale;
            sweeps += count;
            leastObjective = Math.Min(leastObjective, Objective(lambda));
            bool isAtRounding = stopping.IsAtRounding(gap);
            bool exhausted = sweeps >= _convergence.MostSweeps || stopping.StalledRounds >= MostStalledRounds;
            bool done = isAtRounding || gap <= (exhausted ? _convergence.Tolerance : tolerance);
            if (!done && !exhausted)
                continue;

            bool retuned = false;
            if (done && tunings < MostTunings)
            {
                retuned = Tune(everyTerm: tunings == 0);
                tunings++;
            }

            Screen();
            bool grew = Admit(lambda);
            if (!done || !(grew || retuned))
                return (gap, done);
            stopping.Restart();
            leastObjective = Objective(lambda);
        }
    }

    // A few sweeps under one set of working weights, an extrapolation, and new residuals. The change is the first sweep's.
    private (double Change, int Sweeps) Round(double lambda, double tolerance, int mostSweeps, double objective)
    {
        Approximate();
        _point.BeginStep();
        _anderson.Restart(_point.Beta, Set.Columns);
        double biasGradient = _rows.Totals.Residual;
        double first = Sweep(lambda, everyTerm: true);
        double enough = Math.Max(tolerance, _rows.HasFixedWeights ? 0 : RenewalShare * first);
        int sweeps = 1;
        for (double last = first; last > enough && sweeps < mostSweeps; sweeps++)
        {
            if (TryExtrapolate())
                break;
            last = Sweep(lambda, everyTerm: false);
        }

        _point.FollowWithBias(_model, biasGradient);
        _point.Backtrack(() =>
        {
            _rows.MoveTo(_point.ToCoefficients());
            return Objective(lambda) <= objective + Overshoot * NullLoss;
        });
        if (!_rows.HasFixedWeights)
            Reweigh();
        return (Math.Max(first, Math.Abs(biasGradient)), sweeps);
    }

    private bool TryExtrapolate()
    {
        if (!_anderson.Add(_point.Beta, Set.Columns, _jump))
            return false;
        foreach (ColumnRun run in Set.Runs.Where(run => !_point.IsZero(run.Group)))
            VectorKernels.AddScaled(1, _jump.AsSpan(run.Slot, run.Count), _point.Of(run.Group)[run.First..]);
        return true;
    }

    private double Sweep(double lambda, bool everyTerm)
    {
        double largest = 0;
        foreach (int group in Set.Groups)
        {
            if (!everyTerm && _point.IsZero(group))
                continue;
            _checkAlive();
            double change = _terms[group] is { } term
                ? Smooth(group, term, lambda)
                : Math.Sqrt(_blocks.Update(group, _point.Of(group), lambda));
            largest = Math.Max(largest, change);
        }

        return largest;
    }

    private double Smooth(int group, SmoothTerm term, double lambda)
    {
        Span<double> function = _point.Of(group);
        Span<double> gradient = _point.GradientOf(group);
        Span<double> result = Set.Of(_result, group);
        _model.Gradient(group, gradient);
        double change = term.Update(function, gradient, Threshold(group, lambda), _model.Version, result);

        Span<double> step = gradient;
        TensorPrimitives.Subtract(result, function, step);
        if (!step.ContainsAnyExcept(0))
            return 0;
        _model.Move(group, step);
        result.CopyTo(function);
        return change;
    }

    private bool Tune(bool everyTerm)
    {
        bool changed = false;
        for (int group = 0; group < _terms.Length; group++)
        {
            _checkAlive();
            if (_terms[group] is { IsTuned: true } term && (everyTerm || !_point.IsZero(group)))
                changed |= term.Tune(_design.Slice(_point.Beta, group)) && Set.Width(group) > 0;
        }

        return changed;
    }

    // Measures how hard the residuals pull on each group that is not yet wholly in the working set.
    private void Screen()
    {
        for (int group = 0; group < _terms.Length; group++)
        {
            if (_penalties[group].IsExcluded || Set.Width(group) == _design.SizeOf(group))
                continue;
            _checkAlive();
            _rows.Gradient(_design.Groups[group], _point.GradientOf(group));
            _strengths[group] = _terms[group]?.Strength(_point.GradientOf(group)) ?? 0;
        }
    }

    private bool Admit(double lambda) => _point.Admit(group =>
    {
        if (_terms[group] is null)
            return _penalties[group].ColumnsNeeded(_point.GradientOf(group), lambda);
        return _strengths[group] >= Threshold(group, lambda) ? _design.SizeOf(group) : 0;
    });

    private double Threshold(int group, double lambda) => _penalties[group].Radii(lambda).Group;

    private double Objective(double lambda) =>
        _rows.Totals.Loss + Set.Groups.Where(group => !_point.IsZero(group)).Sum(group => Penalty(group, lambda));

    private double Penalty(int group, double lambda) => _terms[group] is { } term
        ? Threshold(group, lambda) * term.Norm(_point.Of(group))
        : _penalties[group].Value(_point.Of(group), lambda);

    private void Reweigh() => _model.Reweigh((block, weights) => _rows.Weights[block].CopyTo(weights, 0));

    private void Approximate()
    {
        _model.Start(_rows.Residuals, _rows.Totals.Residual);
        _blocks.Use(_model);
    }
}
