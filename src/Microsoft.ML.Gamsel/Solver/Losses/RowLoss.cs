using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// The residual route: any family's loss by passes over the rows, in memory or streamed. Gradients are exact. The Hessian
/// covers the working columns only, in single precision, and may be that of an earlier point.
/// </summary>
/// <param name="rows">The rows.</param>
/// <param name="design">The columns.</param>
/// <param name="family">The loss.</param>
/// <param name="fold">The fold that is held out.</param>
/// <param name="trainingWeight">The weight of the other rows.</param>
/// <param name="mostHessianColumns">The largest Hessian that memory allows.</param>
/// <param name="workers">Threads.</param>
internal sealed class RowLoss(RowStore rows, Design design, Family family, short fold, double trainingWeight, int mostHessianColumns, Workers workers) : SmoothLoss
{
    private const double SinglePrecisionDamping = 1e-5;

    // Rows in memory keep their weighted residuals, so that the other columns' gradient needs no second scoring.
    private readonly double[][]? _residuals = rows.Cached?.Select(block => new double[block.Count]).ToArray();
    private readonly Scratch?[] _scratch = new Scratch?[workers.Threads];
    private readonly IEnumerable<(int Index, RowBlock Item)> _indexed = rows.Cached?.Index().ToArray() ?? rows.Blocks.Index();
    private readonly List<(int Group, int Width)> _wanted = [];
    private Coefficients _point = null!, _hessianPoint = null!;
    private CovarianceModel? _covariance;
    private ResidualModel? _residualModel;
    private SafeScreen? _screen;
    private Totals _totals;

    public override bool IsQuadratic => family is Gaussian;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        _point = Coefficients.Of(design, bias, beta, set.Groups);
        _wanted.Clear();
        if (_residuals is null)
            _wanted.AddRange(design.Groups.Select((group, g) => (g, group.Size)));
        else
            set.Groups.ForEach(group => _wanted.Add((group, set.Width(group))));
        _totals = default;
        Pass(gradient, rescore: true);
        return new LossValue(_totals.Loss, _totals.Residual, Math.Sqrt(_totals.ResidualSquares));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient)
    {
        if (_residuals is null)
            return;
        if (double.IsInfinity(lambda) && penalties.Count(penalty => double.IsFinite(penalty.GroupWeight)) >= SafeScreen.FewestGroups)
            _screen ??= new SafeScreen(design, rows.Cached!, penalties);
        _screen?.MoveTo(_residuals);
        _wanted.Clear();
        for (int group = 0; group < penalties.Length; group++)
        {
            int size = design.SizeOf(group), had = set.Width(group);
            if (had == size || penalties[group].IsExcluded)
                continue;

            // Lambda-max is read off the gradient at an infinite lambda, so nothing is screened there.
            int width = double.IsInfinity(penalties[group].GroupWeight) ? 1 : _screen is null || double.IsInfinity(lambda) ? size : _screen.ColumnsInDoubt(group, penalties[group], lambda);
            gradient.AsSpan(design.Offsets[group] + had, size - had).Clear();
            if (width > had)
                _wanted.Add((group, width));
        }

        if (_wanted.Count > 0)
            Pass(gradient, rescore: false);
        foreach ((int group, int width) in _wanted)
            _screen?.Record(group, penalties[group], gradient.AsSpan(design.Offsets[group], width));
    }

    public override double HeldOutLoss() => _totals.HeldOutLoss / _totals.HeldOutWeight;

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        if (_residualModel is not null || !HessianPays(set))
        {
            if (_residualModel is null || refresh)
            {
                (_covariance, _hessianPoint) = (null, _point);
                _residualModel ??= new ResidualModel(design, rows.Cached!, set);
                _residualModel.Reweigh((b, weights) => WriteWorkingWeights(rows.Cached![b], ScratchOf(0), weights));
            }

            _residualModel.Start(_residuals!, _totals.Residual);
            return _residualModel;
        }

        if (_covariance is null || refresh)
        {
            _hessianPoint = _point;
            (_covariance ??= new CovarianceModel(set, SinglePrecisionDamping)).Clear();
        }

        // A Hessian that is out of date anyway is not worth expanding every old column for. Newcomers get their cross terms at the next refresh.
        bool apart = !IsQuadratic;
        _covariance.Extend((firstSlot, matrix, stride) => workers.Reduce(rows.Blocks, ScratchOf, (block, scratch) =>
        {
            scratch.Products ??= new CrossProducts(design, single: true, workers.CheckAlive);
            scratch.Products.Arrange(apart ? set.Runs.FindAll(run => run.Slot >= firstSlot) : set.Runs, firstSlot, hasExtra: false);
            WriteWorkingWeights(block, scratch, scratch.Products.Weights);
            scratch.Products.Compute(block);
        }, (block, scratch) => scratch.Products!.AddTo(block, matrix.Span, stride)), apart);
        _covariance.Start(gradient, _totals.Residual);
        return _covariance;
    }

    // In nanoseconds per row, as measured with 512-bit vectors. Only the ratios matter, and results must not depend on a clock.
    public override double RefreshCost(WorkingSet set)
    {
        double columns = set.Columns.Count, pass = 6 + SweepCost(set) + (_residuals is null ? 20.0 * design.Groups.Length : 0);
        return 1 + (_residualModel is null ? columns * columns / 200 + columns / 2 + 15 : 10 * SweepCost(set)) / pass;
    }

    private double SweepCost(WorkingSet set)
    {
        double cost = 0;
        foreach (int group in set.Groups)
            cost += design.Groups[group].Density * (set.Width(group) > 1 || design.Groups[group].Density < 1 ? 1.2 : 0.2);
        return cost;
    }

    // A Hessian pays if a sweep on it beats a sweep on the rows, and building it is not dearer than the sweeps of a whole path.
    private bool HessianPays(WorkingSet set)
    {
        double columns = set.Columns.Count;
        if (rows.Cached is null)
        {
            return columns <= mostHessianColumns ? true : throw new InvalidOperationException(
                $"The model has grown to {set.Columns.Count} columns, too many to fit while the rows are streamed. Raise MemoryBudgetInMegabytes to {(rows.Bytes >> 20) + 1} " +
                "or more, so that the rows stay in memory, or use fewer features or levels.");
        }

        double sweep = SweepCost(set), numeric = set.Runs.Sum(run => design.Groups[run.Group] is LevelColumns ? 0 : run.Count);
        return columns <= 64 || (columns <= mostHessianColumns && columns * columns / 16 <= 0.15 * sweep * rows.Cached.Count * rows.Cached[0].Count && numeric * numeric / 200 <= 100 * sweep);
    }

    private Scratch ScratchOf(int thread) => _scratch[thread] ??= new Scratch(design.ColumnCount, rows.Cached?.Max(block => block.Count) ?? RowBlock.Capacity);

    private void Pass(double[] gradient, bool rescore)
    {
        foreach ((int group, int width) in _wanted)
            gradient.AsSpan(design.Offsets[group], width).Clear();
        workers.Reduce(_indexed, ScratchOf, (job, scratch) =>
        {
            Span<double> residuals = _residuals?[job.Index] ?? scratch.Residuals.AsSpan(0, job.Item.Count);
            scratch.Totals = rescore ? Rescore(job.Item, scratch, residuals) : default;
            foreach ((int group, int width) in _wanted)
            {
                Span<double> sums = scratch.Gradient.AsSpan(design.Offsets[group], width);
                sums.Clear();
                design.Groups[group].Correlate(job.Item, residuals, sums);
            }
        }, (_, scratch) =>
        {
            _totals += scratch.Totals;
            foreach ((int group, int width) in _wanted)
                VectorKernels.AddScaled(1, scratch.Gradient.AsSpan(design.Offsets[group], width), gradient.AsSpan(design.Offsets[group]));
        });
    }

    // Held-out rows are scored with the rest, which gives their loss at no cost, and then get no weight.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Totals Rescore(RowBlock block, Scratch scratch, Span<double> residuals)
    {
        Span<double> eta = scratch.Scores.AsSpan(0, block.Count), loss = scratch.Losses.AsSpan(0, block.Count);
        _point.Score(design, block, eta);
        family.Evaluate(block.Headers.Labels, eta, loss, residuals);
        (_, double[] weights, _, short[] folds, _) = block.Headers;
        double perWeight = 1 / trainingWeight, trained = 0, sum = 0, squares = 0, heldLoss = 0, heldWeight = 0;
        int held = fold == RowBlock.NoFold ? RowBlock.ValidationFold : fold;
        for (int i = 0; i < residuals.Length; i++)
        {
            double outside = weights[i] * (folds[i] == held ? 1 : 0), inside = (weights[i] - outside) * perWeight, r = residuals[i];
            trained += inside * loss[i];
            sum += residuals[i] = inside * r;
            squares += inside * r * r;
            heldLoss += outside * loss[i];
            heldWeight += outside;
        }

        return new Totals(trained, sum, squares, heldLoss, heldWeight);
    }

    private void WriteWorkingWeights(RowBlock block, Scratch scratch, Span<double> target)
    {
        Span<double> eta = scratch.Scores.AsSpan(0, block.Count), weights = target[..block.Count];
        if (!IsQuadratic)
            _hessianPoint.Score(design, block, eta);
        family.Curvature(block.Headers.Labels, eta, weights);
        TensorPrimitives.Multiply(weights, block.Headers.Weights, weights);
        int held = fold == RowBlock.NoFold ? RowBlock.ValidationFold : fold;
        for (int i = 0; i < weights.Length; i++)
            weights[i] *= (block.Headers.Folds[i] == held ? 0 : 1) / trainingWeight;
    }

    private readonly record struct Totals(double Loss, double Residual, double ResidualSquares, double HeldOutLoss, double HeldOutWeight)
    {
        public static Totals operator +(Totals a, Totals b) =>
            new(a.Loss + b.Loss, a.Residual + b.Residual, a.ResidualSquares + b.ResidualSquares, a.HeldOutLoss + b.HeldOutLoss, a.HeldOutWeight + b.HeldOutWeight);
    }

    private sealed class Scratch(int columns, int rows)
    {
        public double[] Gradient { get; } = new double[columns];

        public double[] Scores { get; } = new double[rows];

        public double[] Losses { get; } = new double[rows];

        public double[] Residuals { get; } = new double[rows];

        public CrossProducts? Products { get; set; }

        public Totals Totals { get; set; }
    }
}
