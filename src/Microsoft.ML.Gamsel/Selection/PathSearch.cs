using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// Fits a path on all rows and on every fold in step, at the full data's lambdas. Unless its depth is given, the path goes
/// on while the validation curve falls and stops once it clearly rises.
/// </summary>
internal sealed class PathSearch
{
    // Steps that each fit takes between two meetings of the threads.
    private const int Stride = 4;

    // The path may grow to this many times its planned length.
    private const int MostLengths = 3;

    // With all but this share of the deviance explained the classes are separated, and coefficients only grow.
    private const double Separated = 1e-3;

    private readonly FitProblem _problem;
    private readonly SelectionSettings _settings;
    private readonly IPathSolver[] _solvers;
    private readonly List<PathPoint>[] _fits;
    private readonly int[] _validated;
    private readonly double _depth;

    private PathSearch(FitProblem problem, SelectionSettings settings, Func<int, IPathSolver> createSolver, double depth)
    {
        (_problem, _settings, _depth) = (problem, settings, settings.MinimumLambdaRatio ?? depth);
        _validated = settings.Criterion == SelectionCriterion.CrossValidation ? problem.ValidatedFits : [];
        _solvers = new IPathSolver[_validated.Length > 0 ? problem.FitCount : 1];
        _fits = Array.ConvertAll(_solvers, _ => new List<PathPoint>());
        problem.Prepare();
        problem.FitWorkers.For(_solvers.Length, fit => _solvers[fit] = createSolver(fit));
    }

    private bool FindsItsDepth => _settings is { Criterion: not null, MinimumLambdaRatio: null, PathLength: > 1 };

    /// <param name="problem">The rows and folds.</param>
    /// <param name="settings">The lambdas and the choice among them.</param>
    /// <param name="createSolver">Makes the solver of each fit of the problem.</param>
    /// <param name="depth">The planned ratio of the last lambda to the first, unless the settings have one.</param>
    /// <param name="stage">The path's name in progress reports.</param>
    /// <param name="log">Takes those reports.</param>
    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, Func<int, IPathSolver> createSolver, double depth, string stage, FitLog log) =>
        new PathSearch(problem, settings, createSolver, depth).Run(stage, log);

    private static int IndexOfLeast(double[] curve) => Array.IndexOf(curve, curve.Min());

    private SearchedPath Run(string stage, FitLog log)
    {
        double[] lambdas = Lambdas();
        int count = 0;
        bool ended = false;
        while (count < lambdas.Length && !ended)
        {
            int from = count, to = Math.Min(count + (_solvers.Length > 1 ? Stride : 1), lambdas.Length);
            _problem.FitWorkers.For(_solvers.Length, fit =>
            {
                for (int step = from; step < to; step++)
                    _fits[fit].Add(_solvers[fit].Solve(lambdas[step]));
            });

            while (count < to && !ended)
            {
                PathPoint point = _fits[0][count];
                if (count > 0 && _validated.Length == 0 && _settings.Criterion is not null && !InformationCriteria.Applies(point, _problem))
                {
                    ended = true;
                    break;
                }

                log.Progress?.Report(new TrainingProgress(
                    stage, count, point.Lambda, point.Coefficients.Groups.DistinctBy(group => _problem.Data.Design.Groups[group].Term).Count(), _validated.Length > 0 ? Deviance(count) : null));
                count++;
                ended = (_settings.Lambda is null && _problem.Family.Link == LinkFunction.Logit && point.Loss < Separated * _solvers[0].NullLoss)
                    || (FindsItsDepth && HasPassedItsBest(count));
            }
        }

        foreach (List<PathPoint> fit in _fits)
            fit.RemoveRange(count, fit.Count - count);
        SearchedPath path = Choose(count);
        return path with { EndsTooSoon = !ended && count > 1 && path.Curve.Length > 0 && path.Best == count - 1 && StillFalls(path.Curve) };
    }

    private double[] Lambdas()
    {
        (double first, int length) = (_solvers[0].LambdaMax, _settings.PathLength);
        if (_settings.Lambda is double last)
        {
            if (last >= first || length == 1)
                return [last];
            return [.. Geometric(last > 0 ? last / first : _depth, last > 0 ? length : length - 1, length - 1), last];
        }

        return first == 0 ? [0] : Geometric(_depth, length, FindsItsDepth ? MostLengths * length : length);

        double[] Geometric(double ratio, int steps, int count) => [.. Enumerable.Range(0, count).Select(k => first * Math.Pow(ratio, k / Math.Max(steps - 1.0, 1)))];
    }

    private double Deviance(int step) => Pool(fit => 2 * _fits[fit][step].HeldOutLoss).Mean;

    // The mean over the held-out rows of a quantity that is known per fold, and its standard error between folds.
    private (double Mean, double StandardError) Pool(Func<int, double> valueOfFit)
    {
        double weight = 0, sum = 0, squares = 0;
        foreach (int fit in _validated)
            (weight, sum) = (weight + _problem.HeldOutWeight(fit), sum + _problem.HeldOutWeight(fit) * valueOfFit(fit));
        foreach (int fit in _validated)
            squares += _problem.HeldOutWeight(fit) * Math.Pow(valueOfFit(fit) - sum / weight, 2);
        return (sum / weight, Math.Sqrt(squares / weight / Math.Max(_validated.Length - 1, 1)));
    }

    private double[] Curve(int count) => _settings.Criterion switch
    {
        null => [],
        SelectionCriterion.CrossValidation => [.. Enumerable.Range(0, count).Select(Deviance)],
        { } criterion => InformationCriteria.Curve(criterion, _fits[0][..count], _problem),
    };

    private bool HasPassedItsBest(int count)
    {
        double[] curve = Curve(count);
        int best = IndexOfLeast(curve), last = count - 1;
        if (count >= _settings.PathLength && !StillFalls(curve))
            return true;

        // Between the strong terms and the weak ones a curve can be level for a long way, so the wait is long unless the rise is plain.
        double fall = _fits[0][best].Lambda / _fits[0][last].Lambda, rise = curve[last] - curve[best];
        if (last - best < 5 || fall < 2)
            return false;
        if (_validated.Length == 0)
            return InformationCriteria.DegreesOfFreedom(_fits[0][last]) > 2 * InformationCriteria.DegreesOfFreedom(_fits[0][best]) + 20;
        return rise > 0.002 * curve[best] && rise > 2 * Pool(fit => 2 * (_fits[fit][last].HeldOutLoss - _fits[fit][best].HeldOutLoss)).StandardError;
    }

    // Whether the last few steps gained a share that matters of what is left.
    private bool StillFalls(double[] curve)
    {
        int best = IndexOfLeast(curve);
        bool isLogarithm = _settings.Criterion is SelectionCriterion.Aic or SelectionCriterion.Bic && !_problem.Family.HasKnownDispersion;
        return best >= curve.Length - 2 && _fits[0][best].Loss > 1e-10 * _solvers[0].NullLoss
            && curve[Math.Max(curve.Length - 6, 0)] - curve[best] > 2e-4 * (isLogarithm ? 1 : curve[best]);
    }

    private SearchedPath Choose(int count)
    {
        double[] curve = Curve(count), errors = [];
        var path = new SearchedPath(_fits, _solvers[0].NullLoss, curve, errors, count - 1, count - 1);
        if (curve.Length == 0)
            return path;

        if (_validated.Length > 1 && _settings.Metric == ValidationMetric.Deviance)
            errors = [.. Enumerable.Range(0, count).Select(step => Pool(fit => 2 * _fits[fit][step].HeldOutLoss).StandardError)];
        else if (_validated.Length > 0)
        {
            var losses = new HeldOutLosses(_problem, [.. Enumerable.Range(0, count).Select(path.ModelsAt)], _settings.Metric, paired: false);
            (curve, errors) = ([.. Enumerable.Range(0, count).Select(losses.Mean)], [.. Enumerable.Range(0, count).Select(step => losses.StandardError(step))]);
        }

        int best = IndexOfLeast(curve);
        double margin = _settings.Rule == SelectionRule.OneStandardError && errors.Length > 0 ? errors[best] : 0;
        return path with { Curve = curve, StandardErrors = errors, Best = best, Selected = Array.FindIndex(curve, loss => loss <= curve[best] + margin) };
    }
}
