using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// Fits a path on all rows and on every fold in step, at the full data's lambdas. Unless its depth is given, the path
/// goes on while the validation curve falls and stops once it clearly rises.
/// </summary>
internal sealed class PathSearch
{
    // Steps that each fit takes between two meetings of the threads.
    private const int Stride = 4;

    // The path may grow to this many times its planned length.
    private const int MostLengths = 3;

    // With all but this share of the deviance explained the classes are separated, and coefficients only grow.
    private const double Separated = 1e-3;

    // Between the strong terms and the weak ones a curve can be level for a long way, so a path is ended no sooner
    // than this many steps, and this factor of lambda, after its best.
    private const int PatienceInSteps = 5;
    private const double PatienceInLambda = 2;

    // A held-out loss has clearly risen by this share of itself and this many standard errors between folds.
    private const double ClearRise = 0.002;
    private const double ClearErrors = 2;

    // A criterion has no standard error. Its best is behind once the model is this much larger, times and plus.
    private const double FreedomFactor = 2;
    private const double FreedomMargin = 20;

    // A curve still falls if its last steps gained this share of it, unless what is left is the rounding of a perfect fit.
    private const int RecentSteps = 5;
    private const double WorthwhileGain = 2e-4;
    private const double PerfectFit = 1e-10;

    private readonly FitProblem _problem;
    private readonly SelectionSettings _settings;
    private readonly IPathSolver[] _solvers;
    private readonly List<PathPoint>[] _fits;
    private readonly int[] _validated;
    private readonly double _depth;
    private readonly ExactSteps? _exact;

    private PathSearch(
        FitProblem problem, SelectionSettings settings, Func<int, IPathSolver> createSolver, double depth, ExactSteps? exact)
    {
        _exact = exact;
        _problem = problem;
        _settings = settings;
        _depth = settings.MinimumLambdaRatio ?? depth;
        _validated = settings.Criterion == SelectionCriterion.CrossValidation ? problem.ValidatedFits : [];
        _solvers = new IPathSolver[_validated.Length > 0 ? problem.FitCount : 1];
        _fits = Array.ConvertAll(_solvers, _ => new List<PathPoint>());
        problem.Prepare();
        problem.FitWorkers.For(_solvers.Length, fit => _solvers[fit] = createSolver(fit));
    }

    private bool FindsItsDepth => _settings is { Criterion: not null, MinimumLambdaRatio: null, PathLength: > 1 };

    private bool ChoosesByCriterion => _validated.Length == 0 && _settings.Criterion is not null;

    private double NullLoss => _exact?.NullLoss ?? _solvers[0].NullLoss;

    /// <param name="problem">The rows and folds.</param>
    /// <param name="settings">The lambdas and the choice among them.</param>
    /// <param name="createSolver">Makes the solver of each fit of the problem.</param>
    /// <param name="depth">The planned ratio of the last lambda to the first, unless the settings have one.</param>
    /// <param name="stage">The path's name in progress reports.</param>
    /// <param name="log">Takes those reports.</param>
    /// <param name="exact">If the problem's losses are quadratic models, what solves the true one.</param>
    public static SearchedPath Run(
        FitProblem problem,
        SelectionSettings settings,
        Func<int, IPathSolver> createSolver,
        double depth,
        string stage,
        FitLog log,
        ExactSteps? exact = null) => new PathSearch(problem, settings, createSolver, depth, exact).Run(stage, log);

    private static int IndexOfLeast(double[] curve) => Array.IndexOf(curve, curve.Min());

    // How many of the fitted steps span so many planned ones.
    private int Coarsened(int steps) => (steps + _settings.Coarseness - 1) / _settings.Coarseness;

    private SearchedPath Run(string stage, FitLog log)
    {
        double[] lambdas = [.. Lambdas().Where((_, step) => step % _settings.Coarseness == 0)];
        int count = 0;
        bool ended = false;
        while (count < lambdas.Length && !ended)
        {
            if (count == _fits[0].Count)
                SolveMore(lambdas);
            PathPoint point = _fits[0][count];
            if (count > 0 && ChoosesByCriterion && !InformationCriteria.Applies(point, _problem))
            {
                ended = true;
                break;
            }

            if (_exact is null)
                Report(count);
            count++;
            bool isSeparated = _settings.Lambda is null && _problem.Family.Link == LinkFunction.Logit && point.Loss < Separated * NullLoss;
            ended = isSeparated || (FindsItsDepth && HasPassedItsBest(count));
        }

        foreach (List<PathPoint> fit in _fits)
            fit.RemoveRange(count, fit.Count - count);
        if (_exact is not null)
        {
            _exact.Correct(_fits);
            for (int step = 0; step < count; step++)
                Report(step);
        }

        SearchedPath path = Choose(count);
        bool bestIsLast = count > 1 && path.Curve.Length > 0 && path.Best == count - 1;
        return path with { EndsTooSoon = !ended && bestIsLast && StillFalls(path.Curve) };

        void Report(int step)
        {
            PathPoint point = _fits[0][step];
            int terms = _problem.Data.Design.CountTerms(point.Coefficients.Groups);
            double? deviance = _validated.Length > 0 ? Deviance(step).Mean : null;
            log.Progress?.Report(new TrainingProgress(stage, step, point.Lambda, terms, deviance));
        }
    }

    private void SolveMore(double[] lambdas)
    {
        int from = _fits[0].Count;
        int to = Math.Min(from + (_solvers.Length > 1 ? Coarsened(Stride) : 1), lambdas.Length);
        _problem.FitWorkers.For(_solvers.Length, fit =>
        {
            for (int step = from; step < to; step++)
                _fits[fit].Add(Solve(fit, lambdas[step]));
        });
    }

    // Terms may enter a quadratic model sooner than the true one, whose null model must be corrected by a null model.
    private PathPoint Solve(int fit, double lambda) => lambda >= _exact?.LambdaMax
        ? _solvers[fit].Solve(Math.Max(lambda, _solvers[0].LambdaMax)) with { Lambda = lambda }
        : _solvers[fit].Solve(lambda);

    private double[] Lambdas()
    {
        double first = _exact?.LambdaMax ?? _solvers[0].LambdaMax;
        int length = _settings.PathLength;
        if (_settings.Lambda is not double last)
            return first == 0 ? [0] : Geometric(_depth, length, FindsItsDepth ? MostLengths * length : length);
        if (last >= first || length == 1)
            return [last];

        // No geometric sequence ends at 0, so that is one more step after the usual depth.
        double[] before = last > 0 ? Geometric(last / first, length, length - 1) : Geometric(_depth, length - 1, length - 1);
        return [.. before, last];

        // The first values of the sequence that falls by a ratio over some steps.
        double[] Geometric(double ratio, int steps, int count) =>
            [.. Enumerable.Range(0, count).Select(k => first * Math.Pow(ratio, k / Math.Max(steps - 1.0, 1)))];
    }

    private (double Mean, double StandardError) Deviance(int step) => Pool(fit => 2 * _fits[fit][step].HeldOutLoss);

    // The mean over the held-out rows of a quantity that is known per fold, and its standard error between folds.
    private (double Mean, double StandardError) Pool(Func<int, double> valueOfFit)
    {
        double weight = _validated.Sum(_problem.HeldOutWeight);
        double mean = _validated.Sum(fit => _problem.HeldOutWeight(fit) * valueOfFit(fit)) / weight;
        double squares = _validated.Sum(fit => _problem.HeldOutWeight(fit) * Math.Pow(valueOfFit(fit) - mean, 2));
        return (mean, Math.Sqrt(squares / weight / Math.Max(_validated.Length - 1, 1)));
    }

    private double[] Curve(int count) => _settings.Criterion switch
    {
        null => [],
        SelectionCriterion.CrossValidation => [.. Enumerable.Range(0, count).Select(step => Deviance(step).Mean)],
        { } criterion => InformationCriteria.Curve(criterion, _fits[0][..count], _problem, _settings.DispersionPerDeviance),
    };

    private bool HasPassedItsBest(int count)
    {
        double[] curve = Curve(count);
        if (count >= Coarsened(_settings.PathLength) && !StillFalls(curve))
            return true;

        int best = IndexOfLeast(curve);
        int last = count - 1;
        if (last - best < Coarsened(PatienceInSteps) || _fits[0][best].Lambda / _fits[0][last].Lambda < PatienceInLambda)
            return false;
        if (ChoosesByCriterion)
        {
            double bestFreedom = InformationCriteria.DegreesOfFreedom(_fits[0][best]);
            return InformationCriteria.DegreesOfFreedom(_fits[0][last]) > FreedomFactor * bestFreedom + FreedomMargin;
        }

        (_, double error) = Pool(fit => 2 * (_fits[fit][last].HeldOutLoss - _fits[fit][best].HeldOutLoss));
        double rise = curve[last] - curve[best];
        return rise > ClearRise * curve[best] && rise > ClearErrors * error;
    }

    private bool StillFalls(double[] curve)
    {
        int best = IndexOfLeast(curve);
        if (best < curve.Length - 2 || !(_fits[0][best].Loss > PerfectFit * NullLoss))
            return false;

        // These criteria are then logarithms, so their differences are shares already.
        bool isLogarithm =
            _settings.Criterion is SelectionCriterion.Aic or SelectionCriterion.Bic && !_problem.Family.HasKnownDispersion;
        double gain = curve[Math.Max(curve.Length - 1 - Coarsened(RecentSteps), 0)] - curve[best];
        return gain > WorthwhileGain * (isLogarithm ? 1 : curve[best]);
    }

    private SearchedPath Choose(int count)
    {
        double[] curve = Curve(count);
        double[] errors = [];
        var path = new SearchedPath(_fits, NullLoss, curve, errors, count - 1, count - 1);
        if (curve.Length == 0)
            return path;

        IEnumerable<int> steps = Enumerable.Range(0, count);
        if (_validated.Length > 1 && _settings.Metric == ValidationMetric.Deviance)
            errors = [.. steps.Select(step => Deviance(step).StandardError)];
        else if (_validated.Length > 0)
        {
            var losses = new HeldOutLosses(_problem, [.. steps.Select(path.ModelsAt)], _settings.Metric);
            curve = [.. steps.Select(losses.Mean)];
            errors = [.. steps.Select(losses.StandardError)];
        }

        int best = IndexOfLeast(curve);
        double margin = _settings.Rule == SelectionRule.OneStandardError && errors.Length > 0 ? errors[best] : 0;
        int selected = Array.FindIndex(curve, loss => loss <= curve[best] + margin);
        return path with { Curve = curve, StandardErrors = errors, Best = best, Selected = selected };
    }
}
