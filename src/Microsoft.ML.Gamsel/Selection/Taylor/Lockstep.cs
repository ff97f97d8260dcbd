using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// Newton's method for all steps of a path at once. Each pass takes the exact gradient of every step that is not yet
/// optimal, and the Hessians of a few, which the steps near them borrow.
/// </summary>
internal sealed class Lockstep
{
    // Newton's method needs about five. A step that is still not optimal after this many is reported with its gap.
    private const int MostPasses = 40;

    // With this many, a step's working weights are within about a tenth of those that it borrows.
    private const int MostHessians = 8;

    // A Hessian is held as cross products, as a solver's model with room to grow, and by each thread of the pass.
    private const int CopiesOfHessian = 5;

    // A model is solved a little past what is wanted of the step.
    private const double InnerShare = 0.2;

    private readonly FitProblem _problem;
    private readonly GroupPenalty[] _penalties;
    private readonly NullModel _null;
    private readonly Lazy<Evaluation> _top;

    public Lockstep(FitProblem problem, GroupPenalty[] penalties, NullModel nullModel)
    {
        _problem = problem;
        _penalties = penalties;
        _null = nullModel;
        _top = new(() => Converge([new Step(double.PositiveInfinity, Coefficients.OfBias(nullModel.Bias), 0)], [])[0].Best!);
    }

    public double LambdaMax => _penalties.Index()
        .Where(group => !group.Item.IsExcluded)
        .Select(group => group.Item.LambdaMax(_top.Value.Gradient.AsSpan(1 + Design.Offsets[group.Index], Design.SizeOf(group.Index))))
        .DefaultIfEmpty()
        .Max();

    public double NullLoss => _top.IsValueCreated && _top.Value.Model.Groups.Length == 0 ? _top.Value.Totals.Loss : _null.Loss;

    private Design Design => _problem.Data.Design;

    /// <summary>The optima at the lambdas of some approximate steps.</summary>
    public PathPoint[] Solve(PathPoint[] approximate)
    {
        Evaluation[] known = _top.IsValueCreated ? [_top.Value] : [];
        Step[] steps = Array.ConvertAll(approximate, point => new Step(point.Lambda, point.Coefficients, point.Loss));
        return Array.ConvertAll(Converge(steps, known), step => step.Result!);
    }

    private Step[] Converge(Step[] steps, Evaluation[] known)
    {
        Step[] open = steps;
        for (int pass = 0; pass < MostPasses && open.Length > 0; pass++)
        {
            Evaluation[] trials = Evaluate(open);

            // A step that overshot goes on from whichever point suits its lambda best.
            Evaluation[] points = [.. steps.Select(step => step.Best).OfType<Evaluation>(), .. known, .. trials];
            foreach ((Step step, Evaluation trial) in open.Zip(trials))
                Advance(step, trial, points);
            open = Array.FindAll(open, step => !step.Result!.Converged);
        }

        return steps;
    }

    private void Advance(Step step, Evaluation trial, Evaluation[] points)
    {
        Evaluation best = points.MinBy(point => Objective(point, step.Lambda))!;
        if (Objective(trial, step.Lambda) <= Stopping.WithRounding(Objective(best, step.Lambda), _null.Loss))
            best = trial;
        step.Share = best == step.Best ? step.Share / 2 : 1;
        step.Best = best;

        (TaylorForm form, PathSolver solver) = best.Hessian;
        form.Touch(Design, best.Model, best.Totals.Loss, best.Gradient);
        PathPoint point = solver.Examine(best.Model, step.Lambda);
        bool isOptimal = point.Gap <= PathSolver.ToleranceAt(step.Lambda, _problem.Data.Convergence.Tolerance)
            || step.Stopping.IsAtRounding(point.Gap);
        step.Result = point with { Loss = best.Totals.Loss, HeldOutLoss = best.Totals.MeanHeldOutLoss, Converged = isOptimal };
        if (isOptimal)
            return;
        step.Trial = CoefficientSums.Of(Design, (1 - step.Share, best.Model), (step.Share, solver.Solve(step.Lambda).Coefficients));
        step.Loss = best.Totals.Loss;
    }

    private double Objective(Evaluation point, double lambda)
    {
        Coefficients model = point.Model;
        double sum = point.Totals.Loss;
        for (int i = 0; i < model.Groups.Length; i++)
            sum += _penalties[model.Groups[i]].Value(model[i], lambda);
        return double.IsNaN(sum) ? double.PositiveInfinity : sum;
    }

    private Evaluation[] Evaluate(Step[] steps)
    {
        TrainingData data = _problem.Data;
        TrainingSet training = _problem.TrainingSetOf(0);
        Evaluation[] trials = Array.ConvertAll(steps, step => new Evaluation(step.Trial, new double[1 + Design.ColumnCount]));
        int[] lenders = Lenders(steps);
        int[] anchors = [.. lenders.Distinct()];
        RowScores[] scores = Array.ConvertAll(anchors, anchor => ScoresOf(steps[anchor].Trial));
        TaylorGrams[] grams = TaylorPass.Run(data, _problem.Family, scores, [], isRough: false, (_, block) =>
            data.Workers.For(trials.Length, k => trials[k].Add(Design, training, block)));

        (TaylorForm, PathSolver)[] hessians = Array.ConvertAll(grams, own => SolverOn(own.Training));
        for (int k = 0; k < trials.Length; k++)
            trials[k].Hessian = hessians[Array.IndexOf(anchors, lenders[k])];
        return trials;
    }

    private RowScores ScoresOf(Coefficients model) => (_, block, scores) => model.Score(Design, block, scores);

    // For each step, the one whose Hessian it takes. A loss rises with the square of the distance from the path's end.
    private int[] Lenders(Step[] steps)
    {
        long bytes = CopiesOfHessian * CrossProducts.BytesFor(Design.ColumnCount);
        long count = Math.Clamp(_problem.Data.MatrixBudget / bytes, 1, MostHessians);
        double least = steps.Min(step => step.Loss);
        double[] distances = Array.ConvertAll(steps, step => Math.Sqrt(step.Loss - least));
        double width = Math.Max(distances.Max(), double.Epsilon);
        long[] bins = Array.ConvertAll(distances, distance => Math.Min((long)(distance / width * count), count - 1));
        ILookup<long, int> members = Enumerable.Range(0, steps.Length).ToLookup(k => bins[k]);
        return Array.ConvertAll(bins, bin => members[bin].ElementAt(members[bin].Count() / 2));
    }

    private (TaylorForm, PathSolver) SolverOn(TaylorForm form)
    {
        TrainingData data = _problem.Data;
        Convergence inner = data.Convergence with { Tolerance = InnerShare * data.Convergence.Tolerance };
        var loss = new TaylorLoss(form, _null.Value.ResidualSize);
        return (form, new PathSolver(Design, loss, _penalties, _null.Bias, inner, data.Workers.CheckAlive));
    }

    private sealed class Step(double lambda, Coefficients start, double loss)
    {
        public double Lambda => lambda;

        /// <summary>What the next pass evaluates.</summary>
        public Coefficients Trial { get; set; } = start;

        /// <summary>About the trial's loss.</summary>
        public double Loss { get; set; } = loss;

        /// <summary>How much of its Newton step the trial takes.</summary>
        public double Share { get; set; } = 1;

        public Stopping Stopping { get; } = new(PathSolver.Rounding);

        public Evaluation? Best { get; set; }

        public PathPoint? Result { get; set; }
    }

    // The true loss at a model, with minus its gradient, the bias's first.
    private sealed class Evaluation(Coefficients model, double[] gradient)
    {
        public Coefficients Model => model;

        public double[] Gradient => gradient;

        public LossTotals Totals { get; private set; }

        public (TaylorForm Form, PathSolver Solver) Hessian { get; set; }

        public void Add(Design design, TrainingSet training, RowBlock block)
        {
            Span<double> scores = stackalloc double[block.Count];
            Span<double> losses = stackalloc double[block.Count];
            Span<double> residuals = stackalloc double[block.Count];
            model.Score(design, block, scores);
            Totals += training.WriteResiduals(block, scores, losses, residuals);
            gradient[0] = Totals.Residual;
            for (int group = 0; group < design.Groups.Length; group++)
                design.Groups[group].Correlate(block, residuals, gradient.AsSpan(1 + design.Offsets[group], design.SizeOf(group)));
        }
    }
}
