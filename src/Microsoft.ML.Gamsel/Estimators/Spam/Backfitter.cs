using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Estimators.Spam.Smoothers;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Blocks;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Spam;

/// <summary>
/// Sparse backfitting inside local scoring (Ravikumar and others, section 3). Lines, levels and series take the exact updates
/// of the path solver. A smoother minimizes nothing, so a step is done when a sweep over all terms no longer moves any.
/// </summary>
internal sealed class Backfitter : IPathSolver
{
    // A fit with no penalty has nothing to damp its errors, and the null model sets lambda-max, so both are solved closely.
    private const double Close = 1e-8;

    // A gap that has stopped falling is rounding if it is under this. Otherwise the step is given up after so many rounds.
    private const double Rounding = 1e-6;
    private const int MostStalledRounds = 30, MostTunings = 8;

    // The penalized loss need not fall, but a rise by this share of the null loss is an overshoot.
    private const double Overshoot = 0.05;

    private readonly Design _design;
    private readonly WorkingRows _rows;
    private readonly GroupPenalty[] _penalties;
    private readonly SmoothTerm?[] _terms;
    private readonly Convergence _convergence;
    private readonly Action _checkAlive;
    private readonly WorkingSet _set;
    private readonly ResidualModel _model;
    private readonly BlockDescent _blocks;
    private readonly Anderson _anderson = new();
    private readonly double[] _beta, _start, _gradient, _jump, _strengths, _result;
    private readonly double _scale;
    private (double Gap, bool Converged) _state;
    private double _bias, _lambda;

    /// <param name="design">The columns.</param>
    /// <param name="rows">Used by this solver alone.</param>
    /// <param name="penalties">One per group. A smoother's has only a group weight.</param>
    /// <param name="smoothers">For each group that is a grid, what makes its smoother.</param>
    /// <param name="initialBias">Near the null model's.</param>
    /// <param name="convergence">When a step is done.</param>
    /// <param name="checkAlive">Throws when the fit is cancelled.</param>
    public Backfitter(Design design, WorkingRows rows, GroupPenalty[] penalties, Func<Tridiagonal, Smoother>?[] smoothers, double initialBias, Convergence convergence, Action checkAlive)
    {
        (_design, _rows, _convergence, _checkAlive, _bias) = (design, rows, convergence, checkAlive, initialBias);
        _terms = [.. design.Groups.Select((group, g) => group is GridColumns grid && !penalties[g].IsExcluded ? SmoothTerm.Create(grid, rows, smoothers[g]!) : null)];
        _penalties = [.. design.Groups.Select((group, g) => group is GridColumns && _terms[g] is null ? GroupPenalty.Excluded : penalties[g])];
        int columns = design.ColumnCount;
        (_beta, _start, _gradient, _jump, _strengths, _result) = (new double[columns], new double[columns], new double[columns], new double[columns + 1], new double[_terms.Length], new double[columns]);
        _set = new WorkingSet(design);
        (_model, _blocks) = (new ResidualModel(design, rows.Blocks, _set), new BlockDescent(design, _penalties, _set, checkAlive));

        Evaluate();
        Reweigh();
        NullLoss = rows.Loss;
        for (int round = 0; round < 1000 && Math.Abs(rows.MeanResidual) > 1e-12 * rows.ResidualSize; round++)
            Round(double.PositiveInfinity, 0, 1, rows.Loss);
        (NullLoss, _scale) = (rows.Loss, Math.Max(rows.ResidualSize, double.Epsilon));

        _state = Converge(double.PositiveInfinity, Math.Min(convergence.Tolerance, Close));
        for (int group = 0; group < _terms.Length; group++)
        {
            GroupPenalty penalty = _penalties[group];
            if (!penalty.IsExcluded && penalty.GroupWeight > 0)
                LambdaMax = Math.Max(LambdaMax, _terms[group] is null ? penalty.LambdaMax(All(_gradient, group)) : _strengths[group] / penalty.GroupWeight);
        }

        // What is left once the unpenalized parts fit exactly is rounding.
        _lambda = LambdaMax = rows.ResidualSize <= Rounding * _scale ? 0 : LambdaMax;
    }

    public double LambdaMax { get; }

    public double NullLoss { get; }

    public PathPoint Solve(double lambda)
    {
        if (lambda < _lambda)
        {
            // The strong rule guesses which terms will enter; the end of the step checks all the others.
            Admit(Math.Max(2 * lambda - _lambda, lambda / 2));
            (_state, _lambda) = (Converge(lambda, lambda == 0 ? Math.Min(_convergence.Tolerance, Close) : _convergence.Tolerance), lambda);
        }

        Coefficients model = Current();
        Approximate();
        double[] freedom = Array.ConvertAll(model.Groups, group => _terms[group]?.DegreesOfFreedom ?? _blocks.BlockOf(group).DegreesOfFreedom(_set.Of(_beta, group), lambda));
        return new PathPoint(lambda, model, freedom, _rows.Loss, _rows.HeldOutLoss, _state.Gap, _state.Converged);
    }

    private (double Gap, bool Converged) Converge(double lambda, double tolerance)
    {
        double leastGap = double.PositiveInfinity, leastObjective = Objective(lambda);
        for (int sweeps = 0, stalled = 0, tunings = 0; ;)
        {
            (double change, int count) = Round(lambda, tolerance * _scale, _convergence.MostSweeps - sweeps, leastObjective);
            double gap = change / _scale;
            (sweeps, leastObjective) = (sweeps + count, Math.Min(leastObjective, Objective(lambda)));
            (leastGap, stalled) = gap < 0.9 * leastGap ? (gap, 0) : (leastGap, stalled + 1);
            bool exhausted = sweeps >= _convergence.MostSweeps || stalled >= MostStalledRounds;
            bool done = gap <= (exhausted ? _convergence.Tolerance : tolerance) || (stalled >= 4 && gap <= Rounding);
            if (!done && !exhausted)
                continue;

            // Choices of smoothness can chase each other for ever, so the last of a few stands.
            bool retuned = done && tunings < MostTunings && Tune(everyTerm: tunings++ == 0);
            Screen();
            if (!(Admit(lambda) | retuned) || !done)
                return (gap, done);
            (leastGap, leastObjective) = (double.PositiveInfinity, Objective(lambda));
        }
    }

    // A few sweeps under one set of working weights, an extrapolation, and new residuals. Returns the first sweep's largest move.
    private (double Change, int Sweeps) Round(double lambda, double tolerance, int mostSweeps, double objective)
    {
        Approximate();
        List<int> columns = _set.Columns;
        _beta.CopyTo(_start, 0);
        _anderson.Restart(_beta, columns);
        double startBias = _bias, shift = _rows.MeanResidual, first = Sweep(lambda, everyTerm: true);
        int sweeps = 1;
        for (double last = first; last > Math.Max(tolerance, _rows.HasFixedWeights ? 0 : 0.02 * first) && sweeps < mostSweeps; sweeps++)
        {
            if (_anderson.Add(_beta, columns, _jump))
            {
                foreach (ColumnRun run in _set.Runs.Where(run => !IsZero(run.Group)))
                    VectorKernels.AddScaled(1, _jump.AsSpan(run.Slot, run.Count), _beta.AsSpan(_design.Offsets[run.Group] + run.First));
                break;
            }

            last = Sweep(lambda, everyTerm: false);
        }

        first = Math.Max(first, Math.Abs(shift));
        for (int slot = 1; slot < columns.Count; slot++)
            shift -= _model.Means[slot] * (_beta[columns[slot]] - _start[columns[slot]]);
        _bias += shift / _model.BiasCurvature;
        Evaluate();
        for (int halvings = 1; halvings <= 40 && !(Objective(lambda) <= objective + Overshoot * NullLoss); halvings++)
        {
            _bias = halvings < 40 ? (startBias + _bias) / 2 : startBias;
            for (int column = 0; column < _beta.Length; column++)
                _beta[column] = halvings < 40 ? (_start[column] + _beta[column]) / 2 : _start[column];
            Evaluate();
        }

        if (!_rows.HasFixedWeights)
            Reweigh();
        return (first, sweeps);
    }

    private double Sweep(double lambda, bool everyTerm)
    {
        double largest = 0;
        foreach (int group in _set.Groups)
        {
            if (!everyTerm && IsZero(group))
                continue;
            _checkAlive();
            Span<double> beta = _set.Of(_beta, group), gradient = _set.Of(_gradient, group), result = _set.Of(_result, group);
            _model.Gradient(group, gradient);
            Block? block = _terms[group] is null ? _blocks.BlockOf(group) : null;
            block?.Minimize(beta, gradient, lambda, result);
            double change = _terms[group]?.Update(beta, gradient, _penalties[group].Radii(lambda).Group, _model.Version, result) ?? 0;

            Span<double> step = gradient;
            TensorPrimitives.Subtract(result, beta, step);
            if (!step.ContainsAnyExcept(0))
                continue;
            _model.Move(group, step);
            result.CopyTo(beta);
            if (block is not null)
            {
                TensorPrimitives.Multiply(step, block.Diagonal, step);
                change = TensorPrimitives.Norm(step);
            }

            largest = Math.Max(largest, change);
        }

        return largest;
    }

    private bool Tune(bool everyTerm)
    {
        bool changed = false;
        for (int group = 0; group < _terms.Length; group++)
        {
            _checkAlive();
            if (_terms[group] is { IsTuned: true } term && (everyTerm || !IsZero(group)))
                changed |= term.Tune(All(_beta, group)) && _set.Width(group) > 0;
        }

        return changed;
    }

    // Measures how hard the residuals pull on each group that is not yet wholly in the working set.
    private void Screen()
    {
        for (int group = 0; group < _terms.Length; group++)
        {
            if (_penalties[group].IsExcluded || _set.Width(group) == _design.Groups[group].Size)
                continue;
            _checkAlive();
            _rows.Gradient(_design.Groups[group], All(_gradient, group));
            _strengths[group] = _terms[group]?.Strength(All(_gradient, group)) ?? 0;
        }
    }

    private bool Admit(double lambda)
    {
        bool grew = false;
        for (int group = 0; group < _terms.Length; group++)
        {
            (GroupPenalty penalty, int size) = (_penalties[group], _design.Groups[group].Size);
            if (_set.Width(group) < size)
                grew |= _set.Admit(group, _terms[group] is null ? penalty.ColumnsNeeded(All(_gradient, group), lambda) : _strengths[group] >= penalty.Radii(lambda).Group ? size : 0);
        }

        return grew;
    }

    private double Objective(double lambda) => _rows.Loss + _set.Groups.Where(group => !IsZero(group)).Sum(group =>
        _terms[group] is { } term ? _penalties[group].Radii(lambda).Group * term.Norm(All(_beta, group)) : _penalties[group].Value(_set.Of(_beta, group), lambda));

    private void Evaluate() => _rows.MoveTo(Current());

    private void Reweigh() => _model.Reweigh((block, weights) => _rows.Weights[block].CopyTo(weights, 0));

    private void Approximate()
    {
        _model.Start(_rows.Residuals, _rows.MeanResidual);
        _blocks.Use(_model);
    }

    private Coefficients Current() => Coefficients.Of(_design, _bias, _beta, _set.Groups);

    private bool IsZero(int group) => !_set.Of(_beta, group).ContainsAnyExcept(0);

    private Span<double> All(double[] vector, int group) => vector.AsSpan(_design.Offsets[group].._design.Offsets[group + 1]);
}
