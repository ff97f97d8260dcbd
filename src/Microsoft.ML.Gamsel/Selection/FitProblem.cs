using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// One label to fit. Fit 0 is the model itself, and fit k holds out the k-th fold. All share the bases and, on the Gram
/// route, one pass.
/// </summary>
internal sealed class FitProblem
{
    // A Hessian's buffer grows by half at a time in both directions. Within these bounds its size follows the budget.
    private const double HessianGrowth = 2.25;
    private const int SmallestHessianLimit = 1024;
    private const int LargestHessianLimit = 8192;

    private readonly short[] _heldOut;
    private readonly Lazy<FoldGrams> _grams;
    private readonly Lazy<(NullModel Model, double MeanWorkingWeight)>[] _nullModels;
    private readonly Expansion? _expansion;
    private TaylorGrams? _approximation;

    /// <param name="data">The rows.</param>
    /// <param name="family">The loss.</param>
    /// <param name="folds">The folds to hold out in turn.</param>
    /// <param name="route">Null chooses by the data's shape.</param>
    /// <param name="expansion">The label's, if its searches may run on a quadratic model.</param>
    public FitProblem(
        TrainingData data, Family family, IReadOnlyList<short> folds, Route? route = null, Expansion? expansion = null)
    {
        _expansion = expansion;
        Data = data;
        Family = family;
        bool hasValidation = data.Profile.Folds.ContainsKey(RowBlock.ValidationFold);
        _heldOut = [hasValidation ? RowBlock.ValidationFold : RowBlock.NoFold, .. folds];
        Route = family.IsQuadratic ? route ?? RouteChoice.For(data, FitCount) : Route.Residual;
        if (Route == Route.Residual && data.Rows.Cached is null && data.Rows.Bytes <= data.MemoryBudget)
            data.Rows.Load(data.MemoryBudget);
        _grams = new(() => Grams ?? TakeGrams());
        _nullModels = [.. _heldOut.Select((_, fit) => new Lazy<(NullModel, double)>(() => SolveNullModel(fit)))];
    }

    public TrainingData Data { get; }

    /// <summary>Cross products that stand in for the rows on the Gram route.</summary>
    public FoldGrams? Grams { get; init; }

    public Family Family { get; }

    public Route Route { get; private set; }

    /// <summary>Null unless searches run on a quadratic model of the loss. <see cref="CreateLoss"/> still gives the true one.</summary>
    public Expansion? Expansion => _expansion is { Holds: true } ? _expansion : null;

    /// <summary>The problem that searches run on: this one, or its quadratic model at the expansion's latest place.</summary>
    public FitProblem Approximation => Expansion is null ? this : WithLosses(Expansion.GramsOf(this));

    /// <summary>The folds that fits hold out, or the validation fold alone.</summary>
    public short[] HeldOutFolds => [.. _heldOut.Where(fold => fold != RowBlock.NoFold)];

    /// <summary>The rough paths that have been fitted, by their gamma, since several searches start from one.</summary>
    public Dictionary<double, PathPoint[]> RoughPaths { get; } = [];

    /// <summary>The model's own fit and one per fold.</summary>
    public int FitCount => _heldOut.Length;

    /// <summary>The fits that hold rows out.</summary>
    public int[] ValidatedFits => [.. Enumerable.Range(0, FitCount).Where(fit => _heldOut[fit] != RowBlock.NoFold)];

    /// <summary>The threads that fits share. Streamed rows have one reader, so theirs go to the blocks instead.</summary>
    public Workers FitWorkers => Route == Route.Gram || Data.Rows.Cached is not null ? Data.Workers : Data.Workers.AtMost(1);

    /// <summary>The size of an effect that counts as 1, so that weights do not depend on the label's unit.</summary>
    public double EffectUnit =>
        Family.Link == LinkFunction.Identity && Data.Profile.Labels.StandardDeviation is > 0 and double unit ? unit : 1;

    /// <summary>The null model's, over all training rows.</summary>
    public double MeanWorkingWeight => Null(0).MeanWorkingWeight;

    /// <summary>What a ridge is multiplied by, so that the label's unit does not matter.</summary>
    public double RidgeUnit => Family.Link == LinkFunction.Log ? MeanWorkingWeight : 1;

    public short HeldOutFold(int fit) => _heldOut[fit];

    public double HeldOutWeight(int fit) => Data.Profile.Folds[_heldOut[fit]].Weight;

    public NullModel NullModelOf(int fit) => Null(fit).Model;

    public TrainingSet TrainingSetOf(int fit) => new(Family, _heldOut[fit], Data.Profile.TrainingWeight(_heldOut[fit]));

    public SmoothLoss CreateLoss(int fit)
    {
        if (_approximation is not null)
            return _approximation.LossWithout(_heldOut[fit]);
        if (Route == Route.Gram)
            return new GramLoss(_grams.Value, _heldOut[fit]);
        double affordable = Math.Sqrt(Data.MemoryBudget / (sizeof(double) * HessianGrowth * FitCount));
        int mostHessianColumns = (int)Math.Clamp(affordable, SmallestHessianLimit, LargestHessianLimit);
        Workers workers = FitCount > 1 && Data.Rows.Cached is not null ? Data.Workers.AtMost(1) : Data.Workers;
        return new RowLoss(Data.Rows, Data.Design, TrainingSetOf(fit), mostHessianColumns, workers);
    }

    /// <param name="fit">Which training set.</param>
    /// <param name="penalties">One per group.</param>
    /// <param name="enough">A gap that will do even if the options ask for a smaller one.</param>
    public PathSolver CreateSolver(int fit, GroupPenalty[] penalties, double enough = 0) => new(
        Data.Design,
        CreateLoss(fit),
        penalties,
        Family.InitialBias(Data.Profile.Labels),
        Data.Convergence with { Tolerance = Math.Max(Data.Convergence.Tolerance, enough) },
        Data.Workers.CheckAlive);

    /// <summary>One pass over the training blocks, with a model's weighted residuals and working weights in one fit.</summary>
    public void ForEachBlock(int fit, Coefficients model, Action<RowBlock, ReadOnlySpan<double>, ReadOnlySpan<double>> visit)
    {
        TrainingSet training = TrainingSetOf(fit);
        var scores = new double[RowBlock.Capacity];
        var residuals = new double[RowBlock.Capacity];
        var weights = new double[RowBlock.Capacity];
        foreach (RowBlock block in Data.Rows.Blocks.Where(block => !block.IsValidation))
        {
            Data.Workers.CheckAlive();
            int count = block.Count;
            model.Score(Data.Design, block, scores);
            training.WriteResiduals(block, scores.AsSpan(0, count), losses: weights.AsSpan(0, count), residuals.AsSpan(0, count));
            training.WriteWorkingWeights(block, scores.AsSpan(0, count), weights.AsSpan(0, count));
            visit(block, residuals.AsSpan(0, count), weights.AsSpan(0, count));
        }
    }

    /// <summary>Takes the pass that the fits share, on all threads, before they start side by side.</summary>
    public void Prepare()
    {
        if (Route == Route.Gram && _approximation is null)
            _ = _grams.Value;
    }

    private FitProblem WithLosses(TaylorGrams approximation)
    {
        var copy = (FitProblem)MemberwiseClone();
        copy._approximation = approximation;
        copy.Route = Route.Gram;
        return copy;
    }

    private FoldGrams TakeGrams() =>
        new(Data.Rows, Data.Design, HeldOutFolds, Family.InitialBias(Data.Profile.Labels), Data.GramWorkers);

    // Under an expansion the rows are many, and the null model of all of them serves every fold.
    private (NullModel Model, double MeanWorkingWeight) Null(int fit) => Expansion?.Null(this) ?? _nullModels[fit].Value;

    private (NullModel, double) SolveNullModel(int fit)
    {
        SmoothLoss loss = CreateLoss(fit);
        var point = new Iterate(Data.Design, Family.InitialBias(Data.Profile.Labels));
        var model = NullModel.Solve(loss, point);
        return (model, loss.Approximate(point.Set, point.Gradient, refresh: !loss.IsQuadratic).BiasCurvature);
    }
}
