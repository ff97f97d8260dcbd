using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>How a loss reaches its rows.</summary>
internal enum Route
{
    /// <summary>Through cross products, taken in one pass. For squared loss only.</summary>
    Gram,

    /// <summary>By a pass for every gradient.</summary>
    Residual,
}

/// <summary>Encoded rows with their design, and the resources that fits on them may use.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Profile">What the first pass found.</param>
/// <param name="Design">The columns.</param>
/// <param name="Convergence">When a step is done.</param>
/// <param name="MemoryBudget">In bytes: once for the rows and once for the matrices.</param>
/// <param name="Workers">Threads.</param>
internal sealed record TrainingData(RowStore Rows, DataProfile Profile, Design Design, Convergence Convergence, long MemoryBudget, Workers Workers);

/// <summary>One label to fit. Fit 0 is the model itself, and fit k holds out the k-th fold; all share the bases and, on the Gram route, one pass.</summary>
internal sealed class FitProblem
{
    private readonly short[] _heldOut;
    private readonly Lazy<FoldGrams> _grams;

    /// <param name="data">The rows.</param>
    /// <param name="family">The loss.</param>
    /// <param name="folds">The folds to hold out in turn.</param>
    /// <param name="route">Null chooses by the data's shape.</param>
    public FitProblem(TrainingData data, Family family, IReadOnlyList<short> folds, Route? route = null)
    {
        (Data, Family) = (data, family);
        _heldOut = [data.Profile.Folds.ContainsKey(RowBlock.ValidationFold) ? RowBlock.ValidationFold : RowBlock.NoFold, .. folds];
        Route = family is not Gaussian ? Route.Residual : route ?? ChooseRoute();
        if (Route == Route.Residual && data.Rows.Cached is null && data.Rows.Bytes <= data.MemoryBudget)
            data.Rows.Load(data.MemoryBudget);
        _grams = new(() => new FoldGrams(
            data.Rows, data.Design, [.. _heldOut.Where(fold => fold != RowBlock.NoFold)], family.InitialBias(data.Profile.Labels), data.Workers.AtMost(data.MemoryBudget / (2 * GramBytes))));
    }

    public TrainingData Data { get; }

    public Family Family { get; }

    public Route Route { get; }

    /// <summary>The model's own fit and one per fold.</summary>
    public int FitCount => _heldOut.Length;

    /// <summary>The fits that hold rows out.</summary>
    public int[] ValidatedFits => [.. Enumerable.Range(0, FitCount).Where(fit => _heldOut[fit] != RowBlock.NoFold)];

    /// <summary>The threads that fits share. Streamed rows have one reader, so their threads go to the blocks instead.</summary>
    public Workers FitWorkers => Route == Route.Gram || Data.Rows.Cached is not null ? Data.Workers : Data.Workers.AtMost(1);

    /// <summary>The size of an effect that counts as 1, so that adaptive weights do not depend on the label's unit.</summary>
    public double EffectUnit => Family.Link == LinkFunction.Identity && Data.Profile.Labels.StandardDeviation is > 0 and double unit ? unit : 1;

    private long GramBytes => 8L * (Data.Design.ColumnCount + 2) * (Data.Design.ColumnCount + 2);

    public short HeldOutFold(int fit) => _heldOut[fit];

    public double HeldOutWeight(int fit) => Data.Profile.Folds[_heldOut[fit]].Weight;

    public SmoothLoss CreateLoss(int fit)
    {
        if (Route == Route.Gram)
            return _grams.Value.Loss(_heldOut[fit]);

        // A Hessian's buffer grows by half at a time.
        int mostHessianColumns = (int)Math.Clamp(Math.Sqrt(Data.MemoryBudget / (8 * 2.25 * FitCount)), 1024, 8192);
        Workers workers = FitCount > 1 && Data.Rows.Cached is not null ? Data.Workers.AtMost(1) : Data.Workers;
        return new RowLoss(Data.Rows, Data.Design, Family, _heldOut[fit], Data.Profile.TrainingWeight(_heldOut[fit]), mostHessianColumns, workers);
    }

    public PathSolver CreateSolver(int fit, GroupPenalty[] penalties) =>
        new(Data.Design, CreateLoss(fit), penalties, Family.InitialBias(Data.Profile.Labels), Data.Convergence, Data.Workers.CheckAlive);

    /// <summary>Takes the pass that the fits share, on all threads, before they start side by side.</summary>
    public void Prepare()
    {
        if (Route == Route.Gram)
            _ = _grams.Value;
    }

    /// <summary>What a ridge is multiplied by. Under a log link it is the null model's mean working weight, so that the label's unit does not matter.</summary>
    public double RidgeUnit() => Family.Link != LinkFunction.Log ? 1
        : CreateSolver(0, Array.ConvertAll(Data.Design.Groups, _ => GroupPenalty.Excluded)).MeanWorkingWeight();

    // Costs are in nanoseconds, as measured with 512-bit vectors; only their ratio matters.
    private Route ChooseRoute()
    {
        if ((2.0 * FitCount + 2) * GramBytes > Math.Max(Data.MemoryBudget, 256L << 20))
            return Route.Residual;
        if (Data.Rows.Cached is null)
            return Route.Gram;

        double numeric = 0, categorical = 0, entries = 0, rows = Data.Profile.Labels.Rows, columns = Data.Design.ColumnCount;
        foreach (ColumnGroup group in Data.Design.Groups)
        {
            (numeric, categorical) = group is LevelColumns ? (numeric, categorical + 1) : (numeric + group.Size, categorical);
            entries += group.Density;
        }

        double gram = rows * (numeric * numeric / 100 + categorical * (categorical + numeric / 4)) + 15 * columns * columns * FitCount;

        // Visiting a group costs as much as 200 of its rows.
        return gram <= 150 * (rows + 200) * (entries + 2) * FitCount ? Route.Gram : Route.Residual;
    }
}
