using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>A block with a weight and a response for each row.</summary>
internal sealed class WeightedRows
{
    public RowBlock Block { get; set; } = null!;

    public double[] Weights { get; } = new double[RowBlock.Capacity];

    public double[] Response { get; } = new double[RowBlock.Capacity];

    /// <summary>Whether any row can be in a fold, where <see cref="RowBlock.NoFold"/> stands for all training rows.</summary>
    public bool MayHave(short fold) => Block.IsValidation == (fold == RowBlock.ValidationFold);
}
