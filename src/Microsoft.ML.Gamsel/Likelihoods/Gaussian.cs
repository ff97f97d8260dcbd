using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>Squared loss.</summary>
internal sealed class Gaussian : Family
{
    public override LinkFunction Link => LinkFunction.Identity;

    public override bool IsQuadratic => true;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        TensorPrimitives.Subtract(y, eta, residual);
        TensorPrimitives.Multiply(residual, residual, loss);
        TensorPrimitives.Multiply(loss, 0.5, loss);
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature) => curvature.Fill(1);
}
