using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.SpikeSlab;

/// <summary>
/// Turns a posterior mean, in which nothing is zero, into statuses. It drops the curve or term whose loss moves the fit
/// least, with the others taking over its share, until that costs too much. A threshold on the probabilities would drop
/// most of a crowd of weak, correlated features, and could drop both of two twins.
/// </summary>
internal sealed class Pruning
{
    // A part stays if dropping it moves the fit by this many chi-square units. Under 2% of useless lines do, unshrunk.
    private const double Cut = 5.5;

    // A term this unlikely, or a curve of under this many chi-square units, is not worth a place in the matrices.
    private const double Unlikely = 0.02;
    private const double Slight = 0.1;

    // Relative to the mean working weight. It keeps exact copies of a column from making the matrix singular.
    private const double Damping = 1e-9;

    private readonly Target _target;
    private readonly List<Part> _parts = [];

    // The design's column in each place of the vectors and matrices below.
    private readonly List<int> _columns = [];
    private readonly double[] _mean;
    private readonly double[] _hessian;

    // The posterior covariance of the columns that are left, over the noise variance.
    private readonly double[] _covariance;
    private readonly double _slightDeviance;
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
            double slight = Slight * target.Noise.Variance * posterior.Prior.DesignEffect;
            if (posterior.Kept < (isDense ? Unlikely : 0.5))
            {
                own.Clear();
            }
            else if (lines > 0 && !posterior.Prior.KeepsRest && posterior.RestDeviance < slight)
            {
                own[lines..].Clear();
                _slightDeviance += posterior.RestDeviance;
            }

            if (!isDense || !own.ContainsAnyExcept(0))
                continue;

            int width = own[lines..].ContainsAnyExcept(0) ? own.Length : lines;
            _parts.Add(new Part(posterior, _columns.Count, lines) { Width = width });
            _columns.AddRange(Enumerable.Range(design.Offsets[posterior.Group], width));
            ridges.AddRange(posterior.Ridge()[..width]);
        }

        _mean = [.. _columns.Select(column => mean[column])];
        _beta = [.. _mean];
        _hessian = new double[Size * Size];
        target.Model.WriteHessian([.. _parts.Select(part => (part.Posterior.Group, part.Width))], _hessian);
        _covariance = [.. _hessian];
        for (int i = 0; i < Size; i++)
            _covariance[i * Size + i] += ridges[i] + Damping * target.Model.BiasCurvature;
        Symmetric.Invert(_covariance, Size, target.CheckAlive);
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
        while (pruning.DropCheapest(budget))
            target.CheckAlive();
        foreach ((int i, int column) in pruning._columns.Index())
            mean[column] = pruning._beta[i];
    }

    private bool DropCheapest(double budget)
    {
        Part? cheapest = _parts.Where(part => part.MayShrink).MinBy(Cost);
        if (cheapest is null || Cost(cheapest) > Cut)
            return false;

        double[] before = [.. _beta];
        (int first, int count) = cheapest.Next;
        for (int column = first; column < first + count; column++)
            Drop(column);
        if (Distance() > budget)
        {
            _beta = before;
            return false;
        }

        cheapest.Width -= count;
        return true;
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
        double variance = _target.Noise.Variance * part.Posterior.Prior.DesignEffect;
        return TensorPrimitives.Dot<double>(solved, _beta.AsSpan(first, count)) / variance;
    }

    // Conditions the posterior on one coefficient being zero.
    private void Drop(int column)
    {
        double[] row = _covariance[(column * Size)..((column + 1) * Size)];
        if (row[column] > 0)
        {
            VectorKernels.AddScaled(-_beta[column] / row[column], row, _beta);
            for (int i = 0; i < Size; i++)
            {
                if (row[i] != 0)
                    VectorKernels.AddScaled(-row[i] / row[column], row, _covariance.AsSpan(i * Size));
            }
        }

        _beta[column] = 0;
        _covariance.AsSpan(column * Size, Size).Clear();
        for (int i = 0; i < Size; i++)
            _covariance[i * Size + column] = 0;
    }

    private double Distance()
    {
        var change = new double[Size];
        var product = new double[Size];
        TensorPrimitives.Subtract<double>(_beta, _mean, change);
        VectorKernels.AddProduct(_hessian, change, product);
        return _slightDeviance + TensorPrimitives.Dot<double>(change, product);
    }

    private sealed record Part(GroupPosterior Posterior, int Start, int Lines)
    {
        public int Width { get; set; }

        public bool MayShrink => Width > Lines ? !Posterior.Prior.KeepsRest : Width > 0 && !Posterior.Prior.IsKept;

        /// <summary>The columns that go next: the curves before their line.</summary>
        public (int First, int Count) Next => Width > Lines ? (Start + Lines, Width - Lines) : (Start, Width);
    }
}
