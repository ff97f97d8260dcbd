namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>A symmetric tridiagonal matrix.</summary>
internal sealed class Tridiagonal(int size)
{
    public double[] Diagonal { get; } = new double[size];

    /// <summary>Entry k joins k and k + 1; the last is 0.</summary>
    public double[] Beside { get; } = new double[size];

    public void Clear()
    {
        Array.Clear(Diagonal);
        Array.Clear(Beside);
    }

    /// <summary>result += this x.</summary>
    public void AddProduct(ReadOnlySpan<double> x, Span<double> result)
    {
        double[] diagonal = Diagonal;
        double[] beside = Beside;
        for (int k = 0; k < size; k++)
        {
            double before = k > 0 ? beside[k - 1] * x[k - 1] : 0;
            double after = k + 1 < size ? beside[k] * x[k + 1] : 0;
            result[k] += diagonal[k] * x[k] + before + after;
        }
    }

    /// <summary>x' this x, which rounding is not allowed to make negative.</summary>
    public double Square(ReadOnlySpan<double> x)
    {
        double[] diagonal = Diagonal;
        double[] beside = Beside;
        double sum = diagonal[size - 1] * x[size - 1] * x[size - 1];
        for (int k = 0; k + 1 < size; k++)
            sum += x[k] * (diagonal[k] * x[k] + 2 * beside[k] * x[k + 1]);
        return Math.Max(sum, 0);
    }

    public double[] RowSums() => [.. Diagonal.Select((entry, k) => entry + Beside[k] + (k > 0 ? Beside[k - 1] : 0))];
}
