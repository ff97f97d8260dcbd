using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Families;

/// <summary>Logistic loss for one class against the rest.</summary>
internal sealed class Binomial(int positiveClass) : Family
{
    public override LinkFunction Link => LinkFunction.Logit;

    public override bool HasKnownDispersion => true;

    public override bool EffectsCanDiverge => true;

    public override bool CanSeparate => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        // With the margin m, the loss is log(1 + e) + max(-m, 0) for e = exp(-|m|), which cannot overflow.
        int i = 0, lanes = Vector<double>.Count;
        for (Vector<double> one = Vector<double>.One; i + lanes <= y.Length; i += lanes)
        {
            Vector<double> sign = Vector.ConditionalSelect(Vector.Equals(Vector.Create(y[i..]), Vector.Create((double)positiveClass)), one, -one);
            Vector<double> margin = sign * Vector.Create(eta[i..]), e = Vector.Exp(-Vector.MinNative(Vector.Abs(margin), Vector.Create(700.0)));
            Vector<long> wrong = Vector.LessThan(margin, Vector<double>.Zero);
            (Vector.Log(one + e) - Vector.ConditionalSelect(wrong, margin, Vector<double>.Zero)).CopyTo(loss[i..]);
            (sign * Vector.ConditionalSelect(wrong, one, e) / (one + e)).CopyTo(residual[i..]);
        }

        for (; i < y.Length; i++)
        {
            double sign = y[i] == positiveClass ? 1 : -1, margin = sign * eta[i], e = Math.Exp(-Math.Abs(margin));
            loss[i] = Math.Log(1 + e) + Math.Max(-margin, 0);
            residual[i] = sign * (margin < 0 ? 1 : e) / (1 + e);
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        for (int i = 0; i < eta.Length; i++)
        {
            // The floor bounds the Newton step of a row that is confidently wrong.
            double e = Math.Exp(-Math.Abs(eta[i]));
            curvature[i] = Math.Max(e / ((1 + e) * (1 + e)), 1e-9);
        }
    }

    public override double InitialBias(LabelProfile labels) =>
        Math.Log(labels.ClassWeights[positiveClass] / labels.ClassWeights.Where((_, k) => k != positiveClass).Sum()) - labels.MeanOffset;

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
