using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// Turns the steps of a path that was found on a quadratic model into optima of the true loss on all training rows. It
/// works on a design of only the terms that may enter.
/// </summary>
internal sealed class ExactSteps
{
    // With all but this share of the expansion's gain, a step's working weights are mostly close to the expansion's.
    private const double NearShare = 0.05;

    // The whole design's group for each of the narrow one's.
    private readonly int[] _groups;
    private readonly Design _whole;
    private readonly double _nearLoss;
    private readonly PathSolver? _solver;
    private readonly Lockstep? _lockstep;

    /// <param name="problem">With its true loss.</param>
    /// <param name="penalties">One for each group of its design.</param>
    public ExactSteps(FitProblem problem, GroupPenalty[] penalties)
    {
        Design whole = problem.Data.Design;
        _whole = whole;
        int[] all = [.. Enumerable.Range(0, penalties.Length)];
        HashSet<Term> terms = [.. all.Where(group => !penalties[group].IsExcluded).Select(whole.TermOf)];
        _groups = [.. all.Where(group => terms.Contains(whole.TermOf(group)))];
        TrainingData data = problem.Data with { Design = new Design(whole.Terms.Where(terms.Contains)) };
        var narrow = new FitProblem(data, problem.Family, []);
        GroupPenalty[] own = Array.ConvertAll(_groups, group => penalties[group]);

        // Each step starts best from the one before, but streamed steps must share their passes.
        NullModel empty = problem.NullModelOf(0);
        TaylorGrams known = problem.Expansion!.GramsOf(problem);
        _nearLoss = double.Lerp(known.Loss, empty.Loss, NearShare);
        if (data.Rows.Cached is null)
        {
            _lockstep = new Lockstep(narrow, own, empty);
            return;
        }

        int[] columns = [.. _groups.SelectMany(group => Enumerable.Range(whole.Offsets[group], whole.SizeOf(group)))];
        var loss = new TallLoss(narrow, known.Training, columns, _nearLoss);
        _solver = new PathSolver(data.Design, loss, own, empty.Bias, data.Convergence, data.Workers.CheckAlive)
        {
            Secants = own.Any(penalty => penalty.Cone is not null) ? null : new SecantMemory(data.Design),
        };
    }

    public double LambdaMax => _solver?.LambdaMax ?? _lockstep!.LambdaMax;

    public double NullLoss => _solver?.NullLoss ?? _lockstep!.NullLoss;

    /// <summary>The optima at the lambdas of some approximate steps, which must fall.</summary>
    public PathPoint[] Solve(IReadOnlyList<PathPoint> approximate)
    {
        PathPoint[] exact = _solver is null
            ? _lockstep!.Solve([.. approximate.Select(point => Renumber(point, group => Array.BinarySearch(_groups, group)))])
            : [.. approximate.Select(point => _solver.Solve(point.Lambda))];
        return [.. exact.Select(point => Renumber(point, group => _groups[group])).Zip(approximate, WithFreedom)];
    }

    /// <summary>
    /// Puts the optima in the place of fit 0's steps. A fold differs little from all rows, so the quadratic model errs alike
    /// on both, and each fold's step gets the same correction of its coefficients and of its held-out loss.
    /// </summary>
    public void Correct(List<PathPoint>[] fits)
    {
        foreach ((int step, PathPoint exact) in Solve(fits[0]).Index())
        {
            PathPoint approximate = fits[0][step];
            fits[0][step] = exact;
            foreach (List<PathPoint> fold in fits.Skip(1))
            {
                fold[step] = fold[step] with
                {
                    Coefficients = CoefficientSums.Of(
                        _whole, (1, fold[step].Coefficients), (-1, approximate.Coefficients), (1, exact.Coefficients)),
                    HeldOutLoss = fold[step].HeldOutLoss + exact.Loss - approximate.Loss,
                };
            }
        }
    }

    // Degrees of freedom depend on the Hessian. A solver's may be some steps old, where the expansion's is close.
    private PathPoint WithFreedom(PathPoint exact, PathPoint approximate)
    {
        bool isAlike = exact.Loss < _nearLoss
            && exact.Coefficients.Groups.SequenceEqual(approximate.Coefficients.Groups)
            && exact.Coefficients.Starts.SequenceEqual(approximate.Coefficients.Starts);
        return isAlike ? exact with { DegreesOfFreedom = approximate.DegreesOfFreedom } : exact;
    }

    private static PathPoint Renumber(PathPoint point, Converter<int, int> number) =>
        point with { Coefficients = point.Coefficients with { Groups = Array.ConvertAll(point.Coefficients.Groups, number) } };
}
