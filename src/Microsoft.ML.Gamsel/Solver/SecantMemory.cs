using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// Learns how the Newton steps of an old Hessian fall short or overshoot, and corrects the next. This is Anderson's
/// acceleration, but with a memory that outlasts a lambda, since the Hessian errs alike at the next one.
/// </summary>
internal sealed class SecantMemory(Design design)
{
    // About the last three lambdas.
    private const int MostPairs = 8;

    // Relative to each pair's own size. Steps are solved inexactly, and nearly parallel ones would magnify that.
    private const double Damping = 1e-3;

    // How the Newton step changed between two points, and how its end did. Vectors have the bias last.
    private readonly List<(double[] Step, double[] End)> _pairs = [];
    private (double[] Step, double[] End)? _last;

    /// <summary>Call it for a new Hessian.</summary>
    public void Clear()
    {
        _pairs.Clear();
        _last = null;
    }

    /// <summary>Takes in the step that a point has just made, and moves it on.</summary>
    /// <param name="point">At the step's end.</param>
    /// <param name="isFirst">Whether the step is the first at its lambda.</param>
    public void Correct(Iterate point, bool isFirst)
    {
        double[] end = [.. point.Beta, point.Bias];
        double[] step = Difference(end, [.. point.Start, point.StartBias]);
        if (!isFirst && _last is { } last)
            _pairs.Add((Difference(step, last.Step), Difference(end, last.End)));
        if (_pairs.Count > MostPairs)
            _pairs.RemoveAt(0);
        _last = (step, end);
        if (CorrectionOf(step) is not { } correction)
            return;

        // What is zero stays zero, and a line keeps its sign.
        point.Bias += correction[^1];
        foreach (int group in point.Set.Groups.Where(group => !point.IsZero(group)))
        {
            Span<double> own = point.Of(group);
            Span<double> change = point.Set.Of(correction, group);
            if (!design.Groups[group].IsStraight(own))
                VectorKernels.AddScaled(1, change, own);
            else if (own[0] * (own[0] + change[0]) > 0)
                own[0] += change[0];
        }
    }

    private static double[] Difference(double[] a, double[] b)
    {
        var difference = new double[a.Length];
        TensorPrimitives.Subtract<double>(a, b, difference);
        return difference;
    }

    // The move that undoes as much of a step as the remembered changes span.
    private double[]? CorrectionOf(double[] step)
    {
        int count = _pairs.Count;
        var products = new double[count * count];
        var factors = new double[count];
        for (int i = 0; i < count; i++)
        {
            factors[i] = TensorPrimitives.Dot<double>(_pairs[i].Step, step);
            for (int j = 0; j <= i; j++)
                products[i * count + j] = TensorPrimitives.Dot<double>(_pairs[i].Step, _pairs[j].Step);
            products[i * count + i] *= 1 + Damping;
        }

        if (count == 0 || !Cholesky.TrySolve(products, factors))
            return null;
        var correction = new double[step.Length];
        for (int i = 0; i < count; i++)
            VectorKernels.AddScaled(-factors[i], _pairs[i].End, correction);
        return correction;
    }
}
