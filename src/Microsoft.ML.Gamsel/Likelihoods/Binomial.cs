using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>Logistic loss for one class against the rest.</summary>
internal sealed class Binomial(int positiveClass) : Family
{
    // Beyond this exp(-margin) nears the subnormal numbers, which are slow.
    private const double LargestMargin = 700;

    // Bounds the Newton step of a row that is confidently wrong.
    private const double LeastCurvature = 1e-9;

    public override LinkFunction Link => LinkFunction.Logit;

    public override bool HasKnownDispersion => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        // With the margin m, the loss is log(1 + e) + max(-m, 0) for e = exp(-|m|), which cannot overflow.
        int i = 0;
        int lanes = Vector<double>.Count;
        Vector<double> one = Vector<double>.One;
        for (; i + lanes <= y.Length; i += lanes)
        {
            Vector<long> positive = Vector.Equals(Vector.Create(y[i..]), Vector.Create((double)positiveClass));
            Vector<double> sign = Vector.ConditionalSelect(positive, one, -one);
            Vector<double> margin = sign * Vector.Create(eta[i..]);
            Vector<double> e = Vector.Exp(-Vector.MinNative(Vector.Abs(margin), Vector.Create(LargestMargin)));
            Vector<long> wrong = Vector.LessThan(margin, Vector<double>.Zero);
            (Vector.Log(one + e) - Vector.ConditionalSelect(wrong, margin, Vector<double>.Zero)).CopyTo(loss[i..]);
            (sign * Vector.ConditionalSelect(wrong, one, e) / (one + e)).CopyTo(residual[i..]);
        }

        for (; i < y.Length; i++)
        {
            double sign = y[i] == positiveClass ? 1 : -1;
            double margin = sign * eta[i];
            double e = Math.Exp(-Math.Abs(margin));
            loss[i] = Math.Log(1 + e) + Math.Max(-margin, 0);
            residual[i] = sign * (margin < 0 ? 1 : e) / (1 + e);
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        for (int i = 0; i < eta.Length; i++)
        {
            double e = Math.Exp(-Math.Abs(eta[i]));
            curvature[i] = Math.Max(e / ((1 + e) * (1 + e)), LeastCurvature);
        }
    }

    public override double InitialBias(LabelProfile labels)
    {
        double negatives = labels.ClassWeights.Where((_, k) => k != positiveClass).Sum();
        return Math.Log(labels.ClassWeights[positiveClass] / negatives) - labels.MeanOffset;
    }

    public override double Mean(double eta) => 1 / (1 + Math.Exp(-eta));

    public override double Response(double y) => y == positiveClass ? 1 : 0;

    public override long InformativeRows(LabelProfile labels) =>
        Math.Min(labels.ClassRows[positiveClass], labels.Rows - labels.ClassRows[positiveClass]);

    public override bool CanHoldOut(LabelProfile all, LabelProfile fold)
    {
        long positives = all.ClassRows[positiveClass] - fold.ClassRows[positiveClass];
        return positives > 0 && positives < all.Rows - fold.Rows;
    }
}
