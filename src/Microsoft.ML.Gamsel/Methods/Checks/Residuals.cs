using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>A fit's residuals on the first training rows, in their order. They cost no pass over streamed rows.</summary>
internal sealed class Residuals
{
    // Bounds the work on wide data. The model's own features come first, since dependent rows do their harm through them.
    private const int MostFeatures = 32;

    private readonly Dictionary<int, double> _freedom = [];

    public Residuals(FitContext context, Estimate estimate, CheckedFeature[] features)
    {
        Solution model = estimate.Model;
        IReadOnlyList<RowBlock> blocks = context.Problem.Data.Rows.Head;
        Rows = new RowTable(blocks);
        Values = new double[Rows.Count];
        int start = 0;
        foreach (RowBlock block in blocks)
        {
            var scores = new double[block.Count];
            model.Coefficients.Score(context.Design, block, scores);
            var losses = new double[block.Count];
            context.Problem.Family.Evaluate(block.Headers.Labels, scores, losses, Values.AsSpan(start, block.Count));
            start += block.Count;
        }

        TensorPrimitives.Subtract(Values, TensorPrimitives.Sum<double>(Values) / Values.Length, Values);
        foreach ((int group, double freedom) in model.Coefficients.Groups.Zip(model.DegreesOfFreedom))
        {
            Term term = context.Design.TermOf(group);
            _freedom[term.Inputs[0]] = _freedom.GetValueOrDefault(term.Inputs[0]) + freedom;
        }

        Features = [.. features
            .Where(feature => feature.Varies && !feature.IsCategorical)
            .OrderByDescending(FreedomOf)
            .Take(MostFeatures)
            .Select(feature => (feature, Rows.Column(feature.Column)))];
    }

    public RowTable Rows { get; }

    /// <summary>Centered.</summary>
    public double[] Values { get; }

    /// <summary>The numeric features to look at, with their values in these rows.</summary>
    public (CheckedFeature Feature, float[] Values)[] Features { get; }

    /// <summary>The degrees of freedom that the model spends on a feature.</summary>
    public double FreedomOf(CheckedFeature feature) => _freedom.GetValueOrDefault(feature.Index);
}
