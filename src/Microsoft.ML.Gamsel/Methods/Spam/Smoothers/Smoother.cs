using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// A linear smoother S of one feature on one fit's rows. It maps the binned sums B'Wr of a response r to values at the
/// nodes. An instance serves one thread.
/// </summary>
internal abstract class Smoother
{
    /// <summary>The trace of S, less 1 for the constant, which is the bias's.</summary>
    public abstract double DegreesOfFreedom { get; }

    /// <summary>Takes B'WB under the working weights w of local scoring.</summary>
    public abstract void Reweigh(Tridiagonal working);

    /// <summary>Takes the binned sums that the next smooths are of.</summary>
    public abstract void Load(ReadOnlySpan<double> sums);

    /// <summary>Writes S r.</summary>
    public abstract void Smooth(Span<double> function);

    /// <summary>
    /// Writes the smooth of r / (w + kappa) under the weights w + kappa. For a local mean that is S r / (S w + kappa),
    /// the paper's equation 21; for the others it is the same with every weighted sum of the smoother in the place of S
    /// w.
    /// </summary>
    public abstract void Smooth(double kappa, Span<double> function);
}
