namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// The usual update of a line and its curves, in the coordinates where a <see cref="TiltedPenalty"/> is diagonal.
/// </summary>
internal sealed class TiltedBlock(TiltedPenalty penalty, double[] hessian, int size)
    : CurveBlock(penalty, Tilted(hessian, penalty.Tilt, size), size)
{
    private readonly double[] _beta = new double[size];
    private readonly double[] _gradient = new double[size];

    public override void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        base.Minimize(penalty.Coefficients(beta, _beta), penalty.Gradient(gradient, _gradient), lambda, result);
        penalty.Untilt(result);
    }

    private static double[] Tilted(double[] h, double[] c, int size)
    {
        var tilted = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                tilted[i * size + j] = h[i * size + j] - c[i] * h[j] - c[j] * h[i] + c[i] * c[j] * h[0];
        }

        return tilted;
    }
}
