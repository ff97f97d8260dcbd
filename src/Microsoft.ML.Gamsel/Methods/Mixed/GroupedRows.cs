using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// What the random effects need of the training rows, in plain arrays that are sorted by group. The groups are the levels,
/// and then one for each row whose level is missing.
/// </summary>
internal sealed class GroupedRows
{
    // Standardized features that leave a direction less variance than this are one feature.
    private const double Collinear = 1e-6;

    private readonly Design _design;
    private readonly Dictionary<RowBlock, int> _firstRows = [];

    // By row, in the order of the blocks.
    private readonly int[] _groups;
    private readonly int[] _places;

    public GroupedRows(FitContext context, RandomGroup random)
    {
        TrainingData data = context.Problem.Data;
        _design = data.Design;
        Blocks = Hold(data);
        foreach (RowBlock block in Blocks)
        {
            _firstRows[block] = Count;
            Count += block.Count;
        }

        Feature = random.Feature;
        Levels = context.Bases.Bases[Feature].Levels!.Values.Length;
        _groups = new int[Count];
        _places = new int[Count];
        Starts = Sort();
        Check.That(
            Levels > 1 && Groups < Count,
            RandomGroup.Option,
            $"is set for '{context.Bases.Inputs[Feature].Name}', which has {Levels} levels in {Count} rows",
            "A variance between groups needs at least two of them, and some with more than one row.");

        Labels = Gather((block, values) => block.Headers.Labels.CopyTo(values));
        Weights = Gather((block, values) => block.Headers.Weights.CopyTo(values));
        TensorPrimitives.Divide(Weights, TensorPrimitives.Sum<double>(Weights) / Count, Weights);
        Width = 1 + random.Slopes.Length;
        Covariates = new double[(long)Count * Width];
        for (int place = 0; place < Count; place++)
            Covariates[place * Width] = 1;
        Lines = [.. random.Slopes.Select((feature, k) => AddLine(feature, context.Bases, k + 1))];
        CheckLinesDiffer();
    }

    public RowBlock[] Blocks { get; }

    public int Count { get; }

    /// <summary>The grouping feature.</summary>
    public int Feature { get; }

    public int Levels { get; }

    public int Groups => Starts.Length - 1;

    /// <summary>Each group's first place, and last the number of rows.</summary>
    public int[] Starts { get; }

    public double[] Labels { get; }

    /// <summary>With a mean of 1.</summary>
    public double[] Weights { get; }

    /// <summary>The number of effects that a group has.</summary>
    public int Width { get; }

    /// <summary>For each row, 1 and then the standardized value of each line.</summary>
    public double[] Covariates { get; }

    public RandomLine[] Lines { get; }

    /// <summary>The group of each of a block's rows.</summary>
    public ReadOnlySpan<int> GroupsOf(RowBlock block) => _groups.AsSpan(_firstRows[block], block.Count);

    /// <summary>Where each of a block's rows is in the sorted arrays.</summary>
    public ReadOnlySpan<int> PlacesOf(RowBlock block) => _places.AsSpan(_firstRows[block], block.Count);

    /// <summary>A model's scores, sorted by group.</summary>
    public double[] Score(Coefficients model) => Gather((block, values) => model.Score(_design, block, values));

    /// <summary>Whether some row group holds rows of several groups, which then depend on each other.</summary>
    public bool AreLinkedByRowGroups()
    {
        // Hashes of different groups can collide, but not for more than this share of the rows.
        const double Collisions = 0.01;
        Dictionary<uint, int> firstGroups = [];
        int linked = 0;
        foreach (RowBlock block in Blocks)
        {
            ReadOnlySpan<int> groups = GroupsOf(block);
            foreach ((int i, uint rowGroup) in block.Headers.Groups!.Index())
            {
                if (groups[i] < Levels && !firstGroups.TryAdd(rowGroup, groups[i]) && firstGroups[rowGroup] != groups[i])
                    linked++;
            }
        }

        return linked > Collisions * Count;
    }

    private static RowBlock[] Hold(TrainingData data)
    {
        if (data.Rows.Cached is null && data.Rows.Bytes <= data.MemoryBudget)
            data.Rows.Load(data.MemoryBudget);
        IReadOnlyList<RowBlock> blocks = data.Rows.Cached ?? throw new InvalidOperationException(
            $"A fit with {RandomGroup.Option} keeps its rows in memory, and they exceed the budget. "
            + $"Raise MemoryBudgetInMegabytes to {(data.Rows.Bytes >> 20) + 1} or more.");
        return [.. blocks.Where(block => !block.IsValidation)];
    }

    private int[] Sort()
    {
        int count = Levels;
        int row = 0;
        foreach (RowBlock block in Blocks)
        {
            foreach (float code in block.Values(Feature))
                _groups[row++] = code < Levels ? (int)code : count++;
        }

        var starts = new int[count + 1];
        foreach (int group in _groups)
            starts[group + 1]++;
        for (int group = 0; group < count; group++)
            starts[group + 1] += starts[group];
        int[] next = [.. starts];
        for (row = 0; row < Count; row++)
            _places[row] = next[_groups[row]]++;
        return starts;
    }

    private double[] Gather(Action<RowBlock, Span<double>> write)
    {
        var sorted = new double[Count];
        var values = new double[RowBlock.Capacity];
        foreach (RowBlock block in Blocks)
        {
            write(block, values);
            ReadOnlySpan<int> places = PlacesOf(block);
            for (int i = 0; i < places.Length; i++)
                sorted[places[i]] = values[i];
        }

        return sorted;
    }

    private RandomLine AddLine(int feature, BasisSet bases, int column)
    {
        FeatureBasis basis = bases.Bases[feature];
        Check.That(
            basis.Minimum < basis.Maximum,
            nameof(FeatureOptions.RandomSlopes),
            $"names '{bases.Inputs[feature].Name}', which has one value in all rows",
            "Remove it.");
        var singles = new float[RowBlock.Capacity];
        double[] x = Gather((block, values) =>
        {
            block.CopyColumn(feature, singles);
            TensorPrimitives.ConvertChecked<float, double>(singles, values);
        });
        int[] present = [.. Enumerable.Range(0, Count).Where(place => !double.IsNaN(x[place]))];
        double weight = present.Sum(place => Weights[place]);
        double center = present.Sum(place => Weights[place] * x[place]) / weight;
        double unit = Math.Sqrt(present.Sum(place => Weights[place] * (x[place] - center) * (x[place] - center)) / weight);
        foreach (int place in present)
            Covariates[place * Width + column] = (x[place] - center) / unit;
        return new RandomLine(feature, basis.Minimum, basis.Maximum, center, unit);
    }

    private void CheckLinesDiffer()
    {
        if (Lines.Length < 2)
            return;
        Matrix<double> byColumns = CreateMatrix.Dense(Width, Count, Covariates);
        Check.That(
            byColumns.TransposeAndMultiply(byColumns).Eigenvalues()[0] > Collinear * Count,
            nameof(FeatureOptions.RandomSlopes),
            "names a feature that is a linear function of the others",
            "Remove it.");
    }
}
