using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// The residual route: any family's loss by passes over the rows, in memory or streamed. Gradients are exact. The
/// Hessian covers the working columns only, in single precision, and may be that of an earlier point.
/// </summary>
/// <param name="rows">The rows.</param>
/// <param name="design">The columns.</param>
/// <param name="training">The loss, and the rows that count.</param>
/// <param name="mostHessianColumns">The largest Hessian that memory allows.</param>
/// <param name="workers">Threads.</param>
internal sealed class RowLoss(RowStore rows, Design design, TrainingSet training, int mostHessianColumns, Workers workers)
    : SmoothLoss
{
    // Above the rounding of sums of singles, so that the Hessian stays positive definite.
    private const double SinglePrecisionDamping = 1e-5;

    // Rows in memory keep their weighted residuals, so that the other columns' gradient needs no second scoring.
    private readonly double[][]? _residuals = rows.Cached?.Select(block => new double[block.Count]).ToArray();
    private readonly HessianCosts _costs = new(rows, design, mostHessianColumns);
    private readonly Scratch?[] _scratch = new Scratch?[workers.Threads];
    private readonly IEnumerable<(int Index, RowBlock Item)> _indexed =
        rows.Cached?.Index().ToArray() ?? rows.Blocks.Index();

    // The columns whose gradient the next pass takes.
    private readonly List<(int Group, int Width)> _wanted = [];
    private Coefficients _point = null!;
    private Coefficients _hessianPoint = null!;
    private HessianPass? _hessians;
    private CovarianceModel? _covariance;
    private ResidualModel? _residualModel;
    private SafeScreen? _screen;
    private LossTotals _totals;

    public override bool IsQuadratic => training.Family.IsQuadratic;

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
        return new LossValue(_totals.Loss, _totals.Residual, _totals.ResidualSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient)
    {
        if (_residuals is null)
            return;
        bool isFirst = double.IsInfinity(lambda);
        if (isFirst && penalties.Count(penalty => !penalty.AllowsLineOnly) >= SafeScreen.FewestGroups)
            _screen ??= new SafeScreen(design, rows.Cached!, penalties);
        _screen?.MoveTo(_residuals);
        _wanted.Clear();
        for (int group = 0; group < penalties.Length; group++)
        {
            GroupPenalty penalty = penalties[group];
            int size = design.SizeOf(group);
            int had = set.Width(group);
            if (had == size || penalty.IsExcluded)
                continue;

            // Lambda-max is read off the first gradient, so nothing is screened there.
            bool screens = _screen is not null && !isFirst && !penalty.AllowsLineOnly;
            int width = screens ? _screen!.ColumnsInDoubt(group, penalty, lambda) : penalty.ColumnsAllowed(size);
            gradient.AsSpan(design.Offsets[group] + had, size - had).Clear();
            if (width > had)
                _wanted.Add((group, width));
        }

        if (_wanted.Count > 0)
            Pass(gradient, rescore: false);
        foreach ((int group, int width) in _wanted)
            _screen?.Record(group, penalties[group], gradient.AsSpan(design.Offsets[group], width));
    }

    public override double HeldOutLoss() => _totals.MeanHeldOutLoss;

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh) =>
        _residualModel is null && _costs.HessianPays(set) ? ByHessian(set, gradient, refresh) : ByResiduals(set, refresh);

    public override double RefreshCost(WorkingSet set) => _costs.Refresh(set, hasHessian: _residualModel is null);

    private ResidualModel ByResiduals(WorkingSet set, bool refresh)
    {
        if (_residualModel is null || refresh)
        {
            _covariance = null;
            _hessianPoint = _point;
            _residualModel ??= new ResidualModel(design, rows.Cached!, set);
            _residualModel.Reweigh((b, weights) => WriteWorkingWeights(rows.Cached![b], ScratchOf(0).Scores, weights));
        }

        _residualModel.Start(_residuals!, _totals.Residual);
        return _residualModel;
    }

    private CovarianceModel ByHessian(WorkingSet set, double[] gradient, bool refresh)
    {
        if (_covariance is null || refresh)
        {
            _hessianPoint = _point;
            _covariance ??= new CovarianceModel(set, SinglePrecisionDamping);
            _covariance.Clear();
        }

        // A Hessian that is out of date anyway is not worth expanding every old column for. Newcomers get their
        // cross terms at the next refresh.
        bool apart = !IsQuadratic;
        _covariance.Extend(AddHessian, apart);
        _covariance.Start(gradient, _totals.Residual);
        return _covariance;

        void AddHessian(int firstSlot, Memory<double> matrix, int stride)
        {
            List<ColumnRun> runs = apart ? set.Runs.FindAll(run => run.Slot >= firstSlot) : set.Runs;
            _hessians ??= new HessianPass(design, workers);
            _hessians.Add(
                rows.Blocks, runs, firstSlot, (block, _, weights, eta) => WriteWorkingWeights(block, eta, weights), matrix, stride);
        }
    }

    private Scratch ScratchOf(int thread) =>
        _scratch[thread] ??= new Scratch(design.ColumnCount, rows.Cached?.Max(block => block.Count) ?? RowBlock.Capacity);

    private void Pass(double[] gradient, bool rescore)
    {
        foreach ((int group, int width) in _wanted)
            gradient.AsSpan(design.Offsets[group], width).Clear();
        workers.Reduce(_indexed, ScratchOf, Compute, Commit);

        void Compute((int Index, RowBlock Block) job, Scratch scratch)
        {
            Span<double> residuals = _residuals?[job.Index] ?? scratch.Residuals.AsSpan(0, job.Block.Count);
            scratch.Totals = rescore ? Rescore(job.Block, scratch, residuals) : default;
            foreach ((int group, int width) in _wanted)
            {
                Span<double> sums = scratch.Gradient.AsSpan(design.Offsets[group], width);
                sums.Clear();
                design.Groups[group].Correlate(job.Block, residuals, sums);
            }
        }

        void Commit((int, RowBlock) job, Scratch scratch)
        {
            _totals += scratch.Totals;
            foreach ((int group, int width) in _wanted)
            {
                int first = design.Offsets[group];
                VectorKernels.AddScaled(1, scratch.Gradient.AsSpan(first, width), gradient.AsSpan(first));
            }
        }
    }

    // Held-out rows are scored with the rest, which gives their loss at no cost.
    private LossTotals Rescore(RowBlock block, Scratch scratch, Span<double> residuals)
    {
        Span<double> eta = scratch.Scores.AsSpan(0, block.Count);
        _point.Score(design, block, eta);
        return training.WriteResiduals(block, eta, scratch.Losses.AsSpan(0, block.Count), residuals);
    }

    private void WriteWorkingWeights(RowBlock block, Span<double> scratch, Span<double> target)
    {
        Span<double> eta = scratch[..block.Count];
        if (!IsQuadratic)
            _hessianPoint.Score(design, block, eta);
        training.WriteWorkingWeights(block, eta, target[..block.Count]);
    }

    private sealed class Scratch(int columns, int rows)
    {
        public double[] Gradient { get; } = new double[columns];

        public double[] Scores { get; } = new double[rows];

        public double[] Losses { get; } = new double[rows];

        public double[] Residuals { get; } = new double[rows];

        public LossTotals Totals { get; set; }
    }
}
