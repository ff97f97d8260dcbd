using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Turns a posterior mean, in which nothing is zero, into statuses. It drops the curve or term whose loss moves the fit
/// least, with the others taking over its share, until that costs too much. A threshold on the probabilities would drop
/// most of a crowd of weak, correlated features, and could drop both of two twins.
/// </summary>
internal sealed class Pruning
{
    // A part stays if dropping it moves the fit by this many chi-square units. Under 2% of useless lines do, unshrunk.
    private const double Cut = 5.5;

    // A part this unlikely has too little of the fit to be worth a place in the matrices.
    private const double Unlikely = 0.02;

    // Curves of under this many chi-square units would go first. Dropping them at once spares most of the inversion.
    private const double Slight = 0.25;

    // Relative to the mean working weight. It keeps exact copies of a column from making the matrix singular.
    private const double Damping = 1e-9;

    private readonly Target _target;
    private readonly List<Part> _parts = [];

    // The design's column in each place of the vectors and matrices below.
    private readonly List<int> _columns = [];
    private readonly double[] _mean;
    private readonly double[] _hessian;
    private readonly double[] _ridges;

    // The posterior covariance of the columns that are left, over the noise variance.
    private readonly double[] _covariance;
    private double[] _beta;

    private Pruning(Design design, Target target, GroupPosterior[] posteriors, double[] mean)
    {
        _target = target;
        List<double> ridges = [];
        foreach (GroupPosterior posterior in posteriors)
        {
            Span<double> own = target.Start.Set.Of(mean, posterior.Group);
            int lines = design.Groups[posterior.Group].HasLine ? 1 : 0;

            // Too many levels for a dense matrix are judged by their probability alone.
            bool isDense = own.Length <= Whitening.MostDenseColumns;
            if (posterior.Kept < (isDense ? Unlikely : 0.5))
                own.Clear();
            else if (posterior.Rest < Unlikely)
                own[lines..].Clear();
            if (!isDense || !own.ContainsAnyExcept(0))
                continue;

            int width = own[lines..].ContainsAnyExcept(0) ? own.Length : lines;
            _parts.Add(new Part(posterior, _columns.Count, lines, width));
            _columns.AddRange(Enumerable.Range(design.Offsets[posterior.Group], width));
            ridges.AddRange(posterior.Ridge()[..width]);
        }

        _mean = [.. _columns.Select(column => mean[column])];
        _beta = [.. _mean];
        _hessian = new double[Size * Size];
        target.Model.WriteHessian([.. _parts.Select(part => (part.Posterior.Group, part.FullWidth))], _hessian);
        _covariance = new double[Size * Size];
        _ridges = [.. ridges.Select(ridge => ridge + Damping * target.Model.BiasCurvature)];
    }

    private int Size => _columns.Count;

    /// <summary>Sets to zero what is dropped, and moves the rest to make up for it.</summary>
    /// <param name="design">The columns.</param>
    /// <param name="target">What was sampled, with the noise around the mean.</param>
    /// <param name="posteriors">What was found.</param>
    /// <param name="mean">The posterior mean over all columns, and the result.</param>
    /// <param name="budget">The mean deviance that may lie between the two.</param>
    public static void Prune(Design design, Target target, GroupPosterior[] posteriors, double[] mean, double budget)
    {
        var pruning = new Pruning(design, target, posteriors, mean);
        pruning.Start(Slight);
        if (pruning.Distance() > budget)
            pruning.Start(slight: 0);
        while (pruning.DropCheapest(budget))
            target.CheckAlive();
        foreach ((int i, int column) in pruning._columns.Index())
            mean[column] = pruning._beta[i];
    }

    // Conditions the posterior on the slight curves being zero.
    private void Start(double slight)
    {
        foreach (Part part in _parts)
        {
            GroupPosterior posterior = part.Posterior;
            bool isSlight = part.Lines > 0 && !posterior.Prior.KeepsRest && posterior.RestDeviance < slight * VarianceOf(part);
            part.Width = isSlight ? part.Lines : part.FullWidth;
        }

        int[] left = [.. _parts.SelectMany(part => Enumerable.Range(part.Start, part.Width))];
        WriteCovariance(left);
        double[] dropped = [.. _mean];
        foreach (int column in left)
            dropped[column] = 0;
        var pull = new double[Size];
        VectorKernels.AddProduct(_hessian, dropped, pull);
        TensorPrimitives.Subtract<double>(_mean, dropped, _beta);
        VectorKernels.AddProduct(_covariance, pull, _beta);
    }

    private void WriteCovariance(int[] columns)
    {
        int count = columns.Length;
        var block = new double[count * count];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
                block[i * count + j] = _hessian[columns[i] * Size + columns[j]];
            block[i * count + i] += _ridges[columns[i]];
        }

        GaussJordan.Invert(block, count, _target.CheckAlive);
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
                _covariance[columns[i] * Size + columns[j]] = block[i * count + j];
        }
    }

    private double VarianceOf(Part part) => _target.Noise.Variance * part.Posterior.Prior.DesignEffect;

    private bool DropCheapest(double budget)
    {
        Part? cheapest = _parts.Where(part => part.MayShrink && LeastCost(part) <= Cut).MinBy(Cost);
        if (cheapest is null || Cost(cheapest) > Cut)
            return false;

        double[] before = [.. _beta];
        (int first, int count) = cheapest.Next;
        for (int column = first; column < first + count; column += GaussJordan.MostPivots)
            Drop(column, Math.Min(GaussJordan.MostPivots, first + count - column));
        if (Distance() > budget)
        {
            _beta = before;
            return false;
        }

        cheapest.Width -= count;
        return true;
    }

    // That of its strongest coefficient alone, which spares solving for the parts that clearly stay.
    private double LeastCost(Part part)
    {
        (int first, int count) = part.Next;
        double most = 0;
        for (int column = first; column < first + count; column++)
        {
            double variance = _covariance[column * Size + column];
            most = variance > 0 ? Math.Max(most, _beta[column] * _beta[column] / variance) : most;
        }

        return most / VarianceOf(part);
    }

    // The Wald statistic of the part's next step down.
    private double Cost(Part part)
    {
        (int first, int count) = part.Next;
        var block = new double[count * count];
        for (int i = 0; i < count; i++)
            _covariance.AsSpan((first + i) * Size + first, count).CopyTo(block.AsSpan(i * count));
        double[] solved = _beta[first..(first + count)];
        if (!Cholesky.TrySolve(block, solved))
            return 0;
        return TensorPrimitives.Dot<double>(solved, _beta.AsSpan(first, count)) / VarianceOf(part);
    }

    // Conditions the posterior on some coefficients being zero.
    private void Drop(int first, int count)
    {
        GaussJordan.Eliminate(_covariance, Size, first, count);
        Span<double> rows = _covariance.AsSpan(first * Size, count * Size);
        double[] dropped = _beta[first..(first + count)];
        for (int k = 0; k < count; k++)
            VectorKernels.AddScaled(-dropped[k], rows.Slice(k * Size, Size), _beta);

        _beta.AsSpan(first, count).Clear();
        rows.Clear();
        for (int i = 0; i < Size; i++)
            _covariance.AsSpan(i * Size + first, count).Clear();
    }

    private double Distance()
    {
        var change = new double[Size];
        var product = new double[Size];
        TensorPrimitives.Subtract<double>(_beta, _mean, change);
        VectorKernels.AddProduct(_hessian, change, product);
        return TensorPrimitives.Dot<double>(change, product);
    }

    private sealed record Part(GroupPosterior Posterior, int Start, int Lines, int FullWidth)
    {
        public int Width { get; set; }

        public bool MayShrink => Width > Lines ? !Posterior.Prior.KeepsRest : Width > 0 && !Posterior.Prior.IsKept;

        /// <summary>The columns that go next: the curves before their line.</summary>
        public (int First, int Count) Next => Width > Lines ? (Start + Lines, Width - Lines) : (Start, Width);
    }
}
