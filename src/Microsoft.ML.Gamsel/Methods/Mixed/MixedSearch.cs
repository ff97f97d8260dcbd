using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// Fits the terms on the marginal likelihood, and the variances given the terms, in turn. It starts from the bias alone,
/// where the groups' variance is at its largest, so that no feature enters on evidence that belongs to the groups.
/// </summary>
internal sealed class MixedSearch
{
    private const int MostRounds = 15;

    // A round is the last if it moves the variances by this share, and the scores by this share of the noise's variance.
    private const double SettledVariances = 3e-3;
    private const double SettledScores = 1e-4;

    // Rounds that choose between two models which fit alike go back and forth, within so many times those bounds.
    private const double Wavering = 100;

    // Within a round, the variances are taken until their step is this share of the first, or under the least.
    private const double StepShare = 0.05;
    private const double LeastStep = 2e-4;
    private const int MostSteps = 50;
    private const double LeastStride = 0.05;

    // The bias follows to 3% of its standard error, in steps that an exponential cannot overshoot by much.
    private const double SettledBias = 1e-3;
    private const int MostBiasSteps = 5;
    private const double MostShiftOfLogs = 1;

    // Shrinking may raise the deviance, but a rise by this share has left the region where the quadratic model holds.
    private const double Overshoot = 0.1;
    private const int MostHalvings = 30;

    private readonly FitContext _context;
    private readonly GroupedRows _rows;
    private readonly GroupPosteriors _posteriors;
    private Coefficients _model;
    private double[] _scores;
    private SpentFreedom _spent;
    private double _stride = 1;

    /// <param name="context">The label's fit.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="empty">Its problem with no folds, whose null model is the start.</param>
    public MixedSearch(FitContext context, GroupedRows rows, FitProblem empty)
    {
        _context = context;
        _rows = rows;
        NullModel start = empty.NullModelOf(0);
        _model = Coefficients.OfBias(start.Bias);
        _scores = rows.Score(_model);
        _posteriors = new GroupPosteriors(rows, Family, empty.MeanWorkingWeight, Data.Workers);
        _spent = new SpentFreedom(1, CreateMatrix.Dense<double>(rows.Width, rows.Width));
        Variances = Variances.Start(Family, rows.Width, Math.Pow(start.Value.ResidualSize, 2) / empty.MeanWorkingWeight);
    }

    public Variances Variances { get; private set; }

    public int Rounds { get; private set; }

    public bool HasSettled { get; private set; }

    private Family Family => _context.Problem.Family;

    private TrainingData Data => _context.Problem.Data;

    /// <summary>The method's last estimate, and its model with the groups' effects.</summary>
    /// <param name="fit">Runs the method on a problem.</param>
    /// <param name="folds">How many folds of groups that problem has.</param>
    public (Estimate Estimate, Solution Model) Run(Func<FitProblem, Estimate> fit, int folds)
    {
        _posteriors.Update(_scores, Variances);
        FitBias();
        FitVariances();
        var marginal = new MarginalProblem(Data, _posteriors, folds, _context.Settings.Seed);
        double before = double.PositiveInfinity;
        for (Rounds = 1; ; Rounds++)
        {
            Estimate estimate = fit(marginal.At(_model, Variances.Dispersion * Math.Max(_rows.Count - _spent.Freedom, 1)));
            Coefficients proposed = marginal.Restore(estimate.Model.Coefficients);
            _spent = marginal.Spent(estimate.Model, Variances);

            // Squared loss is its own quadratic model, wherever that was taken.
            double move = Family.IsQuadratic ? 0 : marginal.Distance(_model, proposed) / (_rows.Count * Variances.Dispersion);
            bool isWhole = MoveToward(proposed, mayShorten: Rounds < MostRounds && !Family.IsQuadratic);
            FitBias();
            double distance = Math.Max(FitVariances() / SettledVariances, move / SettledScores);
            HasSettled = distance < Wavering;
            if (Rounds == MostRounds || (isWhole && (distance < 1 || (HasSettled && distance >= before))))
                return (estimate with { Posterior = Restore(estimate.Posterior, marginal) }, WithEffects(estimate.Model));
            before = distance;
        }
    }

    private static Posterior? Restore(Posterior? posterior, MarginalProblem marginal) => posterior is null
        ? null
        : posterior with { Mean = marginal.Restore(posterior.Mean), Draws = [.. posterior.Draws.Select(marginal.Restore)] };

    // Returns the size of the first step.
    private double FitVariances()
    {
        double first = 0;
        double[]? last = null;
        for (int step = 0; step < MostSteps; step++)
        {
            (Variances next, double[] move) = Variances.Step(_posteriors, _spent);

            // Steps that swing back are shortened, by the secant rule of Barzilai and Borwein.
            double repeated = last is null
                ? 0
                : TensorPrimitives.Dot<double>(move, last) / TensorPrimitives.SumOfSquares<double>(last);
            _stride = Math.Clamp(_stride / Math.Max(1 - repeated, LeastStride), LeastStride, 1);
            Variances = Variances.Toward(next, _stride);
            _posteriors.Update(_scores, Variances);
            FitBias();
            double change = TensorPrimitives.Norm<double>(move);
            first = step == 0 ? change : first;
            if (change <= Math.Max(StepShare * first, LeastStep))
                break;
            last = move;
        }

        return first;
    }

    // Under a log or logit link the groups' variance raises the mean, and would be held in place by a bias that stayed.
    private void FitBias()
    {
        for (int step = 0; step < MostBiasSteps; step++)
        {
            double information = _rows.Groups * Variances.MeanInformation(_posteriors)[0, 0];
            double gradient = TensorPrimitives.Dot<double>(_rows.Weights, _posteriors.Residuals) / Variances.Dispersion;
            if (!(gradient * gradient / information > SettledBias))
                return;
            double most = Family.Link == LinkFunction.Identity ? double.MaxValue : MostShiftOfLogs;
            double shift = Math.Clamp(gradient / information, -most, most);
            _model = _model with { Bias = _model.Bias + shift };
            TensorPrimitives.Add(_scores, shift, _scores);
            _posteriors.Update(_scores, Variances);
        }
    }

    // Returns whether the whole step was taken.
    private bool MoveToward(Coefficients target, bool mayShorten)
    {
        double allowed = _posteriors.Totals.Objective + Overshoot * _posteriors.Misfits.Sum() / 2;
        for (int halvings = 0; ; halvings++)
        {
            _scores = _rows.Score(target);
            _posteriors.Update(_scores, Variances);
            if (!mayShorten || _posteriors.Totals.Objective <= allowed || halvings == MostHalvings)
            {
                _model = target;
                return halvings == 0;
            }

            target = Midpoint(_model, target);
        }
    }

    private Coefficients Midpoint(Coefficients one, Coefficients other)
    {
        Design design = Data.Design;
        var beta = new double[design.ColumnCount];
        foreach (Coefficients model in (Coefficients[])[one, other])
        {
            foreach ((int i, int group) in model.Groups.Index())
            {
                Span<double> own = design.Slice(beta, group)[..model[i].Length];
                TensorPrimitives.MultiplyAdd(model[i], 0.5, own, own);
            }
        }

        return Coefficients.Of(design, (one.Bias + other.Bias) / 2, beta, one.Groups.Union(other.Groups));
    }

    // The loss is that of the predictions, in which each group has its own effects.
    private Solution WithEffects(Solution found)
    {
        (RandomLine, RandomEffect)[] slopes = [.. _rows.Lines.Select((line, k) => (line, Effect(k + 1, line.Unit)))];
        Coefficients model = _model with { Random = new RandomEffects(_rows.Feature, Effect(0, unit: 1), slopes) };
        double[] scores = _rows.Score(model);
        double loss = 0;
        var losses = new double[RowBlock.Capacity];
        var residuals = new double[losses.Length];
        for (int first = 0; first < scores.Length; first += losses.Length)
        {
            int count = Math.Min(losses.Length, scores.Length - first);
            Span<double> own = losses.AsSpan(0, count);
            Family.Evaluate(_rows.Labels.AsSpan(first, count), scores.AsSpan(first, count), own, residuals.AsSpan(0, count));
            loss += TensorPrimitives.Dot<double>(own, _rows.Weights.AsSpan(first, count));
        }

        return found with { Coefficients = model, Loss = loss / scores.Length };
    }

    private RandomEffect Effect(int k, double unit)
    {
        int width = _rows.Width;
        var values = new double[_rows.Levels];
        double freedom = 0;
        double sum = 0;
        double squares = 0;
        for (int group = 0; group < values.Length; group++)
        {
            double mean = _posteriors.Mean(group)[k];
            values[group] = mean / unit;
            ReadOnlySpan<double> inverse = _posteriors.Inverse(group).Slice(k * width, width);
            freedom += SmallMatrices.Dot(inverse, _posteriors.Hessian(group)[(k * width)..]);
            for (int place = _rows.Starts[group]; place < _rows.Starts[group + 1]; place++)
            {
                double effect = mean * _rows.Covariates[place * width + k];
                sum += _rows.Weights[place] * effect;
                squares += _rows.Weights[place] * effect * effect;
            }
        }

        double spread = Math.Sqrt(Variances.Covariance[k, k]) / unit;
        return new RandomEffect(values, spread, Math.Max(freedom, 0), Math.Sqrt(squares / _rows.Count), sum / _rows.Count);
    }
}
