using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// One summand of the model: a function of one or more features. It owns its columns, in groups that are selected
/// apart, and says how their coefficients become a shape.
/// </summary>
/// <param name="inputs">The features that it reads.</param>
/// <param name="groups">Its columns.</param>
internal abstract class Term(int[] inputs, ColumnGroup[] groups)
{
    public IReadOnlyList<int> Inputs => inputs;

    public IReadOnlyList<ColumnGroup> Groups => groups;

    /// <summary>Adds to a shape what the coefficients of one of its groups mean in the features' units.</summary>
    public virtual void Describe(ColumnGroup group, ReadOnlySpan<double> coefficients, Shape shape) =>
        group.Describe(coefficients, shape);

    /// <summary>The term as the model holds it, once every group that is not zero has been described.</summary>
    public virtual TermEffect ToEffect(Shape shape, double degreesOfFreedom) => new(
        inputs[0],
        degreesOfFreedom,
        Math.Sqrt(shape.MeanSquare),
        shape.Trend,
        shape.Intercept,
        shape.Slope,
        shape.Missing,
        shape.Curve,
        shape.Levels,
        shape.ExpandedWeights);
}
