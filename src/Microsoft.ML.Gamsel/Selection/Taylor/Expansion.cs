using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// Where one label's loss is expanded to second order, so that searches can run on cross products as those of squared loss
/// do. The place is a score for each row. It thus outlasts a change of the bases, and each search starts where the last
/// one ended.
/// </summary>
internal sealed class Expansion
{
    private readonly Family _family;
    private readonly NullSearch _null;
    private readonly ScoreWalk _walk;
    private (Design Design, TaylorGrams Grams)? _latest;

    private Expansion(TrainingData data, Family family, ScoreWalk? walk = null)
    {
        _family = family;
        double bias = family.InitialBias(data.Profile.Labels);
        _null = new NullSearch(family, bias);
        _walk = walk ?? new ScoreWalk(bias);
    }

    /// <summary>False once the quadratic model has failed, and the fit has gone over to passes for every gradient.</summary>
    public bool Holds { get; private set; } = true;

    /// <summary>A new one at the null model, or null if the loss needs none or the rows are too few for it.</summary>
    public static Expansion? IfItPays(TrainingData data, Family family, int fits)
    {
        bool pays = !family.IsQuadratic && data.IsTall && RouteChoice.For(data, fits) == Route.Gram;
        return pays ? new Expansion(data, family) : null;
    }

    /// <summary>One for a like loss, at the same scores.</summary>
    public Expansion For(TrainingData data, Family family) => new(data, family, _walk) { Holds = Holds };

    public void Abandon()
    {
        Holds = false;
        _latest = null;
    }

    /// <summary>The null model as far as the passes have found it, and its mean working weight.</summary>
    public (NullModel Model, double MeanWorkingWeight) Null(FitProblem problem)
    {
        if (_null.Model is null)
            GramsOf(problem);
        return (_null.Model!, _null.MeanWorkingWeight);
    }

    /// <summary>The latest model. It has the folds only after a final move.</summary>
    public TaylorGrams GramsOf(FitProblem problem)
    {
        Design design = problem.Data.Design;
        if (_latest is { } latest && latest.Design == design)
            return latest.Grams;
        _latest = (design, Take(problem, [At(0)], isFinal: false, (_, block) => _null.Add(design, block))[0]);
        _null.EndPass();
        return _latest.Value.Grams;
    }

    /// <summary>Whether a solution of the latest model changes the loss by at most a share of it.</summary>
    public bool IsNear(Solution solution, double share)
    {
        TaylorGrams latest = _latest!.Value.Grams;
        return Math.Abs(solution.Loss - latest.Loss) <= share * latest.Scale;
    }

    /// <summary>Goes to a model, or as far towards it as is best for the true loss, and expands the loss there.</summary>
    /// <param name="problem">The rows and columns.</param>
    /// <param name="model">A solution of the latest model.</param>
    /// <param name="isFinal">Whether the model is wanted of every fit, and from every row.</param>
    /// <returns>False if no such move will do.</returns>
    public bool MoveTo(FitProblem problem, Solution model, bool isFinal)
    {
        double expected = Math.Max(GramsOf(problem).Loss, model.Loss);
        double scale = GramsOf(problem).Scale;
        _latest = null;

        // The whole move is the usual one, so streamed rows are expanded there in the pass that judges it.
        bool isStreamed = problem.Data.Rows.Cached is null;
        TaylorGrams[] guess = Take(problem, isStreamed ? [At(1)] : [], isFinal, (index, block) =>
        {
            _walk.Propose(index, block, _family, problem.Data.Design, model.Coefficients);
            _null.Add(problem.Data.Design, block);
        });
        _null.EndPass();
        if (_walk.Accept(expected, scale) is not double share)
            return false;
        _latest = (problem.Data.Design, isStreamed && share == 1 ? guess[0] : Take(problem, [At(0)], isFinal, (_, _) => { })[0]);
        return true;
    }

    private RowScores At(double share) => (index, block, scores) => _walk.Write(index, block, share, scores);

    private TaylorGrams[] Take(FitProblem problem, RowScores[] points, bool isFinal, Action<int, RowBlock> visit) =>
        TaylorPass.Run(problem.Data, _family, points, isFinal ? problem.HeldOutFolds : [], isRough: !isFinal, visit);
}
