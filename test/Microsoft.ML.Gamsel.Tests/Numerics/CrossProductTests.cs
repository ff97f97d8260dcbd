using CsCheck;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Statistics;
using Microsoft.ML.Gamsel.Statistics.Splines;

namespace Microsoft.ML.Gamsel.Tests.Numerics;

/// <summary>Both kernels against plain sums over columns that come from scoring, which neither kernel has a part in.</summary>
public class CrossProductTests
{
    // Relative to the product of the two columns' norms.
    private const double Rounding = 1e-9;

    private static readonly short[] Parts = [0, 1, RowBlock.ValidationFold];
    private static readonly Workers OneThread = new(1, () => { });

    [Theory]
    [InlineData(BasisKind.NaturalSpline, 3)]
    [InlineData(BasisKind.NaturalSpline, 9)]
    [InlineData(BasisKind.CubicSpline, 7)]
    [InlineData(BasisKind.Step, 6)]
    [InlineData(BasisKind.Polynomial, 5)]
    public void Each_kernel_gives_the_plain_sums_for_every_basis(BasisKind kind, int size) =>
        AssertPlainSums(Encode(rows: 400, blockRows: 150, new BasisRequest { Kind = kind, Size = size }, seed: size));

    [Fact]
    public void They_do_so_for_any_blocks_and_sizes() => Gen.Select(Gen.Int[30, 500], Gen.Int[3, 200], Gen.Int[4, 16]).Check(8, sample =>
        AssertPlainSums(Encode(sample.Item1, sample.Item2, new BasisRequest { Size = sample.Item3 }, seed: sample.Item1)));

    [Fact]
    public void They_do_so_for_bases_that_fill_several_tiles_and_have_columns_beyond_the_splines()
    {
        Encoded data = Encode(rows: 600, blockRows: 250, new BasisRequest { Size = 100 }, seed: 1);
        SplineLayout layout = GramPass.LayoutOf(data.Design);
        Assert.InRange(layout.Tiles.Count, 2, 9);
        Assert.Contains(layout.Curves, curve => curve.Splines.IsExpressed.Contains(false));
        AssertPlainSums(data, rounding: 1e-7);
    }

    [Fact]
    public void Splines_stand_for_every_column_of_an_ordinary_basis()
    {
        Design design = Encode(rows: 2000, blockRows: 500, new BasisRequest { Size = 12 }, seed: 1).Design;
        ColumnGroup[] curves = [.. design.Groups.Where(group => group is { Curve: not null, Size: > 3 })];
        Assert.Contains(curves, group => group.Curve.Pieces.HasSeparateLine);
        Assert.Contains(curves, group => group.Curve.IsCyclic);
        Assert.All(curves, group => Assert.DoesNotContain(false, group.Splines.Splines.IsExpressed));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Those_of_separate_partitions_merge_to_those_of_the_whole(bool usesSplines)
    {
        Encoded data = Encode(rows: 3000, blockRows: 170, new BasisRequest { Size = 8 }, seed: 2);
        CrossProducts[] whole = Take(data, usesSplines, OneThread);
        CrossProducts[][] partitions =
            [.. data.Blocks.Index().GroupBy(block => block.Index % 3, block => block.Item)
                .Select(blocks => Take(data with { Blocks = [.. blocks] }, usesSplines, OneThread))];
        for (int part = 0; part < Parts.Length; part++)
        {
            var merged = new CrossProducts(data.Design.ColumnCount);
            Array.ForEach(partitions, partition => merged.Add(partition[part]));
            AssertClose(whole[part].Values, merged.Values, Rounding);
        }
    }

    [Fact]
    public void Many_stages_give_the_same_bits_on_any_threads_and_agree_with_the_dense_kernel()
    {
        Encoded data = Encode(rows: 70_000, blockRows: RowBlock.Capacity, new BasisRequest { Size = 5 }, seed: 3);
        Assert.InRange(SplineKernel.StageRowsFor(GramPass.LayoutOf(data.Design)), 1, 20_000);
        double[] expected = Take(data, usesSplines: true, OneThread)[0].Values;
        Assert.Equal(expected, Take(data, usesSplines: true, new Workers(3, () => { }))[0].Values);
        AssertClose(Take(data, usesSplines: false, OneThread)[0].Values, expected, Rounding);
    }

    [Fact]
    public void Labels_that_share_a_pass_get_what_each_would_alone()
    {
        Encoded data = Encode(rows: 500, blockRows: 200, new BasisRequest { Size = 6 }, seed: 4);
        FoldGrams[] both = FoldGrams.Take(data.Blocks, data.Design, [0, 1], [0, 0], WriteValues, OneThread);
        FoldGrams second = FoldGrams.Take(
            data.Blocks,
            data.Design,
            [0, 1],
            [0],
            (block, _, w, y) => WriteValues(block, 1, w, y),
            OneThread)[0];
        Assert.Equal(second.Without(1).Values, both[1].Without(1).Values);
        AssertClose(PlainSums(data, fold: 0), both[0].Without(1).Values, Rounding);
    }

    [Theory]
    [InlineData(true, 1e-9)]
    [InlineData(false, 1e-4)]
    public void A_Hessian_grows_by_lines_and_curves_in_any_order(bool usesSplines, double rounding)
    {
        Encoded data = Encode(rows: 400, blockRows: 150, new BasisRequest { Size = 7 }, seed: 5);
        Design design = data.Design;
        var set = new WorkingSet(design);
        int size = design.ColumnCount + 1;
        var actual = new double[size * size];
        var pass = new HessianPass(design, OneThread) { UsesSplines = usesSplines };
        Grow(group => design.Groups[group].HasLine && group % 2 == 0 ? 1 : 0);
        Grow(group => group % 3 == 0 ? design.SizeOf(group) : 0);
        Grow(design.SizeOf);

        Symmetric.MirrorUpper(actual, size, 0, 0, size);
        double[] sums = [.. PlainSums(data, fold: 0).Zip(PlainSums(data, fold: 1), (a, b) => a + b)];
        AssertClose([.. set.Columns.SelectMany(_ => set.Columns, (i, j) => sums[(i + 1) * (size + 1) + j + 1])], actual, rounding);

        void Grow(Func<int, int> width)
        {
            int firstSlot = set.Runs.Count == 0 ? 0 : set.Columns.Count;
            for (int group = design.Groups.Length - 1; group >= 0; group--)
                set.Admit(group, width(group));
            pass.Add(data.Blocks, set.Runs, firstSlot, WriteValues, actual, size);
        }
    }

    [Fact]
    public void A_matrix_product_is_that_of_plain_loops() => Gen.Select(Gen.Int[1, 9], Gen.Int[1, 5], Gen.Int[1, 30], Gen.Bool)
        .Check(40, sample =>
    {
        (int rows, int depth, int columns, bool isByRows) = sample;
        (int down, int across) = isByRows ? (depth, 1) : (1, rows);
        double[] a = [.. Enumerable.Range(0, rows * depth).Select(i => Math.Sin(i))];
        double[] b = [.. Enumerable.Range(0, depth * columns).Select(i => Math.Cos(i))];
        double[] c = [.. Enumerable.Repeat(1.0, (rows + 1) * (columns + 1))];
        MatrixProduct.Add(a, down, across, b, columns, c, columns + 1, rows, depth, columns);
        Assert.All(c, (value, at) =>
        {
            (int i, int j) = Math.DivRem(at, columns + 1);
            int terms = i < rows && j < columns ? depth : 0;
            Assert.Equal(1 + Enumerable.Range(0, terms).Sum(k => a[i * down + k * across] * b[k * columns + j]), value, 1e-12);
        });
    });

    private static void WriteValues(RowBlock block, int label, Span<double> weights, Span<double> response)
    {
        for (int i = 0; i < block.Count; i++)
        {
            weights[i] = i % 7 == label + 1 ? 0 : block.Headers.Weights[i];
            response[i] = block.Headers.Labels[i] + label;
        }
    }

    private static CrossProducts[] Take(Encoded data, bool usesSplines, Workers workers)
    {
        using var pass = new GramPass(data.Design, Parts, labels: 1, workers) { UsesSplines = usesSplines };
        return pass.Run(data.Blocks, WriteValues)[0];
    }

    private static void AssertPlainSums(Encoded data, double rounding = Rounding)
    {
        CrossProducts[] bySplines = Take(data, usesSplines: true, OneThread);
        CrossProducts[] dense = Take(data, usesSplines: false, OneThread);
        foreach ((int part, short fold) in Parts.Index())
        {
            double[] expected = PlainSums(data, fold);
            AssertClose(expected, bySplines[part].Values, rounding);
            AssertClose(expected, dense[part].Values, rounding);
        }
    }

    private static void AssertClose(double[] expected, double[] actual, double rounding)
    {
        int size = (int)Math.Sqrt(expected.Length);

        // A column that is all but zero in a fold is judged by the size that columns have, which is the constant's.
        double[] norms = [.. Enumerable.Range(0, size).Select(i => Math.Sqrt(Math.Max(expected[i * size + i], expected[0])))];
        double worst = expected.Select((value, at) => Math.Abs(value - actual[at]) / (norms[at / size] * norms[at % size]))
            .Max(error => double.IsNaN(error) ? 1 : error);
        Assert.InRange(worst, 0, rounding);
    }

    private static double[] PlainSums(Encoded data, short fold)
    {
        int size = data.Design.ColumnCount + 2;
        var sums = new double[size * size];
        foreach (RowBlock block in data.Blocks)
        {
            double[] ones = [.. Enumerable.Repeat(1.0, block.Count)];
            var weights = new double[block.Count];
            var response = new double[block.Count];
            WriteValues(block, 0, weights, response);
            double[][] columns = [ones, .. data.Design.Groups.SelectMany(group => Enumerable.Range(0, group.Size), Column), response];
            foreach (int i in Enumerable.Range(0, block.Count).Where(i => block.Headers.Folds[i] == fold))
            {
                double[] row = Array.ConvertAll(columns, column => column[i]);
                for (int a = 0; a < size; a++)
                    System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(
                        row,
                        weights[i] * row[a],
                        sums.AsSpan(a * size, size),
                        sums.AsSpan(a * size, size));
            }

            double[] Column(ColumnGroup group, int k)
            {
                var values = new double[block.Count];
                group.AddProduct(block, [.. Enumerable.Range(0, group.Size).Select(j => j == k ? 1.0 : 0)], ones, values);
                return values;
            }
        }

        return sums;
    }

    // Two folds, and validation rows that reach beyond the outer knots.
    private static Encoded Encode(int rows, int blockRows, BasisRequest request, int seed)
    {
        var random = new Random(seed);
        bool[] categorical = [false, false, false, false, false, false, false, false, true, true];
        var builder = new RowBlockBuilder(categorical, hasOffsets: false, OneThread);
        List<RowBlock> blocks = [];
        Add(rows, i => (short)(i % 2), reach: 1);
        Add(20, _ => RowBlock.ValidationFold, reach: 1.5f);

        var profile = new DataProfile(categorical, classCount: 0);
        var store = new RowStore(blocks);
        store.Load(long.MaxValue, profile.Add);
        BasisRequest[] requests = [.. categorical.Select(_ => request)];
        requests[2] = request with { CompressTails = true };
        requests[4] = request with { CompressTails = true, Adapts = true };
        requests[5] = request with { Adapts = true };
        requests[6] = request with { Period = request.Kind == BasisKind.NaturalSpline ? 24 : null };
        return new Encoded(Design.OfFeatures(BasisLearner.Learn(store, profile, requests, OneThread), profile), blocks);

        void Add(int count, Func<int, short> fold, float reach)
        {
            for (int i = 0; i < count; i++)
            {
                builder.AddDense(
                    new RowHeader(random.Normal(), 0.5 + random.NextDouble(), 0, fold(i), (uint)random.Next()),
                    [
                        1000 + Uniform(),
                        Sometimes(float.NaN, 8, Uniform()),
                        Sometimes(float.NaN, 20, MathF.Exp(5 * Uniform())),
                        Sometimes(Sometimes(float.NaN, 5, Uniform()), 3, 0),
                        Sometimes(MathF.Exp(5 * Uniform()), 4, 0),
                        Sometimes(999, 5, Uniform()),
                        23.9f * random.NextSingle(),
                        random.Next(2),
                        i % 3,
                        i % 5 == 4 ? float.NaN : i / 2 % 4,
                    ]);
                if (builder.Count == blockRows || i == count - 1)
                    blocks.Add(builder.Build());
            }

            float Uniform() => reach * (2 * random.NextSingle() - 1);

            float Sometimes(float rare, int oneIn, float usual) => random.Next(oneIn) == 0 ? rare : usual;
        }
    }

    private sealed record Encoded(Design Design, List<RowBlock> Blocks);
}
