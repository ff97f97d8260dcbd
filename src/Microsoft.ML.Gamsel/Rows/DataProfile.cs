using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Everything that the first pass over the rows collects, in memory that does not grow with them.</summary>
/// <param name="categorical">Per column, whether it holds levels.</param>
/// <param name="classCount">The number of classes, or 0 for a numeric label.</param>
internal sealed class DataProfile(bool[] categorical, int classCount)
{
    public ColumnProfile[] Columns { get; } = Array.ConvertAll(categorical, levels => new ColumnProfile(levels));

    /// <summary>The labels of all training rows.</summary>
    public LabelProfile Labels { get; } = new(classCount);

    /// <summary>The labels of each fold that has rows, the validation set among them.</summary>
    public SortedList<short, LabelProfile> Folds { get; } = [];

    public RowSample Sample { get; } = new(categorical);

    public bool HasOffsets { get; private set; }

    /// <summary>Whether the training rows come in groups.</summary>
    public bool HasGroups { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBlock block)
    {
        for (int column = 0; column < Columns.Length; column++)
            Columns[column].Add(block, column);

        double[] labels = block.Headers.Labels;
        double[] weights = block.Headers.Weights;
        double[]? offsets = block.Headers.Offsets;
        short[] folds = block.Headers.Folds;
        HasGroups |= block.Headers.Groups is not null;
        HasOffsets |= offsets is not null;
        for (int i = 0; i < labels.Length; i++)
        {
            if (folds[i] != RowBlock.ValidationFold)
                Labels.Add(labels[i], weights[i], offsets?[i] ?? 0);
            if (folds[i] == RowBlock.NoFold)
                continue;
            if (!Folds.TryGetValue(folds[i], out LabelProfile? fold))
            {
                fold = new LabelProfile(classCount);
                Folds[folds[i]] = fold;
            }

            fold.Add(labels[i], weights[i], offsets?[i] ?? 0);
        }

        if (!block.IsValidation)
            Sample.Add(block);
    }

    /// <summary>The weight of the rows that a fit trains on when it holds out <paramref name="fold"/>.</summary>
    public double TrainingWeight(short fold) =>
        Labels.Weight - (fold is RowBlock.NoFold or RowBlock.ValidationFold ? 0 : Folds[fold].Weight);
}
