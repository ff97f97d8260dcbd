using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>
/// How rows' labels depend on their scores, of which a row may have several. It sees all of the rows that it is given at
/// once, so its loss need not be a sum over them.
/// </summary>
internal abstract class Likelihood
{
    /// <summary>How many scores a row has.</summary>
    public virtual int Scores => 1;

    /// <summary>The scale of the first score. Any others are logarithms or log-odds.</summary>
    public abstract LinkFunction Link { get; }

    /// <summary>Whether the second derivative is 1 everywhere, so that cross products say all there is to know.</summary>
    public virtual bool IsQuadratic => false;

    /// <summary>A start for the bias of each score.</summary>
    public abstract double[] InitialBiases(RowHeaders rows);

    /// <summary>Writes each row's loss, which is half its deviance, and its derivatives. None of them is weighted.</summary>
    /// <param name="rows">The response.</param>
    /// <param name="scores">For each score, its value in each row.</param>
    /// <param name="result">As long as the rows.</param>
    public abstract void Expand(RowHeaders rows, double[][] scores, Derivatives result);

    /// <summary>The same likelihood with the parameters of its own, if it has any, that suit some scores best.</summary>
    /// <param name="rows">The response.</param>
    /// <param name="scores">For each score, its value in each row.</param>
    /// <param name="freedom">The degrees of freedom that went into the scores, per row.</param>
    public virtual Likelihood Adapt(RowHeaders rows, double[][] scores, double freedom) => this;
}

/// <summary>A likelihood's value in each row, and its derivatives in each score.</summary>
/// <param name="Losses">Half the deviance.</param>
/// <param name="Residuals">Minus the first derivative.</param>
/// <param name="Curvatures">The second derivative, or a positive stand-in for it.</param>
internal sealed record Derivatives(double[] Losses, double[][] Residuals, double[][] Curvatures)
{
    public Derivatives(int rows, int scores)
        : this(new double[rows], Arrays(rows, scores), Arrays(rows, scores))
    {
    }

    private static double[][] Arrays(int rows, int scores) => [.. Enumerable.Range(0, scores).Select(_ => new double[rows])];
}
