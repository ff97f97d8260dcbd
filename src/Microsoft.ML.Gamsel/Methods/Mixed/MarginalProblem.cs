using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// The likelihood with the groups' effects integrated out, as a squared loss on cross products that any method can fit. It
/// is generalized least squares, and for another family the quadratic model at the latest fit. So a feature that is
/// constant within groups has only the information of their number, and one that varies within them is rid of their noise.
/// </summary>
internal sealed class MarginalProblem
{
    // Matrices this small are allowed under any budget.
    private const long AlwaysAffordable = 256L << 20;

    // A share of the curvature under this is rounding.
    private const double Rounding = 1e-12;

    // Keeps copies of a column, and the levels of a feature with the bias, from making a matrix singular.
    private const double Damping = 1e-8;

    // As a share of a column's curvature: far above rounding, and too little to count as a degree of freedom.
    private const double LevelPin = 1e-5;

    private readonly TrainingData _data;
    private readonly TrainingData _marginal;
    private readonly GroupPosteriors _posteriors;
    private readonly GroupedRows _rows;
    private readonly GroupSums _sums;
    private readonly short[] _folds;
    private readonly short[] _foldOfGroup;

    // What the bias and each column are multiplied by, which gives each group of columns its curvature back. Penalties
    // then weigh all features against their own noise.
    private readonly double[] _scales;
    private CrossProducts? _all;
    private double _center;

    /// <param name="data">The rows and columns.</param>
    /// <param name="posteriors">The groups, at the null model.</param>
    /// <param name="folds">How many to deal the groups into, or 0.</param>
    /// <param name="seed">For dealing them.</param>
    public MarginalProblem(TrainingData data, GroupPosteriors posteriors, int folds, int seed)
    {
        _data = data;
        _posteriors = posteriors;
        _rows = posteriors.Rows;
        _folds = [.. Enumerable.Range(0, Math.Min(folds, _rows.Groups)).Select(fold => (short)fold)];
        long bytes = (2L * _folds.Length + 4) * CrossProducts.BytesFor(data.Design.ColumnCount);
        if (bytes > Math.Max(data.MemoryBudget, AlwaysAffordable))
        {
            throw new InvalidOperationException(
                $"A fit with {RandomGroup.Option} keeps the cross products of all {data.Design.ColumnCount} other columns, and "
                + $"they exceed the budget. Raise MemoryBudgetInMegabytes to {(bytes >> 20) + 1} or more, or use fewer "
                + "features or a smaller BasisSize.");
        }

        _foldOfGroup = [.. Enumerable.Range(0, _rows.Groups).Select(group => (short)(group % Parts))];
        new Random(seed).Shuffle(_foldOfGroup);
        _sums = new GroupSums(data, posteriors);
        _scales = new double[data.Design.ColumnCount + 1];
        var design = new Design(data.Design.Terms.Select(term => new MarginalTerm(term)));
        _marginal = data with { Rows = new RowStore([]), Profile = CountRows(), Design = design };
    }

    private int Parts => Math.Max(_folds.Length, 1);

    /// <summary>The problem at a model, to which the posteriors must have been updated.</summary>
    /// <param name="model">Without random effects.</param>
    /// <param name="squares">The residual sum of squares that it is to have.</param>
    public FitProblem At(Coefficients model, double squares)
    {
        CrossProducts[] parts = TakeCrossProducts();
        CrossProducts plain = Total(parts);
        _sums.TakeOut(parts, _foldOfGroup);
        _all = Total(parts);
        WriteScales(plain, _all);

        _center = model.Bias;
        double[] point = PointOf(model);
        var misfits = new double[Parts];
        foreach ((int group, double misfit) in _posteriors.Misfits.Index())
            misfits[_foldOfGroup[group]] += misfit;
        double total = Math.Max(misfits.Sum(), double.Epsilon);
        foreach ((CrossProducts part, double misfit) in parts.Zip(misfits))
        {
            WriteResponse(part, point, squares * (misfit / total));
            Rescale(part);
            PinLevels(part);
        }

        return new FitProblem(_marginal, new Gaussian(), _folds, Route.Gram) { Grams = new FoldGrams(parts, _folds, center: 0) };
    }

    /// <summary>A model of the latest problem, in the design's own columns.</summary>
    public Coefficients Restore(Coefficients model) =>
        model.Scale(group => _scales[1 + _data.Design.Offsets[group]]) with { Bias = _center + _scales[0] * model.Bias };

    /// <summary>The weighted sum of squares between two restored models' scores, less what the groups make up for.</summary>
    public double Distance(Coefficients one, Coefficients other)
    {
        double[] difference = PointOf(one);
        TensorPrimitives.Subtract<double>(difference, PointOf(other), difference);
        return _all!.Multiply(difference, new double[difference.Length]);
    }

    /// <summary>
    /// What a model of the latest problem spends. Each of its parts counts as its smoothest columns, under the even ridge
    /// that leaves them its degrees of freedom.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="variances">Those that the problem was made for, and the posteriors still are.</param>
    public SpentFreedom Spent(Solution model, Variances variances)
    {
        List<(int Column, double Ridge)> used = [(0, 0)];
        foreach ((int group, double freedom) in model.Coefficients.Groups.Zip(model.DegreesOfFreedom))
        {
            ColumnGroup columns = _data.Design.Groups[group];
            int width = columns.HasLine ? Math.Clamp((int)Math.Ceiling(freedom), 1, columns.Size) : columns.Size;
            double ridge = Math.Max(Math.Min(width, columns.Dimension) / Math.Max(freedom, Damping) - 1, Damping);
            used.AddRange(Enumerable.Range(1 + _data.Design.Offsets[group], width).Select(column => (column, ridge)));
        }

        int count = used.Count;
        var covariance = new double[count * count];
        foreach ((int i, (int column, double ridge)) in used.Index())
        {
            ReadOnlySpan<double> row = _all!.Row(column);
            for (int j = 0; j < count; j++)
                covariance[i * count + j] = row[used[j].Column];
            double centered = Math.Max(Centered(_all, column), 0);
            covariance[i * count + i] += ridge * centered + Damping * _all.Weight;
        }

        Symmetric.Invert(covariance, count, _data.Workers.CheckAlive);
        int effects = _rows.Width;
        Matrix<double> moved = CreateMatrix.Dense<double>(effects, effects);
        var product = new double[count];
        foreach (Matrix<double> sensitivity in _sums.Sensitivities)
        {
            _data.Workers.CheckAlive();
            double[][] rows = Array.ConvertAll(sensitivity.ToRowArrays(), row => used.Select(own => row[own.Column]).ToArray());
            for (int a = 0; a < effects; a++)
            {
                Array.Clear(product);
                VectorKernels.AddProduct(covariance, rows[a], product);
                for (int b = 0; b < effects; b++)
                    moved[a, b] += TensorPrimitives.Dot<double>(product, rows[b]) / _sums.Sensitivities.Count;
            }
        }

        Matrix<double> whiten = variances.MeanInformation(_posteriors).MapEigenvalues(value => 1 / Math.Sqrt(value));
        Matrix<double> share = whiten * variances.Ridge * moved * variances.Ridge * whiten / variances.Dispersion;
        return new SpentFreedom(InformationCriteria.DegreesOfFreedom(model), share);
    }

    private static double Centered(CrossProducts products, int column)
    {
        ReadOnlySpan<double> row = products.Row(column);
        return row[column] - row[0] * row[0] / products.Weight;
    }

    // The last column holds the gradient g at the point t. A response with the same gradient there has H t + g instead.
    private static void WriteResponse(CrossProducts products, double[] point, double squares)
    {
        int last = products.Size - 1;
        var product = new double[products.Size];
        double explained = products.Multiply(point, product);
        for (int k = 0; k < last; k++)
            products.Values[k * products.Size + last] += product[k];
        products.Values[^1] = squares + explained + 2 * product[last];
        products.Mirror();
    }

    private CrossProducts Total(CrossProducts[] parts)
    {
        var total = new CrossProducts(_data.Design.ColumnCount);
        Array.ForEach(parts, total.Add);
        return total;
    }

    // Laid out as a row of cross products.
    private double[] PointOf(Coefficients model)
    {
        var point = new double[_data.Design.ColumnCount + 2];
        point[0] = model.Bias - _center;
        foreach ((int i, int group) in model.Groups.Index())
            model[i].CopyTo(point.AsSpan(1 + _data.Design.Offsets[group]));
        return point;
    }

    // Each fold is a label of its own, whose weights are zero in the other folds.
    private CrossProducts[] TakeCrossProducts()
    {
        FoldGrams[] grams = FoldGrams.Take(_rows.Blocks, _data.Design, [], new double[Parts], Write, _data.Workers);
        return Array.ConvertAll(grams, own => own.All);

        void Write(RowBlock block, int fold, Span<double> weights, Span<double> response)
        {
            ReadOnlySpan<int> groups = _rows.GroupsOf(block);
            ReadOnlySpan<int> places = _rows.PlacesOf(block);
            weights.Clear();
            response.Clear();
            for (int i = 0; i < places.Length; i++)
            {
                if (_foldOfGroup[groups[i]] != fold)
                    continue;
                double curvature = _posteriors.Curvatures[places[i]];
                weights[i] = _rows.Weights[places[i]] * curvature;
                response[i] = _posteriors.Residuals[places[i]] / curvature;
            }
        }
    }

    private void WriteScales(CrossProducts plain, CrossProducts marginal)
    {
        _scales[0] = Scale(plain.Weight, marginal.Weight);
        Design design = _data.Design;
        for (int group = 0; group < design.Groups.Length; group++)
        {
            IEnumerable<int> columns = Enumerable.Range(1 + design.Offsets[group], design.SizeOf(group));
            double scale = Scale(columns.Sum(k => Centered(plain, k)), columns.Sum(k => Centered(marginal, k)));
            _scales.AsSpan(1 + design.Offsets[group], design.SizeOf(group)).Fill(scale);
        }

        static double Scale(double before, double after) =>
            before > 0 ? Math.Sqrt(before / Math.Max(after, Rounding * before)) : 1;
    }

    private void Rescale(CrossProducts products)
    {
        double[] scales = [.. _scales, 1];
        for (int i = 0; i < products.Size; i++)
        {
            Span<double> row = products.Values.AsSpan(i * products.Size, products.Size);
            TensorPrimitives.Multiply(row, scales, row);
            TensorPrimitives.Multiply(row, scales[i], row);
        }
    }

    // A shift of all of a feature's levels is the bias's, and only the solver's own update of indicators allows for that.
    // So their sum gets a curvature, which moves no fit.
    private void PinLevels(CrossProducts products)
    {
        Design design = _data.Design;
        for (int group = 0; group < design.Groups.Length; group++)
        {
            if (design.Groups[group].Indicators is null)
                continue;
            int first = 1 + design.Offsets[group];
            int size = design.SizeOf(group);
            for (int i = first; i < first + size; i++)
            {
                Span<double> row = products.Values.AsSpan(i * products.Size + first, size);
                TensorPrimitives.Add(row, LevelPin * products.Weight / size, row);
            }
        }
    }

    // The searches need the number of rows in each fold, and the size of the response. The rows are now independent.
    private DataProfile CountRows()
    {
        var profile = new DataProfile([], classCount: 0);
        double meanCurvature = _posteriors.Curvatures.Average();
        foreach (RowBlock block in _rows.Blocks)
        {
            double[] response =
                Array.ConvertAll(_rows.PlacesOf(block).ToArray(), place => _posteriors.Residuals[place] / meanCurvature);
            short[] folds =
                Array.ConvertAll(_rows.GroupsOf(block).ToArray(), group => _folds is [] ? RowBlock.NoFold : _foldOfGroup[group]);
            var headers = new RowHeaders(response, [.. response.Select(_ => 1.0)], null, folds, block.Headers.Draws);
            profile.Add(new RowBlock(headers, [], [0], [], [0]));
        }

        profile.Sample.Release();
        return profile;
    }
}
