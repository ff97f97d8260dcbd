using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>Linear combinations of models.</summary>
internal static class CoefficientSums
{
    public static Coefficients Of(Design design, params (double Factor, Coefficients Model)[] parts)
    {
        var beta = new double[design.ColumnCount];
        foreach ((double factor, Coefficients model) in parts)
        {
            for (int i = 0; i < model.Groups.Length; i++)
                VectorKernels.AddScaled(factor, model[i], design.Slice(beta, model.Groups[i]));
        }

        double bias = parts.Sum(part => part.Factor * part.Model.Bias);
        return Coefficients.Of(design, bias, beta, parts.SelectMany(part => part.Model.Groups).Distinct());
    }
}
